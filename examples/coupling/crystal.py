"""A crystal in a gas stream. It follows the gas with a lag, its lattice expands, and so its Bragg peak moves."""

import math

from libmuscle import USES_CHECKPOINT_API, Instance, Message
from ymmsl import Operator

instance = Instance({Operator.F_INIT: ["gas"], Operator.O_F: ["kelvin", "peak"]}, USES_CHECKPOINT_API)


def peak_at(kelvin):
    """Where the reflection meets the camera, in pixels from the beam."""
    spacing = instance.get_setting("spacing", "float") * (
        1 + instance.get_setting("expansion", "float") * (kelvin - 300)
    )
    angle = 2 * math.asin(instance.get_setting("wavelength", "float") / (2 * spacing))
    return instance.get_setting("distance", "float") * math.tan(angle)


then, kelvin = 0.0, 300.0
while instance.reuse_instance():
    if instance.resuming():
        saved = instance.load_snapshot()
        then, kelvin = saved.timestamp, saved.data
    instance.should_init()

    gas = instance.receive("gas")
    now, target = gas.timestamp, gas.data / 100  # The Cryostream counts hundredths of a kelvin.
    kelvin = target + (kelvin - target) * math.exp((then - now) / instance.get_setting("lag", "float"))
    then = now
    instance.send("kelvin", Message(now, data=kelvin))
    instance.send("peak", Message(now, data=peak_at(kelvin) - peak_at(300)))

    if instance.should_save_final_snapshot():
        instance.save_final_snapshot(Message(then, data=kelvin))
