"""Test vectors for other people's test suites: as JSON, and as a C header."""

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tabgen.engine.functions import Function
from tabgen.reader.numerals import to_double
from tabgen.tabulation.layout import FORMAT_VERSION

# The rows of the vectors' CSV form.
Rows = Iterable[Mapping[str, str]]
_ERROR = "|(got - nearest) - residual| / ulp"


class _Expected(NamedTuple):
    # In the format under test.
    nearest: float
    residual: float
    ulp: float


def _expected(row: Mapping[str, str], part: str, is_float32: bool) -> _Expected:
    nearest, residual = float(row[f"{part}_nearest"]), float(row[f"{part}_residual"])
    kind = np.float32 if is_float32 else np.float64
    if is_float32:
        true = Fraction(nearest) + Fraction(residual)
        nearest = float(np.float32(to_double(true, for_float32=True)))
        residual = float(true - Fraction(nearest))
    size = kind(abs(nearest))
    with np.errstate(under="ignore"):
        # Below a power of two the numbers are twice as dense.
        is_below = residual and (residual < 0) != (nearest < 0)
        ulp = np.spacing(np.nextafter(size, kind(0)) if is_below else size)
    return _Expected(nearest, residual, float(ulp))


def _precision(is_float32: bool) -> str:
    return "float32" if is_float32 else "float64"


def as_json(function: Function, is_float32: bool, rows: Rows) -> str:
    records = []
    for row in rows:
        record: dict[str, object] = {"x": float(row["x"])}
        record |= {name: row[name] for name in ("x_hex", "region")}
        for part in function.parts:
            expected = _expected(row, part, is_float32)._asdict()
            record |= {part: row[part], **{f"{part}_{key}": x for key, x in expected.items()}}
        records.append(json.dumps(record, allow_nan=False))
    about = {
        "format_version": FORMAT_VERSION,
        "function": function.name,
        "definition": function.definition,
        "precision": _precision(is_float32),
        "unit": "radians",
        "error_in_ulp": _ERROR,
    }
    members = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in about.items())
    return "{\n" + members + ' "vectors": [\n  ' + ",\n  ".join(records) + "\n ]\n}\n"


def as_header(function: Function, is_float32: bool, rows: Rows) -> str:
    stem = f"tabgen_{function.name.lower()}" + "_float32" * is_float32
    kind, ending = ("float", "f") if is_float32 else ("double", "")
    suffixes = [part.removeprefix(function.name) for part in function.parts]
    fields = "".join(f"    {kind} nearest{s};\n    double residual{s}, ulp{s};\n" for s in suffixes)
    lines = []
    for row in rows:
        cells = [row["x_hex"] + ending]
        for part in function.parts:
            nearest, residual, ulp = _expected(row, part, is_float32)
            cells += [nearest.hex() + ending, residual.hex(), ulp.hex()]
        lines.append(f'    {{{", ".join(cells)}, "{row["region"]}"}},\n')
    return f"""\
/* {_precision(is_float32)} test vectors from tabgen, format version {FORMAT_VERSION}.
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
