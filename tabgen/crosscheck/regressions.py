"""Hold each row to a baseline's rows around it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.baseline import RowBaseline
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.regions import find_regions
from tabgen.crosscheck.rows import REGIONS, SPECIAL, Flags, Results, Rows, places_among
from tabgen.crosscheck.selection import wanted_rows
from tabgen.crosscheck.sources import Run
from tabgen.crosscheck.stretches import worst_nearby
from tabgen.tabulation.vectors.complex_plane import is_by_an_axis

# Rounding errors scatter, so a row may be this many times as bad as the worst of its neighbours,
# of which it has so many on either side. The trials in the manual show that both suffice.
_SCATTER, _SCATTER_IN_THE_PLANE, _NEIGHBOURS = 4, 8, 8
# Beside a zero the plain error scatters far more, with the distance from that zero.
_PLAIN_SCATTER = 1000


class RowsCompared(NamedTuple):
    # For each row, its place in the baseline, or −1.
    places: Rows
    is_worse: Flags
    is_better: Flags
    # The baseline's rows that are wanted and were not given.
    missing: Rows


class _RowErrors(NamedTuple):
    """[measure, row], with NaN where a row has no number."""

    plain: Doubles
    weighted: Doubles

    def at(self, rows: Rows) -> "_RowErrors":
        return _RowErrors(self.plain[:, rows], self.weighted[:, rows])

    def allowance(self, x: NDArray[Any]) -> "_Allowance":
        """Give the greatest errors that are no worse than these, at their arguments x."""
        plain, weighted = np.split(worst_nearby(x, np.vstack(self), _NEIGHBOURS), 2)
        is_complex = x.dtype == complex
        with np.errstate(over="ignore"):
            norm = np.zeros(weighted.shape)
            if is_complex:
                norm[:2] = np.where((weighted[:2] > 1) & ~is_by_an_axis(x), 2 * weighted[2], 0)
            scatter = _SCATTER_IN_THE_PLANE if is_complex else _SCATTER
            return _Allowance(
                _PLAIN_SCATTER * np.maximum(plain, 1), np.maximum(scatter * weighted, 1), norm
            )

    def are_within(self, allowed: "_Allowance") -> Flags:
        is_met = (self.weighted <= allowed.weighted) | (self.weighted[-1] <= allowed.norm)
        return np.asarray(is_met & (self.plain <= allowed.plain))


class _Allowance(NamedTuple):
    """[measure, row]"""

    plain: Doubles
    weighted: Doubles
    # In complex arithmetic the smaller part gets the rounding errors of the larger one. So off the
    # axes, a part that was not accurate on its own is excused while the norm's error is below this.
    norm: Doubles

    def at(self, rows: Rows) -> "_Allowance":
        return _Allowance._make(each[:, rows] for each in self)


def compare_rows(
    baseline: RowBaseline, results: Run, errors: Measurements, measures: slice
) -> RowsCompared:
    """Compare the rows whose arguments the baseline has, in these measures."""
    samples = results.samples
    places = _places_in(baseline, samples)
    rows = np.flatnonzero(places >= 0)
    known = _RowErrors(baseline.ulps, baseline.weighted_ulps)
    before, now = known.at(places[rows]), _RowErrors(*errors.for_a_baseline()).at(rows)
    had_number, has_number = ~np.isnan(before.plain), ~np.isnan(now.plain)

    is_within = now.are_within(known.allowance(baseline.x).at(places[rows]))
    # Where the result was infinite, no row nearby may show how good a repair can be. So a number
    # counts as the right one if half its digits are.
    is_right = is_within | (now.weighted <= 2.0 ** (results.signature.format.bits / 2))
    infinities = baseline.infinities[:, places[rows]]
    was_infinite = _with_norm(infinities != 0)
    is_same_infinity = ~_with_norm(
        (infinities != 0) & (_infinities(samples)[:, rows] != infinities)
    )
    is_worse = np.where(had_number, ~is_within, was_infinite & ~is_same_infinity & ~is_right)
    is_better = has_number & ~before.are_within(now.allowance(samples.x[rows]))

    flags = np.zeros((2, len(places)), bool)
    flags[:, rows] = is_worse[measures].any(axis=0), is_better[measures].any(axis=0)
    return RowsCompared(places, flags[0], flags[1] & ~flags[0], _missing(baseline, results))


def _places_in(baseline: RowBaseline, samples: Results) -> Rows:
    """Find each row in the baseline. A zero may be there twice, once as a special argument."""
    places = places_among(samples.x, baseline.x)
    special = REGIONS.index(SPECIAL)
    for row in np.flatnonzero((places >= 0) & (samples.x == 0)):
        same = np.flatnonzero(baseline.x == 0)
        same = same[places_among(baseline.x[same], samples.x[row : row + 1]) >= 0]
        is_alike = (baseline.regions[same] == special) == (samples.regions[row] == special)
        places[row] = same[is_alike.argmax()]
    return places


def _with_norm(by_part: Flags) -> Flags:
    """Turn flags of the parts into flags of the measures: the norm has that of either part."""
    return by_part if len(by_part) == 1 else np.vstack([by_part, by_part.any(axis=0)])


def _infinities(samples: Results) -> Doubles:
    """Give ±1 for each part of a result that is ±∞, and else 0."""
    return np.asarray((samples.got == np.inf).astype(float) - (samples.got == -np.inf))


def _missing(baseline: RowBaseline, results: Run) -> Rows:
    if not results.file:
        # Code has been called at them all.
        return np.empty(0, np.intp)
    given = results.omissions
    absent = np.flatnonzero(places_among(baseline.x, given.x) < 0)
    x, regions = baseline.x[absent], baseline.regions[absent]
    # The baseline has the region of a row's value, and an option may name that of its argument.
    wanted = [
        wanted_rows(results.signature, x, each, given.selection)[0]
        for each in (regions, find_regions(results.signature, x))
    ]
    return np.asarray(absent[wanted[0] & wanted[1]])
