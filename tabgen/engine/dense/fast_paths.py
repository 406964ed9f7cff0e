"""Choose how the cells of a table are computed. Every path gives the cells of `round_points`.

- Limbs write nearly every table: 200 rows or more, at up to about 250 digits.
- Limbs for exponential integrals do the same for Ei, E1, Shi and Chi, which have no formula.
- Batches take what limbs cannot. A product of limbs costs the square of their number, and their
  sums stop being exact in doubles at some hundred digits more. Without batches a table of 1000
  digits takes ten times as long, and a logarithmic one, whose rows share no anchors, seven times.
- The exact path, `round_points`, is slow, but decides any cell that is left.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit, parse_exact
from tabgen.engine.dense import batches
from tabgen.engine.dense.cell_arrays import CellArrays, Decided, as_arrays, empty_cells
from tabgen.engine.dense.limbs import columns as limbs
from tabgen.engine.dense.limbs import exponentials
from tabgen.engine.dense.limbs.products import WrongProductError
from tabgen.engine.dense.points import Points, of_fractions
from tabgen.engine.functions import CI, E1, EI, L_ITSELF, SHI, SI, Function, Q
from tabgen.engine.pointwise import round_points
from tabgen.engine.self_test import ANSWER_DIGITS, fault_found_by, stored_answer

Columns = Mapping[Function, list[CellArrays]]


class SelfTest(NamedTuple):
    """A small table whose every cell a fast path must decide, and give as it is stored."""

    functions: tuple[Function, ...]
    unit: Unit
    arguments: tuple[str, ...]
    # A fast path passes over a table of too few rows, so each argument is repeated.
    copies: int = 1


class FastPath(NamedTuple):
    """A quick method for some cells. It leaves the others to the exact path."""

    name: str
    takes: Callable[[Function], bool]
    # It passes over the arguments and the digits that do not suit it.
    round_rows: Callable[[Sequence[Function], Points, int], Iterable[Decided]]
    # Together these reach each of its branches.
    self_tests: tuple[SelfTest, ...]


def _has_formula(function: Function) -> bool:
    return function.formula is not None


# Its denominator is too long for 64 bits.
_LONG = "2.123456789012345678901"
# The quickest comes first.
FAST_PATHS = (
    FastPath(
        "limbs",
        _has_formula,
        limbs.round_formulas,
        (
            SelfTest((L_ITSELF, Q), L_OVER_LAMBDA, ("0.1", "0.26", "0.37"), 70),
            SelfTest((SI, CI), RADIANS, ("0.4", _LONG), 100),
        ),
    ),
    FastPath(
        "limbs for exponential integrals",
        lambda function: function.exponential_slope is not None,
        exponentials.round_exponentials,
        (
            SelfTest((EI, SHI), RADIANS, ("-300.3", "21.7"), 16),
            SelfTest((E1,), L_OVER_LAMBDA, (_LONG,), 32),
        ),
    ),
    FastPath(
        "batches",
        _has_formula,
        batches.round_in_batches,
        (
            SelfTest((Q, CI), L_OVER_LAMBDA, ("0.37",), 4),
            SelfTest((Q, CI), RADIANS, ("1e-9", _LONG, "1e9"), 2),
        ),
    ),
)


class Rounded(NamedTuple):
    columns: list[CellArrays]
    # The BLAS gave a wrong product, so some of the rows were computed without it.
    has_blas_failed: bool
    # Describes a fast path that failed its self-test, and so was not used.
    fault: str | None


def round_columns(functions: Sequence[Function], points: Points, digits: int) -> Rounded:
    """Give a column for each part of each function; its cells are empty where that is infinite."""
    columns = _empty_columns(functions, points, digits)
    has_blas_failed, fault = False, None
    for path in FAST_PATHS:
        if not any(flags.any() for flags in _open_rows(path, columns, points).values()):
            continue
        try:
            if its_fault := _fault_of(path):
                fault = its_fault
            else:
                _fill(path, columns, points, digits)
        except WrongProductError:
            has_blas_failed = True
    _fill_pointwise(columns, points, digits)
    return Rounded([cells for each in functions for cells in columns[each]], has_blas_failed, fault)


def _empty_columns(functions: Sequence[Function], points: Points, digits: int) -> Columns:
    return {each: [empty_cells(len(points), digits) for _ in each.parts] for each in functions}


@cache
def _fault_of(path: FastPath) -> str | None:
    return fault_found_by(
        lambda: all(_passes(path, test) for test in path.self_tests),
        f"the fast path for tables in {path.name}",
        passed_on=WrongProductError,
    )


def _passes(path: FastPath, test: SelfTest) -> bool:
    functions, unit, arguments, copies = test
    points = of_fractions(list(map(parse_exact, arguments)) * copies, unit)
    columns = _empty_columns(functions, points, ANSWER_DIGITS)
    _fill(path, columns, points, ANSWER_DIGITS)
    for function, parts in columns.items():
        answers = [stored_answer(function, unit, argument) for argument in arguments] * copies
        for cells, expected in zip(parts, zip(*answers, strict=True), strict=True):
            texts = tuple(bytes(text).replace(b"\0", b"").decode() for text in cells.texts)
            if texts != expected or cells.doubles.tolist() != list(map(float, expected)):
                return False
    return True


def _is_open(parts: Sequence[CellArrays]) -> NDArray[np.bool_]:
    return np.asarray(np.isnan([cells.doubles for cells in parts]).any(axis=0))


def _open_rows(
    path: FastPath, columns: Columns, points: Points
) -> dict[Function, NDArray[np.bool_]]:
    """Flag the rows that a fast path may decide for each function, which are never poles."""
    is_pole = (4 * points.tops % (2 * points.bottoms) == points.bottoms) & (points.unit != RADIANS)
    return {
        function: _is_open(parts) & ~(is_pole & function.has_poles)
        for function, parts in columns.items()
        if path.takes(function)
    }


def _fill(path: FastPath, columns: Columns, points: Points, digits: int) -> None:
    """Offer a fast path the rows that are still open, for those of its functions that have any."""
    is_open = _open_rows(path, columns, points)
    functions = [function for function, flags in is_open.items() if flags.any()]
    rows = np.flatnonzero(np.any(list(is_open.values()), axis=0))
    targets = [cells for function in functions for cells in columns[function]]
    for piece, found in path.round_rows(functions, points.at(rows), digits):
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
