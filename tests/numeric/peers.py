"""Noiseless frames from BEC's camera, and curves from lmfit, for the cases in a JSON file. Prints JSON."""

import json
import sys

import lmfit
import numpy as np
from ophyd_devices import SimCamera
from scipy.ndimage import gaussian_filter


def frame(shape, params, window=None):
    camera = SimCamera(name="camera")
    camera.image_shape.put(tuple(shape))
    arrays = {name: np.array(params[name]) for name in ("covariance", "center_offset")}
    camera.sim.params = {**params, **arrays, "noise": "none"}
    if window is None:
        return camera.image.get().ravel().tolist()
    # SlitProxy always adds Poisson noise, so its mean is put together here: the camera's, times a blurred mask.
    camera.sim.params = {"hot_pixel_coords": []}
    x, y = np.meshgrid(*(np.linspace(-n / 2, n / 2, n) for n in shape))
    mask = (window["x"][0] < x) & (x < window["x"][1]) & (window["y"][0] < y) & (y < window["y"][1])
    return (camera.sim._compute_gaussian() * gaussian_filter(mask.astype(float), sigma=5)).ravel().tolist()


def curve(model, params, x):
    model = getattr(lmfit.models, model)()
    bounded = model.make_params()
    for name, value in params.items():
        bounded[name].value = value
    try:
        bounded.update_constraints()
    except TypeError:  # Doniach's height is complex for a negative sigma.
        return ["NaN"] * len(x)
    return [str(y).replace("inf", "Infinity") for y in np.broadcast_to(model.eval(bounded, x=np.array(x)), len(x))]


with open(sys.argv[1]) as file:
    cases = json.load(file)
print(json.dumps({"frames": [frame(**c) for c in cases["frames"]], "curves": [curve(**c) for c in cases["curves"]]}))
