"""Delimited or aligned text as a sheet."""

import io
import string
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabgen._errors import FileError
from tabgen.reader.account import LineAccount
from tabgen.reader.formats.decoding import Passage, check_lines, count_filled, passages
from tabgen.reader.formats.splitting import find_separator, is_comment, is_data, split_lines
from tabgen.reader.names import is_argument
from tabgen.reader.options import Options
from tabgen.reader.sheet import (
    MAX_INPUT_ROWS,
    SAMPLE_CELLS,
    SAMPLE_LINES,
    SPACES,
    Block,
    Line,
    Sheet,
    check_size,
)

# With these alone, a line has no comment, quote or bracket, and splits at every separator.
_PLAIN = (string.ascii_letters + string.digits + "_.,;|+- \t").encode()
_MOST_LINES_OF_TITLE = 50_000


def text_sheet(content: bytes, source: str, options: Options) -> Sheet:
    if content.count(b"\n") + content.count(b"\r") > MAX_INPUT_ROWS:
        _check_rows(content, source, options)
    account = LineAccount()
    found = passages(io.BytesIO(content), source, account, options.lines)
    rest = (check_lines(passage, source) for passage in found)

    head = _head(rest, source, options)
    sample = [line for line in head.lines if line.strip() and not is_comment(line)]
    separator = find_separator(sample, "," if options.decimal == "comma" else None)

    def lines_of(passage: Passage) -> list[Line]:
        return list(split_lines(passage.lines, separator, passage.first, account))

    blocks = (
        Block(partial(lines_of, passage), partial(_columns, passage.lines, separator))
        for passage in rest
    )
    lines = lines_of(head)
    for label, *names in (line.cells for line in lines[:1]):
        # pandas numbers its columns from 0 unless they have names.
        if names == list(map(str, range(len(names)))) and (not label or is_argument(label)):
            lines[0].cells[1:] = [f"column {int(name) + 2}" for name in names]
    return Sheet(source, lines, blocks, account, "line", separator=separator)


def _check_rows(content: bytes, source: str, options: Options) -> None:
    """Refuse a file with too many rows before any is read, so that the refusal comes at once."""
    filled = 0
    for passage in passages(io.BytesIO(content), source, LineAccount(), options.lines):
        filled += count_filled(passage.lines)
        check_size(source, filled - SAMPLE_LINES)


def _head(rest: Iterator[Passage], source: str, options: Options) -> Passage:
    """Read the first passages, until they hold enough lines with numbers to judge the layout by."""
    lines: list[str] = []
    data: list[str] = []
    filled = 0
    for passage in rest:
        lines += passage.lines
        data += filter(is_data, filter(str.strip, passage.lines))
        if len(data) >= SAMPLE_LINES or (len(data) > 3 and sum(map(len, data)) >= SAMPLE_CELLS):
            break
        filled += count_filled(passage.lines)
        if filled > _MOST_LINES_OF_TITLE:
            raise FileError(
                f"{source} is past the limit of {_MOST_LINES_OF_TITLE:,} lines of words and "
                "comments before its rows; see --lines"
            )
    return Passage(options.lines.start, lines)


def _columns(lines: list[str], separator: str) -> list[Any]:
    """Give the cells that `split_lines` would give, if the lines are plain and all of one width."""
    lines = list(filter(None, lines))
    if not lines or "".join(lines).encode().translate(None, _PLAIN):
        return []
    if separator == SPACES:
        rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(pa.array(lines)))
    else:
        rows = pc.split_pattern(pa.array(lines), separator)
    least, width = pc.min_max(pc.list_value_length(rows)).as_py().values()
    if least != width:
        return []
    cells, starts = pc.ascii_trim_whitespace(rows.flatten()), np.arange(len(lines)) * width
    return [cells.take(starts + column) for column in range(width)]
