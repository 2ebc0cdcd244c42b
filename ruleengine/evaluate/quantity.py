"""A number with its unit, as Python programs give and get it."""

import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ruleengine.errors import InputError
from ruleengine.language import units
from ruleengine.language.numbers import parse_quantity


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number with its unit. `to` gives the plain number in another unit, and `float` in its own.

    It adds to and compares with another of its kind, a text such as "3 kN", or zero.
    """

    value: float
    unit: str
    # So that a NumPy number on the left hands the operation over.
    __array_ufunc__ = None

    def to(self, unit: str) -> float:
        own, wanted = units.unit(self.unit), units.find_unit(unit)
        if wanted is None or wanted.dimension != own.dimension:
            mend = f"use a unit such as {units.usual_unit(own.dimension).symbol or 'percent'}"
            raise InputError(f"cannot express {own.dimension} in '{unit}'", mend=mend)
        return float(Fraction(self.value) * own.factor / wanted.factor)

    def _key(self) -> tuple[units.Dimension | str, float]:
        own = units.find_unit(self.unit)
        return (
            (own.dimension, float(f"{float(self.value * own.factor):.14g}"))
            if own
            else (self.unit, self.value)
        )

    def _in_own_unit(self, other: object) -> float:
        if isinstance(other, numbers.Real) and not other:
            return 0.0
        found = _as_quantity(other)
        own, theirs = (units.unit(each.unit).dimension for each in (self, found))
        if own != theirs:
            raise TypeError(f"{self} is {own}, but {found} is {theirs}")
        return found.to(self.unit)

    def _times(self, other: object, power: int) -> "Quantity | float":
        if isinstance(other, numbers.Real):
            return Quantity(
                self.value * float(other) if power > 0 else self.value / float(other), self.unit
            )
        if not isinstance(other, Quantity | str):
            return NotImplemented  # type: ignore[no-any-return]
        found = _as_quantity(other)
        own, theirs = units.unit(self.unit), units.unit(found.unit)
        first, second = own.to_base(self.value), theirs.to_base(found.value)
        return _in_usual_unit(
            first * second if power > 0 else first / second, own.dimension * theirs.dimension**power
        )

    def __mul__(self, other: object) -> Any:
        return self._times(other, 1)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Any:
        return self._times(other, -1)

    def __rtruediv__(self, other: object) -> Any:
        return _as_quantity(other)._times(self, -1)

    def __pow__(self, power: float) -> Any:
        own = units.unit(self.unit)
        return _in_usual_unit(
            own.to_base(self.value) ** power, own.dimension ** Fraction(power).limit_denominator(12)
        )

    def __add__(self, other: object) -> "Quantity":
        return Quantity(self.value + self._in_own_unit(other), self.unit)

    __radd__ = __add__

    def __sub__(self, other: object) -> "Quantity":
        return Quantity(self.value - self._in_own_unit(other), self.unit)

    def __rsub__(self, other: object) -> "Quantity":
        return -(self - other)

    def __neg__(self) -> "Quantity":
        return Quantity(-self.value, self.unit)

    def __abs__(self) -> "Quantity":
        return Quantity(abs(self.value), self.unit)

    def __round__(self, digits: int = 0) -> "Quantity":
        return Quantity(round(self.value, digits), self.unit)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Quantity) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __lt__(self, other: object) -> bool:
        return self.value < self._in_own_unit(other)

    def __le__(self, other: object) -> bool:
        return self.value <= self._in_own_unit(other)

    def __gt__(self, other: object) -> bool:
        return self.value > self._in_own_unit(other)

    def __ge__(self, other: object) -> bool:
        return self.value >= self._in_own_unit(other)

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec or '.6g'}} {self.unit}".rstrip()

    def __str__(self) -> str:
        return format(self)


class PureNumber(float):
    """A result without a unit: a plain float that also answers as a Quantity does."""

    unit = ""

    @property
    def value(self) -> float:
        return float(self)

    def to(self, unit: str) -> float:
        return Quantity(self.value, "").to(unit)


def _as_quantity(other: object) -> Quantity:
    if isinstance(other, str):
        number, unit = parse_quantity(other)
        return Quantity(float(number), unit.symbol)
    if isinstance(other, numbers.Real):
        return Quantity(float(other), "")
    if not isinstance(other, Quantity):
        raise TypeError(f"a {type(other).__name__} is no quantity")
    return other


def _in_usual_unit(value: float, dimension: units.Dimension) -> Quantity | float:
    unit = units.usual_unit(dimension)
    return Quantity(unit.from_base(value), unit.symbol) if unit.symbol else PureNumber(value)
