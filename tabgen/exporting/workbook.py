"""An .xlsx workbook, whose numbers are numbers in any locale."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from tabgen._common.errors import InputError, printable
from tabgen._common.progress import Progress
from tabgen.engine.functions import NOTATION, Function, errata_of
from tabgen.engine.rounding import decimal_context
from tabgen.exporting import printed
from tabgen.exporting.excerpt import Excerpt, Row
from tabgen.exporting.side_by_side import SideBySide
from tabgen.tabulation.layout import DIGITS_SUFFIX, Column
from tabgen.tabulation.read.cell_check import RESAVED_DIGITS

# Under the header.
MAX_SHEET_ROWS = 2**20 - 1
_ABOUT = "About"
_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\']")


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    for excerpt in excerpts:
        _check_rows(excerpt.name, excerpt.row_count)
    titles = _titles([excerpt.name for excerpt in excerpts])
    with _workbook(file) as book:
        for title, excerpt in zip(titles, excerpts, strict=True):
            _fill_table(book.create_sheet(title), excerpt, digits, progress)
        _fill_about(
            book.create_sheet(_ABOUT),
            dict(zip(titles, (_described(each, digits) for each in excerpts), strict=True)),
            {column.name: column.description for each in excerpts for column in each.columns},
            [function for excerpt in excerpts for function in excerpt.functions],
        )


def write_side_by_side(
    table: SideBySide, digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    _check_rows(table.name, table.row_count)
    [title] = _titles([table.name])
    has_texts = (digits or 0) > RESAVED_DIGITS
    endings = ("", DIGITS_SUFFIX) if has_texts else ("",)
    names = [column.name + ending for column in table.columns for ending in endings]

    with _workbook(file) as book:
        sheet = book.create_sheet(title)
        _begin(sheet, {"offset": 10, "pole": 8} | dict.fromkeys(names, 24))
        for row in table.rows(progress):
            cells: list[object] = [float(row.offset), table.is_pole(row)]
            for _, part, n, excerpt in table.columns:
                cells.append(_number(sheet, excerpt, row.by_period[n], part, digits))
                if has_texts:
                    cells.append(_digits(excerpt, row.by_period[n], part, digits) or "#N/A")
            sheet.append(cells)

        sources = {f"n = {n}": _described(each, digits) for n, each in table.periods.items()}
        columns = {"offset": "l/lambda - n, of the rows that all these tables have"}
        _fill_about(book.create_sheet(_ABOUT), sources, columns, table.functions)


def _check_rows(name: str, rows: int) -> None:
    if rows > MAX_SHEET_ROWS:
        raise InputError(
            f"{name} has {rows:,} rows, past a sheet's limit of "
            f"{MAX_SHEET_ROWS:,}: choose some with --rows, or export .dat"
        )


@contextmanager
def _workbook(file: BinaryIO) -> Iterator[Any]:
    book = openpyxl.Workbook(write_only=True)
    try:
        yield book
    finally:
        # Saving also removes openpyxl's temporary files. After an error the file is discarded.
        # `book.save` would leave its archive open on a full disk, to fail again when collected.
        with ZipFile(file, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()


def _titles(names: Sequence[str]) -> list[str]:
    """Give each sheet a title of its own, as near to its table's name as Excel allows."""
    titles: list[str] = []
    for name in names:
        plain = _NOT_IN_A_TITLE.sub("-", printable(name))
        taken = {each.lower() for each in (*titles, _ABOUT, "History")}
        endings = ("", *(f" {number}" for number in range(2, len(taken) + 2)))
        choices = (_cut(plain, _LONGEST_TITLE - len(ending)) + ending for ending in endings)
        titles.append(next(title for title in choices if title.lower() not in taken))
    return titles


