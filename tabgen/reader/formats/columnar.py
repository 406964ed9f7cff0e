"""Columns that a binary format gives whole, as a sheet."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from tabgen.reader.account import OUTSIDE_LINES, LineAccount
from tabgen.reader.options import Options
from tabgen.reader.sheet import BLOCK_ROWS, SAMPLE_CELLS, SAMPLE_LINES, Block, Cell, Line, Sheet


def columnar_sheet(
    source: str, names: list[str], rows: int, batches: Iterable[list[Any]], options: Options
) -> Sheet:
    """Make a sheet from batches of one array for each column. The file claims `rows` rows."""
    account = LineAccount(given=rows)
    account.leave_out(OUTSIDE_LINES, rows - options.count_of(rows))
    blocks = _blocks(batches, options.lines)
    first = next(blocks, None)
    return Sheet(source, first.lines() if first else [], blocks, account, names=names)


def _blocks(batches: Iterable[list[Any]], wanted: range) -> Iterator[Block]:
    number, size = 1, SAMPLE_LINES
    for columns in filter(None, batches):
        start, end = max(wanted.start - number, 0), min(wanted.stop - number, len(columns[0]))
        if number == 1:
            size = min(size, max(3, SAMPLE_CELLS // len(columns)))
        while start < end:
            piece = [column[start : min(start + size, end)] for column in columns]
            yield Block(partial(_lines, piece, number + start), piece.copy)
            start, size = start + size, BLOCK_ROWS
        number += len(columns[0])


def _lines(columns: list[Any], first: int) -> list[Line]:
    lists = (c.tolist() if isinstance(c, np.ndarray) else c.to_pylist() for c in columns)
    rows = enumerate(zip(*lists, strict=True), first)
    return [Line(number, list(map(_cell, values))) for number, values in rows]


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, float | complex):
        return value
    if isinstance(value, np.floating) and np.isfinite(value):
        return Fraction(*map(int, value.as_integer_ratio())) if value else float(value)
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip()
