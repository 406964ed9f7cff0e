"""The terms at many exact points, in limbs. At one anchor, all the series are matrix products."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.caching import cached_property
from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument
from tabgen.engine.dense.anchors import SeriesName, anchor_at, terms_needed
from tabgen.engine.dense.cell_arrays import Rows
from tabgen.engine.dense.limbs.arithmetic import (
    BASE,
    CARRIED,
    Integers,
    Limbs,
    check_exact,
    dropped,
)
from tabgen.engine.dense.limbs.products import series_sums
from tabgen.engine.dense.points import Points
from tabgen.engine.functions import Function
from tabgen.engine.terms import LazyTerms, PointTerms

# An anchor costs as much as some hundred rows do, so they lie far apart.
LIMB_ANCHORS_PER_UNIT = {RADIANS: 1, L_OVER_LAMBDA: 4}
# A fine grid gets closer anchors, up to this index, at which 64 bits still hold every product.
_LARGEST_INDEX, _FEWEST_FOR_CLOSER = 10**6, 2000
# With these, the error of an anchor's coefficient is far below a unit.
_GUARD_BITS = 24
_COEFFICIENT_RADIUS = 2**16
_FEWEST_LIMBS = 3
# For each unit, precision and set of functions.
_CACHE_BYTES = 20_000_000
# A logarithm is expanded about its argument's first bits.
_LOG_BITS = 8

# The series of a function of L·2**doublings.
Series = tuple[SeriesName, int]


def bits_of(count: int) -> int:
    """Give the bits at which integers are computed for this many limbs."""
    return int(BASE ** (count - 1)).bit_length() + _GUARD_BITS


def anchor_indices(points: Points) -> Integers:
    return nearest_indices(points, LIMB_ANCHORS_PER_UNIT[points.unit])


def nearest_indices(points: Points, per_unit: int) -> Integers:
    """Round each point to a multiple of 1/per_unit."""
    tops, bottoms = points.tops * per_unit, points.bottoms
    return np.asarray((2 * tops + bottoms) // (2 * bottoms))


def _anchors_per_unit(points: Points) -> int:
    """Space the anchors so that these points span at least one interval between them.

    The pieces of an even decimal grid then all have the same offsets, and share their powers.
    """
    per_unit, x = LIMB_ANCHORS_PER_UNIT[points.unit], points.doubles()
    span, largest = float(np.ptp(x)), max(float(np.abs(x).max()), 1)
    while len(x) >= _FEWEST_FOR_CLOSER and span * per_unit < 1:
        if 10 * per_unit * largest > _LARGEST_INDEX:
            break
        per_unit *= 10
    return per_unit


class LimbTerms(LazyTerms):
    """The terms of these functions. Points at one anchor should follow each other, for speed."""

    def __init__(self, functions: Sequence[Function], points: Points, count: int) -> None:
        self._points, self._count = points, count
        self._series = _series_read_by(tuple(functions))
        self._per_unit = _anchors_per_unit(points)
        self._indices = nearest_indices(points, self._per_unit)
        # Over the points' bottoms, these run from −1 to 1, in halves of the anchors' spacing.
        self._tops = 2 * (points.tops * self._per_unit - self._indices * points.bottoms)
        self._offsets = Limbs.of_ratios(self._tops, points.bottoms, count)

    @cached_property
    def L(self) -> Limbs:
        unit, count = self._points.unit, self._count
        half = PointTerms(Argument(Fraction(1, 2 * self._per_unit), unit), bits_of(count)).L
        integers = np.zeros(self._offsets.limbs.shape)
        integers[0] = 2 * self._indices
        position = self._offsets + Limbs(integers, 0, float(np.abs(integers[0]).max()), 0)
        product: Limbs = position * Limbs.of_fixed(half.middles, half.bits, count, half.radius)
        return product

    @property
    def c(self) -> Limbs:
        return self._sums["cos", 0]

    @property
    def s(self) -> Limbs:
        return self._sums["sin", 0]

    def cin_at(self, doublings: int) -> Limbs:
        return self._sums["cin", doublings]

    def si_at(self, doublings: int) -> Limbs:
        return self._sums["si", doublings]

    def constant(self, name: str) -> Limbs:
        value = getattr(primitives.constants(bits_of(self._count)), name)
        return Limbs.of_fixed([value], bits_of(self._count), self._count, primitives.RADIUS)

    @property
    def ln_L(self) -> Limbs:
        """ln L₀ + ln(1 + z), where L₀ has the first bits of L, and z is exact and small."""
        points, count, bits = self._points, self._count, bits_of(self._count)
        mantissas, exponents = np.frexp(points.doubles())
        short = np.ldexp(np.rint(np.ldexp(mantissas, _LOG_BITS)), exponents - _LOG_BITS)
        distinct, places = np.unique(short, return_inverse=True)
        logs = [_ln(Argument(Fraction(x), points.unit), bits) for x in distinct.tolist()]
        start = Limbs.of_fixed(logs, bits, count, primitives.RADIUS)
        start.limbs = start.limbs[:, places]

        tops, bottoms = np.array([x.as_integer_ratio() for x in distinct.tolist()], object).T
        divisors = points.bottoms.astype(object) * tops[places]
        z = Limbs.of_ratios(
            points.tops.astype(object) * bottoms[places] - divisors, divisors, count
        )
        # The terms left out are below 2·|z|ⁿ, which is below a unit.
        terms = math.ceil(bits / -math.log2(z.size))
        inverses = Limbs.of_ratios(
            np.ones(terms, np.int64), np.arange(1, terms + 1, dtype=np.int64), count
        )
        total: Any = 0
        for n in reversed(range(terms)):
            total = (Limbs(inverses.limbs[:, n : n + 1], 1, 1, CARRIED) - total) * z
        total.radius += 1
        logarithm: Limbs = start + total
        return logarithm

    @cached_property
    def _sums(self) -> dict[Series, Limbs]:
        """Sum each series at each point, as coefficients times powers of the offsets."""
        count, series = self._count, self._series
        spacing = Argument(Fraction(1, self._per_unit), self._points.unit)
        log2_reach = max(_log2_reach(spacing, doublings) for _, doublings in series)
        terms = terms_needed(
            bits_of(count) - _GUARD_BITS, log2_reach + min(0, math.log2(self._offsets.size))
        )
        starts = np.flatnonzero(self._indices[1:] != self._indices[:-1]) + 1
        anchors = [
            (_coefficients(spacing, series, count)(int(self._indices[first])), slice(first, last))
            for first, last in pairwise([0, *starts.tolist(), len(self._points)])
        ]
        offsets, places = self._distinct_offsets()
        sums = summed(anchors, len(series), offsets, log2_sizes_within(log2_reach, terms), places)
        return dict(zip(series, sums, strict=True))

    def _distinct_offsets(self) -> tuple[Limbs, Rows | None]:
        """Give each offset once and each row's place among them, if rows share their offsets."""
        bottoms = self._points.bottoms
        if bottoms.dtype != object and np.all(bottoms == bottoms[0]):
            tops, places = np.unique(self._tops, return_inverse=True)
            if len(tops) < len(places):
                return Limbs.of_ratios(tops, bottoms[0], self._count), places
        return self._offsets, None


