"""An .xlsx workbook as a sheet."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from tabgen._errors import FileError
from tabgen.reader.formats.splitting import is_comment
from tabgen.reader.numerals import is_number
from tabgen.reader.options import ALL_LINES, Options
from tabgen.reader.sheet import (
    MAX_INPUT_ROWS,
    SAMPLE_LINES,
    Line,
    Sheet,
    choose_part,
    split_head,
    trimmed,
)


def workbook_sheet(content: bytes, source: str, options: Options) -> Sheet:
    # Imported here, as it takes longer than most files do to read.
    import openpyxl

    with _explained(source), warnings.catch_warnings():
        # It warns of styles and extensions, which hold no numbers.
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        tabs = {tab.title: tab for tab in book.worksheets}
        names = list(tabs)
        if options.sheet is None:
            names = _with_data(tabs, source) or names[:1]
    name = choose_part(source, "sheet", names, options.sheet)
    if len(tabs) > 1:
        source += f", sheet {name}"
    return Sheet(source, *split_head(_lines(tabs[name], source, options.lines)))


def _with_data(tabs: dict[str, Any], source: str) -> list[str]:
    """The visible sheets with numbers, leaving out those that are mostly words if any is not."""
    shares = {}
    for name, tab in tabs.items():
        sample = islice(_lines(tab, source, ALL_LINES), SAMPLE_LINES)
        has_number = [any(map(is_number, line.cells)) for line in sample]
        if any(has_number) and tab.sheet_state == "visible":
            shares[name] = has_number.count(True) / len(has_number)
    return [name for name, share in shares.items() if share >= 0.5] or list(shares)


def _lines(tab: Any, source: str, wanted: range) -> Iterator[Line]:
    # Some programs state a size that leaves rows out.
    tab.reset_dimensions()
    with _explained(source):
        rows = islice(tab.iter_rows(values_only=True), min(wanted.stop - 1, MAX_INPUT_ROWS + 1))
        for number, row in enumerate(rows, 1):
            # A number becomes the decimal that was typed, which is the shortest for its double.
            cells = trimmed(["" if value is None else str(value).strip() for value in row])
            if cells and number in wanted:
                yield Line(number, cells, is_comment(cells[0]))


@contextlib.contextmanager
def _explained(source: str) -> Iterator[None]:
    try:
        yield
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise FileError(f"{source} is a truncated or damaged spreadsheet") from error
