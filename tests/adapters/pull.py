"""pull.py PORT: a PULL socket with heartbeats, which prints each message as a list of parts in base64."""

import base64
import json
import sys

import zmq

socket = zmq.Context().socket(zmq.PULL)
socket.heartbeat_ivl = 50
socket.heartbeat_timeout = 60_000
socket.reconnect_ivl = 20
monitor = socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED)
socket.connect(f"tcp://127.0.0.1:{sys.argv[1]}")
monitor.recv_multipart()
print("connected", file=sys.stderr, flush=True)
while True:
    print(json.dumps([base64.b64encode(part).decode() for part in socket.recv_multipart()]), flush=True)
