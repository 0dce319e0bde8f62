"""Prints the seconds that BEC's simulated camera takes over one frame, which it does not store."""

import sys
import time
from types import SimpleNamespace

import ophyd_devices

size, sigma, peak = (int(word) for word in sys.argv[1:])
FRAMES = 20

camera = ophyd_devices.SimCamera(name="camera", device_manager=SimpleNamespace(devices={}))
camera.image_shape.put((size, size))
camera.sim.select_model("gaussian")
camera.sim.params = {"amplitude": peak, "covariance": [[sigma**2, 0], [0, sigma**2]], "noise": "poisson"}
assert camera.image.get().shape == (size, size)
started = time.perf_counter()
for _ in range(FRAMES):
    camera.image.get()
print((time.perf_counter() - started) / FRAMES)
