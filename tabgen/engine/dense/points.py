"""Exact arguments as arrays, so that no loop in Python need visit them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import Unit
from tabgen.engine.rounding import divide_to_double

# Below these sizes, 64 bits hold every step of a long division in base 10⁶.
_LARGEST_TOP, _LARGEST_BOTTOM = 2**53, 10**12


@dataclass(frozen=True)
class Points:
    """The ratios tops/bottoms, in integers of 64 bits if all are small, and else in Python's."""

    tops: NDArray[Any]
    bottoms: NDArray[Any]
    unit: Unit

    def __len__(self) -> int:
        return len(self.tops)

    def at(self, rows: Any) -> "Points":
        return Points(self.tops[rows], self.bottoms[rows], self.unit)

    def fractions(self) -> list[Fraction]:
        return list(map(Fraction, self.tops.tolist(), self.bottoms.tolist()))

    def doubles(self) -> Doubles:
        """Give the nearest doubles. Small integers are exact as doubles, so one division rounds."""
        if self.tops.dtype != object:
            return np.asarray(self.tops / self.bottoms)
        return np.array(list(map(divide_to_double, self.tops, self.bottoms)))


def of_range(tops: range, bottom: int, unit: Unit) -> Points:
    ends = of_integers([tops[0], tops[-1], tops.step], [bottom] * 3, unit)
    first, _, step = ends.tops
    counts = np.arange(len(tops)).astype(ends.tops.dtype)
    return Points(first + counts * step, np.full(len(tops), bottom, ends.bottoms.dtype), unit)


def of_integers(tops: Sequence[int], bottoms: Sequence[int], unit: Unit) -> Points:
    are_small = max(max(tops), -min(tops)) < _LARGEST_TOP and max(bottoms) <= _LARGEST_BOTTOM
    kind = np.int64 if are_small else object
    return Points(np.array(tops, kind), np.array(bottoms, kind), unit)


def of_fractions(points: Sequence[Fraction], unit: Unit) -> Points:
    return of_integers([x.numerator for x in points], [x.denominator for x in points], unit)
