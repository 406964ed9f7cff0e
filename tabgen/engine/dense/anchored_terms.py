"""The terms at many exact points, from the anchors' series."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit
from tabgen.engine.balls import Balls
from tabgen.engine.dense.anchors import ANCHORS_PER_UNIT, Anchor, SeriesName, anchors, terms_needed
from tabgen.engine.terms import LazyTerms

# With |t| ≤ ½: 8 units for the coefficients, 2 for Horner's divisions, 1 for the terms left out
# and 1 for a shortened offset.
_SERIES_RADIUS = 12


class _Places(NamedTuple):
    # Each point's anchor, and the numerator and denominator of its offset.
    points: list[tuple[Anchor, int, int]]
    terms: int
    radius: int


class AnchoredTerms(LazyTerms):
    def __init__(self, points: Sequence[Fraction], unit: Unit, bits: int) -> None:
        self._points = points
        self._ratios = [
            (primitives.whole(x.numerator), primitives.whole(x.denominator)) for x in points
        ]
        self._unit: Unit = unit
        self._bits = bits
        self._places: dict[int, _Places] = {}

    @cached_property
    def L(self) -> Balls:
        bits = self._bits
        # With this many bits more in 2π, its error stays below one unit of any L.
        extra = max(abs(top) // bottom for top, bottom in self._ratios).bit_length() + 3
        in_wavelengths = self._unit == L_OVER_LAMBDA
        factor = (
            2 * primitives.constants(bits + extra).pi if in_wavelengths else 1 << (bits + extra)
        )
        middles = [top * factor // bottom >> extra for top, bottom in self._ratios]
        return Balls(middles, primitives.RADIUS, bits)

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
        for anchor, top, bottom in points:
            total = 0
            # Most offsets are short ratios, by which it is cheap to multiply at any precision.
            for coefficient in getattr(anchor, name)[terms - 1 :: -1]:
                total = total * top // bottom + coefficient
            middles.append(total)
        return Balls(middles, radius, self._bits)

    def _located(self, doublings: int) -> _Places:
        bits, per_unit = self._bits, ANCHORS_PER_UNIT[self._unit] << doublings
        anchor_at = anchors(self._unit, bits)
        points = []
        for top, bottom in self._ratios:
            index = (2 * top * per_unit + bottom) // (2 * bottom)
            offset = top * per_unit - index * bottom
            if bottom.bit_length() > bits:
                offset, bottom = (offset << bits) // bottom, 1 << bits
            points.append((anchor_at(int(index)), offset, bottom))

        # A ratio of numbers of p and q bits is below 2**(p − q + 1), so |t| < 2**size. Also
        # |t| ≤ ½, and t = 1 is at most half a radian.
        size = max(
            (t.bit_length() - b.bit_length() + 1 for _, t, b in points if t), default=-math.inf
        )
        radius = max(anchor.radius for anchor, _, _ in points) + _SERIES_RADIUS
        return _Places(points, terms_needed(bits, min(size, -1) - 1), radius)
