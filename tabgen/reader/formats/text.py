"""Delimited or aligned text as a sheet. pyarrow splits the cells."""

import re
from itertools import chain, filterfalse, islice
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tabgen._common.errors import FileError
from tabgen.reader import arrow
from tabgen.reader.formats.decoding import Passage, passages
from tabgen.reader.line_counts import CONTINUED, EMPTY, LineCounts
from tabgen.reader.numerals import is_number
from tabgen.reader.options import Options
from tabgen.reader.sheet import SAMPLE_CELLS, SAMPLE_LINES, SPACES, Block, Sheet, check_size
from tabgen.reader.titles import is_comment

MAX_LINE_BYTES = 100_000
# Where two separators fit equally well, the earlier is the likelier.
_SEPARATORS = (";", "\t", "|", ",", SPACES)
_FIRST_LINES, _LINES_TO_FIND_SEPARATOR = 10_000, 100
# Around a cell: blanks, a spreadsheet's mark for text, invisible marks, and the Ctrl-Z of DOS.
_PADDING = " \t\n\f\v\xa0\u2009\u202f\u3000'\ufeff\u200b\u200e\u200f\x1a"
# Stands for a separator between brackets while the cells are split.
_WITHIN_BRACKETS = "\x1f"

_TRAILING_COMMENT = re.compile(r"(?<=\S)[ \t]++(?:#|//|!) [^\"\n]*+$", re.M)
_MARKDOWN_BAR = re.compile(r"^ *+\|(?=.*\| *+$)", re.M)
_NUMPY_SCALAR = re.compile(r"np\.(?:float|complex)\d+\(([^()\n]*+)\)")
_LISTED_ROW = re.compile(r"^[ \t]*+[(\[{](?!\*)([^()\[\]{}\n]*+)[)\]}],?[ \t]*+$", re.M)
_BRACKETED = re.compile(r"\([^()\"\n]*+\)|\[[^\[\]\"\n]*+\]")
_SPACE_BEFORE_UNIT = re.compile(r"(?<=[^\W\d]) (?=[(\[][^\d()\[\]\n]*+[)\]])")
_SPACED_IMAGINARY = re.compile(r" ([+−-]) (?=[\w.,*^`+-]{1,2000}?(?:im|[ijI])(?:\s|$))")


def text_sheet(file: BinaryIO, source: str, options: Options) -> Sheet:
    """Read a text of any length, a passage at a time."""
    line_counts = LineCounts()
    rest = passages(file, source, line_counts, options.lines)
    # The first passage may be a short one.
    first = list(islice(rest, 2))
    lines = "".join(text for _, text in first).split("\n", _FIRST_LINES)[:_FIRST_LINES]
    separator = _find_separator(lines, source, options)
    blocks = (_block(passage, separator, source, line_counts) for passage in chain(first, rest))
    first_lines = dict(enumerate(lines, options.lines.start))
    return Sheet(source, blocks, line_counts, "line", separator=separator, first_lines=first_lines)


def _find_separator(lines: list[str], source: str, options: Options) -> str:
    """Find the separator under which most cells of the first lines are numbers."""
    filled = list(islice(filterfalse(is_comment, filter(str.strip, lines)), SAMPLE_LINES))
    for line in filled:
        check_size(source, 1, max(map(line.count, _SEPARATORS[:-1])))
    like_rows = [line for line in filled if re.search(r"\d", line) and line.count('"') % 2 == 0]
    sample = "\n".join((like_rows or filled)[:_LINES_TO_FIND_SEPARATOR])[:SAMPLE_CELLS] + "\n"

    def fit(separator: str) -> float:
        try:
            columns = _split(sample, separator, "")
        except FileError:
            return -np.inf
        cells = [cell for column in columns for cell in column.to_pylist() if cell]
        return sum(1 if is_number(cell) else -any(map(str.isdigit, cell)) for cell in cells)

    possible = [each for each in _SEPARATORS if each != "," or options.decimal != "comma"]
    # One that does not occur leaves a single column, and only the first of those need be tried.
    best = max((each for each in possible if each in sample or each == ";"), key=fit)
    return SPACES if best == "\t" and _do_tabs_align(filled) else best


def _do_tabs_align(lines: list[str]) -> bool:
    """Say whether the lines have as many words each, with unequal runs of tabs between them."""
    tabbed = [line for line in lines if "\t" in line]
    filled = {tuple(bool(cell) for cell in line.rstrip().split("\t")) for line in tabbed}
    # A tab at the start of only some lines leaves a cell empty, as above the rows' names.
    kinds = {(len(line.split()), line.startswith("\t")) for line in tabbed}
    return len(filled) > 1 and len(kinds) == 1


def _block(passage: Passage, separator: str, source: str, line_counts: LineCounts) -> Block:
    """Split a passage into cells, and leave out the lines that have none."""
    first, text = passage
    is_open = not text.endswith("\n")
    text += "\n" * is_open
    ends = np.flatnonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n"))
    for index in np.flatnonzero(np.diff(ends, prepend=0) > MAX_LINE_BYTES)[:1]:
        limit = f"the limit of {MAX_LINE_BYTES:,} bytes"
        raise FileError(f"{source}, line {first + index} is past {limit}")

    columns = _split(text, separator, source, first)
    numbers = first + np.arange(len(columns[0]))
    if '"' in text:
        numbers += _lines_within_cells(columns, numbers, separator, source)
        line_counts.leave_out(CONTINUED, len(ends) - len(numbers))

    is_filled = np.logical_or.reduce([arrow.lengths(column) for column in columns])
    lines = [] if is_filled.all() else text.split("\n")
    empty = [lines[number - first] for number in numbers[~is_filled].tolist()]
    blank = sum(not line.strip() for line in empty)
    line_counts.given += len(ends) - blank
    line_counts.leave_out(EMPTY, len(empty) - blank)
    return Block(numbers, columns, int(numbers[-1]) if is_open else None).where(is_filled)


