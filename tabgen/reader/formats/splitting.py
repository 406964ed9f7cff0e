"""From lines to cells, with the separator found from the numbers themselves."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, islice

from tabgen.reader.account import COMMENT, CONTINUED, EMPTY, LineAccount
from tabgen.reader.formats.decoding import MOST_LINES_IN_A_CELL
from tabgen.reader.numerals import is_number
from tabgen.reader.sheet import SAMPLE_LINES, SPACES, Line, trimmed

# Where two separators fit equally well, the earlier is the likelier.
SEPARATORS = (";", "\t", "|", ",", SPACES)

# What a spreadsheet shows in place of a value begins as a comment does: #N/A, #REF!, or ######.
_NO_VALUE = r"N/A|NV\b|[A-Z¡¿][A-Z/0]++[!?]|##++\"?[,;\t]\"?[-+.\d#]"
_COMMENT = re.compile(rf"\s*+\"?(?:#(?!{_NO_VALUE})#*|%+|!|//|\(\*|```)")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//|!) [^\"]*+$")
_WORD = re.compile(r"(?:\"[^\"]*+\"|\([^()]*+\)|\[[^\[\]]*+\]|\S)++")
# A unit that follows its column's name, as in `L (wavelengths)`, is no column of its own.
_SPACED_UNIT = re.compile(r"(?<=[^\W\d])\s+(?=[(\[][^\d()\[\]]*+[)\]])")
# A row that a program printed as a list or a tuple.
_WRAPPED_ROW = re.compile(r"\s*+[(\[{]([^()\[\]{}]*+)[)\]}],?\s*+")
_NUMPY_SCALAR = re.compile(r"np\.(?:float|complex)\d+(\([^()]*+\))")
_SPACED_IMAGINARY = re.compile(r"(?<=\S) ([+−-]) (?=[\w.,*^`+-]{1,2000}?(?:im|[ijI])(?:\s|$))")


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def is_data(text: str) -> bool:
    return any(map(str.isdigit, text)) and not is_comment(text)


def find_separator(lines: Sequence[str], decimal: str | None) -> str:
    """Find the separator under which most of the text reads as numbers."""

    def fit(separator: str) -> tuple[int, bool]:
        data = (line for line in split_lines(lines, separator) if not line.is_comment)
        score, shapes = 0, set()
        for line in islice(data, SAMPLE_LINES):
            numbers = tuple(map(is_number, line.cells))
            for cell, holds in zip(line.cells, numbers, strict=True):
                if holds:
                    score += 1
                elif any(map(str.isdigit, cell)):
                    score -= 1
            has_gap = not any(numbers) and "" in line.cells[1:]
            shapes.add(tuple(map(bool, line.cells)) if has_gap else numbers)

        # Columns aligned with a varying number of tabs are better read as spaces.
        is_ragged = separator == "\t" and len({shape for shape in shapes if any(shape)}) > 1
        return score, not (is_ragged and _has_even_words(lines))

    return max((mark for mark in SEPARATORS if mark != decimal), key=fit)


def _has_even_words(lines: Sequence[str]) -> bool:
    sample = islice(split_lines(lines, SPACES), SAMPLE_LINES)
    return len({len(line.cells) for line in sample if any(map(is_number, line.cells))}) == 1


def split_lines(
    lines: Sequence[str], separator: str, first: int = 1, account: LineAccount | None = None
) -> Iterator[Line]:
    """Yield the cells of each line, without its trailing empty ones.

    Lines without any go to the account.
    """
    account = account or LineAccount()
    following = 0
    for index in compress(count(), lines):
        text, used = lines[index], 1
        if text.isspace():
            continue
        if index < following:
            account.leave_out(CONTINUED)
            continue

        if comment := _COMMENT.match(text):
            text = text[comment.end() :]
        elif "#" in text or "//" in text or "!" in text:
            text = _TRAILING_COMMENT.sub("", text)
        if "(" in text or "[" in text or "{" in text:
            text = _unwrapped(text, separator)

        if separator == "|" and text.rstrip().endswith("|"):
            # Markdown's first bar is no column.
            text = text.lstrip().removeprefix("|")

        cells: Iterable[str]
        if separator == SPACES:
            cells = (word.strip('"') for word in _WORD.findall(_SPACED_IMAGINARY.sub(r"\1", text)))
        elif '"' in text and not comment:
            cells, used = _split_quoted(lines[index : index + MOST_LINES_IN_A_CELL], separator)
        else:
            cells = text.split(separator)

        cleaned = list(map(_clean, cells))
        if "(" in text or "[" in text:
            cleaned = _rejoin_pairs(cleaned, separator)
        if trimmed(cleaned):
            starts_quoted = text.lstrip().startswith('"')
            yield Line(first + index, cleaned, bool(comment), starts_quoted, text[0] == " ")
        else:
            account.leave_out(COMMENT if comment else EMPTY)
        following = index + used


def _unwrapped(text: str, separator: str) -> str:
    text = _NUMPY_SCALAR.sub(lambda match: match[1][1:-1], text)
    if row := _WRAPPED_ROW.fullmatch(text):
        return row[1]
    return _SPACED_UNIT.sub("", text) if separator == SPACES else text


def _clean(cell: str) -> str:
    """Strip a cell's padding, and the marks by which a spreadsheet keeps a number as text."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.strip("'")


def _split_quoted(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """Give the cells of the row that starts these lines, and how many lines it takes."""
    ended = [line + "\n" for line in lines]
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        # A stray quote must not swallow the rows after it.
        return next(csv.reader(lines[:1], delimiter=separator, skipinitialspace=True)), 1


def _rejoin_pairs(cells: list[str], separator: str) -> list[str]:
    """Undo the splitting of an unquoted `(1,2)` or `[1,2]`."""
    joined: list[str] = []
    for cell in cells:
        if joined and joined[-1][:1] + cell[-1:] in ("()", "[]") and cell[-1] not in joined[-1]:
            joined[-1] += separator + cell
        else:
            joined.append(cell)
    return joined
