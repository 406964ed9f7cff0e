"""Work on Arrow's columns, and move data between them, NumPy and lists.

pyarrow's own conversions import pandas, which takes longer than reading most files does.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray


def text_column(cells: Iterable[str]) -> Any:
    encoded = [cell.encode(errors="replace") for cell in cells]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    content = pa.py_buffer(b"".join(encoded))
    return pa.StringArray.from_buffers(len(encoded), pa.py_buffer(ends), content)


def as_texts(values: Iterable[object]) -> Any:
    """Make a column of texts from a binary format's values of any kind."""
    decoded = (x.decode("latin-1") if isinstance(x, bytes) else x for x in values)
    return text_column("" if x is None else str(x).strip() for x in decoded)


def to_numpy(column: Any, dtype: DTypeLike) -> NDArray[Any]:
    """View a column of numbers as an array. Where it has nulls, the values mean nothing."""
    return np.frombuffer(column.buffers()[1] or b"", dtype)[column.offset :][: len(column)]


def to_flags(column: Any) -> NDArray[np.bool_]:
    return to_numpy(column.cast(pa.uint8()), bool)


def lengths(texts: Any) -> NDArray[np.int32]:
    return to_numpy(pc.binary_length(texts), np.int32)


def may_begin_with(texts: Any, characters: bytes) -> NDArray[np.bool_]:
    """Flag the texts that begin with one of these characters, and perhaps some empty ones."""
    _, ends, content = texts.buffers()
    starts = np.frombuffer(ends, np.int32)[texts.offset :][: len(texts)]
    first = np.frombuffer(content or b" ", np.uint8).take(starts, mode="clip")
    return np.isin(first, list(characters), kind="table")


def matches(texts: Any, pattern: str) -> NDArray[np.bool_]:
    return to_flags(pc.match_substring_regex(texts, pattern))


def take(column: Any, rows: NDArray[np.intp]) -> Any:
    """Pick rows by their indices from a column of Arrow or NumPy."""
    if isinstance(column, np.ndarray):
        return column[rows]
    indices = pa.py_buffer(rows.astype(np.int64))
    return column.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, indices]))


def with_points(numbers: Any) -> Any:
    """Rewrite a column of numbers with decimal points and plain minus signs."""
    if isinstance(numbers, np.ndarray):
        return numbers
    return pc.replace_substring(pc.replace_substring(numbers, ",", "."), "−", "-")
