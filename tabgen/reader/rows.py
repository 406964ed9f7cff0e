"""The numbers in the chosen columns: cell by cell, or a whole block at once where that is plain."""

import contextlib
import math
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tabgen._errors import FileError, counted, quoted
from tabgen.engine.arguments import MAX_CHARACTERS
from tabgen.engine.functions import Function, pair_of, pair_remark
from tabgen.engine.notation import Numeral
from tabgen.reader import numerals
from tabgen.reader.account import COMMENT, HEADER
from tabgen.reader.columns import COMPLEX_ARGUMENTS, Roles
from tabgen.reader.header import Heading
from tabgen.reader.options import Options
from tabgen.reader.sheet import SPACES, UNSAVED_FORMULA, Block, Line

_WITH_THOUSANDS = re.compile(r"[+−-]?\d{1,3}(?:[,.'’\s]\d{3})+(?:[.,]\d+)?")
_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|summe?|gesamt|mean|average):?", re.I)
_PLAIN_DECIMAL = r"^[+-]?(\d{1,400}(MARK\d{0,400})?|MARK\d{1,400})([eE][+-]?\d{1,3})?$"
_PLAIN_HEX = r"^[+-]?0[xX][01](\.[\da-fA-F]{0,13})?[pP][+-]?\d{1,4}$"


