"""A table's CSV file as rows of cells, also after it has been through a spreadsheet."""

import re
from collections import Counter
from collections.abc import Generator, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from tabgen._errors import FileError
from tabgen._files import explaining
from tabgen.reader.formats.decoding import check_lines, passages
from tabgen.reader.formats.splitting import SEPARATORS, split_lines
from tabgen.reader.names import is_unit, key_of
from tabgen.reader.numerals import MAY_BE_THOUSANDS
from tabgen.reader.sheet import Line

# A value as tabgen writes it.
AS_WRITTEN = re.compile(r"-?(\d)(?:\.(\d+))?e[+-]\d{2,4}", re.A)
_POLE = re.compile(r"\bpole\b", re.I)
_FLAGS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "vero", "waar", "1"), "true"),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "0"), "false"),
}
_NO_VALUE = ("", "NA", "NaN", "nan", "#N/A")
# Above this share of values in tabgen's own form, the others are damaged and not re-saved.
_SHARE_AS_WRITTEN = 0.9


class Row(NamedTuple):
    line: Line
    # The file ends within this line, which may thus be cut off.
    is_open: bool


class Spelling(NamedTuple):
    digits: int
    is_resaved: bool


def text_rows(path: Path) -> Generator[Row, None, None]:
    """The header, and then every row. Titles, comments, units and blank rows are passed over."""
    separator = None
    with explaining("read", path), path.open("rb") as file:
        for passage in passages(file, str(path)):
            first, lines, is_last = passage
            if separator is None:
                header, separator = _find_header(lines, path)
                first, lines = first + header, lines[header:]
            check_lines(passage, str(path))
            last = first + len(lines) - 1 if is_last else None
            for line in split_lines(lines, separator, first):
                if not line.is_comment and not all(map(is_unit, line.cells)):
                    yield Row(line, line.number == last)
    if separator is None:
        raise _not_a_table(path)


def _find_header(lines: Sequence[str], path: Path) -> tuple[int, str]:
    for index, text in enumerate(lines):
        for separator in SEPARATORS if _POLE.search(text) else ():
            for line in split_lines([text], separator):
                names = list(map(key_of, line.cells))
                if "pole" in names and {"l", "x"} & set(names) and not line.is_comment:
                    return index, separator
    raise _not_a_table(path)


def _not_a_table(path: Path) -> FileError:
    return FileError(f"{path} is not a tabgen table: it is neither Parquet nor CSV with its header")


def plain_flags(cells: Iterable[str]) -> list[str | None]:
    return [_FLAGS.get(cell.lower(), cell) or None for cell in cells]


def plain_numbers(columns: Sequence[Sequence[str]], path: Path) -> list[list[str | None]]:
    """With decimal points and plain minus signs, and None for no value."""
    everything = "".join(map("".join, columns))
    for cells in columns if "," in everything else ():
        if "." in "".join(cells) and any(map(MAY_BE_THOUSANDS.fullmatch, cells)):
            raise FileError(f"{path} has both points and commas in a column; save it with one mark")
    if "," in everything or not everything.isascii():
        columns = [[cell.replace(",", ".").replace("−", "-") for cell in c] for c in columns]
    return [[None if cell in _NO_VALUE else cell for cell in cells] for cells in columns]


def digits_as_written(text: str) -> int | None:
    match = AS_WRITTEN.fullmatch(text)
    return match and 1 + len(match[2] or "")


def find_spelling(values: Sequence[str], flags: Iterable[str]) -> Spelling:
    """From some of a table's rounded values, and its flags as they stand."""
    if not values:
        return Spelling(1, False)
    counts = Counter(map(digits_as_written, values))
    digits, count = counts.most_common(1)[0]
    needed = _SHARE_AS_WRITTEN if all(flag.islower() for flag in flags) else 1
    # One damaged value does not make a short table a re-saved one.
    if digits and (count >= needed * len(values) or (needed < 1 and count == len(values) - 1 > 1)):
        return Spelling(digits, False)
    figures = (re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0") for text in values)
    return Spelling(max(1, *map(len, figures)), True)
