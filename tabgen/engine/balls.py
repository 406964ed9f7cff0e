"""Fixed-point numbers, one for each point, that share a bound on their error."""

from __future__ import annotations

from operator import add, neg, sub
from typing import Any

from tabgen.engine.complex_balls import RealBalls
from tabgen.engine.formulas import Number


class Balls(RealBalls):
    """For each middle, the real numbers within radius/2**bits of middle/2**bits.

    `reach` bounds the size of the middles. It is carried along, as finding it would cost as much
    as the arithmetic.
    """

    __slots__ = ("bits", "middles", "radius", "reach")

    def __init__(
        self, middles: list[int], radius: int, bits: int, reach: int | None = None
    ) -> None:
        self.middles = middles
        self.radius = radius
        self.bits = bits
        self.reach = max(map(abs, middles)) if reach is None else reach

    def _integer(self, number: int) -> Balls:
        scaled = number << self.bits
        return Balls([scaled] * len(self.middles), 0, self.bits, abs(scaled))

    def _plus(self, other: Balls) -> Balls:
        middles = list(map(add, self.middles, other.middles))
        return Balls(middles, self.radius + other.radius, self.bits, self.reach + other.reach)

    def __sub__(self, other: Any) -> Number:
        if type(other) is not Balls:
            return self + -other
        middles = list(map(sub, self.middles, other.middles))
        return Balls(middles, self.radius + other.radius, self.bits, self.reach + other.reach)

    def _scaled(self, factor: int) -> Balls:
        middles = (
            list(map(neg, self.middles)) if factor == -1 else [x * factor for x in self.middles]
        )
        return Balls(middles, self.radius * abs(factor), self.bits, self.reach * abs(factor))

    def _times(self, other: Balls) -> Balls:
        bits = self.bits
        middles = [x * y >> bits for x, y in zip(self.middles, other.middles, strict=True)]
        spread = (self.reach + self.radius) * other.radius + other.reach * self.radius
        # Flooring a middle adds less than 1, and so does flooring the spread.
        return Balls(middles, (spread >> bits) + 2, bits, (self.reach * other.reach >> bits) + 1)

    def __truediv__(self, other: Balls | int) -> Balls:
        """Divide, or raise ZeroDivisionError if a divisor may be zero."""
        bits = self.bits
        if isinstance(other, int):
            radius, reach = self.radius // abs(other) + 2, self.reach // abs(other) + 1
            return Balls([x // other for x in self.middles], radius, bits, reach)
        least = min(map(abs, other.middles)) - other.radius
        if least <= 0:
            raise ZeroDivisionError("the divisor's ball contains zero")
        middles = [(x << bits) // y for x, y in zip(self.middles, other.middles, strict=True)]
        reach = max(map(abs, middles))
        # With middles x, y and errors δ, ε: (x + δ)/(y + ε) − x/y = (δ − ε·x/y)/(y + ε).
        spread = (self.radius << bits) + (reach + 1) * other.radius
        return Balls(middles, spread // least + 2, bits, reach)
