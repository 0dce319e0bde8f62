"""Reads a twin with BEC's own connector, moves its motor, and prints what it saw as JSON."""

import json
import sys
import time

from bec_lib import messages
from bec_lib.endpoints import MessageEndpoints as Keys
from bec_lib.redis_connector import RedisConnector

connector = RedisConnector([sys.argv[1]])
# Its threads would keep a failed script alive.
sys.excepthook = lambda *error: (sys.__excepthook__(*error), connector.shutdown())


def values(key):
    return {name: reading["value"] for name, reading in connector.get(key).signals.items()}


def eventually(ask):
    end = time.monotonic() + 60
    while not (answer := ask()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return answer


def write(request, **wanted):
    signals = {name: {"value": value} for name, value in wanted.items()}
    message = messages.DeviceMessage(signals=signals, metadata={"request_id": request})
    connector.xadd("beamtwin/writes", {"data": message})
    return eventually(lambda: connector.get_last(Keys.device_req_status(request), "data")).success


seen = {
    "first": repr(values(Keys.device_readback("samx"))),
    "limits": values(Keys.device_limits("samx")),
    "table": values(Keys.device_readback("table")),
    "velocity": values(Keys.device_read_configuration("samx"))["samx_velocity"],
    "status": connector.get(Keys.device_status("samx")).status,
    "age": time.time() - connector.get(Keys.device_read("bpm")).signals["bpm"]["timestamp"],
}

heard = []


def hear(message):
    heard.append(message.value.signals)


connector.register(Keys.device_readback("samx"), cb=hear)
seen["moved"] = write("move", samx_velocity=5, samx=3.5)
seen["last"] = values(Keys.device_readback("samx"))
seen["new_velocity"] = values(Keys.device_read_configuration("samx"))["samx_velocity"]
eventually(lambda: heard and heard[-1]["samx_motor_is_moving"]["value"] == 0)
seen["on_the_way"] = any(signals["samx_motor_is_moving"]["value"] for signals in heard)

seen["beyond"] = write("beyond", samx=6)
seen["alarm"] = connector.get(Keys.alarm()).info.error_message
seen["log"] = connector.get_last(Keys.log(), "data").log_type

image = eventually(lambda: connector.get_last(Keys.device_preview("eiger", "preview"), "data")).data
seen["image"] = [str(image.dtype), image.shape, int(image[50, 20]), int(image[40, 60])]
connector.shutdown()
print(json.dumps(seen))