def _cut(text: str, length: int) -> str:
    """Cut a text to this many UTF-16 units, which is how Excel counts."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def _fill_table(sheet: Any, excerpt: Excerpt, digits: int | None, progress: Progress) -> None:
    header: dict[str, int] = {}
    with_digits = _columns_with_digits(excerpt, digits)
    for column in excerpt.columns:
        is_long = column.name in excerpt.layout.rounded_names or column.kind in ("double", "string")
        header[column.name] = 24 if is_long else len(column.name) + 4
        if column.name in with_digits:
            header[column.name + DIGITS_SUFFIX] = min((digits or 30) + 10, 120)

    _begin(sheet, header)
    for row in excerpt.rows(progress):
        cells = []
        for column in excerpt.columns:
            cells.append(_cell(sheet, excerpt, row, column, digits))
            if column.name in with_digits:
                cells.append(_digits(excerpt, row, column.name, digits) or "#N/A")
        sheet.append(cells)


def _begin(sheet: Any, widths: dict[str, int]) -> None:
    """Write the header row, from the columns' widths by name."""
    for number, width in enumerate(widths.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.append([_text(sheet, name, is_bold=True) for name in widths])


def _columns_with_digits(excerpt: Excerpt, digits: int | None) -> set[str]:
    """Name the columns that have more digits than a number holds, and get a column of text too."""
    layout = excerpt.layout
    names = set(layout.rounded_names) if digits and digits > RESAVED_DIGITS else set()
    if layout.exact_name is None:
        short = decimal_context(RESAVED_DIGITS)
        arguments = (Decimal(row.text(layout.argument) or 0) for row in excerpt.rows())
        if any(short.plus(argument) != argument for argument in arguments):
            names.add(layout.argument)
    return names


def _digits(excerpt: Excerpt, row: Row, name: str, digits: int | None) -> str | None:
    if digits is not None and name in excerpt.layout.rounded_names:
        return excerpt.shortened(row, name, digits)
    return row.text(name)


def _cell(sheet: Any, excerpt: Excerpt, row: Row, column: Column, digits: int | None) -> object:
    if column.kind == "boolean":
        return excerpt.is_pole(row)
    if column.kind == "string":
        return _text(sheet, row.text(column.name) or "")
    return _number(sheet, excerpt, row, column.name, digits)


def _number(sheet: Any, excerpt: Excerpt, row: Row, name: str, digits: int | None) -> object:
    if (text := _digits(excerpt, row, name, digits)) is None:
        return "#N/A"

    is_shortened = name in excerpt.layout.rounded_names and digits is not None
    is_short = is_shortened and (digits or 0) <= RESAVED_DIGITS
    double = float(text) if is_short else excerpt.double(row, name) or 0.0
    if Decimal(text) and not sys.float_info.min <= abs(double) <= sys.float_info.max:
        # Excel would read a subnormal number as 0.
        return _text(sheet, text)
    # openpyxl would print only 16 digits of a float, which do not always give it back.
    cell = WriteOnlyCell(sheet, repr(double).removesuffix(".0"))
    cell.data_type = "n"
    return cell


def _text(sheet: Any, words: str, is_bold: bool = False) -> object:
    """Make a cell of text, which stays text even if it begins with = as a formula does."""
    cell = WriteOnlyCell(sheet, printable(words))
    cell.data_type = "s"
    if is_bold:
        cell.font = Font(bold=True)
    return cell


def _fill_about(
    sheet: Any, tables: dict[str, str], columns: dict[str, str], functions: Sequence[Function]
) -> None:
    """Fill the sheet About, from the descriptions of the tables and of the columns."""
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 22, 130
    columns = columns | {"pole": "TRUE where a function is infinite; its cells are #N/A"}
    formulas = {function.name: function.definition for function in functions}
    about = {
        "Subject": "The auxiliary functions of the straight receiving antenna, computed by tabgen",
        "Source": " ".join([f"{printed.SOURCE}.", *errata_of(functions)]),
        "Notation": NOTATION,
        "Range": "A value below 2.2e-308 or above 1.8e308 in size is text, as no cell holds it",
    }

    sections = {"About": about, "Sheets": tables, "Columns": columns, "Formulas": formulas}
    for heading, entries in sections.items():
        sheet.append([_text(sheet, heading, is_bold=True)])
        for entry in entries.items():
            sheet.append([_text(sheet, words) for words in entry])
        sheet.append([])


def _described(excerpt: Excerpt, digits: int | None) -> str:
    accuracy = printed.accuracy(excerpt, digits or excerpt.most_digits)
    if digits is None and excerpt.has_doubles:
        form = f"as doubles. A spreadsheet shows up to {RESAVED_DIGITS} of their digits"
    elif (digits or 0) > RESAVED_DIGITS:
        form = f"as doubles, and beside each as text, {accuracy}"
    else:
        form = accuracy
    exactness = printed.exactness(excerpt, excerpt.layout.exact_name or "") or ""
    return f"{excerpt.row_count} rows of the table {excerpt.name}, {form}. {exactness}".strip()
