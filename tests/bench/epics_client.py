"""Times one kind of Channel Access traffic from a bare socket, and prints the seconds for each item."""

import socket
import struct
import sys
import time

HEADER = struct.Struct(">HHHHII")
DOUBLE, TIME_DOUBLE = 6, 20
# A header, and a time-stamped double.
READING_BYTES = 16 + 24
BATCH, SUBSCRIPTIONS = 500, 20
# The best of many short spells is taken, since other work on the machine only ever adds time.
SPELLS, SECONDS = 50, 0.02

port, kind = int(sys.argv[1]), sys.argv[2]
connection = socket.create_connection(("127.0.0.1", port), timeout=60)
connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def receive(size):
    received = connection.recv(size)
    while len(received) < size:
        received += connection.recv(size - len(received)) or sys.exit("the server hung up")
    return received


connection.sendall(HEADER.pack(0, 0, 0, 13, 0, 0) + HEADER.pack(18, 8, 0, 0, 1, 13) + b"value".ljust(8, b"\0"))
while (created := HEADER.unpack(receive(16)))[0] != 18:
    pass
sid = created[5]
read = HEADER.pack(15, 0, TIME_DOUBLE, 1, sid, 1)
puts = [HEADER.pack(19, 8, DOUBLE, 1, sid, 1) + struct.pack(">d", time.time() + step) for step in (0, 1)]
if kind == "events":
    for number in range(SUBSCRIPTIONS):
        connection.sendall(HEADER.pack(1, 16, TIME_DOUBLE, 1, sid, number) + struct.pack(">12xH2x", 5))
    receive(SUBSCRIPTIONS * READING_BYTES)

# The requests in turn, the bytes that answer each, and the items that those are. No event may be lost.
requests, size, items = {
    "gets": ([read] * 2, READING_BYTES, 1),
    "pipelined": ([read * BATCH] * 2, READING_BYTES * BATCH, BATCH),
    "puts": (puts, 16, 1),
    "events": (puts, 16 + SUBSCRIPTIONS * READING_BYTES, SUBSCRIPTIONS),
}[kind]


def spell():
    rounds, began = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - began) < SECONDS:
        for request in requests * 10:
            connection.sendall(request)
            reply = receive(size)
        assert HEADER.unpack_from(reply)[4] == 1, "the request failed"
        rounds += 20
    return elapsed / (rounds * items)


print(min(spell() for _ in range(SPELLS)))
