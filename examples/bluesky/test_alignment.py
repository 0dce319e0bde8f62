"""Centres the demo beamline's sample on one of its discs. Run it with: pytest examples/bluesky"""

import bluesky.plan_stubs as bps
import bluesky.plans as bp
import bluesky.preprocessors as bpp
import numpy as np
import pytest
from bluesky import RunEngine
from ophyd_async.core import AsyncStatus, StandardReadable, init_devices
from ophyd_async.epics.core import epics_signal_r, epics_signal_w
from ophyd_async.epics.motor import Motor


class Diode(StandardReadable):
    def __init__(self, prefix, name=""):
        with self.add_children_as_readables():
            self.counts = epics_signal_r(float, prefix + "counts")
        self.start = epics_signal_w(bool, prefix + "trigger")
        super().__init__(name)

    @AsyncStatus.wrap
    async def trigger(self):
        await self.start.set(True)


def centre(diode, motor, guess, reach=8):
    """Scans across a shadow, and goes to the middle of where it is more than half as deep as at its deepest."""
    points = []

    def note(_name, event):
        points.append((event["data"][motor.name], event["data"][diode.counts.name]))

    yield from bpp.subs_wrapper(bp.scan([diode], motor, guess - reach, guess + reach, 33), {"event": note})
    positions, counts = np.transpose(points)
    yield from bps.mv(motor, positions[counts < (counts.min() + counts.max()) / 2].mean())


def test_the_plan_finds_the_disc(twin):
    engine = RunEngine(call_returns_result=True)
    with init_devices():
        x = Motor(twin + "x")
        y = Motor(twin + "y")
        diode = Diode(twin + "diode:")

    def align():
        yield from bps.mv(y, 25)
        yield from centre(diode, x, guess=-32)
        yield from centre(diode, y, guess=25)
        return (yield from bps.rd(x)), (yield from bps.rd(y))

    assert engine(align()).plan_result == pytest.approx((-31, 23), abs=0.3)
