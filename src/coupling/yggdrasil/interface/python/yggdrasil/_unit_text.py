"""Reads and writes units, with the syntax and the table of beamtwin's own."""

from __future__ import annotations

import re
from functools import cache

from yggdrasil import _unit_table

_TOKEN = re.compile(r"(?:\*\*|\^)\s*(?:\(\s*-?[\d.]+(?:/\d+)?\s*\)|[-+]?[\d.]+)|(?:[^\W\d]|[°%])+|-?\d+|\S")


class UnitsError(ValueError):
    """A unit is not known, or two quantities measure different things."""


@cache
def _symbols() -> dict:
    table = {}
    rows = [(unit, prefix) for unit in _unit_table.prefixed for prefix in _unit_table.prefixes]
    rows += [(unit, ("", 0)) for unit in _unit_table.prefixed + _unit_table.plain]
    for (names, size, dimensions, *zero), (prefixes, exponent) in rows:
        entry = (prefixes.split(" ")[0] + names.split()[0], size * 10.0**exponent, dimensions, sum(zero))
        table.update({prefix + name: entry for prefix in prefixes.split(" ") for name in names.split()})
    return table | {name: (name, 1.0, [], 0.0) for name in ("counts", "photons")}


@cache
def received(spelling: bytes) -> str:
    """A word that a device or a file gives as units, and that is not known, counts things from then on."""
    text = spelling.decode()
    for word in _TOKEN.findall(text):
        if word.isidentifier():
            _symbols().setdefault(word, (word, 1.0, [], 0.0))
    return text


def _product(tokens: list[str]) -> list[tuple[str, float]]:
    found: list[tuple[str, float]] = []
    while tokens and tokens[0] != ")":
        sign = -1 if tokens[0] == "/" else 1
        if tokens[0] in ("/", "*", "·"):
            del tokens[0]
        token = tokens.pop(0)
        base = _product(tokens) if token == "(" else [] if token == "1" else [(_symbols()[token][0], 1.0)]
        if token == "(":
            del tokens[0]
        power = 1.0
        if token != "1" and tokens and re.match(r"\*\*|\^|-?\d", tokens[0]):
            above, _, below = re.sub(r"[*^()\s]", "", tokens.pop(0)).partition("/")
            power = float(above) / float(below or 1)
        found += [(name, sign * own * power) for name, own in base]
    return found


class Units:
    """A product of powers of symbols. `parse` makes one for each spelling."""

    factors: list[tuple[str, float]]

    def __init__(self, factors: str | list[tuple[str, float]] = ""):
        powers: dict[str, float] = {}
        for name, power in parse(factors).factors if isinstance(factors, str) else factors:
            powers[name] = powers.get(name, 0) + power
        self.factors = [(name, power) for name, power in powers.items() if power]
        self.size, self.zero, self.dimensions = 1.0, 0.0, [0.0] * 8
        for name, power in self.factors:
            _, size, dimensions, zero = _symbols()[name]
            self.size *= size**power
            self.zero = zero if len(self.factors) == 1 and power == 1 else 0.0
            for axis, own in enumerate(dimensions):
                self.dimensions[axis] += own * power
        form = "{}**{:.15g}" if len(self.factors) == 1 else "({}**{:.15g})"
        self.text = "*".join(name if power == 1 else form.format(name, power) for name, power in self.factors)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f'Units("{self.text}")'

    def __eq__(self, other: object) -> bool:
        other = parse(other) if isinstance(other, str) else other
        return isinstance(other, Units) and self.is_compatible(other) and conversion(self.text, other.text) == (1, 0)

    def __mul__(self, other: Units) -> Units:
        return parse(times(self.text, other.text, 1))

    def __truediv__(self, other: Units) -> Units:
        return parse(times(self.text, other.text, -1))

    def __pow__(self, power: float) -> Units:
        return parse(times("", self.text, power))

    def __hash__(self) -> int:
        return hash(tuple(self.dimensions))

    def is_compatible(self, other: Units) -> bool:
        return all(abs(own - other.dimensions[axis]) < 1e-9 for axis, own in enumerate(self.dimensions))

    def is_dimensionless(self) -> bool:
        return not any(self.dimensions)


@cache
def parse(text: str) -> Units:
    if text.strip() in ("", "n/a", "-", "dimensionless"):
        return Units([])
    tokens = _TOKEN.findall(text)
    try:
        factors = _product(tokens)
    except (KeyError, IndexError, ValueError):
        factors, tokens = [], [text]
    if tokens:
        raise UnitsError(f"{text!r} is not a unit")
    return Units(factors)


@cache
def times(left: str, right: str, power: float) -> str:
    """The left times a power of the right."""
    return Units(parse(left).factors + [(name, own * power) for name, own in parse(right).factors]).text


@cache
def in_symbols_of(left: str, right: str) -> str:
    """The units that the right side of a product is put in, as src/coupling/yggdrasil/unit_product.ts has them."""
    if parse(left).is_compatible(parse(right)):
        return left
    own = [name for name, _ in parse(left).factors]

    def exchanged(name: str) -> str:
        unit = parse(name)
        alike = (other for other in own if unit.is_compatible(parse(other)) and unit.zero == parse(other).zero)
        return name if name in own or unit.is_dimensionless() else next(alike, name)

    return Units([(exchanged(name), power) for name, power in parse(right).factors]).text


@cache
def conversion(old: str, new: str) -> tuple[float, float]:
    """The scale and the offset. A ratio that is round in decimal comes out exactly so."""
    a, b = parse(old), parse(new)
    if not a.is_compatible(b):
        raise UnitsError(f"{old or 'a plain number'} cannot be converted to {new or 'a plain number'}")
    exact = a.size / b.size
    rounded = float(f"{exact:.12g}")
    return rounded if abs(rounded - exact) <= 1e-15 * exact else exact, float(f"{(a.zero - b.zero) / b.size:.14g}")
