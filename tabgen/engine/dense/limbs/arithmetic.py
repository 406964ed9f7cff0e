"""Fixed-point numbers in base 10⁶, one for each row, that share a bound on their error."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.complex_balls import RealBalls
from tabgen.engine.formulas import Number

DIGITS, BASE = 6, 10**6
# Integers up to this size are exact in doubles, and so is every partial sum on the way to
# one. So neither the order of a sum nor fused multiplication can change a result.
LARGEST_SUM = 2.0**52
# After carrying, no limb but the first is larger than this.
CARRIED = 0.51 * BASE
_PLACES = 10.0 ** np.arange(DIGITS - 1, -1, -1)
Integers = NDArray[Any]


def check_exact(size: float) -> None:
    """Raise OverflowError unless sums of this size are exact."""
    if not size <= LARGEST_SUM:
        raise OverflowError("a sum of limbs may not be exact")


def dropped(count: int, first: float, second: float) -> float:
    """Bound, in units, the products of limbs that lie beyond the last of `count` limbs."""
    return count * first * second / (BASE - 1)


class Limbs(RealBalls):
    """For each row, the real numbers within `radius` units of Σ limbs[k]/BASE**k.

    A unit is the weight of the last limb. The limbs are signed, and a constant has a single row.
    `size` bounds the sums, and `largest` every limb but the first, which is the integer part.
    """

    __slots__ = ("largest", "limbs", "radius", "size")

    def __init__(self, limbs: Doubles, radius: float, size: float, largest: float) -> None:
        self.limbs = limbs
        self.radius = radius
        self.size = size
        self.largest = largest
        check_exact(self.largest_first + largest)

    @classmethod
    def of_ratios(cls, tops: Integers, bottoms: Integers | int, count: int) -> Limbs:
        """Enclose these ratios in `count` limbs. Integers of 64 bits need bottoms below 10¹²."""
        limbs = np.empty((count, len(tops)))
        if tops.dtype == object:
            scale = BASE ** (count - 1)
            scaled = tops * scale // bottoms
            integers = scaled // scale
            # The leading 1 keeps the zeros that follow it.
            text = "".join(map(str, scaled - (integers - 1) * scale))
            characters = np.frombuffer(text.encode(), np.uint8).reshape(len(tops), -1)[:, 1:]
            figures = (characters - ord("0")).reshape(len(tops), -1, DIGITS)
            limbs[0] = integers
            limbs[1:] = np.einsum("rkd,d->kr", figures.astype(float), _PLACES)
        else:
            for limb in limbs:
                limb[:], rest = np.divmod(tops, bottoms)
                tops = rest * BASE
        return cls(limbs, 1, float(np.abs(limbs[0]).max()) + 1, BASE).measured()

    @classmethod
    def of_fixed(cls, middles: list[int], bits: int, count: int, radius: int = 0) -> Limbs:
        """Enclose the numbers within radius/2**bits of each middle/2**bits."""
        found = cls.of_ratios(np.fromiter(middles, object, len(middles)), 1 << bits, count)
        found.radius += int(radius) * BASE ** (count - 1) / (1 << bits)
        return found

    @property
    def largest_first(self) -> float:
        """A bound on the first limb."""
        return self.size + self.largest / (BASE - 1)

    @property
    def unit(self) -> float:
        """The weight of the last limb, or a bound on it where no double is as small."""
        return max(float(BASE) ** (1 - len(self.limbs)), 1e-300)

    def carried(self) -> Limbs:
        """Bring the limbs within CARRIED. This changes no value, so it is done in place."""
        while self.largest > CARRIED:
            carries = self.limbs[1:] * (1 / BASE)
            np.rint(carries, out=carries)
            self.limbs[:-1] += carries
            carries *= BASE
            self.limbs[1:] -= carries
            # What stays is half the base, and 2 for the rounding of the quotient. A carry joins it.
            self.largest = BASE / 2 + 2 + (self.largest / BASE + 2)
        return self

    def measured(self) -> Limbs:
        """Carry, and replace the bound on the size by a tight one."""
        first, second = self.carried().limbs[:2]
        self.size = float(np.abs(first + second / BASE).max()) + 1 / BASE
        return self

    def cut(self, count: int) -> Limbs:
        """Keep only the first limbs."""
        if (lost := len(self.limbs) - count) == 0:
            return self
        size = self.size + float(BASE) ** (1 - count)
        radius = self.radius * float(BASE) ** -lost + 1
        return Limbs(self.carried().limbs[:count], radius, size, self.largest)

    def _integer(self, number: int) -> Limbs:
        limbs = np.zeros((len(self.limbs), 1))
        limbs[0] = number
        return Limbs(limbs, 0, abs(number), 0)

    def _plus(self, other: Limbs) -> Limbs:
        return self._bounding_a_sum(self.limbs + other.limbs, other)

    def __sub__(self, other: Any) -> Number:
        if type(other) is not Limbs:
            return self + -other
        return self._bounding_a_sum(self.limbs - other.limbs, other)

    def _bounding_a_sum(self, limbs: Doubles, other: Limbs) -> Limbs:
        radius, size = self.radius + other.radius, self.size + other.size
        return Limbs(limbs, radius, size, self.largest + other.largest)

    def _scaled(self, factor: int) -> Limbs:
        size = abs(factor)
        return Limbs(self.limbs * factor, self.radius * size, self.size * size, self.largest * size)

    def _times(self, other: Limbs) -> Limbs:
        return self.times_short(other, len(other.limbs))

    def times_short(self, other: Limbs, length: int) -> Limbs:
        """Multiply by a number of which, once carried, only the first `length` limbs are not 0."""
        first, second, count = self.carried().limbs, other.carried().limbs, len(self.limbs)
        limbs = np.empty((count, max(first.shape[1], second.shape[1])))
        for k, limb in enumerate(limbs):
            np.einsum("ir,ir->r", first[k::-1][:length], second[: k + 1][:length], out=limb)

        largest = self.largest_first * other.largest + self.largest * other.largest_first
        largest += count * self.largest * other.largest
        check_exact(self.largest_first * other.largest_first)
        truncation = dropped(count, self.largest, other.largest)
        spread = (self.size + self.radius * self.unit) * other.radius + other.size * self.radius
        size = self.size * other.size + truncation * self.unit
        return Limbs(limbs, spread + truncation, size, largest)

    def __truediv__(self, other: Limbs | int) -> Limbs:
        """Divide by an integer. `rounding.reciprocal` serves for any other divisor."""
        if not isinstance(other, int):
            return NotImplemented
        return self._times(Limbs.of_ratios(np.array([1], np.int64), other, len(self.limbs)))
