"""An .xlsx workbook, whose numbers are numbers in any locale."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from tabgen._errors import InputError, printable
from tabgen._progress import Progress
from tabgen.engine.functions import NOTATION
from tabgen.tabulation.export import printed
from tabgen.tabulation.export.excerpt import Excerpt, Row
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
        if excerpt.row_count > MAX_SHEET_ROWS:
            raise InputError(
                f"{excerpt.name} has {excerpt.row_count:,} rows, past a sheet's limit of "
                f"{MAX_SHEET_ROWS:,}: choose some with --rows, or export .dat"
            )

    book = openpyxl.Workbook(write_only=True)
    titles = _titles(excerpts)
    try:
        for title, excerpt in zip(titles, excerpts, strict=True):
            _fill_table(book.create_sheet(title), excerpt, digits, progress)
        _fill_about(book.create_sheet(_ABOUT), dict(zip(titles, excerpts, strict=True)), digits)
    finally:
        # Saving also removes openpyxl's temporary files. After an error the file is discarded.
        book.save(file)


def _titles(excerpts: Sequence[Excerpt]) -> list[str]:
    """The tables' names as far as a spreadsheet allows, and all different."""
    titles: list[str] = []
    for excerpt in excerpts:
        plain = _NOT_IN_A_TITLE.sub("-", printable(excerpt.name))
        taken = {each.lower() for each in (*titles, _ABOUT, "History")}
        endings = ("", *(f" {number}" for number in range(2, len(taken) + 2)))
        choices = (_cut(plain, _LONGEST_TITLE - len(ending)) + ending for ending in endings)
        titles.append(next(title for title in choices if title.lower() not in taken))
    return titles


def _cut(text: str, length: int) -> str:
    """Excel counts in UTF-16."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


def _fill_table(sheet: Any, excerpt: Excerpt, digits: int | None, progress: Progress) -> None:
    header: dict[str, int] = {}
    for column in excerpt.columns:
        is_rounded = column.name in excerpt.layout.rounded_names
        is_long = is_rounded or column.kind in ("double", "string")
        header[column.name] = 24 if is_long else len(column.name) + 4
        if is_rounded and digits and digits > RESAVED_DIGITS:
            header[column.name + DIGITS_SUFFIX] = min(digits + 10, 120)

    for number, width in enumerate(header.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.append([_text(sheet, name, is_bold=True) for name in header])
    for row in excerpt.rows(progress):
        sheet.append(
            [cell for each in excerpt.columns for cell in _cells(sheet, excerpt, row, each, digits)]
        )


def _cells(
    sheet: Any, excerpt: Excerpt, row: Row, column: Column, digits: int | None
) -> Iterator[object]:
    """The column's cell, and that of its digits if those are more than a number holds."""
    name = column.name
    if column.kind == "boolean":
        yield excerpt.is_pole(row)
    elif column.kind == "string":
        yield _text(sheet, row.text(name) or "")
    elif digits is None or name not in excerpt.layout.rounded_names:
        yield _number(sheet, row.double(name))
    elif digits <= RESAVED_DIGITS:
        text = excerpt.shortened(row, name, digits)
        yield _number(sheet, None if text is None else float(text))
    else:
        yield _number(sheet, row.double(name))
        yield excerpt.shortened(row, name, digits) or "#N/A"


def _number(sheet: Any, double: float | None) -> object:
    if double is None:
        return "#N/A"
    if math.isinf(double):
        return "#NUM!"
    # openpyxl would print only 16 digits of a float, which do not always give it back.
    cell = WriteOnlyCell(sheet, repr(double).removesuffix(".0"))
    cell.data_type = "n"
    return cell


def _text(sheet: Any, words: str, is_bold: bool = False) -> object:
    """Also if it begins as a formula does."""
    cell = WriteOnlyCell(sheet, printable(words))
    cell.data_type = "s"
    if is_bold:
        cell.font = Font(bold=True)
    return cell


def _fill_about(sheet: Any, by_title: dict[str, Excerpt], digits: int | None) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 22, 130
    tables = {title: _described(excerpt, digits) for title, excerpt in by_title.items()}
    columns = {c.name: c.description for excerpt in by_title.values() for c in excerpt.columns}
    columns["pole"] = "TRUE where a function is infinite; its cells are #N/A"
    formulas = {f.name: f.definition for excerpt in by_title.values() for f in excerpt.functions}
    about = {
        "Subject": "The auxiliary functions of the straight receiving antenna, computed by tabgen",
        "Source": printed.SOURCE,
        "Notation": NOTATION,
    }

    sections = {"About": about, "Sheets": tables, "Columns": columns, "Formulas": formulas}
    for heading, entries in sections.items():
        sheet.append([_text(sheet, heading, is_bold=True)])
        for entry in entries.items():
            sheet.append([_text(sheet, words) for words in entry])
        sheet.append([])


def _described(excerpt: Excerpt, digits: int | None) -> str:
    what = f"{excerpt.row_count} rows of the table {excerpt.name}"
    if digits is None:
        return f"{what}, as doubles. A spreadsheet shows up to {RESAVED_DIGITS} of their digits."
    if digits <= RESAVED_DIGITS:
        return f"{what}, {printed.accuracy(excerpt, digits)}."
    return f"{what}, as doubles, and beside each as text, {printed.accuracy(excerpt, digits)}."
