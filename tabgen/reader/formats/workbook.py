"""An .xlsx workbook as a sheet."""

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from tabgen._common.errors import FileError, quoted
from tabgen.reader.formats.content import check_bytes
from tabgen.reader.line_counts import LineCounts
from tabgen.reader.numerals import is_number
from tabgen.reader.options import Options
from tabgen.reader.sheet import (
    SAMPLE_LINES,
    UNSAVED_FORMULA,
    Line,
    Sheet,
    blocks_of,
    check_size,
    choose_part,
    trimmed,
    wanted_rows,
)

_STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def workbook_sheet(content: bytes, source: str, options: Options) -> Sheet:
    with _explained(source):
        book = _Workbook(content, source)
    shares = {name: _share_of_numbers(book, name) for name in book.tabs}
    names = list(book.tabs)
    if options.sheet is None:
        names = _with_data(book, shares) or names[:1]
    name = choose_part(source, "sheet", names, options.sheet)

    line_counts = LineCounts()
    for other in (other for other in book.tabs if other != name):
        kind = "sheet" if book.is_visible(other) else "hidden sheet"
        content_kind = "with numbers" if shares[other] else "of words"
        line_counts.unread.append(f"the {kind} {quoted(other)} {content_kind}")

    if len(book.tabs) > 1:
        source += f", sheet {name}"
    lines = _computed(book.lines(name), source, options.lines, line_counts)
    return wanted_rows(Sheet(source, blocks_of(lines, source), line_counts), options.lines)


class _Workbook:
    def __init__(self, content: bytes, source: str) -> None:
        self._source = source
        archive = zipfile.ZipFile(io.BytesIO(content))
        parts = [name for name in archive.namelist() if name.endswith(".xml")]
        if any(_STRICT_NAMESPACE in archive.read(name) for name in parts if "workbook" in name):
            raise FileError(
                f"{source} is a Strict Open XML workbook: save it as an ordinary .xlsx, or as CSV"
            )

        self.tabs = _tabs(content, saved_values=True)
        # openpyxl gives either a cell's formula or its saved value.
        has_formulas = any(_FORMULA.search(archive.read(name)) for name in parts)
        self._formulas = _tabs(content, saved_values=False) if has_formulas else None

    def is_visible(self, name: str) -> bool:
        return bool(self.tabs[name].sheet_state == "visible")

    def lines(self, name: str) -> Iterator[Line]:
        """Yield every row that has a value or a formula."""
        cells_seen = characters = 0
        with _explained(self._source):
            for number, values in enumerate(self._rows(name), 1):
                check_size(self._source, number)
                if not values:
                    continue
                # A number becomes the decimal that was typed, the shortest for its double.
                cells = trimmed(["" if value is None else str(value).strip() for value in values])
                cells_seen += len(values)
                characters += sum(map(len, cells))
                check_size(self._source, 1, len(values))
                check_bytes(characters + 8 * cells_seen, f"{self._source}, unpacked,")
                if cells:
                    yield Line(number, cells)

    def _rows(self, name: str) -> Iterator[Sequence[object]]:
        if self._formulas is None:
            yield from self.tabs[name].iter_rows(values_only=True)
            return
        for saved, typed in zip(self.tabs[name].rows, self._formulas[name].rows, strict=True):
            yield [_value(*pair) for pair in zip(saved, typed, strict=True)]


def _tabs(content: bytes, saved_values: bool) -> dict[str, Any]:
    # Imported here, as it takes longer than most files do to read.
    import openpyxl

    with warnings.catch_warnings():
        # It warns of styles and extensions, which hold no numbers.
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved_values)
    tabs: dict[str, Any] = {tab.title: tab for tab in book.worksheets}
    for tab in tabs.values():
        # Some programs state a size that leaves rows out.
        tab.reset_dimensions()
    return tabs


def _value(saved: Any, typed: Any) -> object:
    """Give a cell's value. A formula whose result is the empty text counts as computed."""
    if typed.data_type == "f" and saved.value is None and saved.data_type == "n":
        return UNSAVED_FORMULA
    return saved.value


def _share_of_numbers(book: _Workbook, name: str) -> float:
    """Give the share of a sheet's first rows that have a number or might compute one."""
    sample = islice(book.lines(name), SAMPLE_LINES)
    has_number = [UNSAVED_FORMULA in x.cells or any(map(is_number, x.cells)) for x in sample]
    return has_number.count(True) / max(len(has_number), 1)


def _with_data(book: _Workbook, shares: dict[str, float]) -> list[str]:
    """List the visible sheets with numbers. Those of mostly words count only if all are so."""
    names = [name for name, share in shares.items() if share and book.is_visible(name)]
    return [name for name in names if shares[name] >= 0.5] or names


def _computed(
    lines: Iterator[Line], source: str, wanted: range, line_counts: LineCounts
) -> Iterator[Line]:
    """Count the lines, and refuse a wanted one that has formulas in place of its numbers."""
    for line in lines:
        line_counts.given += 1
        # Beside a row's numbers they may stand in a column that is not used.
        is_unsaved = UNSAVED_FORMULA in line.cells and not any(map(is_number, line.cells))
        if is_unsaved and line.number in wanted:
            raise FileError(
                f"{source}, row {line.number} has formulas with no saved value: open the workbook "
                "in a spreadsheet and save it"
            )
        yield line


@contextlib.contextmanager
def _explained(source: str) -> Iterator[None]:
    try:
        yield
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise FileError(f"{source} is a truncated or damaged spreadsheet") from error
