"""Turn a chunk's columns into bytes: CSV lines, and Arrow's buffers for Parquet.

Workers do this so that little is left to the one process that writes, and do it without pyarrow
so that they start quickly.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import as_characters
from tabgen.engine.notation import shortest_text
from tabgen.tabulation.layout import CSV, DIGITS_SUFFIX, NO_VALUE, PARQUET, Column, Layout

Buffers = list[bytes | None]
# [row, character], padded with zero bytes.
Characters = NDArray[np.uint8]
_FLAGS = as_characters(["false", "true"])


class Encoded(NamedTuple):
    rows: int
    csv: bytes
    arrow: dict[str, Buffers]
    # A worker cannot warn the user itself, so it passes these on from `Rounded`.
    has_blas_failed: bool = False
    fault: str | None = None


def encode(layout: Layout, values: dict[str, Any], suffixes: Sequence[str]) -> Encoded:
    rows, lines = len(values["pole"]), b""
    arrow: dict[str, Buffers] = {}
    if CSV in suffixes:
        commas = np.full((rows, 1), ord(","), np.uint8)
        texts = (_csv_texts(column, values[column.name]) for column in layout.columns)
        characters = np.hstack([piece for cells in texts for piece in (cells, commas)])
        characters[:, -1] = ord("\n")
        lines = _unpadded(characters)
    if PARQUET in suffixes:
        for column in layout.columns:
            arrow |= _arrow_buffers(column, values[column.name])
    return Encoded(rows, lines, arrow)


def csv_header(layout: Layout) -> bytes:
    return (",".join(column.name for column in layout.columns) + "\n").encode()


def _csv_texts(column: Column, values: Any) -> Characters:
    if column.kind == "number":
        return _with_poles_filled(values.texts, np.isnan(values.doubles))
    if column.kind == "boolean":
        return _FLAGS.take(np.asarray(values, int), axis=0)
    return as_characters(list(map(_double_text if column.kind == "double" else _label, values)))


def _with_poles_filled(texts: Characters, is_pole: NDArray[np.bool_]) -> Characters:
    if not is_pole.any():
        return texts
    filled = np.pad(texts, [(0, 0), (0, len(NO_VALUE))])
    filled[is_pole] = as_characters([NO_VALUE], filled.shape[1])
    return filled


def _label(cell: object) -> str:
    """Write an integer or a text. A ratio is quoted, as Fortran stops reading at a bare slash."""
    text = str(cell)
    return f'"{text}"' if "/" in text else text


def _double_text(double: float) -> str:
    return NO_VALUE if math.isnan(double) else shortest_text(double)


def _arrow_buffers(column: Column, values: Any) -> dict[str, Buffers]:
    if column.kind == "boolean":
        return {column.name: [None, _bitmap(values)]}
    if column.kind == "string":
        return {column.name: [None, *_string_buffers(as_characters(values))]}
    if column.kind == "integer":
        return {column.name: [None, np.array(values, np.int64).tobytes()]}

    doubles = values.doubles if column.kind == "number" else np.array(values, float)
    is_empty = np.isnan(doubles)
    validity = _bitmap(~is_empty) if is_empty.any() else None
    buffers = {column.name: [validity, np.where(is_empty, 0, doubles).tobytes()]}
    if column.kind == "number":
        buffers[column.name + DIGITS_SUFFIX] = [validity, *_string_buffers(values.texts)]
    return buffers


def _string_buffers(texts: Characters) -> tuple[bytes, bytes]:
    offsets = np.zeros(len(texts) + 1, np.int32)
    np.cumsum((texts != 0).sum(axis=1, dtype=np.uint16), out=offsets[1:])
    return offsets.tobytes(), _unpadded(texts)


def _unpadded(texts: Characters) -> bytes:
    return texts.tobytes().translate(None, b"\0")


def _bitmap(flags: Any) -> bytes:
    return np.packbits(flags, bitorder="little").tobytes()
