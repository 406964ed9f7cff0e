"""Find a function's zeros, poles and ends along the real axis, from its values."""

import math
import operator
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import Argument
from tabgen.engine.number_formats import to_double
from tabgen.engine.pointwise import true_parts
from tabgen.vectors.arrays import Rows
from tabgen.vectors.probing import MANTISSA, Probe, turn

# The grid is even up to this |x|, in steps of this size divided by the probe's effort. Up to the
# next size it has eight points in each binade, and beyond that one in every eighth. A finite range
# gets so many even points more.
_EVEN_REACH, _STEP, _DENSE_REACH, _ACROSS = 128, 1 / 8, 2.0**40, 2048
# Of the changes of sign, those nearest to 0 are taken, and some of the others.
_NEAREST, _OTHERS, _MOST_EDGES, _MOST_PEAKS = 160, 16, 8, 80
# A peak or a dip is followed if it stands this far from the points two steps away. It is a pole or
# a zero if it then grows by the second factor.
_SHARP, _UNBOUNDED = 1.5, 2.0**20
# The antenna's functions have a pole at each odd number of quarter wavelengths.
_QUARTERS = (*range(1, 82, 2), 401, 4001, 400_001, 3_999_999)
_HALVINGS_BEFORE_A_SECANT, _MOST_SECANT_STEPS = 24, 5
Landmark = tuple[Fraction, str]


def landmarks(probe: Probe) -> dict[str, list[Fraction]]:
    """Give by region the places of the landmarks, about as exactly as the format holds them."""
    x, found = _grid(probe), []
    with np.errstate(all="ignore"):
        values = probe.doubles(x)
        if probe.function.has_poles:
            found += [(turn() * probe.radian * Fraction(k, 4), "pole") for k in _QUARTERS]
        for part, y in enumerate(values):
            found += _changes_of_sign(probe, part, x, y)
            if not probe.function.has_poles:
                found += _peaks_and_dips(probe, part, x, y)
        found += [*_edges(probe, x, values[0]), *_range_ends(probe)]
    by_region = defaultdict(list)
    for place, region in found:
        by_region[region].append(place)
    return by_region


def _grid(probe: Probe) -> Doubles:
    low, high = (
        min(max(to_double(end), -sys.float_info.max), sys.float_info.max) for end in probe.ends
    )
    offset, step = float(MANTISSA) - 1, _STEP / probe.effort
    even = (np.arange(_EVEN_REACH / step) + offset) * step
    dense = np.ldexp(1 + (np.arange(8)[:, None] + offset) / 8, np.arange(-16, 40, dtype=np.int32))
    sparse = np.ldexp(1 + offset, np.arange(-1072, 1023, 8, dtype=np.int32))
    sizes = float(probe.radian) * np.concatenate(
        [
            even,
            dense[(dense < 1 / 4) | (dense > _EVEN_REACH)],
            sparse[(sparse < 2.0**-16) | (sparse > _DENSE_REACH)],
        ]
    )
    points = [sizes, -sizes, np.array([low, 0, high])]
    if high - low < _EVEN_REACH / 2 or _EVEN_REACH < max(-low, high) < _DENSE_REACH:
        points.append(low + (high - low) * (np.arange(_ACROSS) + offset) / _ACROSS)
    x = np.unique(np.concatenate(points))
    return np.asarray(x[(low <= x) & (x <= high)])


