"""The terms at many exact points, from the anchors' series."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from tabgen._common.caching import cached_property
from tabgen.engine import primitives
from tabgen.engine.arguments import Argument, Unit
from tabgen.engine.balls import Balls
from tabgen.engine.dense.anchors import (
    BATCH_ANCHORS_PER_UNIT,
    Anchor,
    SeriesName,
    anchors,
    terms_needed,
)
from tabgen.engine.dense.separate_terms import lengths
from tabgen.engine.terms import LazyTerms

# With |t| ≤ ½: 8 units for the coefficients, 2 for Horner's divisions, 1 for the terms left out
# and 1 for a shortened offset.
_SERIES_RADIUS = 12


# Horner's rule takes as many terms at a time as keep its multipliers within this many bits.
_BLOCK_BITS = 128


class _Places(NamedTuple):
    # Each point's anchor, and the powers t⁰ to tᵐ of its offset t. For t = p/q these are the
    # integers qᵐ, p·qᵐ⁻¹, …, pᵐ, so the first of them is their common denominator.
    points: list[tuple[Anchor, list[int]]]
    terms: int
    radius: int


class AnchoredTerms(LazyTerms):
    def __init__(self, points: Sequence[Fraction], unit: Unit, bits: int) -> None:
        self._points = points
        self._ratios = [
            (primitives.big_integer(x.numerator), primitives.big_integer(x.denominator))
            for x in points
        ]
        self._unit: Unit = unit
        self._bits = bits
        self._places: dict[int, _Places] = {}

    @cached_property
    def L(self) -> Balls:
        return lengths(self._points, self._unit, self._bits)

    @cached_property
    def c(self) -> Balls:
        return self._summed("cos", 0)

    @cached_property
    def s(self) -> Balls:
        return self._summed("sin", 0)

    @property
    def ln_L(self) -> Balls:
        bits = self._bits
        radians = (primitives.radians(Argument(x, self._unit), bits) for x in self._points)
        return Balls([primitives.ln_of_size(L, bits) for L in radians], primitives.RADIUS, bits)

    def constant(self, name: str) -> Balls:
        value = getattr(primitives.constants(self._bits), name)
        return Balls([value] * len(self._points), primitives.RADIUS, self._bits, value)

    def cin_at(self, doublings: int) -> Balls:
        return self._summed("cin", doublings)

    def si_at(self, doublings: int) -> Balls:
        return self._summed("si", doublings)

    def _summed(self, name: SeriesName, doublings: int) -> Balls:
        if doublings not in self._places:
            self._places[doublings] = self._located(doublings)
        points, terms, radius = self._places[doublings]
        middles = []
        for anchor, powers in points:
            series, block, total = getattr(anchor, name), len(powers) - 1, 0
            # Most offsets are short ratios. Dividing costs most, and is done once for each block.
            for first in reversed(range(0, terms, block)):
                products = map(mul, series[first : first + block], powers)
                total = sum(products, total * powers[-1]) // powers[0]
            middles.append(total)
        return Balls(middles, radius, self._bits)

    def _located(self, doublings: int) -> _Places:
        bits, per_unit = self._bits, BATCH_ANCHORS_PER_UNIT[self._unit] << doublings
        anchor_at = anchors(self._unit, bits)
        places = []
        for top, bottom in self._ratios:
            index = (2 * top * per_unit + bottom) // (2 * bottom)
            offset = top * per_unit - index * bottom
            if bottom.bit_length() > bits:
                offset, bottom = (offset << bits) // bottom, 1 << bits
            places.append((anchor_at(int(index)), offset, bottom))

        # A ratio of numbers of p and q bits is below 2**(p − q + 1), so |t| < 2**size. Also
        # |t| ≤ ½, and t = 1 is at most half a radian.
        size = max(
            (t.bit_length() - b.bit_length() + 1 for _, t, b in places if t), default=-math.inf
        )
        radius = max(anchor.radius for anchor, _, _ in places) + _SERIES_RADIUS
        points = [(anchor, _powers(top, bottom)) for anchor, top, bottom in places]
        return _Places(points, terms_needed(bits, min(size, -1) - 1), radius)


def _powers(top: int, bottom: int) -> list[int]:
    block = max(1, _BLOCK_BITS // bottom.bit_length())
    return [top**n * bottom ** (block - n) for n in range(block + 1)]
