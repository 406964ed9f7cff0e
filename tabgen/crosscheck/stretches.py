"""Which arguments are neighbours, and the stretches that failing rows form."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.rows import Flags, Rows, as_doubles
from tabgen.tabulation.vectors.complex_plane import is_by_an_axis

# A stretch ends where more rows than this pass in turn, or where the error jumps by this factor.
_LONGEST_GAP, _JUMP = 16, 1000
_SECTORS = 16


class Lines(NamedTuple):
    """The rows in an order in which neighbours follow each other."""

    order: Rows
    # The line that each of those is on. All real arguments are on one.
    line: NDArray[np.int64]


def lines_of(x: NDArray[Any]) -> Lines:
    """Order real arguments by value, and complex ones by |z| within each direction.

    A direction is a sixteenth of the circle, or one side of a half axis.
    """
    if x.dtype == complex:
        with np.errstate(invalid="ignore"):
            sector = np.nan_to_num(np.angle(x) / math.tau * _SECTORS // 1).astype(np.int64)
        quadrant = 2 * np.signbit(x.real) + np.signbit(x.imag)
        half_axis_side = _SECTORS + 2 * quadrant + (np.abs(x.real) > np.abs(x.imag))
        line = np.where(is_by_an_axis(x), half_axis_side, sector)
        order = np.lexsort((as_doubles(x), line))
        return Lines(order, line[order])

    if x.dtype == object:
        order = np.array(sorted(range(len(x)), key=lambda i: (x[i] != x[i], x[i])), np.intp)
    else:
        order = np.argsort(x, kind="stable")
    return Lines(order, np.zeros(len(x), np.int64))


def _rings_of(z: NDArray[Any]) -> Lines:
    """Order complex arguments by their angle, within rings that have equally many rows.

    Each argument by an axis is a line of its own, as code treats the axes apart.
    """
    rank = np.argsort(np.argsort(as_doubles(z), kind="stable")).astype(np.int64)
    line = np.where(is_by_an_axis(z), -1 - rank, rank // (2 * math.isqrt(len(z)) + 1))
    order = np.lexsort((np.angle(z), line))
    return Lines(order, line[order])


def worst_nearby(x: NDArray[Any], errors: Doubles, reach: int) -> Doubles:
    """Give the greatest error [measure, row] of each row and `reach` rows on either side.

    In the plane, that is both outwards and around 0. A row without a number counts as 0.
    """
    worst = _worst_along(lines_of(x), errors, reach)
    if x.dtype == complex:
        worst = np.maximum(worst, _worst_along(_rings_of(x), errors, reach))
    return worst


def _worst_along(lines: Lines, errors: Doubles, reach: int) -> Doubles:
    ordered = np.nan_to_num(errors[:, lines.order])
    worst = ordered.copy()
    for shift in range(1, reach + 1):
        is_same_line = lines.line[shift:] == lines.line[:-shift]
        np.maximum(worst[:, shift:], ordered[:, :-shift] * is_same_line, out=worst[:, shift:])
        np.maximum(worst[:, :-shift], ordered[:, shift:] * is_same_line, out=worst[:, :-shift])
    by_row = np.empty_like(worst)
    by_row[:, lines.order] = worst
    return by_row


def stretches_of(x: NDArray[Any], is_flagged: Flags, errors: Doubles) -> Iterator[Rows]:
    """Yield the flagged rows of each stretch, in order. A row without a number has a NaN error."""
    if not is_flagged.any():
        return
    order, line = lines_of(x)
    places = np.flatnonzero(is_flagged[order])
    rows = order[places]
    logs = np.log(np.maximum(errors[rows], 1))
    is_break = (np.diff(places) > _LONGEST_GAP + 1) | (np.diff(line[places]) != 0)
    is_break |= (np.abs(np.diff(logs)) > math.log(_JUMP)) | np.diff(np.isnan(logs))
    for first, stop in pairwise([0, *np.flatnonzero(is_break) + 1, len(rows)]):
        yield rows[first:stop]
