"""Drives beamtwin with ophyd-async's own classes."""

import asyncio
import math
from urllib.parse import urlparse

import bluesky.plan_stubs as bps
import bluesky.plans as bp
import bluesky.preprocessors as bpp
import h5py
import numpy as np
import pytest
from bluesky.run_engine import call_in_bluesky_event_loop
from documents import Runs, run_named
from ophyd_async.core import (
    DetectorTrigger,
    FlyMotorInfo,
    StaticPathProvider,
    TriggerInfo,
    UUIDFilenameProvider,
    init_devices,
    wait_for_value,
)
from ophyd_async.epics import adaravis, adcore, adsimdetector, demo
from ophyd_async.epics.core import epics_signal_rw
from ophyd_async.epics.motor import Motor, MotorAlarmError, MotorLimitsError


def stored(runs, key):
    """The dataset that the documents announce, after checking that it is as they say."""
    (resource,) = [one for one in runs.named("stream_resource") if one["data_key"] == key]
    ranges = [one["indices"] for one in runs.named("stream_datum") if one["stream_resource"] == resource["uid"]]
    described = runs.named("descriptor")[0]["data_keys"][key]
    with h5py.File(urlparse(resource["uri"]).path) as file:
        data = file[resource["parameters"]["dataset"]][()]
    assert [one["start"] for one in ranges] == [0] + [one["stop"] for one in ranges[:-1]]
    assert list(data.shape) == [ranges[-1]["stop"] * described["shape"][0], *described["shape"][1:]]
    assert data.dtype.str == described["dtype_numpy"]
    return data


def fly(detector, trigger_info, motor=None, motion=None, pulser=None):
    flyers = [motor, detector] if motor else [detector]

    @bpp.stage_decorator(flyers)
    @bpp.run_decorator()
    def plan():
        if motor:
            yield from bps.prepare(motor, motion, wait=True)
        yield from bps.prepare(detector, trigger_info, wait=True)
        yield from bps.declare_stream(detector, name="primary", collect=True)
        for flyer in flyers:
            yield from bps.kickoff(flyer, wait=True)
        if pulser:
            yield from bps.abs_set(pulser, True)
        yield from bps.collect_while_completing(flyers, [detector], flush_period=0.1)

    return plan()


async def move_stop_and_hit_limits(x):
    await x.set(1.5)
    assert await x.user_readback.get_value() == 1.5
    with pytest.raises(MotorLimitsError):
        await x.set(11)

    await x.velocity.set(0.01)
    moving = x.set(5)
    await wait_for_value(x.user_readback, lambda position: position > 1.5, 60)
    await x.stop(success=True)
    await moving
    assert 1.5 < await x.user_readback.get_value() == await x.user_setpoint.get_value() < 5

    await x.velocity.set(10)
    with pytest.raises(MotorAlarmError):
        await x.set(9)
    assert (await x.user_readback.get_value(), await x.high_limit_switch.get_value()) == (8, 1)
    await x.set(0)


def beamline(folder):
    runs = Runs()
    writer = adcore.ADWriterFactory.hdf(StaticPathProvider(UUIDFilenameProvider(), folder))
    with init_devices(timeout=60):
        x = Motor("T:x")
        pulser = epics_signal_rw(bool, "T:clock:running")
        sim = adsimdetector.SimDetector("T:cam:", writer)
        aravis = adaravis.AravisDetector("T:cam:", writer)
        gated = adcore.ContAcqDetector("T:live:", writer)
    call_in_bluesky_event_loop(move_stop_and_hit_limits(x))

    where = adcore.NDAttributePv("where", x.user_readback, adcore.NDAttributePvDbrType.DBR_DOUBLE)
    runs.engine(adcore.setup_ndattributes(sim.driver, [where]))
    runs(bp.scan([sim], x, -2, 2, 5))
    assert runs.column("x") == list(stored(runs, "where")) == [-2, -1, 0, 1, 2]
    frames = stored(runs, "sim")
    assert frames.shape == (5, 24, 32)
    # A millimetre moves the spot by two pixels.
    assert list(np.diff(frames.sum(axis=1).argmax(axis=1))) == [2] * 4

    motion = FlyMotorInfo(start_position=-2, end_position=2, time_for_move=20)
    runs(fly(sim, TriggerInfo(number_of_events=10, livetime=0.09, deadtime=0.01), x, motion))
    assert len(stored(runs, "sim")) == 10
    np.testing.assert_allclose(np.diff(stored(runs, "where")), 0.2 * 0.1, rtol=1e-6)

    runs(bp.count([aravis], 2))
    edges = TriggerInfo(number_of_events=4, livetime=0.01, trigger=DetectorTrigger.EXTERNAL_EDGE)
    runs(fly(aravis, edges, pulser=pulser))
    assert len(stored(runs, "aravis")) == 4

    runs.engine(bps.mv(gated.hdf.nd_array_port, "CB1"))
    runs(bp.count([gated], 3))
    assert len(stored(runs, "gated")) == 3


def thousand(folder):
    async def acquire():
        writer = adcore.ADWriterFactory.hdf(StaticPathProvider(lambda _=None: "thousand", folder))
        detector = adsimdetector.SimDetector("T:cam:", writer, name="cam")
        await detector.connect(timeout=60)
        await detector.stage()
        await detector.prepare(TriggerInfo(livetime=0.001))
        for _ in range(1000):
            await detector.trigger()
        await detector.unstage()

    asyncio.run(acquire())
    with h5py.File(folder / "thousand.h5") as file:
        assert file["entry/data/data"].shape == (1000, 24, 32)
        assert list(file["entry/instrument/NDAttributes/NDArrayUniqueId"]) == list(range(1, 1001))


def tutorial(_folder, prefix):
    runs = Runs()
    with init_devices(timeout=60):
        stage = demo.DemoStage(f"{prefix}STAGE:")
        det = demo.DemoPointDetector(f"{prefix}DET:", num_channels=3)
    runs.engine(bps.mv(det.channel[2].mode, demo.EnergyMode.HIGH))
    runs(bp.grid_scan([det], stage.x, 0, 1, 2, stage.y, 0, 2, 2))
    points = list(zip(runs.column("stage-x"), runs.column("stage-y"), strict=True))
    np.testing.assert_allclose(points, [(0, 0), (0, 2), (1, 0), (1, 2)], atol=1e-9)
    for n, m in [(1, 10), (2, 100), (3, 10)]:
        expected = [math.floor(250 * (math.sin(x) ** n + math.cos(x * y + m) + 2)) for x, y in points]
        assert runs.column(f"det-channel-{n}-value") == expected

    async def stop():
        await stage.x.setpoint.set(1000)
        await wait_for_value(stage.x.readback, lambda position: position > 1, 60)
        await stage.x.stop_.trigger()
        assert 1 < await stage.x.readback.get_value() == await stage.x.setpoint.get_value() < 1000

    call_in_bluesky_event_loop(stop())


run_named(globals())
