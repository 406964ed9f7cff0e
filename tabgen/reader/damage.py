"""Recognise what a failing program prints in place of a row, so that it is never a title."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from tabgen.reader.numerals import is_number
from tabgen.reader.sheet import Line

# In place of one number.
_NO_VALUE = re.compile(
    r"|[-+.\d]*\*[-+.\d*]*|[#?]+|none|null|nil|nothing|undefined|missing|invalid|masked|<na>"
    r"|err(?:or)?|fail(?:ed|ure)?|exception|timeout|(?:over|under)flow",
    re.I,
)
# In a line of its own.
_MESSAGE = re.compile(
    r"(?:error|warning|fatal|exception)s? ?[:!]|^error (?:at|in|for|on)\b|^error$|traceback"
    r"|\bfail(?:ed|ure)\b|no convergence|not converge|overflow|cannot|could not|segmentation"
    r"|\d\*{3}|\*{3}[-.\d]",
    re.I,
)
_NUMBER_IN_TEXT = re.compile(r"[-+]?(?:\d[\w.+-]*|inf|nan)", re.I)
_INTEGER = re.compile(r"[+-]?\d+", re.A)


def is_no_value(cell: object) -> bool:
    """Say whether a cell is empty, or holds what programs print for a result that failed."""
    return isinstance(cell, str) and _NO_VALUE.fullmatch(cell) is not None


def damaged_rows(lines: Sequence[Line], row: Line, is_aligned: bool) -> Iterable[Line]:
    """Find those of the lines that are messages, or that have the shape of this row.

    In a file that `is_aligned` with spaces, a row cannot lack cells at its end.
    """
    patterns = Counter(map(_pattern, lines))
    for line in lines:
        pattern = _pattern(line)
        is_repeated = patterns[pattern] > 1 and any(map(str.isalpha, pattern))
        # Fields that overflow run together, and then fill their whole line with stars.
        is_overflow = patterns.keys() == {pattern} and set(pattern) <= set("* ")
        is_message = is_repeated or is_overflow or _MESSAGE.search(pattern)
        if is_message or _has_shape_of(line, row, is_aligned):
            yield line


def _pattern(line: Line) -> str:
    """Give the line with 0 for each number, so that like messages are equal."""
    return _NUMBER_IN_TEXT.sub("0", " ".join(line.cells))


def _has_shape_of(line: Line, row: Line, is_aligned: bool) -> bool:
    # A row may have another separator than the rest, and then comes as one cell.
    first, *others = re.split(r"[\s,;|]+", line.cells[0])[:2]
    if others and is_number(first) and any(map(is_measurement, (first, *others))):
        return True
    width = len(row.cells)
    if len(line.cells) > width or (is_aligned and len(line.cells) < width):
        return False
    padded = line.cells + [""] * (width - len(line.cells))
    cells = [cell for cell, usual in zip(padded, row.cells, strict=True) if is_number(usual)]
    # A line of a label alone, or of a label and a count, may be a title such as `Run 3`.
    is_filled = any(cells) and all(is_number(cell) or is_no_value(cell) for cell in cells)
    return is_filled or is_measurement(cells[0])


def is_measurement(cell: str) -> bool:
    """Say whether a cell is a number, and not an integer such as titles have."""
    return is_number(cell) and not _INTEGER.fullmatch(cell)
