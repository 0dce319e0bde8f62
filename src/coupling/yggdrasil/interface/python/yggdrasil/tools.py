"""The small conveniences of yggdrasil that models use."""

import pprint
import sys
from time import sleep as sleep
from typing import Any


def bytes2str(x: Any, recurse: bool = False) -> Any:
    return x.decode() if isinstance(x, bytes) else _each(bytes2str, x) if recurse else x


def str2bytes(x: Any, recurse: bool = False) -> Any:
    return x.encode() if isinstance(x, str) else _each(str2bytes, x) if recurse else x


def _each(convert: Any, x: Any) -> Any:
    if isinstance(x, dict):
        return {key: convert(item, True) for key, item in x.items()}
    return type(x)(convert(item, True) for item in x) if isinstance(x, (list, tuple)) else x


def print_encoded(msg: Any, *args: Any, **options: Any) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    text = msg.decode(errors="replace") if isinstance(msg, bytes) else str(msg)
    print(text.encode(encoding, "backslashreplace").decode(encoding), *args, **options)


def pprint_encoded(obj: Any, *args: Any, **options: Any) -> None:
    print_encoded(pprint.pformat(obj, *args, **options))


def get_YGG_MSG_MAX(comm_type: Any = None) -> int:
    return 2**20
