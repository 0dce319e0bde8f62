"""The macro model: diffusion along a line. At each step, a micro model lets the substance react."""

import numpy as np
from libmuscle import USES_CHECKPOINT_API, Instance, Message
from ymmsl import Operator

instance = Instance({Operator.O_I: ["state_out"], Operator.S: ["state_in"]}, USES_CHECKPOINT_API)

while instance.reuse_instance():
    t_max, dt, dx, d = (instance.get_setting(name, "float") for name in ("t_max", "dt", "dx", "d"))
    if instance.resuming():
        saved = instance.load_snapshot()
        t, u = saved.timestamp, saved.data.array
    if instance.should_init():
        t, u = 0.0, np.zeros(instance.get_setting("cells", "int"))
        u[len(u) // 2] = 1.0

    while t + dt / 2 < t_max:
        instance.send("state_out", Message(t, t + dt, u))
        u = instance.receive("state_in").data.array
        u = u + d * dt * np.diff(u, 2, prepend=u[0], append=u[-1]) / dx**2
        t += dt
        if instance.should_save_snapshot(t):
            instance.save_snapshot(Message(t, data=u))

    print(f"total {u.sum():.17g} peak {u.max():.17g}")
    if instance.should_save_final_snapshot():
        instance.save_final_snapshot(Message(t, data=u))
