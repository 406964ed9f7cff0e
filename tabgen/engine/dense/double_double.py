"""Arrays of double-double numbers, each with a bound on its error.

With u = 2⁻⁵³, a sum is off by under 4u² of its operands' sizes, a product by under 9u² and a
quotient by under 16u² of its own. A radius is itself rounded, by far less than the factor of two
that `is_decided` allows for.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from tabgen.engine.complex_balls import RealBalls

# 32u²
ROUNDING = 2.0**-101
# Veltkamp's constant, which splits a double into two halves of 26 bits.
_SPLITTER = 2.0**27 + 1
Array = Any


def two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Give the rounded sum and its exact error (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def halves(a: Array) -> tuple[Array, Array]:
    scaled = _SPLITTER * a
    high = scaled - (scaled - a)
    return high, a - high


def product_error(product: Array, a: tuple[Array, Array], b: tuple[Array, Array]) -> Array:
    """Give the exact error of a rounded product, from its factors' halves (Dekker)."""
    return ((a[0] * b[0] - product) + a[0] * b[1] + a[1] * b[0]) + a[1] * b[1]


def split_fixed(number: int, bits: int) -> tuple[float, float]:
    """Split number/2**bits into two doubles, to a relative u²."""
    high = float(number)
    return high * 2.0**-bits, float(number - int(high)) * 2.0**-bits


class DoubleBalls(RealBalls):
    """The real numbers within `radius` of high + low, where high is that sum rounded."""

    __slots__ = ("high", "low", "radius")

    def __init__(self, high: Array, low: Array, radius: Array) -> None:
        self.high = high
        self.low = low
        self.radius = radius

    def is_decided(self) -> Array:
        """Mark where `high` is the double nearest to every point of the ball."""
        margin = 2 * self.radius + np.abs(self.low) * 2.0**-51
        return self.high + (self.low - margin) == self.high + (self.low + margin)

    def _whole(self, number: int) -> DoubleBalls:
        return DoubleBalls(float(number), 0.0, 0.0)

    def _plus(self, other: DoubleBalls) -> DoubleBalls:
        high, error = two_sum(self.high, other.high)
        radius = self.radius + other.radius + ROUNDING * (abs(self.high) + abs(other.high))
        return DoubleBalls(*two_sum(high, error + (self.low + other.low)), radius)

    def _scaled(self, factor: int) -> DoubleBalls:
        if not _is_power_of_two(factor):
            return self._times(self._whole(factor))
        return DoubleBalls(self.high * factor, self.low * factor, self.radius * abs(factor))

    def _times(self, other: DoubleBalls) -> DoubleBalls:
        high = self.high * other.high
        error = product_error(high, halves(self.high), halves(other.high))
        low = error + (self.high * other.low + self.low * other.high)
        spread = (abs(self.high) + self.radius) * other.radius + abs(other.high) * self.radius
        return DoubleBalls(*two_sum(high, low), spread + ROUNDING * abs(high))

    def __truediv__(self, other: DoubleBalls | int) -> DoubleBalls:
        """Divide. The radius is infinite where the divisor is not well clear of zero."""
        if isinstance(other, int):
            if not _is_power_of_two(other):
                return self / self._whole(other)
            return DoubleBalls(self.high / other, self.low / other, self.radius / abs(other))
        high = self.high / other.high
        back = high * other.high
        error = product_error(back, halves(high), halves(other.high))
        low = (((self.high - back) - error) + (self.low - high * other.low)) / other.high
        size = abs(other.high)
        spread = (self.radius + abs(high) * other.radius) / (size - other.radius)
        radius = np.where(2 * other.radius < size, spread + ROUNDING * abs(high), np.inf)
        return DoubleBalls(*two_sum(high, low), radius)


def _is_power_of_two(number: int) -> bool:
    return abs(number).bit_count() == 1
