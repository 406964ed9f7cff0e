"""Find a real function's zeros, poles and ends from its values alone."""

import math
import operator
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from tabgen._arrays import Doubles
from tabgen.engine.number_formats import to_double
from tabgen.vectors.probing import MANTISSA, Probe

# The grid is even up to this |x|, in these steps. Up to the next size it has eight points in each
# binade, and beyond that one in every eighth. A finite range gets so many even points more.
_EVEN_REACH, _STEP, _DENSE_REACH, _ACROSS = 128, 1 / 32, 2.0**40, 2048
_STEP_IN_MPMATH = 1 / 8
# Of the changes of sign, those nearest to 0 are taken, and some of the others.
_NEAREST, _OTHERS, _MOST_EDGES, _MOST_PEAKS = 160, 16, 8, 80
# A peak or a dip is followed if it stands this far from the points two steps away. It is a pole or
# a zero if it then grows by the second factor.
_SHARP, _UNBOUNDED = 1.5, 2.0**20
Landmark = tuple[Fraction, str]


@cache
def landmarks(probe: Probe) -> list[Landmark]:
    """Give the format's number next to each landmark with its region, the nearest to 0 first."""
    x = _grid(probe)
    with np.errstate(all="ignore"):
        [y] = probe.doubles(x)
        found = [*_changes_of_sign(probe, x, y), *_peaks_and_dips(probe, x, y)]
    found += [*_edges(probe, x, y), *_range_ends(probe)]
    return sorted(found, key=lambda landmark: abs(landmark[0]))


def _grid(probe: Probe) -> Doubles:
    low, high = (
        min(max(to_double(end), -sys.float_info.max), sys.float_info.max) for end in probe.ends
    )
    offset = float(MANTISSA) - 1
    is_slow = probe.function.reference is not None and probe.function.reference.uses == "mpmath"
    step = _STEP_IN_MPMATH if is_slow else _STEP
    even = (np.arange(_EVEN_REACH / step) + offset) * step
    dense = np.ldexp(1 + (np.arange(8)[:, None] + offset) / 8, np.arange(-16, 40, dtype=np.int32))
    sparse = np.ldexp(1 + offset, np.arange(-1072, 1023, 8, dtype=np.int32))
    sizes = np.concatenate(
        [
            even,
            dense[(dense < 1 / 4) | (dense > _EVEN_REACH)],
            sparse[(sparse < 2.0**-16) | (sparse > _DENSE_REACH)],
        ]
    )
    points = [sizes, -sizes, np.array([low, 0, high])]
    if high - low < _ACROSS * _STEP or _EVEN_REACH < max(-low, high) < _DENSE_REACH:
        points.append(low + (high - low) * (np.arange(_ACROSS) + offset) / _ACROSS)
    x = np.unique(np.concatenate(points))
    return np.asarray(x[(low <= x) & (x <= high)])


