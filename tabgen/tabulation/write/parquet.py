"""A table as a Parquet file."""

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen.tabulation.layout import DIGITS_SUFFIX, METADATA_KEY, Layout, Table
from tabgen.tabulation.write.encoding import Encoded

_TYPES = {
    "number": pa.float64(),
    "double": pa.float64(),
    "integer": pa.int64(),
    "boolean": pa.bool_(),
    "string": pa.string(),
}
# A row group is held in memory, and the footer grows with their number.
_ROW_GROUP_BYTES = 24_000_000


def schema_of(layout: Layout) -> Any:
    """Give the columns in order, and after them the digits of those that are numbers."""
    fields = [(column.name, _TYPES[column.kind]) for column in layout.columns]
    numbers = [column.name for column in layout.columns if column.kind == "number"]
    return pa.schema(fields + [(name + DIGITS_SUFFIX, pa.string()) for name in numbers])


@contextlib.contextmanager
def parquet_sink(file: BinaryIO, table: Table) -> Iterator[Callable[[Encoded], None]]:
    """Yield a function that appends a chunk. The file is complete when the block ends."""
    layout = table.layout
    schema = schema_of(layout).with_metadata({METADATA_KEY: json.dumps(table.description)})
    group_rows = _ROW_GROUP_BYTES // (len(layout.columns) * (layout.digits + 20))
    writer = pq.ParquetWriter(
        file,
        schema,
        compression="zstd",
        use_dictionary=False,
        write_statistics=[layout.argument, "pole"],
    )
    held: list[Any] = []

    def flush() -> None:
        if held:
            writer.write_table(pa.Table.from_batches(held))
            held.clear()

    def append(chunk: Encoded) -> None:
        arrays = [
            pa.Array.from_buffers(
                field.type,
                chunk.rows,
                [None if data is None else pa.py_buffer(data) for data in chunk.arrow[field.name]],
            )
            for field in schema
        ]
        held.append(pa.RecordBatch.from_arrays(arrays, schema=schema))
        if sum(map(len, held)) >= group_rows:
            flush()

    try:
        yield append
        flush()
    except BaseException:
        # The file is discarded, and a second failure must not hide the first.
        with contextlib.suppress(OSError, pa.ArrowException):
            writer.close()
        writer.is_open = False
        raise
    writer.close()


def same_content(old: Path, new: Path) -> bool:
    """Say whether two files hold the same columns, values and metadata, whatever wrote them."""
    try:
        return bool(_bit_for_bit(old).equals(_bit_for_bit(new), check_metadata=True))
    except (OSError, ValueError, pa.ArrowException):
        return False


def _bit_for_bit(path: Path) -> Any:
    with path.open("rb") as file:
        table = pq.ParquetFile(file).read(use_threads=False)
    arrays = [column.combine_chunks() for column in table.columns]
    # As doubles, the two zeros would compare equal.
    arrays = [array.view(pa.uint64()) if array.type == pa.float64() else array for array in arrays]
    return pa.Table.from_arrays(arrays, table.column_names, metadata=table.schema.metadata)
