"""Delimited or aligned text as a sheet."""

import io
import string
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabgen.reader.formats.decoding import Passage, check_lines, passages
from tabgen.reader.formats.splitting import find_separator, is_data, split_lines
from tabgen.reader.options import Options
from tabgen.reader.sheet import MAX_INPUT_ROWS, SAMPLE_LINES, SPACES, Block, Line, Sheet, check_size

# With these alone, a line has no comment, quote or bracket, and splits at every separator.
_PLAIN = (string.ascii_letters + string.digits + "_.,;|+- \t").encode()


def text_sheet(content: bytes, source: str, options: Options) -> Sheet:
    if content.count(b"\n") + content.count(b"\r") > MAX_INPUT_ROWS:
        found = passages(io.BytesIO(content), source, options.lines)
        check_size(source, sum(len(x.lines) - x.lines.count("") for x in found) - SAMPLE_LINES)
    found = passages(io.BytesIO(content), source, options.lines)

    rest = (check_lines(passage, source) for passage in found)
    head, data_lines = Passage(options.lines.start, []), 0
    for passage in rest:
        head.lines.extend(passage.lines)
        data_lines += len(list(filter(is_data, passage.lines)))
        if data_lines >= SAMPLE_LINES:
            break

    separator = find_separator(head.lines, "," if options.decimal == "comma" else None)
    blocks: Iterator[Block] = (
        Block(partial(_lines, passage, separator), partial(_columns, passage.lines, separator))
        for passage in rest
    )
    return Sheet(source, _lines(head, separator), blocks, "line", separator=separator)


def _lines(passage: Passage, separator: str) -> list[Line]:
    return list(split_lines(passage.lines, separator, passage.first))


def _columns(lines: list[str], separator: str) -> list[Any]:
    """The cells that `split_lines` would give, if the lines are plain and all of one width."""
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
