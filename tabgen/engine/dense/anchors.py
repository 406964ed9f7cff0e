"""Taylor series of cos, sin, Cin and Si about evenly spaced anchors, in whole numbers.

mpmath gives the four values at an anchor, and recurrences give the rest. Anchors are spaced in
the argument's own unit, so a point's offset from its anchor is exact. docs/engine.md derives the
bounds.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.terms import PointTerms

# Either way, anchors are at most half a radian apart.
ANCHORS_PER_UNIT = {RADIANS: 2, L_OVER_LAMBDA: 16}
# For each unit and precision.
_CACHE_BYTES = 15_000_000
SeriesName = Literal["cos", "sin", "cin", "si"]


class Anchor(NamedTuple):
    """Coefficients times 2**bits, from power 0 up, in the offset t counted in anchors."""

    cos: list[int]
    sin: list[int]
    cin: list[int]
    si: list[int]
    # The error of the coefficients of power 0. Every other is off by at most 8.
    radius: int


def terms_needed(bits: int, log2_radians: float = -2) -> int:
    """How many terms leave out less than 2**-bits, at this distance from the anchor.

    No derivative of the four functions exceeds 1, so Lagrange's remainder is below hⁿ/n!.
    """
    count, log2_remainder = 0, 0.0
    while log2_remainder > -bits - 1:
        count += 1
        log2_remainder += log2_radians - math.log2(count)
    return count


def anchors_kept(bits: int) -> int:
    """How many anchors of one unit and precision stay in the cache."""
    anchor_bytes = 4 * terms_needed(bits) * (60 + bits // 16)
    return max(8, _CACHE_BYTES // anchor_bytes)


@lru_cache(maxsize=16)
def anchors(unit: Unit, bits: int) -> Callable[[int], Anchor]:
    """The anchor of each index, computed on first use and kept."""
    spacing = Fraction(1, ANCHORS_PER_UNIT[unit])
    [width] = PointTerms(Argument(spacing, unit), bits).L.middles
    weights = [primitives.whole(1) << bits]
    for power in range(1, terms_needed(bits)):
        weights.append((weights[-1] * width >> bits) // power)

    @lru_cache(maxsize=anchors_kept(bits))
    def anchor(index: int) -> Anchor:
        terms = PointTerms(Argument(index * spacing, unit), bits)
        [c], [s], [cin], [si] = (balls.middles for balls in (terms.c, terms.s, terms.cin, terms.si))
        derivatives = (c, -s, -c, s)
        cos = [derivatives[n % 4] * weight >> bits for n, weight in enumerate(weights)]
        sin = [derivatives[n % 4 - 1] * weight >> bits for n, weight in enumerate(weights)]
        one_less_cos = [weights[0] - cos[0], *(-coefficient for coefficient in cos[1:])]
        return Anchor(
            cos,
            sin,
            _integral(cin, one_less_cos, index),
            _integral(si, sin, index),
            max(terms.cin.radius, terms.si.radius),
        )

    return anchor


def _integral(at_anchor: int, numerator: list[int], index: int) -> list[int]:
    """The series of f, where f′(t) = numerator(t)/(index + t).

    Si and Cin are such an f, as L is proportional to index + t. Let N and g be the coefficients of
    the numerator and of f′. Comparing powers of t in (index + t)·f′ = numerator gives
    g[n] = (N[n] − g[n − 1])/index, and f's coefficient of power n + 1 is g[n]/(n + 1).

    Each N is off by at most 6 units and each floor by 1, so g[n] is off by at most 7(n + 1). After
    the division by n + 1 and its floor, a coefficient is off by at most 8.
    """
    if not index:
        # The numerator begins with t, which cancels the divisor.
        return [at_anchor, *(term // n for n, term in enumerate(numerator) if n)]
    series, slope = [at_anchor], 0
    for n, term in enumerate(numerator[:-1], 1):
        slope = (term - slope) // index
        series.append(slope // n)
    return series
