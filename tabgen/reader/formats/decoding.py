"""From the bytes of a text file to its lines, a passage at a time."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from tabgen._errors import FileError
from tabgen.reader.options import ALL_LINES

MAX_LINE_CHARACTERS = 100_000
# The first passage is read cell by cell, so it is a short one.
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


def passages(file: BinaryIO, source: str, wanted: range = ALL_LINES) -> Iterator[Passage]:
    """The wanted lines of a file. A quoted cell of several lines stays within one passage."""
    number, unfinished, held = 1, list[str](), list[str]()
    for text, is_last in _texts(file, source):
        *lines, rest = text.split("\n")
        if lines:
            lines[0], unfinished = "".join([*unfinished, lines[0]]), []
        unfinished.append(rest)
        lines = held + lines
        if is_last:
            # DOS ends a file with Ctrl-Z.
            lines.append("".join(unfinished).rstrip("\x1a"))

        end = len(lines) if is_last or '"' not in text else _end_outside_quotes(lines)
        start = max(wanted.start - number, 0)
        if chosen := lines[start : min(end, max(wanted.stop - number, 0))]:
            yield Passage(number + start, chosen, is_last)
        number, held = number + end, lines[end:]
        if number >= wanted.stop:
            return


def check_lines(passage: Passage, source: str) -> Passage:
    if max(map(len, passage.lines)) > MAX_LINE_CHARACTERS or "\0" in "".join(passage.lines):
        for number, line in enumerate(passage.lines, passage.first):
            if "\0" in line:
                raise FileError(f"{source} is of no known format: line {number} has a NUL byte")
            if len(line) > MAX_LINE_CHARACTERS:
                limit = f"{MAX_LINE_CHARACTERS:,} characters"
                raise FileError(f"{source}, line {number} is past the limit of {limit}")
    return passage


def _end_outside_quotes(lines: list[str]) -> int:
    quotes = sum(line.count('"') for line in lines)
    for end in range(len(lines), max(len(lines) - MOST_LINES_IN_A_CELL, 0), -1):
        if quotes % 2 == 0:
            return end
        quotes -= lines[end - 1].count('"')
    return len(lines)


def _texts(file: BinaryIO, source: str) -> Iterator[tuple[str, bool]]:
    """Pieces of the text, in which every line ends in LF, and whether each is the last."""
    data = file.read(_FIRST_BYTES)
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
        data = file.read(_PASSAGE_BYTES)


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
