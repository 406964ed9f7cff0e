"""The argument and the result in each row of a table."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError, quoted
from tabgen.engine.functions import Function, pair_of, pair_remark
from tabgen.engine.notation import Numeral
from tabgen.reader import arrow, numerals
from tabgen.reader.cells import CellReader
from tabgen.reader.columns import COMPLEX_ARGUMENTS, Roles
from tabgen.reader.options import Options
from tabgen.reader.sheet import Block, Line
from tabgen.reader.table import Table

_SUMMARY = r"(?i)^((grand |sub)?totals?|summe?|gesamt|mean|average):?$"


class RowReader:
    """Gives for each row the parts of its argument, and then those of its result."""

    def __init__(
        self, table: Table, roles: Roles, options: Options, function: Function | None
    ) -> None:
        self._table, self._roles, self._function = table, roles, function
        self._cells = CellReader(table, roles.arguments + roles.results, options)
        self._takes_complex = bool(function and function.takes_complex)
        self._is_complex = bool(function and function.is_complex)
        self._of_pair = self._member_of_pair()
        self._has_seen_imaginary = False

    def _member_of_pair(self) -> int | None:
        """Say which number of a cell to take, if the program printed a pair such as (Si, Ci)."""
        function, results = self._function, self._roles.results
        if not function or function.is_complex or not pair_of(function) or not results:
            return None
        texts = (cell for cell in self._table.cells(results[0]) if isinstance(cell, str))
        pairs = filter(None, map(numerals.bracketed_pair, texts))
        is_pair = any(numerals.parse_real(second) != 0 for _, second in pairs)
        return pair_of(function).index(function) if is_pair else None

    @property
    def remarks(self) -> Iterator[str]:
        if self._function and self._of_pair is not None:
            yield pair_remark(self._function)
        if self._has_seen_imaginary:
            yield "a result whose imaginary part is not 0 taken as NaN"
        if any(self._cells.bits.values()):
            yield "hexadecimal taken as IEEE bit patterns"

    def read(self, line: Line) -> list[Numeral]:
        self._compare_with_doubles(line)
        return self._argument(line) + self.result(line)

    def _argument(self, line: Line) -> list[Numeral]:
        if not (columns := self._roles.arguments):
            return []
        x = line.cell(columns[0])
        if x == "" or numerals.is_placeholder(x):
            what = "the argument is missing" if x == "" else f"{quoted(x)} is not a number"
            raise self._cells.fault(line, columns[0], what, is_argument=True)
        if self._takes_complex and line.cell(columns[-1]) == "":
            raise self._cells.fault(line, columns[-1], "the imaginary part is missing")

        real, imag = self._two_parts(line, columns, is_argument=True)
        if self._takes_complex:
            return [real, imag]
        if imag and line.cell(columns[-1]) != "":
            raise FileError(f"{self._table.sheet.place(line)}: {COMPLEX_ARGUMENTS}")
        return [real]

    def result(self, line: Line) -> list[Numeral]:
        if not (columns := self._roles.results):
            return []
        if self._is_complex:
            return self._two_parts(line, columns)
        if len(columns) == 2:
            real, imag = self._two_parts(line, columns)
            self._has_seen_imaginary |= imag != 0
            return [real if imag == 0 else math.nan]
        cell = line.cell(columns[0])
        if self._of_pair is not None and (pair := numerals.bracketed_pair(cell)):
            cell = pair[self._of_pair]
        return [self._cells.real(line, columns[0], cell)]

    def _two_parts(
        self, line: Line, columns: Sequence[int], is_argument: bool = False
    ) -> list[Numeral]:
        """Read a complex number from two columns, or from one."""
        first, last, cell = columns[0], columns[-1], line.cell(columns[0])
        if first != last:
            real, imag = cell, line.cell(last)
        elif isinstance(cell, str) and not cell.endswith(tuple("ijIJm)]")):
            real, imag = cell, 0.0 if cell else ""
        else:
            real, imag = numerals.two_parts(cell) or (cell, 0.0)
        return [
            self._cells.real(line, first, real, is_argument),
            self._cells.real(line, last, imag),
        ]

    def plain_doubles(self, block: Block) -> NDArray[np.float64]:
        """Read a block on the fast path as [part, row], with NaN in the rows that are not plain."""
        arguments = self._plain_parts(block, self._roles.arguments, self._takes_complex)
        results = self._plain_parts(block, self._roles.results, self._is_complex)
        return np.array(arguments + results, np.float64)

    def _plain_parts(self, block: Block, columns: list[int], is_complex: bool) -> list[Any]:
        """Read a number's one or two columns, and give its parts."""
        if not columns:
            return []
        found = [self._cells.plain_doubles(block, column) for column in columns]
        if len(found) == 1:
            real, imag = found[0].real, found[0].imag
        else:
            real, imag = (_if_real(each.real, each.imag) for each in found)
        return [real, imag] if is_complex else [_if_real(real, imag)]

    def _compare_with_doubles(self, line: Line) -> None:
        """Refuse digits that the doubles beside them contradict, as either may be the one meant."""
        for text_column, double_column in self._roles.doubles.items():
            digits, double = (numerals.as_real(line.cell(i)) for i in (text_column, double_column))
            if not isinstance(digits, Decimal) or not digits.is_finite():
                continue
            tolerance = max(10.0 ** (1 - len(digits.as_tuple().digits)), 1e-15)
            stored = math.nan if double is None else float(double)
            if not math.isclose(float(digits), stored, rel_tol=tolerance, abs_tol=1e-323):
                cause = f"it contradicts {self._table.title(text_column)}; see --result-column"
                raise self._cells.fault(line, double_column, cause)

    def refuse_totals(self, block: Block) -> None:
        """Refuse a row labelled as a total, whose number would pass for one more argument."""
        for column, cells in enumerate(block.columns):
            if (
                self._roles.results
                or column in self._roles.arguments
                or isinstance(cells, np.ndarray)
            ):
                continue
            for line in block.where(arrow.matches(cells, _SUMMARY)).lines():
                what = f"this row is labelled {quoted(line.cells[column])}"
                raise self._cells.fault(line, self._roles.arguments[0], what, is_argument=True)


def _if_real(real: NDArray[Any], imag: NDArray[Any]) -> NDArray[Any]:
    return np.where(imag == 0, real, math.nan)
