"""Aligned numbers and nothing else, as Fortran, gnuplot and Octave read them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import BinaryIO

from tabgen._common.progress import Progress
from tabgen.engine.functions import Function, errata_of
from tabgen.engine.notation import shortest_text
from tabgen.engine.number_formats import FLOAT64, to_double
from tabgen.engine.rounding import scientific_fraction
from tabgen.exporting.excerpt import Excerpt, Row, unshared_columns
from tabgen.exporting.side_by_side import SideBySide
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.layout import NO_VALUE, Column

# Beside its digits a number has a sign, a point and an exponent, and a space before it.
_MARGIN = 8
_NARROW = {"boolean": 5, "integer": 5}
# The width of a column of doubles allows for this many digits.
_DOUBLE_DIGITS = 20
_OFFSET_WIDTH = 12
_NEAR_A_POLE = "G and Q cannot be interpolated near a pole; use `tabgen export lookup` there."


def notes_on(functions: Sequence[Function]) -> list[str]:
    """Give what a reader of these functions should know. The file has no place for it."""
    has_poles = any(function.has_poles for function in functions)
    return [*errata_of(functions), *([_NEAR_A_POLE] if has_poles else [])]


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    left_out = unshared_columns(excerpts)
    columns = [
        each for each in excerpts[0].columns if each.kind != "string" and each.name not in left_out
    ]
    longest = _DOUBLE_DIGITS if digits is None else max(digits, FLOAT64.digits)
    widths = {column.name: _NARROW.get(column.kind, longest + _MARGIN) for column in columns}

    # No decimal is exactly an argument such as 1/3, so two integers at the end of the line give it.
    has_ratio = any(excerpt.layout.has_ratio for excerpt in excerpts)
    if has_ratio:
        widths |= {name: len(name) for name in ("numerator", "denominator")}

    def line(excerpt: Excerpt, row: Row) -> str:
        cells = [_cell(excerpt, row, each, digits) for each in columns]
        if has_ratio:
            cells += map(str, row.argument.as_integer_ratio())
        return " ".join(map(str.rjust, cells, widths.values())) + "\n"

    file.write(_header(" ".join(map(str.rjust, widths, widths.values()))).encode())
    for excerpt in excerpts:
        for rows in excerpt.batches(progress):
            file.write("".join(line(excerpt, row) for row in rows).encode())


def write_side_by_side(
    table: SideBySide, digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    longest = _DOUBLE_DIGITS if digits is None else max(digits, FLOAT64.digits)

    def aligned(offset: str, pole: str, values: Iterable[str]) -> str:
        numbers = (value.rjust(longest + _MARGIN) for value in values)
        return " ".join([offset.rjust(_OFFSET_WIDTH), pole.rjust(_NARROW["boolean"]), *numbers])

    names = aligned("offset", "pole", (column.name for column in table.columns))
    file.write(_header(names).encode())
    for row in table.rows(progress):
        values = (_value(c.excerpt, row.by_period[c.n], c.part, digits) for c in table.columns)
        line = aligned(exact_text(row.offset), "1" if table.is_pole(row) else "0", values)
        file.write(f"{line}\n".encode())


def _header(names: str) -> str:
    """Make a comment of the aligned names. The # touches the first, so that it is no column."""
    first, _, others = names.lstrip().partition(" ")
    return f"#{first}".ljust(len(names) - len(others) - 1) + f" {others}\n"


def _cell(excerpt: Excerpt, row: Row, column: Column, digits: int | None) -> str:
    name, layout = column.name, excerpt.layout
    if column.kind == "boolean":
        return "1" if excerpt.is_pole(row) else "0"
    if (text := row.text(name)) is None:
        return NO_VALUE
    if column.kind == "integer":
        return str(int(float(text)))

    if name in layout.rounded_names:
        return _value(excerpt, row, name, digits)

    if name == layout.argument and layout.is_vectors and digits is not None:
        # These digits may be read into any type, so only the double's whole decimal will do.
        return exact_text(row.argument)
    if name == layout.argument and layout.has_ratio:
        if digits is None:
            return shortest_text(to_double(row.argument))
        return scientific_fraction(row.argument, max(digits, FLOAT64.digits))
    if column.kind == "double":
        return shortest_text(float(row.argument if name == layout.argument else text))
    # The argument or the offset, which is exact.
    return text


def _value(excerpt: Excerpt, row: Row, name: str, digits: int | None) -> str:
    if (text := row.text(name)) is None:
        return NO_VALUE
    if digits is not None:
        return excerpt.shortened(row, name, digits) or NO_VALUE
    if not excerpt.has_doubles:
        return text
    if _is_beyond_the_doubles(text):
        # These digits read back as the same infinity or 0, and as the value in a wider type.
        return excerpt.shortened(row, name, FLOAT64.digits) or text
    return f"{excerpt.double(row, name):.16e}"


def _is_beyond_the_doubles(text: str) -> bool:
    return "e" in text and abs(float(text)) in (0, math.inf) and Decimal(text) != 0
