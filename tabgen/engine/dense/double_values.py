"""A function's values at many doubles, as double-double balls, wherever that is quick."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.engine.arguments import Unit
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.anchors import ANCHORS_PER_UNIT
from tabgen.engine.dense.double_double import DoubleBalls
from tabgen.engine.dense.double_terms import DoubleTables, DoubleTerms
from tabgen.engine.functions import Function

# Above this, no error term of a formula underflows.
_SMALLEST = 2.0**-100
# These three affect speed only. An anchor costs more than a point on its own does, and so does
# a round of NumPy's calls.
_FARTHEST_ANCHOR = 1 << 16
_FEWEST_TO_AN_ANCHOR = 4
FEWEST_POINTS = 48
# Small enough to stay in the processor's cache.
_PIECE = 4096


def enclose_doubles(
    function: Function, x: Doubles, unit: Unit
) -> Iterator[tuple[NDArray[np.intp], tuple[DoubleBalls, ...]]]:
    """Yield groups of rows of `x` with the function's parts there. Rows out of reach are left out.

    `x` is within the function's domain, or not finite. On a pole a radius is infinite or NaN.
    """
    rows = _rows_worth_it(x, unit)
    if len(rows) < FEWEST_POINTS or function.formula is None:
        return
    tables = DoubleTables(x[rows], unit)
    for first in range(0, len(rows), _PIECE):
        piece = rows[first : first + _PIECE]
        with np.errstate(all="ignore"):
            parts = parts_of(function.evaluate(DoubleTerms(x[piece], tables)))
        yield piece, tuple(_for_every_row(part, len(piece)) for part in parts)


def _for_every_row(part: DoubleBalls, rows: int) -> DoubleBalls:
    """Repeat a constant part, such as that of M_asym, which a formula gives as a single number."""
    return DoubleBalls(*(np.broadcast_to(x, rows) for x in (part.high, part.low, part.radius)))


def _rows_worth_it(x: Doubles, unit: Unit) -> NDArray[np.intp]:
    per_unit, size = ANCHORS_PER_UNIT[unit], np.abs(x)
    rows = np.flatnonzero((size >= _SMALLEST) & (size <= _FARTHEST_ANCHOR / per_unit))
    index = np.rint(x[rows] * per_unit).astype(np.intp)
    index -= index.min(initial=0)
    return rows[np.bincount(index)[index] >= _FEWEST_TO_AN_ANCHOR]
