"""tcp_round_trips.py PORT SECONDS: asks a machine status for its countdown. Prints the seconds of a mean round trip."""

import socket
import sys
import time

REQUEST, ANSWER = b"UCD?\r\n", b"100000.0\r\n"


def connect(port):
    for _ in range(600):
        try:
            return socket.create_connection(("127.0.0.1", port))
        except ConnectionRefusedError:
            time.sleep(0.1)
    sys.exit(f"nothing listens on port {port}")


def mean_round_trip(client, seconds):
    count, started = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - started) < seconds:
        client.sendall(REQUEST)
        if (heard := client.recv(len(ANSWER), socket.MSG_WAITALL)) != ANSWER:
            sys.exit(f"the answer was {heard!r}")
        count += 1
    return elapsed / count


with connect(int(sys.argv[1])) as client:
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(mean_round_trip(client, float(sys.argv[2])))
