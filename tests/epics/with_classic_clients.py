"""Drives beamtwin with classic ophyd, pyepics and caproto."""

import json
import time

import bluesky.plans as bp
import epics
import h5py
import numpy as np
import pytest
from caproto.threading.client import Context
from documents import Runs, run_named
from ophyd import Component, EpicsMotor, EpicsSignal, SimDetector, SingleTrigger
from ophyd.areadetector import plugins
from ophyd.areadetector.filestore_mixins import FileStoreHDF5IterativeWrite
from ophyd.signal import EpicsSignalBase
from ophyd.utils import LimitError, UnknownStatusFailure

PATIENCE = 60


def until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def ophyd_motor(x):
    def forgotten():
        # ophyd tells of a move's end before it forgets the move, and would then forget one that was begun in between.
        until(lambda: not x._callbacks[x._SUB_REQ_DONE])

    assert (x.limits, x.egu, x.precision) == ((-10, 10), "mm", 3)
    for _ in range(2):
        x.move(1.5)
        forgotten()
    assert x.position == 1.5
    with pytest.raises(LimitError):
        x.move(11)

    x.velocity.put(0.01, wait=True)
    moving = x.move(5, wait=False)
    until(lambda: x.position > 1.5)
    x.stop()
    until(lambda: moving.done and not x.moving)
    assert 1.5 < x.position < 5
    forgotten()

    x.velocity.put(10, wait=True)
    with pytest.raises(UnknownStatusFailure):
        x.move(9)
    assert (x.position, x.high_limit_switch.get()) == (8, 1)
    forgotten()
    x.home("reverse")
    x.set_current_position(3)
    until(lambda: x.position == 3 and x.limits == (-7, 13))
    x.set_current_position(0)


def ophyd(folder):
    EpicsSignalBase.set_defaults(timeout=PATIENCE, connection_timeout=PATIENCE)

    class Writer(plugins.HDF5Plugin, FileStoreHDF5IterativeWrite):
        pass

    class Detector(SingleTrigger, SimDetector):
        hdf = Component(Writer, "HDF1:", write_path_template=f"{folder}/", root="/")
        image = Component(plugins.ImagePlugin, "image1:")

    x = EpicsMotor("T:x", name="x")
    detector = Detector("T:cam:", name="cam")
    newest = [plugins.HDF5Plugin_V34("T:cam:HDF1:", name="hdf"), plugins.ImagePlugin_V34("T:cam:image1:", name="image")]
    for device in [x, detector, *newest]:
        device.wait_for_connection(all_signals=True, timeout=PATIENCE)
    ophyd_motor(x)

    assert (detector.image.array_size.get(), len(detector.image.array_data.get())) == ((0, 24, 32), 24 * 32)
    detector.hdf.warmup()
    detector.hdf.kind = "normal"
    runs = Runs()
    runs(bp.scan([detector], x, -2, 2, 5))
    (resource,) = runs.named("resource")
    with h5py.File(resource["root"] + resource["resource_path"]) as file:
        frames = file["entry/data/data"][()]
    assert (runs.column("x"), len(runs.named("datum")), frames.shape) == ([-2, -1, 0, 1, 2], 5, (5, 24, 32))
    assert list(np.diff(frames.sum(axis=1).argmax(axis=1))) == [2] * 4
    # As the manual has it, since ophyd's own `image` fails on any IOC's frames of two dimensions.
    plugin = detector.image
    np.testing.assert_array_equal(plugin.array_data.get().reshape(plugin.array_size.get()[1:]), frames[-1])

    noise = EpicsSignal("T:cam:noise", name="noise", string=True)
    noise.set("poisson").wait(PATIENCE)


def pyepics(_folder):
    x = epics.Motor("T:x", timeout=PATIENCE)
    fields = [epics.PV(f"T:x.{field}") for field in set(epics.Motor._alias.values())]
    assert [pv.pvname for pv in fields if not pv.wait_for_connection(PATIENCE)] == []
    assert x.move(2, wait=True) == 0
    assert x.move(0.5, relative=True, wait=True) == 0
    x.TWV = 0.25
    x.tweak("rev", wait=True)
    until(lambda: x.get_position(readback=True) == 2.25)
    assert x.move(11) == -12

    x.put("VELO", 0.01, wait=True)
    x.move(5)
    until(lambda: x.RBV > 2.25)
    x.stop()
    until(lambda: x.DMOV == 1)
    assert x.RBV < 5
    x.put("VELO", 10, wait=True)
    x.move(-9, wait=True)
    until(lambda: (x.RBV, x.LLS) == (-8, 1))

    long_name = "n" * 200
    epics.caput("T:cam:HDF1:FileName", long_name, wait=True)
    assert epics.caget("T:cam:HDF1:FileName_RBV", as_string=True) == long_name


def caproto(_folder, listing):
    with open(listing) as file:
        records = json.load(file)
    with Context(timeout=PATIENCE) as context:
        for record, pv in zip(records, context.get_pvs(*[one["name"] for one in records]), strict=True):
            assert pv.read(data_type="control").status.success, record
            assert (pv.channel.native_data_type.name, pv.channel.native_data_count) == (
                record["type"].replace("SHORT", "INT"),
                record["count"],
            )

        value, readback, velocity, stop, switch = context.get_pvs(
            *[f"T:x.{one}" for one in "VAL RBV VELO STOP HLS".split()]
        )
        value.write([9], wait=True)
        assert (readback.read().data[0], switch.read().data[0]) == (8, 1)
        velocity.write([0.01], wait=True)
        value.write([0], wait=False)
        until(lambda: readback.read().data[0] < 8)
        stop.write([1], wait=True)
        assert 0 < value.read().data[0] == readback.read().data[0] < 8


run_named(globals())