class RowReader:
    """Gives for each row its argument and then the parts of its result, if one is wanted."""

    def __init__(
        self, heading: Heading, roles: Roles, options: Options, function: Function | None
    ) -> None:
        self._heading, self._sheet, self._roles = heading, heading.sheet, roles
        self._function, self._options = function, options
        self._used = [roles.argument, *roles.results]
        self._marks = _DecimalMarks(heading, options)
        self._bits = {
            i: numerals.pattern_bits(heading.cells(i), options.precision)
            for i in (*self._used, roles.imaginary or roles.argument)
        }
        self._is_split = bool(function and 0 < len(roles.results) < len(function.parts))
        self._is_real_in_parts = bool(function and len(roles.results) > len(function.parts))
        self._has_seen_imaginary = False
        self._of_pair = self._member_of_pair()

    def _member_of_pair(self) -> int | None:
        """Say which number of a cell to take, if the program printed a pair such as (Si, Ci)."""
        if not self._function or self._function.is_complex or not pair_of(self._function):
            return None
        if not self._roles.results:
            return None
        cells = self._heading.cells(self._roles.results[0])
        pairs = [numerals.bracketed_pair(cell) for cell in cells if isinstance(cell, str)]
        is_pair = any(pair and numerals.parse_real(pair[1]) != 0 for pair in pairs)
        return pair_of(self._function).index(self._function) if is_pair else None

    @property
    def remarks(self) -> Iterator[str]:
        if self._function and self._of_pair is not None:
            yield pair_remark(self._function)
        if self._has_seen_imaginary:
            yield "a result whose imaginary part is not 0 taken as NaN"
        if any(self._bits.values()):
            yield "hexadecimal taken as IEEE bit patterns"

    def rows(self, lines: Iterable[Line]) -> Iterator[tuple[Line, list[Numeral]]]:
        """Read these lines' numbers. An empty result is NaN, as pandas and R write it."""
        header = self._heading.line
        for line in lines:
            if line.is_comment or (header and line.cells == header.cells):
                self._sheet.account.leave_out(COMMENT if line.is_comment else HEADER)
                continue
            self._check_width(line)
            if not self._roles.results and line.number > self._heading.rows[0].number:
                self._refuse_total(line)

            x, *results = (line.cells[i] if i < len(line.cells) else "" for i in self._used)
            self._compare_with_doubles(line)
            row = [self._real(line, *each) for each in self._argument_cells(line, x)]
            for column, cell in zip(self._roles.results, results, strict=True):
                row += (self._real(line, column, part) for part in self._parts(cell))
            yield line, self._as_real(row) if self._is_real_in_parts else row

    def _argument_cells(self, line: Line, x: Any) -> list[tuple[int, Any]]:
        """Give the column and the cell of the argument, or of its two parts if it is complex."""
        argument, column = self._roles.argument, self._roles.imaginary
        if self._options.holds == "results":
            return []
        if x == "" or numerals.is_placeholder(x):
            what = "the argument is missing" if x == "" else f"{quoted(x)} is not a number"
            raise self._fault(line, argument, what)

        if column is not None:
            real, imag = x, line.cells[column] if column < len(line.cells) else ""
        elif isinstance(x, complex) or (isinstance(x, str) and x[-1] in "ijIm)]"):
            real, imag = numerals.two_parts(x) or (x, "0")
        else:
            real, imag = x, 0.0
        if self._function and self._function.takes_complex:
            if imag == "":
                raise self._fault(line, argument, "the imaginary part is missing")
            return [(argument, real), (argument if column is None else column, imag)]
        if numerals.as_real(imag):
            raise FileError(f"{self._sheet.place(line)}: {COMPLEX_ARGUMENTS}")
        return [(argument, x)]

    def _compare_with_doubles(self, line: Line) -> None:
        """Refuse digits that the doubles beside them contradict, as either may be the one meant."""
        for pair in self._roles.doubles.items():
            cells = (line.cells[column] if column < len(line.cells) else "" for column in pair)
            digits, double = map(numerals.as_real, cells)
            if not isinstance(digits, Decimal) or not digits.is_finite():
                continue
            tolerance = max(10.0 ** (1 - len(digits.as_tuple().digits)), 1e-15)
            stored = math.nan if double is None else float(double)
            if not math.isclose(float(digits), stored, rel_tol=tolerance, abs_tol=1e-323):
                cause = f"it contradicts {self._heading.title(pair[0])}; see --result-column"
                raise self._cell_fault(line, pair[1], cause)

    def _as_real(self, row: list[Numeral]) -> list[Numeral]:
        *x, real, imag = row
        if imag == 0:
            return [*x, real]
        self._has_seen_imaginary = True
        return [*x, math.nan]

    def _refuse_total(self, line: Line) -> None:
        """Refuse a row labelled as a total, whose number would pass for one more argument."""
        if label := next(filter(_SUMMARY.fullmatch, map(str, line.cells)), None):
            raise self._fault(line, self._roles.argument, f"this row is labelled {quoted(label)}")

    def _parts(self, cell: Any) -> tuple[Any, ...]:
        if self._is_split:
            return numerals.two_parts(cell) or (cell, "" if cell == "" else "0")
        if self._of_pair is not None and (pair := numerals.bracketed_pair(cell)):
            return (pair[self._of_pair],)
        return (cell,)

    def _real(self, line: Line, column: int, cell: Any) -> Numeral:
        if cell == "":
            return math.nan
        if cell == UNSAVED_FORMULA:
            raise self._cell_fault(line, column, "the formula has no saved value")
        if numerals.is_too_long(cell):
            limit = f"the limit of {MAX_CHARACTERS} characters"
            raise self._cell_fault(line, column, f"{quoted(cell)} is past {limit}")

        numeral: Numeral | None
        if bits := self._bits.get(column):
            numeral = numerals.parse_pattern(cell, bits, self._options.precision)
        elif (numeral := numerals.as_real(cell)) is None and (pair := numerals.two_parts(cell)):
            # Octave and NumPy write a real number in a complex array as 0.75+0i.
            cell = pair[0] if numerals.as_real(pair[1]) == 0 else cell
            numeral = numerals.as_real(cell)

        if numeral is None and isinstance(cell, str) and _WITH_THOUSANDS.fullmatch(cell):
            cause = f"{quoted(cell)} has a separator of thousands; remove it"
            raise self._cell_fault(line, column, cause)
        if numeral is None:
            kind = "a bit pattern, as those above are" if bits else "a real number"
            raise self._fault(line, column, f"{quoted(cell)} is not {kind}")
        self._marks.note(line, cell)
        return numeral

    def _fault(self, line: Line, column: int, what: str) -> FileError:
        advice = self._advice(line) if column == self._roles.argument else ""
        return self._cell_fault(line, column, what + advice)

    def _cell_fault(self, line: Line, column: int, what: str) -> FileError:
        return FileError(f"{self._sheet.place(line)}, {self._heading.title(column)}: {what}")

    def _advice(self, line: Line) -> str:
        """Say how to leave out a line that may be no row at all."""
        if self._sheet.names is not None and self._sheet.counted_in != "line":
            return ""
        if line.number > self._heading.rows[0].number:
            lines = f"{self._options.lines.start}:{line.number - 1}"
            return f"; if the data end before it, give --lines {lines}"
        if self._heading.names:
            return ""
        return f"; if the data begin after it, give --lines {line.number + 1}:"

    def _check_width(self, line: Line) -> None:
        """Refuse a row whose numbers may have slipped into other columns."""
        heading, separator = self._heading, self._sheet.separator
        width, last = len(heading.names) or heading.usual_width, heading.numeric_columns[-1]
        ends_in_text = separator == SPACES and width > last + 1
        if not ends_in_text and any(map(numerals.is_number, line.cells[width:])):
            advice = (
                "; if these are decimal commas, give --decimal comma" if separator == "," else ""
            )
        elif len(line.cells) <= last and (separator == SPACES or self._is_count(line)):
            advice, width = "", max(width, last + 1)
        else:
            return

        count = counted(len(line.cells), "cell")
        others = "the header has" if heading.names else "other rows have"
        advice = advice or self._advice(line)
        raise FileError(f"{self._sheet.place(line)} has {count}, where {others} {width}{advice}")

    def _is_count(self, line: Line) -> bool:
        """Say whether the first line is a count of the rows, and not a row with no result."""
        is_first = line.number == self._heading.rows[0].number and not self._heading.names
        return is_first and len(line.cells) == 1 and str(line.cells[0]).isdigit()

    def plain_doubles(self, block: Block) -> NDArray[np.float64] | None:
        """Read a plain block quickly, as doubles [argument or part, row]; None if not plain."""
        heading = self._heading
        if any(self._bits.values()) or self._of_pair is not None or self._is_real_in_parts:
            return None
        if self._roles.imaginary is not None or (self._function and self._function.takes_complex):
            return None
        columns = block.columns()
        if len(columns) != (len(heading.names) or heading.usual_width):
            return None
        arrays = [self._plain_column(columns[i]) for i in self._used]
        if any(array is None for array in arrays):
            return None
        if self._is_split:
            arrays[1:] = arrays[1].real, arrays[1].imag
        if any(np.iscomplexobj(array) and array.imag.any() for array in arrays):
            return None
        if self._options.holds == "results":
            del arrays[0]
        return np.array([array.real for array in arrays], np.float64)

    def _plain_column(self, column: Any) -> Any:
        if isinstance(column, np.ndarray):
            return column if column.dtype.char in "efdFD" else None
        if column.null_count:
            return None
        if pa.types.is_floating(column.type):
            return column.to_numpy()
        if not pa.types.is_string(column.type):
            return None

        mark = self._marks.settled_mark
        # Without a mark that is settled, only integers match.
        if _all_match(column, _PLAIN_DECIMAL.replace("MARK", re.escape(mark or "\n"))):
            pointed = pc.replace_substring(column, ",", ".") if mark == "," else column
            with contextlib.suppress(pa.ArrowInvalid):
                return pointed.cast(pa.float64()).to_numpy()
        elif _all_match(column, _PLAIN_HEX):
            with contextlib.suppress(OverflowError):
                return np.array(list(map(float.fromhex, column.to_pylist())))
        return None

    def finish(self) -> None:
        self._marks.check_thousands()


