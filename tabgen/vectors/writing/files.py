"""Hand out test vectors. An installed package carries only their Parquet files."""

import io
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._files import check_is_no_input, check_suffix, explaining, replacing
from tabgen._workers import Workers
from tabgen.engine.functions import VECTOR_FUNCTIONS
from tabgen.engine.notation import shortest_text
from tabgen.engine.number_formats import FLOAT64
from tabgen.tabulation.layout import CSV, NO_VALUE, PARQUET, WIDE_COLUMN, vectors_layout
from tabgen.tabulation.read.opening import open_table
from tabgen.tabulation.write.encoding import csv_header
from tabgen.tabulation.write.streaming import stream_csv, write_files
from tabgen.vectors.sets import Vectors
from tabgen.vectors.writing.c_header import as_header
from tabgen.vectors.writing.json_file import as_json
from tabgen.vectors.writing.records import argument_names, hex_text, records

_WRITERS = {".json": as_json, ".h": as_header}


def as_csv(vectors: Vectors) -> bytes:
    if not _is_a_table(vectors):
        return "".join(",".join(row) + "\n" for row in _text_rows(vectors)).encode()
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
        lines += [
            ",".join(cell or NO_VALUE for cell in row) + "\n" for row in zip(*columns, strict=True)
        ]
    return csv_header(layout) + "".join(lines).encode()


def _is_a_table(vectors: Vectors) -> bool:
    function = vectors.function
    return not (vectors.format.is_wide or function.takes_complex or function.reference)


def _text_rows(vectors: Vectors) -> Iterator[list[str]]:
    """Yield the header and the rows of vectors that are no table. A wide format marks each row."""
    form = vectors.format if vectors.format.is_wide else FLOAT64
    names = argument_names(vectors)
    _, _, *columns = vectors_layout((vectors.function,), vectors.unit).columns
    header = [*names, *(f"{name}_hex" for name in names), *(column.name for column in columns)]
    yield header + [WIDE_COLUMN] * form.is_wide
    for x, region, parts in records(vectors, form):
        row = [*map(form.text, x), *map(hex_text, x), region, "false" if parts[0].text else "true"]
        for part in parts:
            cells = [part.text, form.text(part.nearest), form.text(part.residual)]
            row += cells if part.text else [NO_VALUE] * len(cells)
        yield row + [form.name] * form.is_wide


def export(vectors: Vectors, path: Path) -> None:
    suffix = check_suffix(path, CSV, PARQUET, *_WRITERS)
    if vectors.function in VECTOR_FUNCTIONS:
        check_is_no_input(path, [vectors.path])
    if suffix == PARQUET:
        _export_parquet(vectors, path)
        return

    with replacing(path) as file:
        if suffix == CSV:
            file.write(as_csv(vectors))
        else:
            file.write(_WRITERS[suffix](vectors, records(vectors, vectors.format)).encode())


def _export_parquet(vectors: Vectors, path: Path) -> None:
    if not _is_a_table(vectors):
        header, *rows = _text_rows(vectors)
        columns = dict(zip(header, map(pa.array, zip(*rows, strict=True)), strict=True))
        # Parquet has no wide numbers, so those stay as the CSV form has them.
        for name in header if not vectors.format.is_wide else ():
            if name in argument_names(vectors) or name.endswith(("_nearest", "_residual")):
                columns[name] = pa.array([float(cell) for cell in columns[name].to_pylist()])
        with replacing(path) as file:
            pq.write_table(pa.table(columns), file)
    elif vectors.is_shipped:
        with explaining("read", vectors.path):
            content = vectors.path.read_bytes()
        with replacing(path) as file:
            file.write(content)
    else:
        with Workers(1) as workers:
            write_files(vectors.table(), [path], workers)
