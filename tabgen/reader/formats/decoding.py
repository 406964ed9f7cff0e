"""From the bytes of a text file to passages of whole lines."""

import io
from collections.abc import Iterator
from functools import partial
from typing import BinaryIO, NamedTuple

import webencodings

from tabgen._common.errors import FileError
from tabgen.reader.formats.content import check_bytes
from tabgen.reader.line_counts import OUTSIDE_LINES, LineCounts
from tabgen.reader.options import ALL_LINES, MAX_INPUT_ROWS
from tabgen.reader.sheet import SAMPLE_LINES, check_size

MAX_BLANK_LINES = 2 * MAX_INPUT_ROWS
_PASSAGE_BYTES = 1 << 20
_MOST_LINES_IN_A_CELL = 20


class Passage(NamedTuple):
    first_line: int
    # Each line ends in LF, except perhaps the last of the file.
    text: str


def passages(
    file: BinaryIO, source: str, line_counts: LineCounts, wanted: range = ALL_LINES
) -> Iterator[Passage]:
    """Yield the wanted lines of a file, and count the others."""
    number = 1
    for text in _whole_lines(file, source):
        following = number + text.count("\n")
        if number in wanted and following in wanted:
            yield Passage(number, text)
        else:
            lines = io.StringIO(text).readlines()
            start, stop = max(wanted.start - number, 0), max(wanted.stop - number, 0)
            outside = sum(not line.isspace() for line in lines[:start] + lines[stop:])
            line_counts.given += outside
            line_counts.leave_out(OUTSIDE_LINES, outside)
            if lines[start:stop]:
                yield Passage(number + start, "".join(lines[start:stop]))
        number = following


def check_line_count(content: bytes, source: str, wanted: range, are_rows: bool) -> None:
    """Refuse a text with too many lines before any is read, so that the refusal comes at once.

    Unless the lines `are_rows`, only the blank ones are limited.
    """
    if (content.count(b"\n") or content.count(b"\r")) <= MAX_INPUT_ROWS:
        return
    filled = blank = 0
    for _, text in passages(io.BytesIO(content), source, LineCounts(), wanted):
        found = len(list(filter(str.strip, text.split("\n"))))
        filled, blank = filled + found, blank + text.count("\n") - found
        check_size(source, filled - SAMPLE_LINES if are_rows else 0)
        if blank > MAX_BLANK_LINES:
            raise FileError(f"{source} is past the limit of {MAX_BLANK_LINES:,} blank lines")


def _whole_lines(file: BinaryIO, source: str) -> Iterator[str]:
    # This heeds a byte order mark, and replaces what is not UTF-8, which numbers never are.
    pieces, _ = webencodings.iter_decode(iter(partial(file.read, _PASSAGE_BYTES), b""), "utf-8")
    line_ends, text = io.IncrementalNewlineDecoder(None, translate=True), ""
    for piece in pieces:
        if "\0" in piece:
            raise FileError(f"{source} has NUL bytes: it is of no known format, or is not in UTF-8")
        if end := _end_outside_quotes(text):
            yield text[:end]
        text = text[end:] + line_ends.decode(piece)
        check_bytes(len(text), f"a line of {source}")
    if text := text + line_ends.decode("", final=True):
        yield text


def _end_outside_quotes(text: str) -> int:
    """Find the end of the last whole line, or of an earlier one if a quoted cell spans that."""
    end = last = text.rfind("\n") + 1
    for _ in range(_MOST_LINES_IN_A_CELL):
        if '"' not in text or text.count('"', 0, end) % 2 == 0:
            return end
        end = text.rfind("\n", 0, end - 1) + 1
    return last