def _lines_within_cells(columns: list[Any], numbers: Any, separator: str, source: str) -> Any:
    """Count for each row the line ends within the quoted cells of the rows before it.

    A cell whose lines look like rows is refused, as a stray quote has swallowed those.
    """
    counts = sum(arrow.to_numpy(pc.count_substring(each, "\n"), np.int32) for each in columns)
    before = np.cumsum(counts) - counts
    number, mark = r"[-+.]?\d", f"[{separator}]"
    like_a_row = rf"^{number}.*{mark}.*\n|\n({number}|.*\d.*{mark}|.*{mark}.*\d)"
    for column in columns if np.any(counts) else ():
        for row in np.flatnonzero(arrow.matches(column, like_a_row))[:1]:
            raise _open_quote(source, numbers[row] + before[row])
    return before


def _open_quote(source: str, line: int) -> FileError:
    return FileError(f"{source}, line {line} has a quote that is not closed before the next row")


def _split(text: str, separator: str, source: str, first: int = 1) -> list[Any]:
    """Give the columns of some whole lines. A short or blank line has empty cells at its end."""
    text = _as_csv(text, separator)
    last_line = text[text.rfind("\n", 0, -1) + 1 :]
    width = re.sub(r'"[^"]*"', "", last_line).count(separator) + 1
    check_size(source, 1, width)
    columns, others = _parse(text, separator, width)
    if others:
        columns = _with_other_widths(columns, others, separator, source, first)

    if _WITHIN_BRACKETS in text:
        columns = [pc.replace_substring(each, _WITHIN_BRACKETS, separator) for each in columns]
    if "=" in text:
        # A spreadsheet keeps ="0.5" as text.
        columns = [pc.replace_substring_regex(each, '^ *="(.*)" *$', r"\1") for each in columns]
    return [pc.utf8_trim(column, _PADDING) for column in columns]


def _parse(text: str, separator: str, width: int) -> tuple[list[Any], list[Any]]:
    """Give the columns of the rows of this width, and what pyarrow says of each other row."""
    data, names, others = text.encode(), list(map(str, range(width))), []

    def set_aside(row: Any) -> str:
        others.append(row)
        return "skip"

    table = pyarrow.csv.read_csv(
        pa.BufferReader(data),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=names),
        pyarrow.csv.ParseOptions(
            delimiter=separator, ignore_empty_lines=False, invalid_row_handler=set_aside
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False, column_types=dict.fromkeys(names, pa.string())
        ),
    )
    no_cells = arrow.text_column([])
    return [pa.concat_arrays([no_cells, *each.chunks]) for each in table.columns], others


def _with_other_widths(
    columns: list[Any], others: list[Any], separator: str, source: str, first: int
) -> list[Any]:
    """Put the shorter and longer rows back in their places, and fill all to one width."""
    rows, widest = len(columns[0]), max(len(columns), *(row.actual_columns for row in others))
    check_size(source, rows + len(others), widest)
    padded = (row.text + separator * (widest - row.actual_columns) + "\n" for row in others)
    added, unclosed = _parse("".join(padded), separator, widest)
    if unclosed:
        raise _open_quote(source, first + others[unclosed[0].number - 1].number - 1)

    is_other = np.zeros(rows + len(others), bool)
    is_other[[row.number - 1 for row in others]] = True
    order = np.argsort(np.argsort(is_other, kind="stable"))
    columns += [arrow.text_column([""] * rows)] * (widest - len(columns))
    return [arrow.take(pa.concat_arrays(pair), order) for pair in zip(columns, added, strict=True)]


def _as_csv(text: str, separator: str) -> str:
    """Rewrite what programs print, so that every separator stands between two cells.

    Each test with `in` spares a plain file a slow regular expression.
    """
    if any(mark in text for mark in "#/!"):
        text = _TRAILING_COMMENT.sub("", text)
    has_brackets = any(bracket in text for bracket in "([{")
    if has_brackets:
        text = _LISTED_ROW.sub(r"\1", _NUMPY_SCALAR.sub(r"\1", text))

    if separator == SPACES:
        text = text.replace("\t", " ")
        while "  " in text:
            text = text.replace("    ", " ").replace("  ", " ")
        text = text.replace(" \n", "\n").replace("\n ", "\n").removeprefix(" ")
        text = _SPACED_IMAGINARY.sub(r"\1", text) if any(unit in text for unit in "ijI") else text
        text = _SPACE_BEFORE_UNIT.sub("", text) if has_brackets else text
    elif separator == "|":
        text = _MARKDOWN_BAR.sub("", text)
    if separator != SPACES and '"' in text:
        text = re.sub(rf'(^|[{separator}]) +"', r'\1"', text, flags=re.M)

    if has_brackets:
        text = _BRACKETED.sub(lambda found: found[0].replace(separator, _WITHIN_BRACKETS), text)
    return text