def log2_sizes_within(log2_reach: float, terms: int) -> list[float]:
    """Bound the coefficients by reachⁿ/n!, as no derivative exceeds 1."""
    return list(accumulate((log2_reach - math.log2(n) for n in range(1, terms)), initial=0.0))


def summed(
    anchors: Sequence[tuple[Limbs, slice]],
    series: int,
    offsets: Limbs,
    log2_sizes: Sequence[float],
    places: Rows | None = None,
) -> list[Limbs]:
    """Sum each series at each offset, where the terms left out are below a unit.

    Args:
        anchors: Each anchor's coefficients, series after series, with the rows that it serves.
        log2_sizes: For each term, a bound on its coefficients.
        places: Each row's offset, if rows share them.
    """
    count, terms = len(offsets.limbs), len(log2_sizes)
    if places is None:
        powers, lengths, radius = _powers(offsets, log2_sizes)
    else:
        bounds = offsets.radius, offsets.size, offsets.largest
        powers, lengths, radius = _kept_powers(offsets.limbs.tobytes(), count, bounds, *log2_sizes)
    first = max(anchor.largest_first for anchor, _ in anchors)
    own_radius = max(anchor.radius for anchor, _ in anchors)
    # No power is above 2 in size. One unit is for the terms left out.
    radius += terms * (2 * own_radius + dropped(count, CARRIED, CARRIED)) + 1
    largest = (sum(lengths) * CARRIED + terms * (first + 2)) * CARRIED
    check_exact(largest)

    matrices = [(anchor.limbs.reshape(count, series, -1), rows) for anchor, rows in anchors]
    # The k-th limbs of the powers that have one.
    used = [sum(length > k for length in lengths) for k in range(count)]
    sums, size = series_sums(matrices, powers, used, places), 2 * terms * first + 1
    return [
        Limbs(np.ascontiguousarray(sums[:, place]), radius, size, largest).measured()
        for place in range(series)
    ]


