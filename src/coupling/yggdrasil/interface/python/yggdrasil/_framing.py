"""Values to and from frames, as src/coupling/yggdrasil/framing.ts defines them.

NumPy and pandas are imported only for a value that needs them, since that takes longer than most runs.
"""

from __future__ import annotations

import sys
from struct import Struct, pack, unpack_from
from typing import Any

from yggdrasil._meshes import ObjDict, PlyDict
from yggdrasil._unit_text import parse, received
from yggdrasil.units import Quantity, _made

NULL, FALSE, TRUE, FLOAT, STR, BYTES, LIST, MAP, SCALAR, ARRAY, LABELLED = range(11)
DTYPES = "float64 float32 int int8 int16 int32 int64 uint8 uint16 uint32 uint64 complex64 complex128".split()
_ITEMS = [Struct("<" + letters) for letters in "d f q b h i q B H I Q ff dd".split()]
DTYPES += ["bool", "bytes", "str"]
_INT, _COMPLEX = DTYPES.index("int"), DTYPES.index("complex128")
_COUNT, _TAGGED_COUNT, _TAGGED_FLOAT = Struct("<I"), Struct("<BI"), Struct("<Bd")

# Without NumPy, these keep a number's type for as long as it is only passed on.
_SIZED = [
    type(name, (float if "float" in name else complex if "complex" in name else int,), {}) for name in DTYPES[:13]
]
_CODES = {kind: code for code, kind in enumerate(_SIZED)}


class Labelled:
    """A message with the names of its fields, or the class that it is to be."""

    __slots__ = ("value", "form", "joined_names")

    def __init__(self, value: Any, form: bytes, joined_names: bytes):
        self.value, self.form, self.joined_names = value, form, joined_names

    @property
    def names(self) -> list[str]:
        count = len(self.value) if isinstance(self.value, list) else 1
        return self.joined_names.decode().split("\t") if self.joined_names else [f"f{at}" for at in range(count)]


def as_dict(message: Any) -> dict:
    """A message's fields by name."""
    message = message if isinstance(message, Labelled) else Labelled(message, b"", b"")
    if isinstance(message.value, dict):
        return message.value
    fields = message.value if isinstance(message.value, list) else [message.value]
    return {name: fields[at] for at, name in enumerate(message.names)}


