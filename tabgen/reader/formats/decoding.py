"""From the bytes of a text file to its lines, a passage at a time."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from tabgen._errors import FileError
from tabgen.reader.account import OUTSIDE_LINES, LineAccount
from tabgen.reader.formats.content import check_bytes
from tabgen.reader.options import ALL_LINES
from tabgen.reader.sheet import MAX_BLANK_LINES, MAX_COLUMNS, check_size

MAX_LINE_CHARACTERS = 100_000
# The first passages are read cell by cell, so they are short ones.
_FIRST_BYTES, _PASSAGE_BYTES = 1 << 15, 1 << 20
MOST_LINES_IN_A_CELL = 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r*+\n|\r|[\x85\u2028\u2029]")
# Bytes that are not UTF-8 are taken as Windows-1252. Any other code page agrees with that on all
# that numbers are written with.
_REPAIRS: dict[int, str | None] = {
    **{0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)},
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f")),
}


class Passage(NamedTuple):
    """Whole lines, and the number of the first."""

    first: int
    lines: list[str]
    # It ends with what follows the file's last line end.
    is_last: bool = False


def passages(
    file: BinaryIO, source: str, account: LineAccount, wanted: range = ALL_LINES
) -> Iterator[Passage]:
    """Yield the wanted lines of a file in passages.

    A quoted cell of several lines stays within one.
    """
    number = 1
    for lines, is_last in _whole_lines(file, source):
        start, stop = max(wanted.start - number, 0), max(wanted.stop - number, 0)
        chosen, filled = lines[start:stop], count_filled(lines)
        account.given += filled
        if len(chosen) < len(lines):
            account.leave_out(OUTSIDE_LINES, filled - count_filled(chosen))
        if chosen:
            yield Passage(number + start, chosen, is_last)
        number += len(lines)


def count_filled(lines: list[str]) -> int:
    return len(list(filter(str.strip, filter(None, lines))))


def _whole_lines(file: BinaryIO, source: str) -> Iterator[tuple[list[str], bool]]:
    """Yield some whole lines at a time, and whether they are the last."""
    unfinished: list[str] = []
    held: list[str] = []
    blank = 0
    for text, is_last in _texts(file, source):
        *lines, rest = text.split("\n")
        if lines:
            lines[0], unfinished = "".join([*unfinished, lines[0]]), []
        unfinished.append(rest)
        check_bytes(sum(map(len, unfinished)), f"a line of {source}")
        if (blank := blank + len(lines) - count_filled(lines)) > MAX_BLANK_LINES:
            raise FileError(f"{source} is past the limit of {MAX_BLANK_LINES:,} blank lines")

        lines = held + lines
        if is_last:
            # DOS ends a file with Ctrl-Z.
            lines.append("".join(unfinished).rstrip("\x1a"))
        end = len(lines) if is_last or '"' not in text else _end_outside_quotes(lines)
        yield lines[:end], is_last
        held = lines[end:]


def check_lines(passage: Passage, source: str) -> Passage:
    """Refuse a line that is no text, or is past a limit."""
    if max(map(len, passage.lines)) <= MAX_COLUMNS and "\0" not in "".join(passage.lines):
        return passage
    for number, line in enumerate(passage.lines, passage.first):
        place = f"{source}, line {number}"
        if "\0" in line:
            raise FileError(f"{source} is of no known format: line {number} has a NUL byte")
        if len(line) > MAX_LINE_CHARACTERS:
            raise FileError(f"{place} is past the limit of {MAX_LINE_CHARACTERS:,} characters")
        check_size(place, 1, max(len(line.split()), *map(line.count, ",;|\t")))
    return passage


def _end_outside_quotes(lines: list[str]) -> int:
    quotes = sum(line.count('"') for line in lines)
    for end in range(len(lines), max(len(lines) - MOST_LINES_IN_A_CELL, 0), -1):
        if quotes % 2 == 0:
            return end
        quotes -= lines[end - 1].count('"')
    return len(lines)


def _texts(file: BinaryIO, source: str) -> Iterator[tuple[str, bool]]:
    """Yield pieces of the text, in which every line ends in LF, and whether each is the last."""
    size = _FIRST_BYTES
    data = file.read(size)
    encoding = _encoding(data)
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder, returns = codecs.getincrementaldecoder(encoding)(errors), ""
    while True:
        try:
            text = returns + decoder.decode(data, final=not data)
        except UnicodeError:
            raise FileError(f"{source} is truncated or damaged {encoding.upper()}") from None
        if data:
            # The next piece may begin with their LF.
            kept = text.rstrip("\r")
            text, returns = kept, text[len(kept) :]

        if not text.isascii():
            text = _LINE_END.sub("\n", text.translate(_REPAIRS))
        elif "\r" in text:
            text = _LINE_END.sub("\n", text) if "\r\r" in text else _unix(text)
        yield text, not data
        if not data:
            return
        data = file.read(size)
        size = min(2 * size, _PASSAGE_BYTES)


def _unix(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    start = start[:200]
    for high_bytes, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * high_bytes.count(0) > len(high_bytes) and b"\0\0\0" not in start:
            return encoding
    return "utf-8"
