"""Parquet as a sheet."""

import contextlib
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._errors import FileError
from tabgen.reader.formats.columnar import columnar_sheet
from tabgen.reader.options import Options
from tabgen.reader.sheet import BLOCK_ROWS, Sheet, check_size

MAGIC = b"PAR1"


def parquet_sheet(content: bytes, source: str, options: Options) -> Sheet:
    with _explained(source):
        file = pq.ParquetFile(pa.BufferReader(content), pre_buffer=False)
        names = file.schema_arrow.names
    check_size(source, options.count_of(file.metadata.num_rows), len(names))

    def batches() -> Iterator[list[Any]]:
        with _explained(source):
            for batch in file.iter_batches(BLOCK_ROWS, use_threads=False):
                yield batch.columns

    return columnar_sheet(source, names, batches(), options.lines)


@contextlib.contextmanager
def _explained(source: str) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError, pa.ArrowException):
        raise FileError(f"{source} is a truncated or damaged Parquet file") from None
