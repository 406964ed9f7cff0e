"""Hand out test vectors. An installed package carries only their Parquet files."""

import csv
import io
from pathlib import Path

from tabgen._files import check_suffix, explaining, replacing
from tabgen._workers import Workers
from tabgen.engine.notation import shortest_text
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.export import vectors_as_code
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.tabulation.read.opening import open_table
from tabgen.tabulation.write.encoding import csv_header
from tabgen.tabulation.write.streaming import stream_csv, write_files


def as_csv(vectors: Vectors) -> bytes:
    if not vectors.is_shipped:
        with io.BytesIO() as file, Workers(1) as workers:
            stream_csv(vectors.table(), file, workers)
            return file.getvalue()
    table = open_table(vectors.path)
    layout = table.description.layout
    lines = []
    for texts, doubles, _ in table.batches(10_000):
        columns = [
            texts.get(column) or [shortest_text(x) for x in doubles[column] if x is not None]
            for column, *_ in layout.columns
        ]
        lines += [",".join(cell or "" for cell in row) + "\n" for row in zip(*columns, strict=True)]
    return csv_header(layout) + "".join(lines).encode()


def export(vectors: Vectors, path: Path) -> None:
    suffix = check_suffix(path, CSV, PARQUET, *vectors_as_code.WRITERS)
    if suffix == PARQUET and not vectors.is_shipped:
        with Workers(1) as workers:
            return write_files(vectors.table(), [path], workers)

    if suffix == PARQUET:
        with explaining("read", vectors.path):
            content = vectors.path.read_bytes()
    else:
        content = as_csv(vectors)
    if suffix in vectors_as_code.WRITERS:
        rows = csv.DictReader(content.decode().splitlines())
        content = vectors_as_code.WRITERS[suffix](vectors.function, vectors.format, rows).encode()
    with replacing(path) as file:
        file.write(content)
    return None
