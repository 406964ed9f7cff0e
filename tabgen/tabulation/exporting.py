"""Hand out test vectors. An installed package carries only their Parquet files."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

import pyarrow.parquet as pq

from tabgen._files import check_suffix, explaining, replacing
from tabgen._workers import Workers
from tabgen.engine.functions import VECTOR_FUNCTIONS, Function
from tabgen.tabulation import regions, suites
from tabgen.tabulation.catalogue import vectors_table
from tabgen.tabulation.encoding import CSV, PARQUET, csv_header, shortest_scientific
from tabgen.tabulation.layout import Table
from tabgen.tabulation.names import locate, vectors_name
from tabgen.tabulation.reading import open_table
from tabgen.tabulation.vectors import hard_arguments, hard_float32_arguments
from tabgen.tabulation.writing import stream_csv, write_files


class Vectors(NamedTuple):
    function: Function
    is_float32: bool = False
    # Of a subset.
    size: int | None = None

    @property
    def is_shipped(self) -> bool:
        return self.function in VECTOR_FUNCTIONS and not self.is_float32 and self.size is None

    @property
    def path(self) -> Path:
        return locate(vectors_name(self.function))[0]

    def arguments(self) -> dict[float, str]:
        """Each with its region, in increasing order."""
        if self.size is not None:
            return regions.subset(self._replace(size=None).arguments(), self.size)
        if not self.is_shipped:
            return (hard_float32_arguments if self.is_float32 else hard_arguments)(self.function)
        # Reading them is quicker than choosing them again.
        with explaining("read", self.path), self.path.open("rb") as file:
            columns = pq.ParquetFile(file).read(["x", "region"], use_threads=False).to_pydict()
        return dict(zip(columns["x"], columns["region"], strict=True))

    def table(self) -> Table:
        return vectors_table(self.function, self.arguments())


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
            texts.get(column) or [shortest_scientific(x) for x in doubles[column] if x is not None]
            for column, *_ in layout.columns
        ]
        lines += [",".join(cell or "" for cell in row) + "\n" for row in zip(*columns, strict=True)]
    return csv_header(layout) + "".join(lines).encode()


def export(vectors: Vectors, path: Path) -> None:
    suffix = check_suffix(path, CSV, PARQUET, *suites.WRITERS)
    if suffix == PARQUET and not vectors.is_shipped:
        with Workers(1) as workers:
            return write_files(vectors.table(), [path], workers)
    if suffix == PARQUET:
        with explaining("read", vectors.path):
            content = vectors.path.read_bytes()
    else:
        content = as_csv(vectors)
    if suffix in suites.WRITERS:
        rows = csv.DictReader(content.decode().splitlines())
        content = suites.WRITERS[suffix](vectors.function, vectors.is_float32, rows).encode()
    with replacing(path) as file:
        file.write(content)
    return None
