"""Write test vectors to a file of any kind."""

import io
import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._common.files import check_is_no_input, check_suffix, replacing
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.engine.functions import VECTOR_FUNCTIONS
from tabgen.engine.number_formats import FLOAT64, Held
from tabgen.tabulation.catalogue.contents import vectors_table
from tabgen.tabulation.catalogue.names import locate, vectors_name
from tabgen.tabulation.layout import (
    CSV,
    FORMAT_VERSION,
    NO_VALUE,
    PARQUET,
    WIDE_COLUMN,
    Table,
    vectors_layout,
)
from tabgen.tabulation.write.streaming import stream_csv, write_files
from tabgen.vectors.c_header import as_header
from tabgen.vectors.records import Record, argument_names, hex_text, records
from tabgen.vectors.sets import Vectors

_ERROR_IN_ULP = "|(got - nearest) - residual| / ulp"


def as_csv(vectors: Vectors, progress: Progress = SILENT, jobs: int | None = 1) -> bytes:
    with io.BytesIO() as file, Workers(jobs) as workers:
        _write_csv(vectors, file, workers, progress)
        return file.getvalue()


def export(vectors: Vectors, path: Path, progress: Progress = SILENT, jobs: int | None = 1) -> None:
    suffix = check_suffix(path, CSV, PARQUET, *_WRITERS)
    if vectors.function in VECTOR_FUNCTIONS:
        check_is_no_input(path, [locate(vectors_name(vectors.function))[0]])
    with Workers(jobs) as workers:
        if suffix == PARQUET and _is_a_table(vectors):
            write_files(_as_table(vectors), [path], workers, progress)
            return
        with replacing(path) as file:
            if suffix in _WRITERS:
                found = records(vectors, vectors.format, workers, progress)
                file.write(_WRITERS[suffix](vectors, found).encode())
            else:
                (_write_csv if suffix == CSV else _write_parquet)(vectors, file, workers, progress)


def _write_csv(vectors: Vectors, file: BinaryIO, workers: Workers, progress: Progress) -> None:
    if _is_a_table(vectors):
        stream_csv(_as_table(vectors), file, workers, progress)
    else:
        file.writelines(
            f"{','.join(row)}\n".encode() for row in _text_rows(vectors, workers, progress)
        )


def _write_parquet(vectors: Vectors, file: BinaryIO, workers: Workers, progress: Progress) -> None:
    header, *rows = _text_rows(vectors, workers, progress)
    columns = dict(zip(header, map(pa.array, zip(*rows, strict=True)), strict=True))
    # Parquet has no wide numbers, so those stay as the CSV form has them.
    for name in header if not vectors.format.is_wide else ():
        if name in argument_names(vectors) or name.endswith(("_nearest", "_residual")):
            columns[name] = pa.array([float(cell) for cell in columns[name].to_pylist()])
    pq.write_table(pa.table(columns), file)


def _as_table(vectors: Vectors) -> Table:
    return vectors_table(vectors.function, dict(vectors.listed().pairs()), unit=vectors.unit)


def _is_a_table(vectors: Vectors) -> bool:
    function = vectors.function
    return not (vectors.format.is_wide or function.takes_complex or function.reference)


def _text_rows(vectors: Vectors, workers: Workers, progress: Progress) -> Iterator[list[str]]:
    """Yield the header and the rows of vectors that are no table. A wide format marks each row."""
    form = vectors.format if vectors.format.is_wide else FLOAT64
    names = argument_names(vectors)
    _, _, *columns = vectors_layout((vectors.function,), vectors.unit).columns
    header = [*names, *(f"{name}_hex" for name in names), *(column.name for column in columns)]
    yield header + [WIDE_COLUMN] * form.is_wide
    for x, region, parts in records(vectors, form, workers, progress):
        row = [*map(form.text, x), *map(hex_text, x), region, "false" if parts[0].text else "true"]
        for part in parts:
            cells = [part.text, form.text(part.nearest), form.text(part.residual)]
            row += cells if part.text else [NO_VALUE] * len(cells)
        yield row + [form.name] * form.is_wide


def as_json(vectors: Vectors, records: Iterable[Record]) -> str:
    function, form = vectors.function, vectors.format

    def number(value: Held) -> float | str | None:
        """Give a number for JSON. A wide one is text, which a reader will not round."""
        if not isinstance(value, float):
            return form.text(value)
        if math.isinf(value):
            return "Infinity" if value > 0 else "-Infinity"
        return None if math.isnan(value) else value

    lines = []
    for x, region, parts in records:
        members: dict[str, object] = {}
        for name, each in zip(argument_names(vectors), x, strict=True):
            members |= {name: number(each), f"{name}_hex": hex_text(each)}
        members["region"] = region
        for name, part in zip(function.parts, parts, strict=True):
            members[name] = part.text or None
            members[f"{name}_nearest"] = number(part.nearest)
            members[f"{name}_residual"] = number(part.residual)
            members[f"{name}_ulp"] = number(part.ulp)
        lines.append(json.dumps(members, allow_nan=False))

    about = {
        "format_version": FORMAT_VERSION,
        "function": function.name,
        "definition": function.definition,
        "precision": form.name,
        "unit": function.name_of_unit(vectors.unit),
        "error_in_ulp": _ERROR_IN_ULP,
    }
    head = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in about.items())
    return "{\n" + head + ' "vectors": [\n  ' + ",\n  ".join(lines) + "\n ]\n}\n"


_WRITERS = {".json": as_json, ".h": as_header}