def as_form(message: Any, form: bytes | None = None) -> Any:
    """What a model is given: in the form that it asks for, or else in the message's own."""
    form = form or (message.form if type(message) is Labelled else None)
    if not form:
        return message.value if type(message) is Labelled else message
    fields = as_dict(message)
    if form == b"dict":
        return fields
    if form in (b"ply", b"obj"):
        return (PlyDict if form == b"ply" else ObjDict)(fields)
    import numpy

    columns = {name: numpy.atleast_1d(getattr(field, "value", field)) for name, field in fields.items()}
    if form == b"records":
        rows = max(map(len, columns.values()), default=0)
        records = numpy.empty(rows, [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            records[name] = column
        return records
    import pandas

    return pandas.DataFrame(columns)


def _text(text: bytes) -> bytes:
    return _COUNT.pack(len(text)) + text


def _write_scalar(out: list, code: int, value: Any, units: str) -> None:
    item = _ITEMS[code].pack(value.real, value.imag) if code >= _COMPLEX - 1 else _ITEMS[code].pack(value)
    out.append(bytes((SCALAR, code)) + _text(units.encode()) + item)


def _write_table(out: list, form: bytes, columns: dict) -> None:
    out.append(bytes((LABELLED,)) + _text(form) + _text("\t".join(map(str, columns)).encode()))
    _write(out, list(columns.values()))


def _write_array(out: list, array: Any, units: str) -> None:
    import numpy

    if array.dtype.names:
        return _write_table(out, b"records", {name: numpy.atleast_1d(array[name]) for name in array.dtype.names})
    if array.dtype.kind == "O":
        items = array.tolist()
        typed = numpy.array(items) if all(isinstance(item, (str, bytes, int, float)) for item in array.flat) else array
        return _write(out, items) if typed.dtype.kind == "O" else _write_array(out, typed, units)
    name = {"S": "bytes", "U": "str"}.get(array.dtype.kind, array.dtype.name)
    if name not in DTYPES:
        return _write_array(out, array.astype(float if array.dtype.kind == "f" else str), units)
    array = numpy.char.encode(array) if name == "str" else array.astype(array.dtype.newbyteorder("<"), copy=False)
    shape = pack(f"<{2 + array.ndim}I", array.itemsize, array.ndim, *array.shape)
    out += bytes((ARRAY, DTYPES.index(name))) + _text(units.encode()) + shape, _text(array.tobytes())


def _write(out: list, value: Any, units: str = "") -> None:
    kind = type(value)
    if kind is float and not units:
        out.append(_TAGGED_FLOAT.pack(FLOAT, value))
    elif kind is list or kind is tuple:
        out.append(_TAGGED_COUNT.pack(LIST, len(value)))
        for item in value:
            _write(out, item)
    elif value is None or kind is bool:
        out.append(bytes((NULL if value is None else TRUE if value else FALSE,)))
    elif kind in _CODES:
        _write_scalar(out, _CODES[kind], value, units)
    elif isinstance(value, (str, bytes, bytearray, memoryview)):
        text = value.encode() if isinstance(value, str) else bytes(value)
        out += _TAGGED_COUNT.pack(STR if isinstance(value, str) else BYTES, len(text)), text
    elif isinstance(value, Quantity):
        _write(out, value.value, value.unit_text)
    elif isinstance(value, (float, complex)):
        _write_scalar(out, 0 if isinstance(value, float) else _COMPLEX, value, units)
    elif isinstance(value, int):
        _write_scalar(out, _INT if -(2**63) <= value < 2**63 else 0, value, units)
    elif isinstance(value, dict):
        if isinstance(value, (PlyDict, ObjDict)):
            out.append(bytes((LABELLED,)) + _text(value.form.encode()) + _text(b""))
        out.append(_TAGGED_COUNT.pack(MAP, len(value)))
        for key, item in value.items():
            out.append(_text(key if isinstance(key, bytes) else str(key).encode()))
            _write(out, item)
    elif hasattr(value, "units") and (hasattr(value, "magnitude") or hasattr(value, "unit_array")):
        # pint's quantities, and unyt's.
        is_pint = hasattr(value, "magnitude")
        own = parse(format(value.units, "~C") if is_pint else str(value.units)).text
        _write(out, value.magnitude if is_pint else value.value[()], own)
    elif hasattr(value, "vertices") and hasattr(value, "faces"):
        _write(out, ObjDict.from_trimesh(value))
    elif hasattr(value, "columns"):
        _write_table(out, b"pandas", {name: value[name].to_numpy() for name in value.columns})
    elif hasattr(value, "to_numpy"):
        _write_array(out, value.to_numpy(), units)
    elif hasattr(value, "dtype"):
        if value.ndim or value.dtype.names:
            _write_array(out, value, units)
        elif value.dtype.name in DTYPES[:13]:
            _write_scalar(out, DTYPES.index(value.dtype.name), value.item(), units)
        else:
            _write(out, value.item(), units)
    elif isinstance(value, (list, tuple, set, range)):
        _write(out, list(value))
    else:
        raise TypeError(f"a {kind.__name__} cannot be sent: send numbers, text, arrays, or lists and dicts of them")


def frame(value: Any) -> bytes:
    out: list = []
    _write(out, value)
    return _text(b"".join(out))


def _counted(data: bytes, at: int) -> tuple[bytes, int]:
    end = at + 4 + _COUNT.unpack_from(data, at)[0]
    return data[at + 4 : end], end


def _read_array(data: bytes, at: int, name: str) -> tuple[Any, int]:
    import numpy

    width, count = unpack_from("<II", data, at)
    shape = unpack_from(f"<{count}I", data, at + 8)
    content, at = _counted(data, at + 8 + 4 * count)
    array = numpy.frombuffer(bytearray(content), f"S{width}" if name in ("bytes", "str") else name).reshape(shape)
    return numpy.char.decode(array) if name == "str" else array, at


def _read(data: bytes, at: int) -> tuple[Any, int]:
    tag = data[at]
    value: Any
    if tag == FLOAT:
        return _TAGGED_FLOAT.unpack_from(data, at)[1], at + 9
    if tag == LIST or tag == MAP:
        keys, items = [], []
        count, at = _COUNT.unpack_from(data, at + 1)[0], at + 5
        for _ in range(count):
            if tag == MAP:
                key, at = _counted(data, at)
                keys.append(key.decode())
            value, at = _read(data, at)
            items.append(value)
        return items if tag == LIST else {key: items[index] for index, key in enumerate(keys)}, at
    if tag <= TRUE:
        return None if tag == NULL else tag == TRUE, at + 1
    if tag <= BYTES:
        value, at = _counted(data, at + 1)
        return value.decode() if tag == STR else value, at
    if tag == LABELLED:
        form, at = _counted(data, at + 1)
        names, at = _counted(data, at)
        value, at = _read(data, at)
        return Labelled(value, form, names), at
    code = data[at + 1]
    units, at = _counted(data, at + 2)
    if tag == ARRAY:
        value, at = _read_array(data, at, DTYPES[code])
    else:
        parts, at = _ITEMS[code].unpack_from(data, at), at + _ITEMS[code].size
        value = parts[0] if len(parts) == 1 else complex(*parts)
        if code not in (0, _INT, _COMPLEX):
            value = getattr(sys.modules.get("numpy"), DTYPES[code], _SIZED[code])(value)
    return _made(value, received(units)) if units else value, at


def read_frame(stream: Any) -> Any:
    head = stream.read(4)
    size = _COUNT.unpack(head)[0] if len(head) == 4 else 1
    data = stream.read(size)
    if len(data) < size:
        raise EOFError("beamtwin has ended the run")
    return _read(data, 0)[0]
