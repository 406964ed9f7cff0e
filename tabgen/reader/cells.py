"""Read the cells of a table's columns as numbers.

The fast path takes a whole column's plain decimals at once. The rows that it leaves, such as those
with NaN or with another spelling, are read cell by cell.
"""

import contextlib
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tabgen._common.errors import FileError, quoted
from tabgen.engine.arguments import MAX_CHARACTERS
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import Format
from tabgen.reader import arrow, numerals
from tabgen.reader.options import Options
from tabgen.reader.sheet import UNSAVED_FORMULA, Block, Line
from tabgen.reader.table import Table

_WITH_THOUSANDS = re.compile(r"[+−-]?\d{1,3}(?:[,.'’\s]\d{3})+(?:[.,]\d+)?")
_PLAIN_DECIMAL = r"^[+-]?(\d+(MARK\d*)?|MARK\d+)([eEdD][+-]?\d{1,3})?$"
_PLAIN_HEX = r"^[+-]?0[xX][01](\.[\da-fA-F]{0,13})?[pP](\+?\d{1,3}|-\d{1,4})$"


class CellReader:
    """Reads some columns. The first rows settle the decimal mark, and which hold bit patterns."""

    def __init__(self, table: Table, columns: Sequence[int], options: Options) -> None:
        self._table, self._precision = table, options.precision
        self._mark = _decimal_mark(table, columns, options)
        self.bits = {
            column: max((self._pattern_bits(cell) or 0 for cell in table.cells(column)), default=0)
            for column in columns
        }

    def _pattern_bits(self, cell: object) -> int | None:
        return numerals.pattern_bits(cell, self._precision)

    def fault(self, line: Line, column: int, what: str, is_argument: bool = False) -> FileError:
        """Make the error for a cell. A line whose argument is at fault may be no row at all."""
        table = self._table
        advice = table.how_to_leave_out(line) if is_argument else ""
        return FileError(f"{table.sheet.place(line)}, {table.title(column)}: {what}{advice}")

    def real(self, line: Line, column: int, cell: Any, is_argument: bool = False) -> Numeral:
        """Read a cell, or a part of one. An empty one is NaN, as pandas and R write it."""
        if not isinstance(cell, str):
            if isinstance(cell, complex) and cell.imag:
                raise self.fault(line, column, f"{quoted(cell)} is not a real number")
            number: Numeral = cell.real
            return number
        if not cell:
            return math.nan
        if bits := self.bits[column]:
            if (pattern := numerals.parse_pattern(cell, bits, self._precision)) is None:
                cause = f"is not a bit pattern of {bits // 4} digits, as others in its column are"
                raise self.fault(line, column, f"{quoted(cell)} {cause}", is_argument)
            return pattern

        if (numeral := numerals.parse_real(cell)) is None:
            # Octave and NumPy write a real number in a complex array as 0.75+0i.
            if (parts := numerals.two_parts(cell)) and numerals.parse_real(parts[1]) == 0:
                return self.real(line, column, parts[0])
            if why := _why_unreadable(cell):
                raise self.fault(line, column, why)
            raise self.fault(line, column, f"{quoted(cell)} is not a real number", is_argument)
        if self._pattern_bits(cell):
            raise self.fault(
                line, column, f"{quoted(cell)} is a bit pattern, and those above are not"
            )
        if (mark := _mark_in(cell)) and mark != self._mark:
            cause = f"{quoted(cell)} has {mark!r}, but the file's decimal mark is {self._mark!r}"
            raise self.fault(line, column, f"{cause}; see --decimal")
        return numeral

    def plain_doubles(self, block: Block, column: int) -> NDArray[Any]:
        """Read a column on the fast path, with NaN for each cell that is not plain."""
        cells = block.columns[column]
        if isinstance(cells, np.ndarray):
            is_held = cells.dtype.char in "efdFD"
            return np.ma.filled(cells, math.nan) if is_held else np.full(block.size, math.nan)
        doubles = np.full(block.size, math.nan)
        if self.bits[column] or arrow.lengths(cells).max() > MAX_CHARACTERS:
            return doubles
        if self._mark == ".":
            with contextlib.suppress(pa.ArrowInvalid):
                return _doubles(cells)

        rows = np.flatnonzero(
            arrow.matches(cells, _PLAIN_DECIMAL.replace("MARK", f"[{self._mark}]"))
        )
        decimals = pc.replace_substring(pc.ascii_lower(arrow.take(cells, rows)), "d", "e")
        doubles[rows] = _doubles(arrow.with_points(decimals))
        if len(rows) < block.size:
            rows = np.flatnonzero(arrow.matches(cells, _PLAIN_HEX))
            doubles[rows] = list(map(float.fromhex, arrow.take(cells, rows).to_pylist()))
        return doubles

    def numbers(self, block: Block, columns: Sequence[int], form: Format) -> NDArray[Any]:
        """Read real columns as [column, row], with the precision that this format needs."""
        plain = np.array([self.plain_doubles(block, column) for column in columns], float)
        return completed(
            plain, block, form, lambda x: [self.real(x, i, x.cell(i)) for i in columns]
        )


def completed(
    plain: NDArray[np.float64], block: Block, form: Format, read: Callable[[Line], list[Numeral]]
) -> NDArray[Any]:
    """Read line by line what the fast path has left, or has rounded too coarsely for the format.

    The result is [quantity, row]: numerals, or doubles that the format rounds as it would those.
    """
    if not form.fits_a_double:
        return np.array(list(map(read, block.lines())), object).T
    is_left = np.logical_or.reduce(~np.isfinite(plain) | form.is_tie(plain))
    if is_left.any():
        rows = map(read, block.where(is_left).lines())
        plain[:, is_left] = np.array([list(map(form.double_for, row)) for row in rows]).T
    return plain


def _doubles(texts: Any) -> NDArray[np.float64]:
    return arrow.to_numpy(texts.cast(pa.float64()), np.float64)


def _why_unreadable(cell: str) -> str | None:
    """Say why a cell that is meant as a number cannot be read; None for any other."""
    if cell == UNSAVED_FORMULA:
        return "the formula has no saved value"
    if numerals.is_too_long(cell):
        return f"{quoted(cell)} is past the limit of {MAX_CHARACTERS} characters"
    if _WITH_THOUSANDS.fullmatch(cell):
        return f"{quoted(cell)} has a separator of thousands; remove it"
    return None


def _mark_in(number: str) -> str | None:
    """Give a number's decimal mark. C writes a point into `0x1.8p1` and `1.#INF` in any case."""
    if "x" in number or "X" in number or "#" in number:
        return None
    return "," if "," in number else "." if "." in number else None


def _decimal_mark(table: Table, columns: Sequence[int], options: Options) -> str:
    """Give the mark of the first number that has one, unless an option states it."""
    if options.decimal:
        return "," if options.decimal == "comma" else "."

    def marked() -> Iterator[tuple[Line, str]]:
        for line in table.sample:
            for cell in (cell for cell in map(line.cell, columns) if isinstance(cell, str)):
                parts = (
                    [cell] if numerals.parse_real(cell) is not None else numerals.two_parts(cell)
                )
                yield from ((line, part) for part in parts or () if _mark_in(part))

    line, first = next(marked(), (table.sample[0], "."))
    if "," not in first:
        return "."
    with_commas = (number for _, number in marked() if "," in number)
    if table.sheet.separator != ";" and all(map(numerals.MAY_BE_THOUSANDS.fullmatch, with_commas)):
        raise FileError(
            f"{table.sheet.place(line)}: the comma in {quoted(first)} may mark thousands; "
            "remove it, or give --decimal comma"
        )
    return ","
