"""The micro model: first-order decay, in small steps over the interval that it is called for."""

from libmuscle import KEEPS_NO_STATE_FOR_NEXT_USE, Instance, Message
from ymmsl import Operator

instance = Instance({Operator.F_INIT: ["start"], Operator.O_F: ["end"]}, KEEPS_NO_STATE_FOR_NEXT_USE)

while instance.reuse_instance():
    k, steps = instance.get_setting("k", "float"), instance.get_setting("steps", "int")
    given = instance.receive("start")
    u, dt = given.data.array, (given.next_timestamp - given.timestamp) / steps
    for _ in range(steps):
        u = u - k * dt * u
    instance.send("end", Message(given.next_timestamp, data=u))