def nearest_to_0(x: Any, rows: Rows, nearest: int, others: int = 0) -> Rows:
    """Choose the rows whose arguments are nearest to 0, and some others spread over the rest."""
    rows = rows[np.argsort(np.abs(x[rows]), kind="stable")]
    rest = rows[nearest:]
    return np.append(rows[:nearest], rest[:: len(rest) // others + 1] if others else rest[:0])


def bisect(value_at: Callable[[Doubles, Rows], Doubles], a: Doubles, b: Doubles) -> None:
    """Narrow all the brackets from a up to b together, until their ends are neighbouring doubles.

    `value_at` gets points and the rows of their brackets. It is positive on the side of a and
    negative on that of b. Where it is 0 or NaN, both ends move to the point.
    """
    at_a, at_b = np.full((2, len(a)), math.nan)

    def narrow(points: Doubles) -> bool:
        if not len(rows := np.flatnonzero((a < points) & (points < b))):
            return False
        values = value_at(points[rows], rows)
        for end, at_end, stays in ((a, at_a, values < 0), (b, at_b, values > 0)):
            end[rows[~stays]], at_end[rows[~stays]] = points[rows[~stays]], values[~stays]
        return True

    for _ in range(_HALVINGS_BEFORE_A_SECANT):
        narrow(a / 2 + b / 2)
    # A simple zero is now within an ULP of the secant's, which spares most evaluations close to it.
    # Those are the slow ones.
    with np.errstate(all="ignore"):
        zeros = a + (b - a) * (at_a / (at_a - at_b))
    for points in (zeros, np.nextafter(zeros, -math.inf), np.nextafter(zeros, math.inf)):
        narrow(points)
    while narrow(a / 2 + b / 2):
        pass


def _changes_of_sign(probe: Probe, part: int, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    is_change = (np.sign(y[:-1]) * np.sign(y[1:]) < 0) & (np.abs(x[1:]) < _DENSE_REACH)
    rows = nearest_to_0(x, np.flatnonzero(is_change), _NEAREST, _OTHERS)
    a, b, signs = x[rows], x[rows + 1], np.sign(y[rows])
    bisect(lambda points, which: probe.doubles(points)[part] * signs[which], a, b)

    is_zero = np.abs(probe.doubles(a)[part]) < np.minimum(np.abs(y[rows]), np.abs(y[rows + 1]))
    for low, high, power in zip(
        map(Fraction, a), map(Fraction, b), np.where(is_zero, 1, -1).tolist(), strict=True
    ):
        place = _refined(probe, part, low, high, power) if probe.format.is_wide else low
        yield place, "zero" if power == 1 else "pole"


def _refined(probe: Probe, part: int, low: Fraction, high: Fraction, power: int) -> Fraction:
    """Find a zero of a part, or of its inverse, between two doubles by the secant method."""

    def value_at(x: Fraction) -> Fraction:
        parts = true_parts(probe.function, Argument(x, probe.unit), probe.format.bits)
        return parts[part] ** power if parts and parts[part] else Fraction(0)

    old, new, old_value = low, high, value_at(low)
    for _ in range(_MOST_SECANT_STEPS):
        if new == old or (value := value_at(new)) == old_value:
            break
        step = value * (new - old) / (value - old_value)
        old, old_value, new = new, value, min(max(probe.rounded(new - step), low), high)
    return new


def _peaks_and_dips(probe: Probe, part: int, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    """Find the poles and zeros at which the sign does not change, by dividing brackets in three."""
    if len(x) < 5:
        return

    def heights_at(points: Doubles, power: int) -> Doubles:
        return np.asarray(np.abs(probe.doubles(points)[part]) ** power)

    windows = np.lib.stride_tricks.sliding_window_view(y, 5)
    is_plain = np.abs(np.sign(windows).sum(axis=1)) == 5
    is_plain &= np.isfinite(windows).all(axis=1) & (
        np.abs(x[2:-2]) < _EVEN_REACH * float(probe.radian)
    )
    for region, power in (("pole", 1), ("zero", -1)):
        heights = np.abs(windows) ** power
        is_sharp = heights[:, 2] > _SHARP * np.maximum(heights[:, 0], heights[:, 4])
        rows = np.flatnonzero(is_plain & is_sharp & (heights.argmax(axis=1) == 2))
        rows = nearest_to_0(x, rows + 2, _MOST_PEAKS)
        a, b = x[rows - 1], x[rows + 1]
        for _ in range(90 if len(rows) else 0):
            left, right = a + (b - a) / 3, b - (b - a) / 3
            at_left, at_right = heights_at(left, power), heights_at(right, power)
            is_left = np.isnan(at_left) | (at_left > at_right)
            a, b = np.where(is_left, a, left), np.where(is_left, right, b)
        is_bounded = heights_at(a, power) / np.abs(y[rows]) ** power < _UNBOUNDED
        yield from ((Fraction(place), region) for place in a[~is_bounded].tolist())


def _edges(probe: Probe, x: Doubles, y: Doubles) -> Iterator[Landmark]:
    """Yield the ends of the search, and where the function begins or ceases to have a value."""
    yield from (
        (end, "edge")
        for end in probe.ends
        if 0 < abs(end) < probe.format.largest / 2 and math.isfinite(to_double(end))
    )
    for row in nearest_to_0(x, np.flatnonzero(np.diff(np.isnan(y))), _MOST_EDGES):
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
    def is_before(part: int, x: Fraction) -> bool:
        parts = probe.exact(x)
        return parts is not None and not is_beyond(abs(parts[part]), limit)

    # A wide format's limit lies somewhere among the values that are 0 or infinite as doubles.
    as_double = max(to_double(limit), math.ulp(0.0))
    for part, before, far in probe.crossings(lambda sizes: is_beyond(sizes, as_double)):
        if not is_before(part, far):
            yield probe.last_where(partial(is_before, part), before, far), region
