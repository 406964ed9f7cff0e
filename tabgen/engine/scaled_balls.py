"""Single balls with a decimal exponent, so that the cost of a value does not grow with its size."""

from __future__ import annotations

from tabgen.engine.complex_balls import RealBalls
from tabgen.engine.intervals import Interval


class ScaledBall(RealBalls):
    """The real numbers within radius/2**bits of middle/2**bits, times 10**exponent."""

    __slots__ = ("bits", "exponent", "middle", "radius")

    def __init__(self, middle: int, radius: int, bits: int, exponent: int = 0) -> None:
        self.middle = middle
        self.radius = radius
        self.bits = bits
        self.exponent = exponent

    def interval(self) -> Interval:
        middle, radius = int(self.middle), int(self.radius)
        return Interval(middle - radius, middle + radius, 1 << self.bits, self.exponent)

    def _integer(self, number: int) -> ScaledBall:
        return ScaledBall(number << self.bits, 0, self.bits)

    def _plus(self, other: ScaledBall) -> ScaledBall:
        if other.exponent > self.exponent:
            return other._plus(self)
        middle, radius = other.middle, other.radius
        if gap := self.exponent - other.exponent:
            # From this power of ten on, the quotients stay as they are.
            divisor = 10 ** min(gap, (abs(middle) + radius).bit_length())
            middle, radius = middle // divisor, radius // divisor + 2
        return ScaledBall(self.middle + middle, self.radius + radius, self.bits, self.exponent)

    def _scaled(self, factor: int) -> ScaledBall:
        return ScaledBall(self.middle * factor, self.radius * abs(factor), self.bits, self.exponent)

    def _times(self, other: ScaledBall) -> ScaledBall:
        bits, exponent = self.bits, self.exponent + other.exponent
        spread = (abs(self.middle) + self.radius) * other.radius + abs(other.middle) * self.radius
        return ScaledBall(self.middle * other.middle >> bits, (spread >> bits) + 2, bits, exponent)

    def __truediv__(self, other: ScaledBall | int) -> ScaledBall:
        """Divide by an integer."""
        if not isinstance(other, int):
            return NotImplemented
        radius = self.radius // abs(other) + 2
        return ScaledBall(self.middle // other, radius, self.bits, self.exponent)
