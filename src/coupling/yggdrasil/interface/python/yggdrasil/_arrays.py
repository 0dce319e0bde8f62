"""NumPy's arrays with units. Models find the class in yggdrasil.units."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy

from yggdrasil._unit_text import parse
from yggdrasil.units import Quantity, _bare, _into, _made, get_data, get_units


class QuantityArray(Quantity, numpy.ndarray):  # type: ignore[misc]
    __hash__ = None  # type: ignore[assignment]
    # By this mark pandas takes to_numpy(), so that a column holds plain numbers however it is made.
    _typ = "npy_extension"
    # By these a masked array does.
    _baseclass = numpy.ndarray
    _data = property(get_data)

    def __new__(cls, value: Any, units: Any = "") -> QuantityArray:
        text = parse(str(units)).text or get_units(value)
        return cls._over(numpy.array(_bare(value, text) if text else value), text)

    @classmethod
    def _over(cls, array: Any, text: str) -> QuantityArray:
        """Shares the array's memory."""
        made = numpy.asarray(array).view(cls)
        made.unit_text = text
        return made

    def __init__(self, value: Any, units: Any = ""):
        pass

    def __array_finalize__(self, source: Any) -> None:
        self.unit_text = getattr(source, "unit_text", "")

    @property
    def value(self) -> Any:
        return self.view(numpy.ndarray)

    @value.setter
    def value(self, value: Any) -> None:
        is_exact = numpy.array_equal(numpy.asarray(value, self.dtype), value)
        numpy.copyto(self.value, value, "unsafe" if is_exact else "same_kind")

    def __getitem__(self, index: Any) -> Any:
        return _made(self.value[index], self.unit_text)

    def __setitem__(self, index: Any, item: Any) -> None:
        self.value[index] = _bare(item, self.unit_text)

    def to_numpy(self) -> Any:
        return self.value

    def fill(self, value: Any) -> None:
        self[...] = value


def _on_values(method: Callable) -> Callable:
    return lambda self, *args, **options: self.__array_function__(method, (), (self, *args), options)


def _in_place(function: Callable) -> Callable:
    """A result that does not fit, such as fractions in an array of integers, is a new array."""

    def method(self: QuantityArray, other: Any) -> Any:
        result = function(self, other)
        fits = self.flags.writeable and result.shape == self.shape
        return _into(self, result) if fits and numpy.can_cast(result.dtype, self.dtype, "same_kind") else result

    return method


# These would drop the units, or give them to what has none, such as an index.
for (
    _name
) in "mean std var prod cumprod dot round clip put any all argmin argmax argsort argpartition searchsorted".split():
    setattr(QuantityArray, _name, _on_values(getattr(numpy.ndarray, _name)))
for _name in "add sub mul truediv floordiv mod pow".split():
    setattr(QuantityArray, f"__i{_name}__", _in_place(getattr(operator, _name)))
