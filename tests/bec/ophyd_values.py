"""Prints, as JSON, what the real ophyd-devices classes read for the cases in the JSON of argv[1]."""

import importlib
import json
import sys
from types import SimpleNamespace

import numpy as np
import ophyd_devices as od
from ophyd_devices.sim.sim_async_gauss import compute_trajectory
from ophyd_devices.sim.sim_frameworks import StageCameraProxy
from PIL import Image

cases = json.loads(sys.argv[1])
devices = {}
manager = SimpleNamespace(devices=devices)


def add(device):
    devices[device.name] = SimpleNamespace(obj=device, enabled=True, read=device.read, subscribe=device.subscribe)
    return device


def camera(shape, sim_init):
    device = add(od.SimCamera(name="cam", device_manager=manager))
    device.image_shape.put(tuple(shape))
    device.sim.select_model(sim_init["model"])
    device.sim.params = sim_init["params"]
    return device


motors = [add(od.SimPositioner(name=name, delay=0, limits=[-2, 6])) for name in ("samx", "samy")]


def move(*positions):
    for motor, position in zip(motors, positions, strict=False):
        motor.move(position).wait()


def monitor(sim_init):
    device = od.SimMonitor(name="m", sim_init=sim_init, device_manager=manager)
    return [move(x) or int(device.get()) for x in cases["x"]]


def waveform(sim_init):
    device = od.SimWaveform(name="w", sim_init=sim_init)
    device.waveform_shape.put(64)
    return device.sim._compute().astype(device.BIT_DEPTH).tolist()


def slit(case):
    device = camera(case["shape"], case["sim_init"])
    device.sim._add_noise = lambda mean, **_: mean
    proxy = od.SlitProxy(name="slit", device_manager=manager)
    proxy.config = {"cam": case["config"]}
    move(*case["at"])
    return proxy._compute("cam").astype(np.uint16).tolist()


def stage(case):
    camera(case["shape"], {"model": "constant", "params": {}})
    proxy = StageCameraProxy(name="stage", device_manager=manager)
    proxy._update_device_config({"cam": case["config"]})
    proxy._load_image = lambda: setattr(proxy, "_image", Image.open(case["config"]["file_source"]).convert("RGB"))
    proxy.stage()
    move(*case["at"])
    return proxy._compute().tolist()


def importable(path):
    module, _, name = path.rpartition(".")
    try:
        return hasattr(importlib.import_module(module), name)
    except ImportError:
        return False


picture = Image.fromarray(np.random.default_rng(1).integers(0, 256, (24, 32, 3), np.uint8)).resize((320, 240))
picture.save("rgb.png")
picture.quantize(16).save("palette.png")
picture.convert("L").save("grey.png")
picture.save("photo.jpg", quality=95, subsampling=0)

values = {
    "monitors": [monitor(case) for case in cases["curves"]],
    "waveforms": [waveform(case) for case in cases["curves"]],
    "cameras": [camera(case["shape"], case["sim_init"]).image.get().tolist() for case in cases["cameras"]],
    "slits": [slit(case) for case in cases["slits"]],
    "stages": [stage(case) for case in cases["stages"]],
    "patterns": [np.array(compute_trajectory(name, 47, (-5, 5), (-5, 5))).tolist() for name in cases["patterns"]],
    "spellings": [path for path in cases["spellings"] if importable(path)],
}
print(json.dumps(values))
