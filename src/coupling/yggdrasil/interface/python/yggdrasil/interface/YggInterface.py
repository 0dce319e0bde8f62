"""The functions with which a model opens its channels."""

from __future__ import annotations

from typing import Any

from yggdrasil._channels import EOF, Channel

YGG_MSG_MAX = CIS_MSG_MAX = Channel.maxMsgSize
YGG_MSG_BUF = CIS_MSG_BUF = 2048
YGG_MSG_EOF = CIS_MSG_EOF = EOF

_global: dict[tuple[str, str], Channel] = {}
_FORMS = {"pandas": b"pandas", "array": b"records", "numpy": b"records", "map": b"dict"}


def _open(role: str, name: str, sends: Any = None, receives: Any = None, form: Any = None, **options: Any) -> Channel:
    is_global, as_array = options.pop("global_scope", False), bool(options.pop("as_array", False))
    if is_global and (role, name) in _global:
        return _global[role, name]
    names, units, datatype = (options.pop(key, None) for key in ("field_names", "field_units", "datatype"))
    if options.get("recv_converter") in _FORMS:
        form = _FORMS[options.pop("recv_converter")]
    if options:
        raise TypeError(f"{', '.join(options)} cannot be given when a channel is opened; set it in the YAML file")
    formats = [text.decode() if isinstance(text, bytes) else text or "" for text in (sends, receives)]
    if datatype:
        import json

        datatype = json.dumps({"type": datatype} if isinstance(datatype, str) else datatype)
    channel = Channel(role, name, *formats, as_array, "", names, units, datatype, datatype, form=form)
    if is_global:
        _global[role, name] = channel
    return channel


def YggInput(name: str, format_str: Any = None, **options: Any) -> Channel:
    return _open("input", name, receives=format_str, **options)


def YggOutput(name: str, format_str: Any = None, **options: Any) -> Channel:
    return _open("output", name, sends=format_str, **options)


def YggRpcServer(name: str, infmt: Any = None, outfmt: Any = None, **options: Any) -> Channel:
    return _open("server", name, outfmt, infmt, **options)


def YggRpcClient(name: str, outfmt: Any = None, infmt: Any = None, **options: Any) -> Channel:
    return _open("client", name, outfmt, infmt, **options)


def YggTimesync(name: str = "timesync", **options: Any) -> Channel:
    return _open("client", name, **options)


def YggAsciiTableInput(name: str, as_array: bool = False, **options: Any) -> Channel:
    return YggInput(name, as_array=as_array, **options)


def YggAsciiTableOutput(name: str, fmt: Any = None, as_array: bool = False, **options: Any) -> Channel:
    return YggOutput(name, options.pop("format_str", fmt), as_array=as_array, **options)


def YggAsciiArrayInput(name: str, **options: Any) -> Channel:
    return YggAsciiTableInput(name, True, **options)


def YggAsciiArrayOutput(name: str, fmt: Any = None, **options: Any) -> Channel:
    return YggAsciiTableOutput(name, fmt, True, **options)


def YggArrayInput(name: str, **options: Any) -> Channel:
    return YggInput(name, form=b"records", **options)


def YggPandasInput(name: str, **options: Any) -> Channel:
    return YggInput(name, form=b"pandas", **options)


def YggPlyInput(name: str, **options: Any) -> Channel:
    return YggInput(name, form=b"ply", **options)


def YggObjInput(name: str, **options: Any) -> Channel:
    return YggInput(name, form=b"obj", **options)


def YggInit(kind: str, args: Any = None, options: Any = None) -> Any:
    """Opens a channel, or gives a constant, by its name."""
    found = globals()[kind]
    return found(*args or (), **options or {}) if callable(found) else found


def maxMsgSize() -> int:
    return YGG_MSG_MAX


def bufMsgSize() -> int:
    return YGG_MSG_BUF


def eof_msg() -> bytes:
    return YGG_MSG_EOF


YggAsciiFileInput = YggPickleInput = YggInput
YggAsciiFileOutput = YggPickleOutput = YggArrayOutput = YggPandasOutput = YggPlyOutput = YggObjOutput = YggOutput

# The names from when yggdrasil was cis_interface.
globals().update({"Cis" + name[3:]: value for name, value in globals().items() if name.startswith("Ygg")})
