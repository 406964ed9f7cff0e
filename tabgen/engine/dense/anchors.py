"""Taylor series of cos, sin, Cin and Si about evenly spaced anchors, in integers.

mpmath gives the four values at an anchor, and recurrences give the rest. Anchors are spaced in
the argument's own unit, so a point's offset from its anchor is exact. docs/internals/bounds.md
derives the bounds.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.terms import PointTerms

# Either way, anchors are at most half a radian apart.
BATCH_ANCHORS_PER_UNIT = {RADIANS: 2, L_OVER_LAMBDA: 16}
# For each unit and precision.
_CACHE_BYTES = 15_000_000
SeriesName = Literal["cos", "sin", "cin", "si"]


class Anchor(NamedTuple):
    """Coefficients times 2**bits, from power 0 up, in the offset t counted in anchors."""

    cos: list[int]
    sin: list[int]
    cin: list[int]
    si: list[int]
    # The error of the coefficients of power 0. Every other is off by at most 8 if the spacing is
    # up to half a radian, and by under 2**16 if it is up to 8 radians.
    radius: int


def terms_needed(bits: int, log2_radians: float = -2) -> int:
    """Count the terms that leave out less than 2**-bits, at this distance from the anchor.

    No derivative of the four functions exceeds 1, so Lagrange's remainder is below hⁿ/n!.
    """
    count, log2_remainder = 0, 0.0
    while log2_remainder > -bits - 1:
        count += 1
        log2_remainder += log2_radians - math.log2(count)
    return count


def _anchors_kept(bits: int) -> int:
    """Count the anchors of one unit and precision that stay in the cache."""
    anchor_bytes = 4 * terms_needed(bits) * (60 + bits // 16)
    return max(8, _CACHE_BYTES // anchor_bytes)


@lru_cache(maxsize=16)
def anchors(unit: Unit, bits: int) -> Callable[[int], Anchor]:
    """Give the anchor of each index, computed on first use and kept."""
    spacing = Argument(Fraction(1, BATCH_ANCHORS_PER_UNIT[unit]), unit)
    compute = partial(anchor_at, spacing, terms_needed(bits), bits)
    return lru_cache(maxsize=_anchors_kept(bits))(compute)


def anchor_at(spacing: Argument, count: int, bits: int, index: int) -> Anchor:
    """Compute `count` terms of the series about index·spacing."""
    c, s, cin, si, radius = _values(Argument(index * spacing.value, spacing.unit), bits)
    weights, derivatives = weights_of(spacing, count, bits), (c, -s, -c, s)
    cos = [derivatives[n % 4] * weight >> bits for n, weight in enumerate(weights)]
    sin = [derivatives[n % 4 - 1] * weight >> bits for n, weight in enumerate(weights)]
    one_less_cos = [weights[0] - cos[0], *(-coefficient for coefficient in cos[1:])]
    return Anchor(cos, sin, integral(cin, one_less_cos, index), integral(si, sin, index), radius)


@lru_cache(maxsize=1024)
def _values(argument: Argument, bits: int) -> tuple[int, int, int, int, int]:
    """Give cos, sin, Cin and Si, and their radius. Anchors of several spacings share them."""
    terms = PointTerms(argument, bits)
    [c], [s], [cin], [si] = (balls.middles for balls in (terms.c, terms.s, terms.cin, terms.si))
    return c, s, cin, si, max(terms.cin.radius, terms.si.radius)


@lru_cache(maxsize=16)
def weights_of(spacing: Argument, count: int, bits: int) -> list[int]:
    """Give wⁿ/n! times 2**bits, where w is the spacing in radians."""
    [width] = PointTerms(spacing, bits).L.middles
    weights = [primitives.big_integer(1) << bits]
    for power in range(1, count):
        weights.append((weights[-1] * width >> bits) // power)
    return weights


def integral(at_anchor: int, numerator: list[int], index: int) -> list[int]:
    """Give the series of f, where f′(t) = numerator(t)/(index + t).

    Si and Cin are such an f, as L is proportional to index + t. Let N and g be the coefficients of
    the numerator and of f′. Comparing powers of t in (index + t)·f′ = numerator gives
    g[n] = (N[n] − g[n − 1])/index, and f's coefficient of power n + 1 is g[n]/(n + 1).

    If each N is off by at most E units and each floor by 1, g[n] is off by at most (E + 1)(n + 1).
    After the division by n + 1 and its floor, a coefficient is off by at most E + 2.
    """
    if not index:
        # The numerator begins with t, which cancels the divisor.
        return [at_anchor, *(term // n for n, term in enumerate(numerator) if n)]
    series, slope = [at_anchor], 0
    for n, term in enumerate(numerator[:-1], 1):
        slope = (term - slope) // index
        series.append(slope // n)
    return series
