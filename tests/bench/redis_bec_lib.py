"""Seconds for each DeviceMessage that bec_lib sets and publishes, in pipelines of the given size."""

import sys
import time

from bec_lib import messages
from bec_lib.endpoints import MessageEndpoints
from bec_lib.redis_connector import RedisConnector

address, count, size = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
connector = RedisConnector([address])
key = MessageEndpoints.device_readback("samx")
began = time.perf_counter()
for start in range(0, count, size):
    pipe = connector.pipeline() if size > 1 else None
    for index in range(start, start + size):
        message = messages.DeviceMessage(signals={"samx": {"value": index + 0.5, "timestamp": time.time()}})
        connector.set_and_publish(key, message, pipe=pipe)
    if pipe is not None:
        pipe.execute()
print((time.perf_counter() - began) / count)
connector.shutdown()
