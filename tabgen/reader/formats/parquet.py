"""Parquet as a sheet."""

import contextlib
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from tabgen._common.errors import FileError
from tabgen.reader import arrow
from tabgen.reader.formats.content import MAX_BYTES, check_bytes
from tabgen.reader.line_counts import LineCounts
from tabgen.reader.options import Options
from tabgen.reader.sheet import BLOCK_ROWS, Block, Sheet, check_size, wanted_rows

MAGIC = b"PAR1"
# Bytes a value; any other kind takes 8.
_WIDTHS = {"BOOLEAN": 1, "INT32": 4, "FLOAT": 4, "BYTE_ARRAY": 4}


def parquet_sheet(content: bytes, source: str, options: Options) -> Sheet:
    if MAGIC + MAGIC in content:
        # pyarrow would read one file's rows by the other's footer.
        raise FileError(f"{source} holds several Parquet files, one after another: save it as one")
    with _explained(source):
        footer = pq.read_metadata(pa.BufferReader(content))
        check_size(source, options.count_of(footer.num_rows), footer.num_columns)
        for size in accumulate(unpacked_sizes(pa.BufferReader(content))):
            check_bytes(size, f"{source}, unpacked,")
    return wanted_rows(streamed_sheet(pa.BufferReader(content), source), options.lines)


def streamed_sheet(stream: Any, source: str) -> Sheet:
    with _explained(source):
        file = pq.ParquetFile(stream, pre_buffer=False)
        names, line_counts = file.schema_arrow.names, LineCounts(given=file.metadata.num_rows)

    def blocks() -> Iterator[Block]:
        first = 1
        with _explained(source):
            for batch in file.iter_batches(BLOCK_ROWS, use_threads=False):
                yield Block(first + np.arange(len(batch)), list(map(_column, batch.columns)))
                first += len(batch)

    return Sheet(source, blocks(), line_counts, names=names)


def _column(cells: Any) -> Any:
    """Give floats as a NumPy array, masked at the nulls, and any other values as texts."""
    if pa.types.is_floating(cells.type):
        floats = arrow.to_numpy(cells, f"f{cells.type.byte_width}")
        return (
            np.ma.array(floats, mask=arrow.to_flags(cells.is_null()))
            if cells.null_count
            else floats
        )
    if not cells.null_count:
        # Arrow cannot cast lists, or bytes that are not UTF-8.
        with contextlib.suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
            return pc.utf8_trim_whitespace(cells.cast(pa.string()))
    return arrow.as_texts(cells.to_pylist())


def unpacked_sizes(stream: Any) -> Iterator[int]:
    """Yield sizes in bytes that add up to the memory of the file's values, without reading those.

    Each is small or is known from the footer, so a caller can stop before memory runs out.
    """
    footer = pq.ParquetFile(stream, pre_buffer=False).metadata
    for group in range(footer.num_row_groups):
        for index in range(footer.num_columns):
            chunk = footer.row_group(group).column(index)
            width = max(footer.schema.column(index).length, 0) or _WIDTHS.get(
                chunk.physical_type, 8
            )
            yield max(chunk.total_uncompressed_size, chunk.num_values * width)
            if chunk.physical_type == "BYTE_ARRAY" and shares_text(chunk):
                yield from _text_sizes(stream, footer, group, chunk)


def shares_text(chunk: Any) -> bool:
    """Say whether a column's cells may share their text, so that its stored size says little."""
    return chunk.has_dictionary_page or "DELTA_BYTE_ARRAY" in chunk.encodings


def _text_sizes(stream: Any, footer: Any, group: int, chunk: Any) -> Iterator[int]:
    column = [chunk.path_in_schema]
    if "DELTA_BYTE_ARRAY" in chunk.encodings:
        # No cell is longer than all that is stored.
        rows = max(1, MAX_BYTES // max(chunk.total_uncompressed_size, 1))
        file = pq.ParquetFile(stream, metadata=footer, pre_buffer=False)
        yield from (batch.nbytes for batch in file.iter_batches(rows, [group], column))
        return

    file = pq.ParquetFile(stream, metadata=footer, read_dictionary=column, pre_buffer=False)
    for cells in file.read_row_group(group, column, use_threads=False).column(0).chunks:
        while pa.types.is_nested(cells.type):
            cells = cells.field(0) if pa.types.is_struct(cells.type) else cells.values
        if pa.types.is_dictionary(cells.type):
            yield pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0


@contextlib.contextmanager
def _explained(source: str) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError, pa.ArrowException):
        raise FileError(f"{source} is a truncated or damaged Parquet file") from None
