"""A text file of any length whose header the caller knows, as lines of cells."""

from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from tabgen._errors import FileError
from tabgen._files import explaining
from tabgen.reader.account import COMMENT, TITLE, LineAccount
from tabgen.reader.formats.decoding import MAX_LINE_CHARACTERS, check_lines, passages
from tabgen.reader.formats.splitting import SEPARATORS, split_lines
from tabgen.reader.names import is_unit
from tabgen.reader.numerals import MAY_BE_THOUSANDS, is_number
from tabgen.reader.sheet import Line

IsHeader = Callable[[Sequence[str]], bool]

_FLAGS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "vero", "waar", "1"), "true"),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "0"), "false"),
}
_NO_VALUE = ("", "NA", "NaN", "nan", "#N/A")


class SplitLine(NamedTuple):
    line: Line
    # The file ends within this line, which may thus be cut off.
    is_open: bool


def stream_rows(path: Path, is_header: IsHeader) -> Generator[SplitLine, None, None]:
    """Yield the header and then every row; nothing if the file's first lines hold no such header.

    Titles, comments, units and blank rows are passed over. Rows above the header are refused.
    """
    source, account, separator = str(path), LineAccount(), None
    with explaining("read", path), path.open("rb") as file:
        for passage in passages(file, source, account):
            first, lines, is_last = passage
            if separator is None:
                if not (found := _find_header(lines, is_header)):
                    return
                index, separator = found
                _pass_over_titles(lines[:index], separator, source, account)
                first, lines = first + index, lines[index:]
            check_lines(passage, source)

            open_line = first + len(lines) - 1 if is_last else None
            for line in split_lines(lines, separator, first, account):
                if line.is_comment or all(map(is_unit, line.cells)):
                    account.leave_out(COMMENT if line.is_comment else TITLE)
                else:
                    account.rows += 1
                    yield SplitLine(line, line.number == open_line)
    account.check(source)


def _pass_over_titles(lines: list[str], separator: str, source: str, account: LineAccount) -> None:
    """Skip the titles, and refuse a row among them, which a spreadsheet's sorting can leave."""
    for line in split_lines(lines, separator, account=account):
        numbers = list(filter(is_number, line.cells))
        has_flag = any(cell.lower() in _FLAGS for cell in line.cells)
        if not line.is_comment and has_flag and len(numbers) > 1:
            raise FileError(f"{source}, line {line.number} is a row, and stands above the header")
        account.leave_out(TITLE)


def _find_header(lines: Sequence[str], is_header: IsHeader) -> tuple[int, str] | None:
    """Find the header's index among the lines, and its separator."""
    for index, text in enumerate(lines):
        for separator in SEPARATORS if len(text) <= MAX_LINE_CHARACTERS else ():
            for line in split_lines([text], separator):
                if not line.is_comment and is_header(line.cells):
                    return index, separator
    return None


def plain_flags(cells: Sequence[str]) -> list[str | None]:
    """Translate flags to "true" and "false", from whatever language a spreadsheet speaks."""
    return [_FLAGS.get(cell.lower(), cell) or None for cell in cells]


def plain_numbers(columns: Sequence[Sequence[str]], path: Path) -> list[list[str | None]]:
    """Rewrite numbers with decimal points and plain minus signs, and None for no value."""
    everything = "".join(map("".join, columns))
    if "," in everything and any(map(_mixes_marks, columns)):
        raise FileError(f"{path} has both points and commas in a column; save it with one mark")
    if "," in everything or not everything.isascii():
        columns = [[cell.replace(",", ".").replace("−", "-") for cell in c] for c in columns]
    return [[None if cell in _NO_VALUE else cell for cell in cells] for cells in columns]


def _mixes_marks(cells: Sequence[str]) -> bool:
    return "." in "".join(cells) and any(map(MAY_BE_THOUSANDS.fullmatch, cells))
