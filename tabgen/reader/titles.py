"""Tell comments and titles, which are passed over, from damaged rows, which never are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tabgen.reader.numerals import is_number
from tabgen.reader.sheet import Line

_COMMENT_MARK = r"(?:#+|%+|!|//|\(\*|```)"
COMMENT_STARTS = b"#%!/(`"
# What a spreadsheet shows in place of a value begins as a comment does: #N/A, #REF!, or ######.
_SPREADSHEET_ERROR = r"#(?:N/A|NV\b|[A-Z¡¿][A-Z/0]++[!?]|##++\"?[,;\t]\"?[-+.\d#])"
_COMMENT = re.compile(rf"\s*+\"?(?!{_SPREADSHEET_ERROR}){_COMMENT_MARK}")
# What a failing program prints in place of one number, and in a line of its own.
_NO_VALUE = re.compile(
    r"|[-+.\d]*\*[-+.\d*]*|[#?]+|none|null|nil|nothing|undefined|missing|invalid|masked|<na>"
    r"|err(?:or)?|fail(?:ed|ure)?|exception|timeout|(?:over|under)flow",
    re.I,
)
_MESSAGE = re.compile(
    r"(?:error|warning|fatal|exception)s? ?[:!]|^error (?:at|in|for|on)\b|^error$|traceback"
    r"|\bfail(?:ed|ure)\b|no convergence|not converge|overflow|cannot|could not|segmentation"
    r"|\d\*{3}|\*{3}[-.\d]",
    re.I,
)
_NUMBER_IN_TEXT = re.compile(r"[-+]?(?:\d[\w.+-]*|inf|nan)", re.I)
_STARTS_LIKE_A_NUMBER = re.compile(r"[+−-]?(?:[.,]?\d|(?:\w+\.)?(?:pi\b|π|sqrt\())", re.I)
_INTEGER = re.compile(r"[+-]?\d+", re.A)


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def comment_cells(line: Line) -> list[str] | None:
    """Give the cells of a comment without its mark; None if the line is no comment."""
    if not is_comment(",".join(line.cells[:2])):
        return None
    return [re.sub(_COMMENT_MARK, "", line.cells[0], count=1).strip(' "'), *line.cells[1:]]


def is_no_value(cell: str) -> bool:
    """Say whether a cell is empty, or holds what programs print for a result that failed."""
    return _NO_VALUE.fullmatch(cell) is not None


def damaged_rows(
    lines: Sequence[Line], row: Line, is_aligned: bool, has_header: bool = False
) -> Iterator[Line]:
    """Find those lines at the top of a file that are no titles, given one of its rows.

    They are error messages, lines that differ only in their numbers, and lines like the row.
    """
    patterns = [_NUMBER_IN_TEXT.sub("0", " ".join(line.cells)) for line in lines]
    counts = Counter(patterns)
    for line, pattern in zip(lines, patterns, strict=True):
        is_repeated = counts[pattern] > 1 and any(map(str.isalpha, pattern))
        # Fields that overflow run together, and then fill their whole line with stars.
        is_overflow = len(counts) == 1 and set(pattern) <= set("* ")
        is_message = is_repeated or is_overflow or _MESSAGE.search(pattern)
        # Only a header can show that a line such as `1500 points` is no row.
        if (
            is_message
            or _is_like(line, row, is_aligned)
            or (not has_header and _has_numbers(line, row))
        ):
            yield line


def _is_like(line: Line, row: Line, is_aligned: bool) -> bool:
    # A row may have another separator than the rest, and then comes as one cell.
    first, *others = re.split(r"[\s,;|]+", line.cell(0))[:2]
    if others and is_number(first) and any(map(_is_fraction, (first, *others))):
        return True
    # Between spaces a row cannot lack cells, so `*** Results ***` is none among longer rows.
    if len(line.cells) > len(row.cells) or (is_aligned and len(line.cells) < len(row.cells)):
        return False
    cells = [line.cell(column) for column, usual in enumerate(row.cells) if is_number(usual)]
    is_filled = any(cells) and all(is_number(cell) or is_no_value(cell) for cell in cells)
    return is_filled or _is_fraction(cells[0])


def _has_numbers(line: Line, row: Line) -> bool:
    first = next(filter(None, line.cells), "")
    has_numbers = _STARTS_LIKE_A_NUMBER.match(first) or any(map(_is_fraction, line.cells))
    return is_number(first) or (len(line.cells) == len(row.cells) and bool(has_numbers))


def _is_fraction(cell: str) -> bool:
    """Say whether a cell is a number, and not an integer such as the title `Run 3` has."""
    return is_number(cell) and not _INTEGER.fullmatch(cell)