def _chosen(x: Doubles, rows: np.ndarray, nearest: int, others: int = 0) -> np.ndarray:
    rows = rows[np.argsort(np.abs(x[rows]), kind="stable")]
    rest = rows[nearest:]
    return np.append(rows[:nearest], rest[:: len(rest) // others + 1] if others else rest[:0])


def _changes_of_sign(probe: Probe, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    """Halve all the brackets together, until their ends are neighbouring doubles."""
    is_change = (np.sign(y[:-1]) * np.sign(y[1:]) < 0) & (np.abs(x[1:]) < _DENSE_REACH)
    rows = _chosen(x, np.flatnonzero(is_change), _NEAREST, _OTHERS)
    a, b, at_a = x[rows], x[rows + 1], y[rows]
    while len(active := np.flatnonzero((a < (middles := a / 2 + b / 2)) & (middles < b))):
        [values] = probe.doubles(middles[active])
        # On a zero or a pole itself, both ends move there.
        product = np.sign(values) * np.sign(at_a[active])
        a[active] = np.where(product < 0, a[active], middles[active])
        b[active] = np.where(product > 0, b[active], middles[active])

    [values] = probe.doubles(a)
    is_zero = np.abs(values) < np.minimum(np.abs(y[rows]), np.abs(y[rows + 1]))
    for low, high, before, region in zip(
        a, b, at_a, np.where(is_zero, "zero", "pole"), strict=True
    ):
        place = probe.rounded(float(low))
        if probe.format.is_wide and low != high:
            place = probe.last_where(
                partial(_has_sign, probe, float(before)), place, Fraction(high)
            )
        yield place, str(region)


def _has_sign(probe: Probe, sign: float, x: Fraction) -> bool:
    [value] = probe.exact(x) or [Fraction(0)]
    return value > 0 if sign > 0 else value < 0


def _peaks_and_dips(probe: Probe, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    """Find the poles and zeros at which the sign does not change, by dividing brackets in three."""
    if len(x) < 5:
        return
    windows = np.lib.stride_tricks.sliding_window_view(y, 5)
    is_plain = np.abs(np.sign(windows).sum(axis=1)) == 5
    is_plain &= np.isfinite(windows).all(axis=1) & (np.abs(x[2:-2]) < _EVEN_REACH)
    for region, power in (("pole", 1), ("zero", -1)):
        heights = np.abs(windows) ** power
        is_sharp = heights[:, 2] > _SHARP * np.maximum(heights[:, 0], heights[:, 4])
        rows = np.flatnonzero(is_plain & is_sharp & (heights.argmax(axis=1) == 2))
        rows = _chosen(x, rows + 2, _MOST_PEAKS)
        a, b = x[rows - 1], x[rows + 1]
        for _ in range(90 if len(rows) else 0):
            left, right = a + (b - a) / 3, b - (b - a) / 3
            at_left, at_right = (np.abs(probe.doubles(each)[0]) ** power for each in (left, right))
            is_left = np.isnan(at_left) | (at_left > at_right)
            a, b = np.where(is_left, a, left), np.where(is_left, right, b)
        is_bounded = (np.abs(probe.doubles(a)[0] / y[rows]) ** power) < _UNBOUNDED
        yield from ((probe.rounded(place), region) for place in a[~is_bounded].tolist())


def _edges(probe: Probe, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    """Yield the ends of the search, and where the function begins or ceases to have a value."""
    yield from (
        (end, "edge")
        for end in probe.ends
        if 0 < abs(end) < probe.format.largest / 2 and math.isfinite(to_double(end))
    )
    for row in _chosen(x, np.flatnonzero(np.diff(np.isnan(y))), _MOST_EDGES):
        inside, outside = (x[row + 1], x[row]) if np.isnan(y[row]) else (x[row], x[row + 1])
        ends = [probe.rounded(float(each)) for each in (inside, outside)]
        if ends[0] * ends[1] > 0:
            yield probe.last_where(lambda at: probe.exact(at) is not None, *ends), "edge"


def _range_ends(probe: Probe) -> Iterator[Landmark]:
    """Yield the last arguments whose values are finite in the format, are normal, and are not 0."""
    form = probe.format
    yield from _passing(probe, "overflow", operator.ge, form.largest + form.ulp(form.largest) / 2)
    yield from _passing(probe, "underflow", operator.lt, form.least_normal)
    yield from _passing(probe, "underflow", operator.lt, form.ulp(Fraction(0)) / 2)


def _passing(
    probe: Probe, region: str, is_beyond: Callable[[Any, Any], Any], limit: Fraction
) -> Iterator[Landmark]:
    def is_before(x: Fraction) -> bool:
        parts = probe.exact(x)
        return parts is not None and not is_beyond(abs(parts[0]), limit)

    # A wide format's limit lies somewhere among the values that are 0 or infinite as doubles.
    as_double = max(to_double(limit), math.ulp(0.0))
    for _, before, far in probe.crossings(lambda sizes: is_beyond(sizes, as_double)):
        if not is_before(far):
            yield probe.last_where(is_before, before, far), region