def _all_match(column: Any, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(column, pattern)).as_py())


class _DecimalMarks:
    """Watches that a file has one decimal mark, and that its commas do not mark thousands."""

    def __init__(self, heading: Heading, options: Options) -> None:
        self._sheet = heading.sheet
        self._mark = {"point": ".", "comma": ",", None: None}[options.decimal]
        self._is_settled = options.decimal is not None or heading.sheet.separator == ";"
        self._first_comma: tuple[Line, str] | None = None

    @property
    def settled_mark(self) -> str | None:
        return self._mark if self._mark == "." or self._is_settled else None

    def note(self, row: Line, cell: object) -> None:
        if not isinstance(cell, str) or "x" in cell or "#" in cell:
            return
        mark = "," if "," in cell else "." if "." in cell else None
        if mark and mark != (self._mark or mark):
            raise FileError(
                f"{self._sheet.place(row)}: {quoted(cell)} has {mark!r}, "
                f"but the file's decimal mark is {self._mark!r}"
            )
        self._mark = self._mark or mark
        if mark == ",":
            self._first_comma = self._first_comma or (row, cell)
            self._is_settled |= not numerals.MAY_BE_THOUSANDS.fullmatch(cell)

    def check_thousands(self) -> None:
        if self._first_comma and not self._is_settled:
            row, cell = self._first_comma
            raise FileError(
                f"{self._sheet.place(row)}: the comma in {quoted(cell)} may mark thousands; "
                "remove it, or give --decimal comma"
            )
