"""cryostream_talk.py TALKS PORT…: has each talk, a list of commands in hex, with a Cryostream of tickit's and with
the one at its PORT. Prints [theirs, ours] for each: in hex, all that came up to the end of the next status."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from peer import connect, free_ports, tickit

STATUS_START, STATUS_BYTES = b"\x2a\x02", 42


def talk(port, commands):
    with connect(port) as client:
        heard = b""
        for command in commands:
            client.sendall(bytes.fromhex(command))
            # tickit takes one read for one command, and commands have no answer. So each waits for the next status.
            start = len(heard)
            while (at := heard.find(STATUS_START, start)) < 0 or len(heard) < at + STATUS_BYTES:
                byte = client.recv(1)
                if not byte:
                    return heard.hex() + " closed"
                heard += byte
        return heard.hex()


talks = json.loads(sys.argv[1])
ours = [int(port) for port in sys.argv[2:]]
theirs = free_ports(len(talks))
kind = {"type": "tickit_devices.cryostream.Cryostream", "inputs": {}, "host": "127.0.0.1"}
with tickit([{**kind, "name": f"cryo{port}", "port": port} for port in theirs]):
    for port in theirs:
        connect(port).close()
    # Its listeners open before its first tick.
    time.sleep(0.5)
    with ThreadPoolExecutor(2 * len(talks)) as pool:
        heard = list(pool.map(talk, theirs + ours, talks + talks))
print(json.dumps(list(zip(heard[: len(talks)], heard[len(talks) :], strict=True))))
