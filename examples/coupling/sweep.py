"""Has each member of an ensemble work with a rate of its own, and prints what they find."""

import numpy as np
from libmuscle import Instance, Message
from ymmsl import Operator, Settings

instance = Instance({Operator.O_I: ["starts[]"], Operator.S: ["ends[]"]})

while instance.reuse_instance():
    rates = instance.get_setting("rates", "[float]")
    for slot, k in enumerate(rates):
        instance.send("starts", Message(0.0, 1.0, np.ones(1), Settings({"k": k})), slot)
    for slot, k in enumerate(rates):
        print(f"k {k} leaves {instance.receive_with_settings('ends', slot).data.array[0]:.17g}")