@lru_cache(maxsize=1)
def _kept_powers(
    limbs: bytes, count: int, bounds: tuple[float, float, float], *log2_sizes: float
) -> tuple[Doubles, list[int], float]:
    """Keep the last powers, as the next piece of an even grid has the same offsets."""
    return _powers(Limbs(np.frombuffer(limbs).reshape(count, -1).copy(), *bounds), log2_sizes)


def _powers(offsets: Limbs, log2_sizes: Sequence[float]) -> tuple[Doubles, list[int], float]:
    """Give the powers as [limb, power, row], how many limbs each has, and the error they cause.

    A power whose coefficients are small needs only its first limbs.
    """
    count, terms, log2_base = len(offsets.limbs), len(log2_sizes), math.log2(BASE)
    powers, lengths, radius = np.zeros((count, terms, offsets.limbs.shape[1])), [], 0.0
    power = offsets._integer(1)
    # The offsets of a decimal grid end after a limb or two.
    length = 1 + int(np.flatnonzero(offsets.carried().limbs.any(axis=1)).max(initial=0))
    for n, log2_size in enumerate(log2_sizes):
        spare = min(max(0, math.floor(-log2_size / log2_base)), max(0, count - _FEWEST_LIMBS))
        if n:
            power = power.cut(count - spare).times_short(offsets.cut(count - spare), length)
        powers[: count - spare, n] = power.carried().limbs
        lengths.append(count - spare)
        radius += 2 ** (log2_size + spare * log2_base) * power.radius
    return powers, lengths, radius


def _log2_reach(spacing: Argument, doublings: int) -> float:
    """Give log2 of the greatest distance in radians from L·2**doublings to its anchor."""
    return Argument(spacing.value * 2**doublings / 2, spacing.unit).log2_radians


@lru_cache(maxsize=4)
def _coefficients(
    spacing: Argument, series: tuple[Series, ...], count: int
) -> Callable[[int], Limbs]:
    """Give each anchor's coefficients, series after series, computed on first use and kept."""
    bits = bits_of(count)
    terms = {k: terms_needed(bits - _GUARD_BITS, _log2_reach(spacing, k)) for _, k in series}
    longest = max(terms.values())

    @lru_cache(maxsize=max(4, _CACHE_BYTES // (8 * count * longest * len(series))))
    def at(index: int) -> Limbs:
        anchors = {
            k: anchor_at(Argument(spacing.value * 2**k, spacing.unit), n, bits, index)
            for k, n in terms.items()
        }
        # An anchor's series are in units of the spacing, and the offsets in half of that.
        numbers = [
            x >> n
            for name, k in series
            for n, x in enumerate(getattr(anchors[k], name)[: terms[k]])
        ]
        radius = _COEFFICIENT_RADIUS + max(anchor.radius for anchor in anchors.values())
        found = Limbs.of_fixed(numbers, bits, count, radius)

        padded = np.zeros((count, len(series), longest))
        padded[:, np.arange(longest) < np.array([[terms[k]] for _, k in series])] = found.limbs
        found.limbs = padded.reshape(count, -1)
        return found

    return at


@lru_cache(maxsize=4096)
def _ln(argument: Argument, bits: int) -> int:
    return primitives.ln_of_size(primitives.radians(argument, bits), bits)


@cache
def _series_read_by(functions: tuple[Function, ...]) -> tuple[Series, ...]:
    """Run the formulas on a stand-in, to learn which series they need."""
    found: dict[Series, float] = {}

    class Recording(LazyTerms):
        L = ln_L = 1.0
        c = property(lambda _: found.setdefault(("cos", 0), 1.0))
        s = property(lambda _: found.setdefault(("sin", 0), 1.0))

        def constant(self, name: str) -> float:
            return 1.0

        def cin_at(self, doublings: int) -> float:
            return found.setdefault(("cin", doublings), 1.0)

        def si_at(self, doublings: int) -> float:
            return found.setdefault(("si", doublings), 1.0)

    for function in functions:
        function.evaluate(Recording())
    return tuple(found)
