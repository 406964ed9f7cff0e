"""Test vectors for other people's test suites: as JSON, and as a C header."""

import json
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT64, Format
from tabgen.tabulation.layout import FORMAT_VERSION

# The rows of the vectors' CSV form.
Rows = Iterable[Mapping[str, str]]
_ERROR = "|(got - nearest) - residual| / ulp"


class _Expected(NamedTuple):
    # In the format under test.
    nearest: float
    residual: float
    ulp: float


def _expected(row: Mapping[str, str], part: str, form: Format) -> _Expected:
    nearest, residual = float(row[f"{part}_nearest"]), float(row[f"{part}_residual"])
    true = Fraction(nearest) + Fraction(residual)
    if form != FLOAT64:
        nearest = math.copysign(form.nearest(true), nearest)
        residual = float(true - Fraction(nearest))
    return _Expected(nearest, residual, float(form.ulp(true)))


def as_json(function: Function, form: Format, rows: Rows) -> str:
    records = []
    for row in rows:
        record: dict[str, object] = {"x": float(row["x"])}
        record |= {name: row[name] for name in ("x_hex", "region")}
        for part in function.parts:
            expected = _expected(row, part, form)._asdict()
            record |= {part: row[part], **{f"{part}_{key}": x for key, x in expected.items()}}
        records.append(json.dumps(record, allow_nan=False))

    about = {
        "format_version": FORMAT_VERSION,
        "function": function.name,
        "definition": function.definition,
        "precision": form.name,
        "unit": "radians",
        "error_in_ulp": _ERROR,
    }
    members = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in about.items())
    return "{\n" + members + ' "vectors": [\n  ' + ",\n  ".join(records) + "\n ]\n}\n"


def as_header(function: Function, form: Format, rows: Rows) -> str:
    stem = f"tabgen_{function.name.lower()}"
    kind, ending = "double", ""
    if form != FLOAT64:
        stem += f"_{form.name}"
        kind, ending = "float", "f"

    suffixes = [part.removeprefix(function.name) for part in function.parts]
    fields = "".join(f"    {kind} nearest{s};\n    double residual{s}, ulp{s};\n" for s in suffixes)
    lines = []
    for row in rows:
        cells = [row["x_hex"] + ending]
        for part in function.parts:
            nearest, residual, ulp = _expected(row, part, form)
            cells += [nearest.hex() + ending, residual.hex(), ulp.hex()]
        lines.append(f'    {{{", ".join(cells)}, "{row["region"]}"}},\n')
    return f"""\
/* {form.name} test vectors from tabgen, format version {FORMAT_VERSION}.
   For C99 or C++17.
   {function.definition}
   The error of a result in ULP is {_ERROR}. */
#ifndef {stem.upper()}_H
#define {stem.upper()}_H

typedef struct {{
    {kind} x;
{fields}    const char *region;
}} {stem}_vector;

#define {stem.upper()}_COUNT {len(lines)}

static const {stem}_vector {stem}_vectors[{stem.upper()}_COUNT] = {{
{"".join(lines)}}};

#endif
"""


WRITERS = {".json": as_json, ".h": as_header}
