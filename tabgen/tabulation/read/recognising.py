"""Recognise tabgen's own columns in a file that a user gives as points or as results."""

from collections.abc import Sequence
from typing import get_args

from tabgen.engine.arguments import Unit
from tabgen.engine.functions import Function
from tabgen.reader.options import Hints
from tabgen.tabulation.layout import COMPLEX_ARGUMENT, DIGITS_SUFFIX, vectors_layout

POINTS_HINTS = Hints(DIGITS_SUFFIX)


def results_hints(function: Function) -> Hints:
    """Tell the reader that a column added to the test vectors is what the user wants judged."""
    layouts = (vectors_layout((function,), unit) for unit in get_args(Unit))
    own = {column.name for layout in layouts for column in layout.columns}
    own |= {name + ending for name in COMPLEX_ARGUMENT for ending in ("", "_hex")}
    own |= {part + ending for part in function.parts for ending in (DIGITS_SUFFIX, "_ulp")}
    return Hints(DIGITS_SUFFIX, f"{function.parts[0]}_residual", frozenset(own))


def is_decimal_table(names: Sequence[str]) -> bool:
    """Say whether these are the columns of a tabgen table other than the test vectors."""
    return "L" in names and "pole" in names


def is_own_vectors(function: Function, names: Sequence[str], results: Sequence[str]) -> bool:
    """Say whether the columns taken as results are the reference values of the test vectors."""
    hints = results_hints(function)
    return hints.mark in names and set(results) <= hints.own
