"""Prints the seconds that bluesky takes over a grid of ophyd-async's simulated devices, with nothing to wait for."""

import sys
import time
from pathlib import PurePath

import bluesky.plan_stubs as bps
import bluesky.plans as bp
from bluesky import RunEngine
from ophyd_async import sim
from ophyd_async.core import StaticPathProvider, TriggerInfo, UUIDFilenameProvider, init_devices

detector, points, folder = sys.argv[1], int(sys.argv[2]), sys.argv[3]
INSTANT = 1e-9

engine = RunEngine()
pattern = sim.PatternGenerator()
with init_devices():
    x = sim.SimMotor(instant=True)
    y = sim.SimMotor(instant=True)
    channel = sim.SimPointDetector(pattern)
    blob = sim.SimBlobDetector(StaticPathProvider(UUIDFilenameProvider(), PurePath(folder)), pattern)
engine(bps.mv(channel.acquire_time, INSTANT))


def take_point(detectors, step, pos_cache):
    # Left to itself, the blob detector sleeps through an exposure of 0.1 s.
    if detector != "channel" and not events:
        yield from bps.prepare(blob, TriggerInfo(livetime=INSTANT), wait=True)
    yield from bps.one_nd_step(detectors, step, pos_cache)


events = []
engine.subscribe(lambda _, document: events.append(document["seq_num"]), "event")
started = time.perf_counter()
detectors = [channel if detector == "channel" else blob]
engine(bp.grid_scan(detectors, x, 1, 2, points, y, 2, 3, points, per_step=take_point))
print(time.perf_counter() - started)
assert len(events) == points**2
