"""Complex numbers as pairs of real balls, so that each part has an error bound of its own."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Self

from tabgen.engine.formulas import Number


class RealBalls(ABC):
    """Real numbers with error bounds, and the operators that the formulas use.

    A result encloses the exact result for all numbers in its operands. The other operand is of
    the same class, or a Pair, or a constant whose parts are integers.
    """

    __slots__ = ()

    @abstractmethod
    def _plus(self, other: Self) -> Self: ...
    @abstractmethod
    def _times(self, other: Self) -> Self: ...
    @abstractmethod
    def _scaled(self, factor: int) -> Self: ...
    @abstractmethod
    def _integer(self, number: int) -> Self: ...
    @abstractmethod
    def __truediv__(self, other: Self | int) -> Self: ...

    def __neg__(self) -> Self:
        return self._scaled(-1)

    def __add__(self, other: Any) -> Number:
        if type(other) is int:
            return self._plus(self._integer(other)) if other else self
        return NotImplemented if type(other) is Pair else self._plus(other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Number:
        return self + -other

    def __rsub__(self, other: int) -> Number:
        return -self + other

    def __mul__(self, other: Any) -> Number:
        if type(other) is int:
            # A part that is exactly 0 stays a plain 0, and costs nothing.
            if other == 0:
                return 0
            return self if other == 1 else self._scaled(other)
        if type(other) is complex:
            return Pair(self, 0) * other
        return NotImplemented if type(other) is Pair else self._times(other)

    __rmul__ = __mul__


class Pair:
    """re + j·im, where each is RealBalls or an integer."""

    __slots__ = ("im", "re")

    def __init__(self, re: Number, im: Number) -> None:
        self.re = re
        self.im = im

    def __neg__(self) -> Pair:
        return Pair(-self.re, -self.im)

    def __add__(self, other: Number) -> Pair:
        re, im = _split(other)
        return Pair(self.re + re, self.im + im)

    __radd__ = __add__

    def __sub__(self, other: Number) -> Pair:
        re, im = _split(other)
        return Pair(self.re - re, self.im - im)

    def __rsub__(self, other: Number) -> Pair:
        return Pair(other - self.re, -self.im)

    def __mul__(self, other: Number) -> Pair:
        re, im = _split(other)
        return Pair(self.re * re - self.im * im, self.re * im + self.im * re)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Pair:
        """Divide by a real number. A part that is a plain 0 stays one."""
        return Pair(self.re / divisor if self.re else 0, self.im / divisor if self.im else 0)


def parts_of(value: Number) -> tuple[Number, ...]:
    return (value.re, value.im) if type(value) is Pair else (value,)


def _split(number: Number) -> tuple[Number, Number]:
    if type(number) is Pair:
        return number.re, number.im
    if type(number) is not complex:
        return number, 0
    re, im = int(number.real), int(number.imag)
    if complex(re, im) != number:
        raise TypeError(f"{number} is not an exact constant")
    return re, im
