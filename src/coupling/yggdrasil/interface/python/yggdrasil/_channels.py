"""A model's ends of its channels. src/coupling/yggdrasil/session.ts lists the requests."""

from __future__ import annotations

import os
import socket
import threading
from collections import deque
from time import monotonic
from typing import Any

from yggdrasil._framing import as_form, frame, read_frame

OPEN, SEND, RECEIVE, END = 0.0, 1.0, 2.0, 3.0
EOF = b"EOF!!!"
# Messages that one request may fetch, and that may be sent before asking whether anybody still reads.
_AHEAD, _UNANSWERED = 256.0, 1024


class _Line:
    """A connection to beamtwin. Each thread of each process has its own."""

    def __init__(self) -> None:
        if "BEAMTWIN_YGG_PORT" not in os.environ:
            raise RuntimeError("this model has channels only when it is started by `beamtwin run`")
        self.socket = socket.socket()
        self.socket.connect(("127.0.0.1", int(os.environ["BEAMTWIN_YGG_PORT"])))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.replies = self.socket.makefile("rb")
        self.socket.sendall(frame(os.environ["BEAMTWIN_YGG_KEY"]))

    def __del__(self) -> None:
        for part in vars(self).values():
            part.close()


_own = threading.local()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: vars(_own).clear())


def request(*parts: Any, answered: bool = True) -> Any:
    if not hasattr(_own, "line"):
        _own.line = _Line()
    data = frame(parts)
    try:
        _own.line.socket.sendall(data)
        return read_frame(_own.line.replies) if answered else None
    except (EOFError, ConnectionError):
        # The cause is told by beamtwin, and a traceback of this would bury it.
        raise SystemExit("beamtwin has ended the run") from None


class Channel:
    # By name, since a channel may be opened twice.
    _fetched: dict[tuple[str, str], deque] = {}
    _stamp = 0.0
    maxMsgSize = 2**20
    eof_msg = EOF

    def __init__(self, role: str, name: Any, *details: Any, form: bytes | None = None):
        self.name, self._form = name, form
        self._id = request(OPEN, role, name, *details)[0]
        self._ahead = Channel._fetched.setdefault((role, name), deque()) if role == "input" else deque()
        self._most = _AHEAD if role in ("input", "function") else 1.0
        self._unanswered, self._ask_at = 0, monotonic() + 1
        self.is_open = True

    @property
    def is_closed(self) -> bool:
        return not self.is_open

    def send(self, *values: Any, **_: Any) -> bool:
        """False once nobody reads any more, which it learns within a second."""
        value = values[0] if len(values) == 1 else values
        if type(value) is bytes and value == EOF:
            return self.send_eof()
        self._unanswered += 1
        asks = self._unanswered >= _UNANSWERED or monotonic() > self._ask_at
        if not self.is_open:
            return False
        is_read = request(SEND, self._id, value, Channel._stamp, asks, answered=asks)
        if asks:
            self._unanswered, self._ask_at = 0, monotonic() + 1
        return is_read is not False

    def recv(self, timeout: Any = False, *, _form: bytes | None = None, **_: Any) -> tuple[bool, Any]:
        """Gives a flag and a message. A time-out, in seconds, that passes gives True and empty bytes."""
        if not self.is_open:
            return False, None
        try:
            stamp, message = self._ahead.popleft()
        except IndexError:
            seconds = None if timeout is False or timeout is None else float(timeout)
            reply = request(RECEIVE, self._id, self._most, seconds, False)
            if not reply:
                self.is_open = reply is not None
                return (True, b"") if self.is_open else (False, EOF)
            stamp, message = reply[:2]
            self._ahead.extend((reply[at], reply[at + 1]) for at in range(2, len(reply), 2))
        if stamp > Channel._stamp:
            Channel._stamp = stamp
        return True, as_form(message, _form or self._form)

    def call(self, *values: Any, **options: Any) -> tuple[bool, Any]:
        return self.recv(**options) if self.send(*values) else (False, None)

    def recv_array(self, *args: Any, **options: Any) -> tuple[bool, Any]:
        return self.recv(*args, _form=b"records", **options)

    def recv_dict(self, *args: Any, **options: Any) -> tuple[bool, Any]:
        return self.recv(*args, _form=b"dict", **options)

    def send_dict(self, fields: dict, key_order: list | None = None, **options: Any) -> bool:
        order = key_order or options.get("field_order") or fields
        return self.send({name: fields[name] for name in order})

    def send_eof(self, *_: Any, **__: Any) -> bool:
        request(END, self._id, answered=False)
        return True

    def close(self, *_: Any, **__: Any) -> None:
        self.is_open = not self.send_eof()

    send_array = send_nolimit = rpcSend = send
    recv_nolimit = rpcRecv = recv
    rpcCall = call_nolimit = call
