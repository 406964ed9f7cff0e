"""Choose the rows that a report shows: its worst cases, and the stretches that fail."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.crosscheck.verdict import Verdict, meets
from tabgen.engine.number_formats import FLOAT64
from tabgen.vectors.arrays import Flags, Rows, in_order
from tabgen.vectors.places import is_by_an_axis

EXAMPLES = 5
# Arguments this close, relatively, show one and the same fault.
_NEIGHBOURHOOD = 1e-3
_CANDIDATES = 20_000
# A stretch ends where more rows than this pass in turn, or where the error jumps by this factor.
_LONGEST_GAP, _JUMP = 16, 1000
_SECTORS = 16


def ranking(verdict: Verdict) -> tuple[Doubles, Flags]:
    """Give the errors [measure, row] by which rows are ranked, and flag those that fail."""
    errors, limits = verdict.errors, verdict.limits
    is_weighted = limits is not None and limits.weighted_ulp is not None
    is_bad = np.broadcast_to(verdict.has_failed, errors.ulps.shape)
    if limits and not verdict.comparison:
        is_bad = is_bad & ~meets(limits, errors, verdict.run.signature.format)
    return np.nan_to_num(errors.weighted_ulps if is_weighted else errors.ulps), is_bad


def worst_rows(verdict: Verdict, measure: int) -> list[int]:
    """Choose the worst row of each failing region, and then the worst others that lie apart.

    By default there are five, or one for each failing region if that is more.
    """
    results, count = verdict.run.results, verdict.options.worst
    ulps, is_bad = (each[measure] for each in ranking(verdict))
    shown = ulps > 0
    if (shown & is_bad).any():
        # Where some rows fail, those that pass are of no interest.
        shown &= is_bad

    regions = results.by_region(shown & is_bad)
    leaders = [int(np.argmax(np.where(flags, ulps, -1))) for _, flags in regions]
    leaders.sort(key=lambda row: -ulps[row])
    if count is None:
        count = max(EXAMPLES, len(leaders))

    others = np.flatnonzero(shown)
    if len(others) > _CANDIDATES:
        others = others[np.argpartition(-ulps[others], _CANDIDATES)[:_CANDIDATES]]
    others = others[np.argsort(-ulps[others], kind="stable")]
    chosen = _apart(results.x, [*leaders, *others.tolist()], len(leaders), count)
    return sorted(chosen, key=lambda row: -ulps[row])


def _apart(arguments: NDArray[Any], rows: Sequence[int], kept: int, count: int) -> list[int]:
    """Keep the first `kept` rows, and then only rows that are not next to one already kept."""
    chosen: dict[int, complex] = {}
    for position, row in enumerate(rows):
        if len(chosen) >= count:
            break
        x = arguments.item(row)
        x = x if isinstance(x, complex) else float(FLOAT64.nearest(x))
        is_near = (cmath.isclose(x, other, rel_tol=_NEIGHBOURHOOD) for other in chosen.values())
        if position < kept or not any(is_near):
            chosen[row] = x
    return list(chosen)


def stretches_of(x: NDArray[Any], is_flagged: Flags, errors: Doubles) -> Iterator[Rows]:
    """Yield the flagged rows of each stretch, in order. A row without a number has a NaN error."""
    if not is_flagged.any():
        return
    order, directions = in_order(x), _directions(x)
    order = order[np.argsort(directions[order], kind="stable")]
    places = np.flatnonzero(is_flagged[order])
    rows = order[places]
    logs = np.log(np.maximum(errors[rows], 1))
    is_break = (np.diff(places) > _LONGEST_GAP + 1) | (np.diff(directions[rows]) != 0)
    is_break |= (np.abs(np.diff(logs)) > math.log(_JUMP)) | np.diff(np.isnan(logs))
    for first, stop in pairwise([0, *np.flatnonzero(is_break) + 1, len(rows)]):
        yield rows[first:stop]


def _directions(x: NDArray[Any]) -> NDArray[np.int64]:
    """Number each sixteenth of the circle, and each side of a half axis. Real arguments get 0."""
    if x.dtype != complex:
        return np.zeros(len(x), np.int64)
    with np.errstate(invalid="ignore"):
        sector = np.nan_to_num(np.angle(x) / math.tau * _SECTORS // 1).astype(np.int64)
    quadrant = 2 * np.signbit(x.real) + np.signbit(x.imag)
    half_axis_side = _SECTORS + 2 * quadrant + (np.abs(x.real) > np.abs(x.imag))
    return np.asarray(np.where(is_by_an_axis(x), half_axis_side, sector))
