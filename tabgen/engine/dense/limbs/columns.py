"""The fast path in limbs for functions with a formula: which rows it takes, in how many limbs."""

import contextlib
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.adaptive import steepest_power
from tabgen.engine.arguments import L_OVER_LAMBDA
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.cell_arrays import CellArrays, Decided, Rows
from tabgen.engine.dense.limbs.arithmetic import DIGITS, Integers
from tabgen.engine.dense.limbs.rounding import reciprocal, round_limbs
from tabgen.engine.dense.limbs.terms import LimbTerms, anchor_indices
from tabgen.engine.dense.points import Points
from tabgen.engine.functions import Function

# All of these affect speed and memory only.
# For the radius that the formulas build up, for values well below 1, and for near ties.
_SPARE_DIGITS = 18
# A product of limbs takes the square of their number, so beyond this integers are quicker.
MOST_LIMBS = 46
_LARGEST_ARGUMENT = 1e8
# A round of NumPy's calls costs as much as this many rows in batches, and so does an anchor.
FEWEST_ROWS, _FEWEST_TO_AN_ANCHOR = 200, 3
# Numbers of this many limbs in all stay in the processor's cache.
_LIMBS_AT_ONCE = 56_000
# Beside a pole or a zero, many rows are undecided. They are tried again with this many more limbs.
_MORE_LIMBS, _TRIES = 4, 3


def round_in_limbs(
    functions: Sequence[Function], points: Points, digits: int, count: int
) -> Iterator[CellArrays]:
    """Give each column as far as `count` limbs decide it.

    Raises:
        OverflowError: If a value is too large for its limbs to stay exact.
        WrongProductError: If the BLAS gives a wrong product.
    """
    terms = LimbTerms(functions, points, count)
    has_poles = any(function.has_poles for function in functions)
    inverse = reciprocal(terms.c * terms.c) if has_poles else None
    for function in functions:
        for part in parts_of(function.pole_free(terms)):
            texts, doubles = round_limbs(part, digits, inverse if function.has_poles else None)
            # A constant part has a single row.
            shape = len(points), texts.shape[1]
            yield CellArrays(np.broadcast_to(texts, shape), np.broadcast_to(doubles, len(points)))


def round_formulas(functions: Sequence[Function], points: Points, digits: int) -> Iterator[Decided]:
    """Yield pieces of rows with the cells that limbs decide."""
    if len(points) < FEWEST_ROWS:
        return
    needs, tries = _limbs_needed(functions, points, digits), np.zeros(len(points), int)
    while (count := needs.min()) <= MOST_LIMBS:
        rows = np.flatnonzero(needs == count)
        needs[rows] = np.inf
        for piece in pieces(rows, anchor_indices(points.at(rows)), int(count), FEWEST_ROWS):
            with contextlib.suppress(OverflowError):
                found = list(round_in_limbs(functions, points.at(piece), digits, int(count)))
                yield piece, found
                is_open = np.isnan([cells.doubles for cells in found]).any(axis=0)
                tries[piece] += 1
                needs[piece[is_open & (tries[piece] < _TRIES)]] = count + _MORE_LIMBS


def usual_limbs(digits: int) -> int:
    return 1 + math.ceil((max(digits, 17) + _SPARE_DIGITS) / DIGITS)


def _limbs_needed(
    functions: Sequence[Function], points: Points, digits: int
) -> NDArray[np.float64]:
    """Estimate each row's limbs: more for a small argument, which cancels; ∞ if none will do."""
    x = np.abs(points.doubles())
    with np.errstate(all="ignore"):
        small = np.maximum(0, -np.log10(x * (math.tau if points.unit == L_OVER_LAMBDA else 1)))
        extra = steepest_power(functions) * small / DIGITS
    needs = usual_limbs(digits) + _MORE_LIMBS * np.ceil((extra - 0.5) / _MORE_LIMBS)
    return np.where((x > 1e-200) & (x < _LARGEST_ARGUMENT), needs, np.inf)


def pieces(rows: Rows, anchors: Integers, count: int, fewest: int) -> list[Rows]:
    """Sort the rows by anchor, drop those that would not repay theirs, and cut them into pieces."""
    indices = anchors.astype(np.int64)
    _, places, counts = np.unique(indices, return_inverse=True, return_counts=True)
    order = np.argsort(indices, kind="stable")
    kept = rows[order[counts[places[order]] >= _FEWEST_TO_AN_ANCHOR]]
    if len(kept) < fewest:
        return []
    return np.array_split(kept, math.ceil(len(kept) * count / _LIMBS_AT_ONCE))
