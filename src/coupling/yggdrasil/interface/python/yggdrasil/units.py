"""Numbers and arrays with units."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from importlib import util
from typing import Any

from yggdrasil._unit_text import Units, UnitsError, conversion, in_symbols_of, parse, times

_ALIKE = {"add", "subtract", "maximum", "minimum", "fmax", "fmin", "hypot", "remainder", "fmod"}
_KEEPING = {"negative", "positive", "absolute", "fabs", "rint", "floor", "ceil", "trunc", "conjugate"}
_COMPARING = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "arctan2"}
_IGNORING = {"isnan", "isinf", "isfinite", "sign", "signbit"}
_POWERS = {"sqrt": 0.5, "cbrt": 1 / 3, "square": 2, "reciprocal": -1}
_SUMMARIES = set("sum mean min max amin amax std median cumsum round copy reshape ravel flatten astype sort".split())
_SUMMARIES |= set("nansum nanmean nanmin nanmax nanstd nanmedian percentile unique tile roll repeat flip".split())
_SUMMARIES |= set("concatenate stack hstack vstack append clip diff squeeze transpose linspace ptp".split())
_SQUARES = {"var", "nanvar"}
_PRODUCTS = {"dot", "vdot", "inner", "outer", "cross"}


def _convert(value: Any, old: str, new: str) -> Any:
    if old == new:
        return value
    scale, offset = conversion(old, new)
    inverse = round(1 / scale)
    if scale != 1:
        value = value / inverse if inverse > 1 and abs(inverse * scale - 1) < 1e-15 else value * scale
    return value + offset if offset else value


def _split(operand: Any) -> tuple[Any, str]:
    return (operand.value, operand.unit_text) if isinstance(operand, Quantity) else (operand, "")


def _bare(item: Any, text: str) -> Any:
    """The plain numbers of quantities in these units, also within lists."""
    if isinstance(item, (list, tuple)):
        return (tuple if isinstance(item, tuple) else list)(_bare(part, text) for part in item)
    return _convert(item.value, item.unit_text, text) if isinstance(item, Quantity) else item


class _Ratio(float):
    """A number whose units have cancelled. In yggdrasil it is still a quantity, so models ask for its value."""

    value = property(float)
    units = parse("")


def _made(value: Any, text: str) -> Any:
    """What has lost its units in a division is a plain number again."""
    if not text:
        return value
    if getattr(value, "ndim", 0):
        return _array_type()._over(value, text)
    made = object.__new__(Quantity)
    made.value, made.unit_text = value, text
    return made


def _alike(function: Callable, left: Any, right: Any, keeps: bool = True) -> Any:
    (a, units), (b, other) = _split(left), _split(right)
    # Zero is the same in any unit, and is where sum() starts.
    if not units and isinstance(a, int) and a == 0:
        units = other
    result = function(a, _convert(b, other, units))
    return _made(result, units) if keeps else result


def _product(function: Callable, left: Any, right: Any, power: int) -> Any:
    (a, units), (b, other) = _split(left), _split(right)
    if not other or not units and power == 1:
        return _made(function(a, b), units or other)
    if units:
        exchanged = in_symbols_of(units, other)
        b, other = _convert(b, other, exchanged), exchanged
    text = times(units, other, power)
    if units and parse(text).is_dimensionless():
        ratio = _convert(function(a, b), text, "")
        return _Ratio(ratio) if isinstance(ratio, float) else ratio
    return _made(function(a, b), text)


def _into(target: Any, result: Any, where: Any = True) -> Any:
    """Writes to an array, which keeps its units if they fit the result."""
    import numpy

    value, text = _split(result)
    if isinstance(target, Quantity) and target.is_compatible(text):
        value, text = _convert(value, text, target.unit_text), target.unit_text
    numpy.copyto(get_data(target), value, where=where)
    if not isinstance(target, Quantity):
        return _made(target, text)
    target.unit_text = text
    return target


def _both_ways(combine: Callable, function: Callable, *more: int) -> tuple[Callable, Callable]:
    return (lambda a, b: combine(function, a, b, *more)), (lambda a, b: combine(function, b, a, *more))


class Quantity:
    """A sum takes the units of its left side."""

    value: Any
    unit_text: str

    def __init__(self, value: Any = 0.0, units: Any = ""):
        self.value, self.unit_text = value, parse(str(units)).text

    __add__, __radd__ = _both_ways(_alike, operator.add)
    __sub__, __rsub__ = _both_ways(_alike, operator.sub)
    __mul__, __rmul__ = _both_ways(_product, operator.mul, 1)
    __truediv__, __rtruediv__ = _both_ways(_product, operator.truediv, -1)
    __floordiv__, __rfloordiv__ = _both_ways(_product, operator.floordiv, -1)
    __lt__, __gt__ = _both_ways(_alike, operator.lt, False)
    __le__, __ge__ = _both_ways(_alike, operator.le, False)

    @property
    def units(self) -> Units:
        return parse(self.unit_text)

    @units.setter
    def units(self, units: Any) -> None:
        text = parse(str(units)).text
        self.value, self.unit_text = _convert(self.value, self.unit_text, text), text

    def to(self, units: Any) -> Any:
        text = parse(str(units)).text
        value = _convert(self.value, self.unit_text, text)
        return _made(value.copy() if text == self.unit_text and hasattr(value, "copy") else value, text)

    def is_compatible(self, other: Any) -> bool:
        return self.units.is_compatible(other.units if isinstance(other, Quantity) else parse(str(other)))

    def is_dimensionless(self) -> bool:
        return self.units.is_dimensionless()

    def is_equivalent(self, other: Any) -> Any:
        return self == other

    # As in yggdrasil, these three take a bare number to be in the same units.
    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, Quantity):
            return self.value == other
        return self.is_compatible(other) and _alike(operator.eq, self, other, False)

    def __ne__(self, other: Any) -> Any:
        return (self == other) ^ True

    def __mod__(self, other: Any) -> Any:
        return _made(self.value % get_data(add_units(other, self.unit_text)), self.unit_text)

    def __hash__(self) -> int:
        return hash(self.units)

    def __pow__(self, power: float) -> Any:
        return _made(self.value**power, times("", self.unit_text, float(power)))

    def __neg__(self) -> Any:
        return _made(-self.value, self.unit_text)

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return _made(abs(self.value), self.unit_text)

    def __round__(self, digits: int = 0) -> Any:
        return _made(round(self.value, digits), self.unit_text)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} {self.unit_text}".rstrip()

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.value!r}, {self.unit_text!r})"

    def __reduce__(self) -> tuple:
        return type(self), (self.value, self.unit_text)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        return (numpy.array if copy else numpy.asarray)(self.value, dtype)

    def __getattr__(self, name: str) -> Any:
        """Those of an array."""
        if name.startswith("_") or name in ("value", "unit_text") or not util.find_spec("numpy"):
            raise AttributeError(name)
        found = getattr(self.__array__(), name)
        if name in _SUMMARIES:
            return lambda *args, **options: _made(found(*args, **options)[()], self.unit_text)
        return _made(found, self.unit_text) if name == "T" else found

    def __array_ufunc__(self, ufunc: Any, method: str, *args: Any, **options: Any) -> Any:
        name, targets = ufunc.__name__, options.pop("out", ())
        function = partial(getattr(ufunc, method), **options)
        if targets:
            results = function(*args, out=(None,) * len(targets))
            where = options.get("where", True) if method == "__call__" else True
            if len(targets) == 1:
                return _into(targets[0], results, where)
            return tuple(_into(target, results[at], where) for at, target in enumerate(targets))
        if "where" in options and ufunc.nout == 1:
            function = partial(function, out=None)  # Or NumPy warns of the items that are left out.
        if method == "__call__" and name in _ALIKE | _COMPARING:
            return _alike(function, args[0], args[1], name in _ALIKE)
        if method == "__call__" and name in ("multiply", "matmul", "divide", "true_divide", "floor_divide"):
            return _product(function, args[0], args[1], -1 if "divide" in name else 1)
        if name in _POWERS or name == "power" and args[0] is self:
            return _made(function(self.value, *args[1:]), times("", self.unit_text, _POWERS.get(name) or args[1]))
        if name in _KEEPING | _IGNORING | _ALIKE:
            return _made(function(self.value), "" if name in _IGNORING else self.unit_text)
        plain = "rad" if self.is_compatible("rad") else ""
        return function(*(_convert(*_split(arg), plain) if arg is self else arg for arg in args))

    def __array_function__(self, function: Callable, _types: Any, args: tuple, options: dict) -> Any:
        def bare(arg: Any) -> Any:
            if isinstance(arg, Quantity):
                return _convert(*_split(arg), self.unit_text) if arg.is_compatible(self) else arg.value
            return type(arg)(map(bare, arg)) if type(arg) in (list, tuple) else arg

        target = options.pop("out", None)
        if target is not None:
            return _into(target, self.__array_function__(function, _types, args, options))
        name = function.__name__
        if name in _PRODUCTS and len(args) == 2:
            return _product(partial(function, **options), args[0], args[1], 1)
        result = function(*bare(args), **{key: bare(option) for key, option in options.items()})
        if name in _SQUARES:
            return _made(result, times("", self.unit_text, 2))
        keeps = name in _SUMMARIES or name == "where" and any(map(has_units, args[1:]))
        return _made(result, self.unit_text) if keeps else result


def _array_type() -> Any:
    """Late, since NumPy may be missing, and importing it takes longer than most runs."""
    from yggdrasil._arrays import QuantityArray

    return QuantityArray


def __getattr__(name: str) -> Any:
    if name == "QuantityArray":
        return _array_type()
    if name == "__all__":
        return [own for own in globals() if own[0] != "_"] + ["QuantityArray"] * bool(util.find_spec("numpy"))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def add_units(arr: Any, unit_str: Any, **_: Any) -> Any:
    """Converts what has units already."""
    text = parse(unit_str.decode() if isinstance(unit_str, bytes) else str(unit_str or "")).text
    if isinstance(arr, Quantity):
        return arr.to(text) if text else arr
    is_array = isinstance(arr, (list, tuple)) or getattr(arr, "ndim", 0) > 0
    return _array_type()(arr, text) if text and is_array else _made(arr, text)


def convert_to(arr: Any, new_units: Any) -> Any:
    return add_units(arr, new_units)


def has_units(obj: Any, check_dimensionless: bool = False) -> bool:
    return isinstance(obj, Quantity) and (check_dimensionless or bool(obj.unit_text))


def get_units(obj: Any, for_language: str | None = None) -> str:
    return _split(obj)[1]


def get_data(obj: Any) -> Any:
    return _split(obj)[0]


def as_unit(ustr: Any) -> Units:
    return parse(str(ustr))


def is_unit(ustr: Any) -> bool:
    try:
        as_unit(ustr)
    except UnitsError:
        return False
    return True


def is_null_unit(ustr: Any) -> bool:
    return str(ustr) in ("", "n/a")


def are_compatible(units1: Any, units2: Any) -> bool:
    if is_null_unit(units1) or is_null_unit(units2):
        return True
    return is_unit(units1) and is_unit(units2) and as_unit(units1).is_compatible(as_unit(units2))


def convert_to_pandas_timedelta(x: Any) -> Any:
    import pandas

    return pandas.Timedelta(seconds=float(add_units(x, "s")))


def convert_from_pandas_timedelta(x: Any) -> Any:
    return add_units(x.total_seconds(), "s")


def get_conversion_function(old_units: Any, new_units: Any) -> Callable:
    return lambda value: get_data(add_units(add_units(value, old_units), new_units))
