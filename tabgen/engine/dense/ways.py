"""Choose how the cells of a table are computed. Every way gives the cells of `round_points`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.dense import batches
from tabgen.engine.dense.cell_arrays import CellArrays, Decided, as_arrays, empty_cells
from tabgen.engine.dense.limbs import columns as limbs
from tabgen.engine.dense.limbs import exponentials
from tabgen.engine.dense.limbs.products import WrongProductError
from tabgen.engine.dense.points import Points
from tabgen.engine.functions import Function
from tabgen.engine.pointwise import round_points

Columns = Mapping[Function, list[CellArrays]]


class Way(NamedTuple):
    """A quicker means to some cells than the pointwise enclosure."""

    takes: Callable[[Function], bool]
    # It passes over the arguments and the digits that do not suit it.
    decide: Callable[[Sequence[Function], Points, int], Iterable[Decided]]


def _has_formula(function: Function) -> bool:
    return function.formula is not None


# The quickest comes first.
WAYS = (
    Way(_has_formula, limbs.round_formulas),
    Way(lambda function: function.exponential_slope is not None, exponentials.round_exponentials),
    Way(_has_formula, batches.round_in_batches),
)


class Rounded(NamedTuple):
    columns: list[CellArrays]
    # The BLAS gave a wrong product, so some of the rows were computed without it.
    has_blas_failed: bool


def round_columns(functions: Sequence[Function], points: Points, digits: int) -> Rounded:
    """Give a column for each part of each function; its cells are empty where that is infinite."""
    columns = {each: [empty_cells(len(points), digits) for _ in each.parts] for each in functions}
    has_blas_failed = False
    for way in WAYS:
        try:
            _fill(way, columns, points, digits)
        except WrongProductError:
            has_blas_failed = True
    _fill_pointwise(columns, points, digits)
    return Rounded([cells for each in functions for cells in columns[each]], has_blas_failed)


def _is_open(parts: Sequence[CellArrays]) -> NDArray[np.bool_]:
    return np.asarray(np.isnan([cells.doubles for cells in parts]).any(axis=0))


def _fill(way: Way, columns: Columns, points: Points, digits: int) -> None:
    """Offer a way the rows that are still open, for those of its functions that have any."""
    is_open = {each: _is_open(parts) for each, parts in columns.items() if way.takes(each)}
    if functions := [function for function, flags in is_open.items() if flags.any()]:
        rows = np.flatnonzero(np.any(list(is_open.values()), axis=0))
        targets = [cells for function in functions for cells in columns[function]]
        for piece, found in way.decide(functions, points.at(rows), digits):
            for target, cells in zip(targets, found, strict=True):
                target.put(rows[piece], cells)


def _fill_pointwise(columns: Columns, points: Points, digits: int) -> None:
    """Decide each open cell by itself. Functions that are open in one row share their terms."""
    needed: dict[int, list[Function]] = defaultdict(list)
    for function, parts in columns.items():
        for row in np.flatnonzero(_is_open(parts)).tolist():
            needed[row].append(function)
    alike: dict[tuple[Function, ...], list[int]] = defaultdict(list)
    for row, its_functions in needed.items():
        alike[tuple(its_functions)].append(row)

    for functions, rows in alike.items():
        exact = round_points(functions, points.at(rows).fractions(), points.unit, digits)
        targets = (cells for function in functions for cells in columns[function])
        for target, cells in zip(targets, exact, strict=True):
            target.put(np.array(rows), as_arrays(cells, digits))
