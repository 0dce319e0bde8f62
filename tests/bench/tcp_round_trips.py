"""tcp_round_trips.py PORT CLIENTS: each client asks a machine status for its countdown, and waits for the answer.
Prints the seconds for each round trip, in the quickest batch."""

import socket
import sys
import time

REQUEST, ANSWER = b"UCD?\r\n", b"100000.0\r\n"
BATCHES, ROUND_TRIPS = 30, 400


def connect(port):
    for _ in range(600):
        try:
            client = socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            time.sleep(0.1)
        else:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return client
    sys.exit(f"nothing listens on port {port}")


def batch(clients):
    started = time.perf_counter()
    for _ in range(ROUND_TRIPS // len(clients)):
        for client in clients:
            client.send(REQUEST)
        for client in clients:
            if (heard := client.recv(64)) != ANSWER:
                sys.exit(f"the answer was {heard!r}")
    return (time.perf_counter() - started) / ROUND_TRIPS


clients = [connect(int(sys.argv[1])) for _ in range(int(sys.argv[2]))]
print(min(batch(clients) for _ in range(BATCHES)))
