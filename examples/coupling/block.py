"""A whole component in JSON lines: a block that a heater warms, and that cools to the room."""

import json
import sys

for line in sys.stdin:
    request = json.loads(line)
    then, kelvin, power = request["state"] or [0, 293.0, 0]
    kelvin += (request["time"] - then) * (power - (kelvin - 293) / 10) / request["params"]["capacity"]
    state = [request["time"], kelvin, request["inputs"].get("power", 0)]
    print(json.dumps({"outputs": {"kelvin": kelvin}, "state": state, "wake_in": 1}), flush=True)
