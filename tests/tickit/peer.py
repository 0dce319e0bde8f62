"""Runs the real tickit on free loopback ports."""

import contextlib
import json
import socket
import subprocess
import sys
import tempfile
import time


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def connect(port):
    deadline = time.monotonic() + 100
    while True:
        try:
            client = socket.create_connection(("127.0.0.1", port), timeout=60)
        except ConnectionRefusedError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)
        else:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return client


@contextlib.contextmanager
def tickit(components):
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(components, file)
        file.flush()
        command = [sys.executable, "-m", "tickit", "--log-level", "CRITICAL", "all", file.name]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            try:
                yield
            finally:
                process.kill()
