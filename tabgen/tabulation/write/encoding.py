"""Turn a chunk's columns into bytes: CSV lines, and Arrow's buffers for Parquet.

Workers do this so that little is left to the one process that writes, and do it without pyarrow
so that they start quickly.
"""

from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from tabgen.engine.notation import shortest_text
from tabgen.tabulation.layout import CSV, DIGITS_SUFFIX, PARQUET, Column, Layout

Buffers = list[bytes | None]


class Encoded(NamedTuple):
    rows: int
    csv: bytes
    arrow: dict[str, Buffers]


def encode(layout: Layout, values: dict[str, Any], suffixes: Sequence[str]) -> Encoded:
    lines = ""
    arrow: dict[str, Buffers] = {}
    if CSV in suffixes:
        texts = [_csv_texts(column, values[column.name]) for column in layout.columns]
        lines = "\n".join(map(",".join, zip(*texts, strict=True))) + "\n"
    if PARQUET in suffixes:
        for column in layout.columns:
            arrow |= _arrow_buffers(column, values[column.name])
    return Encoded(len(values["pole"]), lines.encode(), arrow)


def csv_header(layout: Layout) -> bytes:
    return (",".join(column.name for column in layout.columns) + "\n").encode()


def _csv_texts(column: Column, values: Any) -> Iterable[str]:
    if column.kind == "number":
        return [text or "" for text in values.texts]
    if column.kind == "boolean":
        return ["true" if value else "false" for value in values]
    if column.kind == "double":
        return map(shortest_text, values)
    return map(str, values)


def _arrow_buffers(column: Column, values: Any) -> dict[str, Buffers]:
    if column.kind == "boolean":
        return {column.name: [None, _bitmap(values)]}
    if column.kind == "string":
        return {column.name: [None, *_string_buffers(values)]}
    if column.kind != "number":
        numbers = array("q" if column.kind == "integer" else "d", values)
        return {column.name: [None, numbers.tobytes()]}

    texts, doubles = values
    validity = None
    if not all(texts):
        validity = _bitmap(texts)
        texts = [text or "" for text in texts]
        doubles = [0.0 if double is None else double for double in doubles]
    return {
        column.name: [validity, array("d", doubles).tobytes()],
        column.name + DIGITS_SUFFIX: [validity, *_string_buffers(texts)],
    }


def _string_buffers(texts: Sequence[str]) -> tuple[bytes, bytes]:
    offsets = array("i", accumulate(map(len, texts), initial=0))
    return offsets.tobytes(), "".join(texts).encode("ascii")


def _bitmap(flags: Sequence[object]) -> bytes:
    bits = sum(1 << row for row, flag in enumerate(flags) if flag)
    return bits.to_bytes((len(flags) + 7) // 8, "little")
