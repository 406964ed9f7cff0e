"""Write test vectors with their true values, as CSV, Parquet, JSON or a C header."""

import io
import json
import math
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._common.files import check_is_no_input, check_suffix, replacing
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.engine.functions import VECTOR_FUNCTIONS
from tabgen.engine.number_formats import FLOAT64, Format, Held
from tabgen.tabulation.catalogue.contents import vectors_table
from tabgen.tabulation.catalogue.names import locate, vectors_name
from tabgen.tabulation.layout import (
    CSV,
    FORMAT_VERSION,
    NO_VALUE,
    PARQUET,
    WIDE_COLUMN,
    vectors_layout,
)
from tabgen.tabulation.write.streaming import stream
from tabgen.vectors.c_header import as_header
from tabgen.vectors.records import Record, argument_names, compute_records, hex_text
from tabgen.vectors.sets import Vectors

_ERROR_IN_ULP = "|(got - nearest) - residual| / ulp"


def export(vectors: Vectors, path: Path, progress: Progress = SILENT, jobs: int | None = 1) -> None:
    suffix = check_suffix(path, *_ENCODERS)
    if vectors.function in VECTOR_FUNCTIONS:
        check_is_no_input(path, [locate(vectors_name(vectors.function))[0]])
    with replacing(path) as file:
        file.write(encode(vectors, suffix, progress, jobs))


def encode(
    vectors: Vectors, suffix: str, progress: Progress = SILENT, jobs: int | None = 1
) -> bytes:
    """Give the content of a file with this suffix."""
    function, form = vectors.function, vectors.format
    is_tabular = suffix in (CSV, PARQUET)
    with Workers(jobs) as workers:
        if is_tabular and not (form.is_wide or function.takes_complex or function.reference):
            # These are a table like any other, which describes itself and can be proved.
            table = vectors_table(function, dict(vectors.listed().pairs()), unit=vectors.unit)
            file = io.BytesIO()
            stream(table, suffix, file, workers, progress)
            return file.getvalue()
        rounded_to = _format_of_cells(vectors) if is_tabular else form
        records = list(compute_records(vectors, rounded_to, workers, progress))
    return _ENCODERS[suffix](vectors, records)


def _format_of_cells(vectors: Vectors) -> Format:
    return vectors.format if vectors.format.is_wide else FLOAT64


def _text_rows(vectors: Vectors, records: list[Record]) -> Iterator[list[str]]:
    """Yield the header and the rows. A wide format is named in each row."""
    form, names = _format_of_cells(vectors), argument_names(vectors)
    _, _, *columns = vectors_layout((vectors.function,), vectors.unit).columns
    header = [*names, *(f"{name}_hex" for name in names), *(column.name for column in columns)]
    yield header + [WIDE_COLUMN] * form.is_wide
    for x, region, parts in records:
        row = [*map(form.text, x), *map(hex_text, x), region, "false" if parts[0].text else "true"]
        for part in parts:
            cells = [part.text, form.text(part.nearest), form.text(part.residual)]
            row += cells if part.text else [NO_VALUE] * len(cells)
        yield row + [form.name] * form.is_wide


def _as_csv(vectors: Vectors, records: list[Record]) -> bytes:
    return "".join(f"{','.join(row)}\n" for row in _text_rows(vectors, records)).encode()


def _as_parquet(vectors: Vectors, records: list[Record]) -> bytes:
    header, *rows = _text_rows(vectors, records)
    columns = {}
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        is_number = name in argument_names(vectors) or name.endswith(("_nearest", "_residual"))
        # Parquet has no wide numbers, so those stay text.
        is_double = is_number and not vectors.format.is_wide
        columns[name] = list(map(float, cells) if is_double else cells)
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def _as_json(vectors: Vectors, records: list[Record]) -> bytes:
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
    return ("{\n" + head + ' "vectors": [\n  ' + ",\n  ".join(lines) + "\n ]\n}\n").encode()


_ENCODERS = {CSV: _as_csv, PARQUET: _as_parquet, ".json": _as_json, ".h": as_header}
