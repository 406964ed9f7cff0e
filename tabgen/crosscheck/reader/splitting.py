"""From lines to cells, with the separator found from the numbers themselves."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from tabgen.crosscheck.reader.numerals import is_number

SPACES = " "
# Where two separators fit equally well, the earlier is the likelier.
_SEPARATORS = (";", "\t", "|", ",", SPACES)
SAMPLE_LINES = 300
_MOST_LINES_IN_A_CELL = 20

_COMMENT = re.compile(r"\s*+\"?(?:#(?!N/A|NUM!|DIV/0!)#*|%+|!|//|\(\*|```)")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//|!) [^\"]*+$")
_WORD = re.compile(r"(?:\"[^\"]*+\"|\([^()]*+\)|\S)++")
_SPACED_IMAGINARY = re.compile(r"(?<=\S) ([+−-]) (?=[\w.,*^`+-]{1,2000}?(?:im|[ijI])(?:\s|$))")


class Line(NamedTuple):
    number: int
    cells: list[str]
    is_comment: bool = False


def find_separator(lines: Sequence[str], decimal: str | None) -> str:
    """The separator under which most of the text reads as numbers."""

    def fit(separator: str) -> tuple[int, int]:
        data = (line for line in split_lines(lines, separator) if not line.is_comment)
        score, shapes = 0, set()
        for line in islice(data, SAMPLE_LINES):
            numbers = tuple(map(is_number, line.cells))
            for cell, holds in zip(line.cells, numbers, strict=True):
                score += 1 if holds else -any(map(str.isdigit, cell))
            shapes.add(numbers)
        # Columns aligned with a varying number of tabs are better read as spaces.
        is_ragged = separator == "\t" and len({shape for shape in shapes if any(shape)}) > 1
        return score, -(is_ragged and _has_even_words(lines))

    return max((mark for mark in _SEPARATORS if mark != decimal), key=fit)


def _has_even_words(lines: Sequence[str]) -> bool:
    sample = islice(split_lines(lines, SPACES), SAMPLE_LINES)
    return len({len(line.cells) for line in sample if any(map(is_number, line.cells))}) == 1


def split_lines(lines: Sequence[str], separator: str) -> Iterator[Line]:
    """Every line that is not blank, without its trailing empty cells."""
    index = 0
    while index < len(lines):
        text, used = lines[index], 1
        if comment := _COMMENT.match(text):
            text = text[comment.end() :]
        elif "#" in text or "//" in text or "!" in text:
            text = _TRAILING_COMMENT.sub("", text)
        cells: Iterable[str]
        if separator == SPACES:
            cells = (word.strip('"') for word in _WORD.findall(_SPACED_IMAGINARY.sub(r"\1", text)))
        elif '"' in text and not comment:
            cells, used = _split_quoted(lines[index : index + _MOST_LINES_IN_A_CELL], separator)
        else:
            cells = text.split(separator)
        cleaned = _rejoin_pairs([_clean(cell) for cell in cells], separator)
        while cleaned and not cleaned[-1]:
            cleaned.pop()
        if cleaned:
            yield Line(index + 1, cleaned, bool(comment))
        index += used


def _clean(cell: str) -> str:
    """Without the padding, or the marks by which a spreadsheet keeps a number as text."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.strip("'")


def _split_quoted(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """The cells of the row that starts these lines, and how many lines it takes."""
    ended = [line + "\n" for line in lines]
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        # A stray quote must not swallow the rows after it.
        return next(csv.reader(lines[:1], delimiter=separator, skipinitialspace=True)), 1


def _rejoin_pairs(cells: list[str], separator: str) -> list[str]:
    """Undo the splitting of an unquoted `(1,2)`."""
    joined: list[str] = []
    for cell in cells:
        if joined and cell.endswith(")") and joined[-1].startswith("(") and ")" not in joined[-1]:
            joined[-1] += separator + cell
        else:
            joined.append(cell)
    return joined
