"""tickit_updates.py FILE N: times N device updates in tickit, unpaced and silent, from the first update on."""

import asyncio
import json
import logging
import math
import os
import sys
import time

from tickit.core.simulation import build_simulation

path, wanted = sys.argv[1], int(sys.argv[2])
report = sys.stdout
sys.stdout = open(os.devnull, "w")
logging.disable(logging.CRITICAL)

updates = 0
started = 0.0


def counted(update):
    def counting_update(when, inputs):
        global updates, started
        if updates == 0:
            started = time.perf_counter()
        elif updates == wanted:
            print(json.dumps({"updates": updates, "seconds": time.perf_counter() - started}), file=report, flush=True)
            # tickit has no way to end a simulation.
            os._exit(0)
        updates += 1
        return update(when, inputs)

    return counting_update


# tickit's command line cannot set the speed, so this reaches into the simulation that it would build.
simulation = build_simulation(path)
simulation._scheduler.simulation_speed = math.inf
for component in simulation._components.values():
    component.device.update = counted(component.device.update)
asyncio.run(simulation.run())
sys.exit(f"tickit stopped after {updates} updates")
