"""Calls users' functions: a function model's for each set of inputs, or without arguments any that beamtwin names."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from functools import cache, reduce
from typing import Any

from yggdrasil._framing import as_form, frame, read_frame
from yggdrasil.units import Quantity, UnitsError, add_units, get_data, get_units


@cache
def _module(source: str) -> Any:
    if not source.endswith(".py"):
        return importlib.import_module(source)
    sys.path.insert(0, os.path.dirname(os.path.abspath(source)))
    name = os.path.basename(source)[:-3]
    spec = importlib.util.spec_from_file_location(name, source)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(name, module)
    spec.loader.exec_module(module)
    return module


def _find(source: str, name: str) -> Callable:
    module = _module(source)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        sys.exit(f'there is no function "{name}" in {source}')


def _parameters(function: Callable) -> list[str]:
    code = getattr(function, "__code__", None)
    if code and not hasattr(function, "__wrapped__") and not hasattr(function, "__self__"):
        return list(code.co_varnames[: code.co_argcount])
    import inspect

    return [name for name, one in inspect.signature(function).parameters.items() if one.kind < one.VAR_POSITIONAL]


def serve_model(name: str, source: str) -> None:
    from yggdrasil._channels import Channel

    function = _find(source, name)
    calls = Channel("function", _parameters(function), [])
    while True:
        flag, args = calls.recv()
        if not flag:
            return
        result = function(*map(as_form, args))
        calls.send(list(result) if isinstance(result, tuple) else [result])


def _filter(function: Callable, message: Any) -> bool:
    try:
        passes = function(message)
    except UnitsError:
        passes = function(list(map(get_data, message)) if isinstance(message, list) else get_data(message))
    return bool(passes.all() if hasattr(passes, "all") else passes)


def _aggregate(function: Callable, values: list) -> Any:
    """The function is given plain numbers, as a Series where there is pandas."""
    series: Any = [get_data(value) for value in values]
    if importlib.util.find_spec("pandas"):
        series = importlib.import_module("pandas").Series(series)
    result = function(series)
    return result if isinstance(result, Quantity) else add_units(result, get_units(values[0]))


def read_pickles(path: str) -> list[bytes]:
    import pickle

    objects = []
    with open(path, "rb") as file:
        while file.peek(1).strip():
            objects.append(pickle.dumps(pickle.load(file)))
    return objects


def pickled(message: Any) -> bytes:
    import pickle

    return pickle.dumps(message)


def serve_calls() -> None:
    # What the functions print must not get among the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        try:
            address, role, args = read_frame(sys.stdin.buffer)
        except EOFError:
            return
        function = _find(*address.rsplit(":", 1))
        args = [as_form(arg) for arg in args]
        result = function(*args) if role == "plain" else (_filter if role == "filter" else _aggregate)(function, *args)
        replies.write(frame(result))
        replies.flush()


if __name__ == "__main__":
    if len(sys.argv) > 1:
        function_name, sys.argv = sys.argv[1], sys.argv[2:]
        serve_model(function_name, sys.argv[0])
    else:
        serve_calls()
