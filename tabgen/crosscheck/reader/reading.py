"""Read the arguments, or the arguments and results, in a user's file."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from tabgen._errors import FileError, InputError, quoted
from tabgen.crosscheck.reader import columns
from tabgen.crosscheck.reader.heading import KnownNames
from tabgen.crosscheck.reader.numerals import Numeral, complex_parts, is_number, parse_real
from tabgen.crosscheck.reader.sheet import Sheet, read_sheet
from tabgen.crosscheck.reader.splitting import SPACES, Line
from tabgen.engine.arguments import Argument, Unit, to_exact
from tabgen.engine.functions import Function
from tabgen.tabulation.layout import DIGITS_SUFFIX

DecimalMark = Literal["point", "comma"]
_MAY_BE_THOUSANDS = re.compile(r"[+−-]?[1-9]\d{0,2},\d{3}")


class Options(NamedTuple):
    x_column: str | None = None
    # One column, or the real and the imaginary one.
    result_columns: Sequence[str] = ()
    unit: Unit | None = None
    decimal: DecimalMark | None = None


class Reading(NamedTuple):
    """The rows of a file, and a sentence on how it was understood."""

    unit: Unit
    rows: list[tuple[Numeral, ...]]
    summary: str
    # A tabgen table other than the vectors, whose arguments are not doubles.
    is_decimal_table: bool


def read_points(
    given: str, functions: Sequence[Function], options: Options
) -> tuple[list[Fraction], Unit, str]:
    """The exact arguments, all in the functions' domain; their unit; and a summary."""
    sheet = _open(given, options)
    column = _argument_column(sheet, options)
    if column is None:
        column = columns.remaining_argument(sheet, columns.unnamed_columns(sheet, ()))
    column = _with_all_digits(sheet, column)
    unit = options.unit or columns.unit_named_by(sheet, column)
    points = []
    for row, [numeral] in zip(sheet.rows, _numerals(sheet, [column], 0, options), strict=True):
        try:
            points.append(to_exact(numeral))
            for function in functions:
                function.check_domain(Argument(points[-1], unit))
        except InputError as error:
            raise FileError(f"{sheet.place(row)}: {error}") from None
    return points, unit, _summary(sheet, [column])


def read_results(given: str, function: Function, options: Options, *, exact: bool) -> Reading:
    """Each row's argument and the parts of its result. `exact` prefers a table's full digits."""
    sheet = _open(given, options)
    argument = _argument_column(sheet, options)
    results = [columns.column_given(sheet, name) for name in options.result_columns]
    if not results and columns.is_title(sheet, function, argument):
        sheet = sheet._replace(names=[], title_lines=sheet.title_lines + 1)
    results = results or columns.named_results(sheet, function)
    free = columns.unnamed_columns(sheet, [argument, *results])
    if argument is None:
        argument = columns.remaining_argument(sheet, free if results else free[:1])
        free.remove(argument)
    results = results or columns.remaining_results(sheet, free, function)
    parts = len(function.parts)
    if len(results) > parts or (len(results) < parts and not columns.holds_complex(sheet, results)):
        need = "complex cells or two columns" if function.is_complex else "one column"
        has = quoted(", ".join(map(sheet.title, results)))
        raise FileError(f"{sheet.source}: {function.name} needs {need}, not {has}")
    unit = options.unit or columns.unit_named_by(sheet, argument)
    used = [_with_all_digits(sheet, i) if exact else i for i in (argument, *results)]
    is_decimal_table = {"L", "pole"} <= set(sheet.names)
    rows = list(_numerals(sheet, used, parts, options))
    return Reading(unit, rows, _summary(sheet, used), is_decimal_table)


def _summary(sheet: Sheet, used: Sequence[int]) -> str:
    argument, *results = map(sheet.title, used)
    summary = f"argument in {argument}"
    if results:
        summary += f", result in {' and '.join(results)}"
    if sheet.title_lines:
        summary += f"; {sheet.title_lines} line(s) of title skipped"
    return summary


def _open(given: str, options: Options) -> Sheet:
    named = {name.strip().lower() for name in (options.x_column or "", *options.result_columns)}
    named.discard("")
    known = KnownNames(
        lambda name: columns.is_argument_name(name) or name.lower() in named,
        lambda name: columns.is_known_name(name) or name.lower() in named,
    )
    return read_sheet(given, known, "," if options.decimal == "comma" else None)


def _argument_column(sheet: Sheet, options: Options) -> int | None:
    if options.x_column is not None:
        return columns.column_given(sheet, options.x_column)
    return columns.named_argument(sheet, options.unit)


def _with_all_digits(sheet: Sheet, column: int) -> int:
    """The column of text that a Parquet table of our own keeps beside each double."""
    name = sheet.title(column) + DIGITS_SUFFIX
    return sheet.names.index(name) if name in sheet.names else column


def _numerals(
    sheet: Sheet, used: Sequence[int], parts: int, options: Options
) -> Iterator[tuple[Numeral, ...]]:
    """The argument, then `parts` numbers. An empty result is NaN, as pandas and R write it."""
    marks = _DecimalMarks(sheet, options.decimal)
    for row in sheet.rows:
        _check_width(sheet, row)
        cells = [row.cells[column] if column < len(row.cells) else "" for column in used]
        titles = list(used)
        if len(cells) <= parts:
            pair = complex_parts(cells[1]) if isinstance(cells[1], str) else None
            cells[1:] = pair or (cells[1], "0" if cells[1] != "" else "")
            titles.append(used[1])
        numerals: list[Numeral] = []
        for cell, column in zip(cells, titles, strict=True):
            numeral = cell if isinstance(cell, float) else parse_real(cell)
            if numeral is None and (cell or not numerals):
                what = f"{quoted(cell)} is not a real number" if cell else "the argument is missing"
                raise FileError(f"{sheet.place(row)}, {sheet.title(column)}: {what}")
            marks.note(row, cell)
            numerals.append(math.nan if numeral is None else numeral)
        yield tuple(numerals)
    marks.check_thousands()


def _check_width(sheet: Sheet, row: Line) -> None:
    """Refuse a row whose numbers may have slipped into other columns."""
    named = len(sheet.names)
    width = named or len(sheet.rows[0].cells)
    last = sheet.numeric_columns[-1]
    ends_in_text = sheet.separator == SPACES and width > last + 1
    too_long = not ends_in_text and any(map(is_number, row.cells[width:]))
    if too_long or (sheet.separator == SPACES and len(row.cells) <= last):
        advice = "; if these are decimal commas, give --decimal comma" * (sheet.separator == ",")
        raise FileError(
            f"{sheet.place(row)} has {len(row.cells)} cell(s), where "
            f"{'the header has' if named else 'other rows have'} "
            f"{width if too_long else max(width, last + 1)}{advice}"
        )


class _DecimalMarks:
    """Watches that a file has one decimal mark, and that its commas do not mark thousands."""

    def __init__(self, sheet: Sheet, stated: DecimalMark | None) -> None:
        self._sheet = sheet
        self._mark = {"point": ".", "comma": ",", None: None}[stated]
        self._is_settled = stated is not None or sheet.separator == ";"
        self._first_comma: tuple[Line, str] | None = None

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
            self._is_settled |= not _MAY_BE_THOUSANDS.fullmatch(cell)

    def check_thousands(self) -> None:
        if self._first_comma and not self._is_settled:
            row, cell = self._first_comma
            raise FileError(
                f"{self._sheet.place(row)}: the comma in {quoted(cell)} may mark thousands; "
                "remove it, or give --decimal comma"
            )
