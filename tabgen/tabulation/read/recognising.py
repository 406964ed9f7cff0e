"""Recognise tabgen's own columns in a file that a user gives as points or as results."""

from collections.abc import Sequence
from typing import get_args

from tabgen.engine.arguments import Unit
from tabgen.engine.functions import Function
from tabgen.reader.options import OwnColumns
from tabgen.tabulation.layout import COMPLEX_ARGUMENT, DIGITS_SUFFIX, vectors_layout

OF_A_TABLE = OwnColumns(DIGITS_SUFFIX)


def of_test_vectors(function: Function) -> OwnColumns:
    """Tell the reader that a column added to the test vectors is what the user wants judged."""
    layouts = (vectors_layout((function,), unit) for unit in get_args(Unit))
    own = {column.name for layout in layouts for column in layout.columns}
    own |= {name + ending for name in COMPLEX_ARGUMENT for ending in ("", "_hex")}
    own |= {part + ending for part in function.parts for ending in (DIGITS_SUFFIX, "_ulp")}
    return OwnColumns(DIGITS_SUFFIX, f"{function.parts[0]}_residual", frozenset(own))


def is_decimal_table(names: Sequence[str]) -> bool:
    """Say whether these are the columns of a tabgen table other than the test vectors."""
    return "L" in names and "pole" in names


def is_own_vectors(function: Function, names: Sequence[str], results: Sequence[str]) -> bool:
    """Say whether the columns taken as results are the reference values of the test vectors."""
    own_columns = of_test_vectors(function)
    return own_columns.mark in names and set(results) <= own_columns.names
