"""Group failing rows into stretches of neighbouring arguments."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.vectors.arrays import Flags, Rows, in_order
from tabgen.vectors.places import is_by_an_axis

# A stretch ends where more rows than this pass in turn, or where the error jumps by this factor.
_LONGEST_GAP, _JUMP = 16, 1000
_SECTORS = 16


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
