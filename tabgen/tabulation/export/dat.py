"""Aligned numbers and nothing else, as Fortran, gnuplot and Octave read them."""

from collections.abc import Sequence
from typing import BinaryIO

from tabgen._errors import InputError
from tabgen._progress import Progress
from tabgen.engine.notation import shortest_text
from tabgen.engine.number_formats import FLOAT64
from tabgen.engine.rounding import scientific_fraction
from tabgen.tabulation.export.excerpt import Excerpt, Row
from tabgen.tabulation.layout import Column

# Beside its digits a number has a sign, a point and an exponent, and a space before it.
_MARGIN = 8
_NARROW = {"boolean": 5, "integer": 5}
# With no more digits than these, a CSV table does not say which double is the nearest.
_TOO_FEW_FOR_A_DOUBLE = 20


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    columns = _numeric_columns(excerpts[0])
    for other in excerpts:
        if _numeric_columns(other) != columns:
            raise InputError(
                f"a .dat file has one set of columns, and {excerpts[0].name} and {other.name} "
                "differ in theirs: export them one by one"
            )

    longest = max(digits or 0, _TOO_FEW_FOR_A_DOUBLE if digits is None else FLOAT64.digits)
    widths = [_NARROW.get(column.kind, longest + _MARGIN) for column in columns]

    def line(cells: Sequence[str]) -> str:
        return " ".join(map(str.rjust, cells, widths)) + "\n"

    file.write(("#" + line([column.name for column in columns])[1:]).encode())
    for excerpt in excerpts:
        for rows in excerpt.batches(progress):
            lines = (line([_cell(excerpt, row, each, digits) for each in columns]) for row in rows)
            file.write("".join(lines).encode())


def _numeric_columns(excerpt: Excerpt) -> list[Column]:
    return [column for column in excerpt.columns if column.kind != "string"]


def _cell(excerpt: Excerpt, row: Row, column: Column, digits: int | None) -> str:
    name, layout = column.name, excerpt.layout
    if column.kind == "boolean":
        return "1" if excerpt.is_pole(row) else "0"
    if (double := row.double(name)) is None:
        return "NaN"
    if column.kind == "integer":
        return str(int(double))

    if name in layout.rounded_names:
        if digits is not None:
            return excerpt.shortened(row, name, digits) or "NaN"
        if not excerpt.table.is_parquet and excerpt.most_digits <= _TOO_FEW_FOR_A_DOUBLE:
            return row.text(name) or "NaN"
        return f"{double:.16e}"

    if digits is None or (column.kind == "double" and name != layout.argument):
        return shortest_text(double)
    if name == layout.argument and (layout.has_ratio or layout.is_vectors):
        # No short decimal is exact, and a wider type than a double needs all these digits.
        return scientific_fraction(row.argument, max(digits, FLOAT64.digits))
    return row.text(name) or "NaN"
