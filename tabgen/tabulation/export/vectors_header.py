"""Test vectors as a C header."""

from collections.abc import Iterable
from typing import NamedTuple

from tabgen.engine.arguments import RADIANS
from tabgen.engine.number_formats import FLOAT64, FLOAT80, FLOAT128, Held
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.export.vector_records import Record, hex_text
from tabgen.tabulation.export.vectors_json import ERROR_IN_ULP
from tabgen.tabulation.layout import FORMAT_VERSION


class _CType(NamedTuple):
    name: str
    # Of its literals.
    ending: str


# Standard C has no type of 16 bits, and a float holds those formats' numbers exactly.
_FLOAT, _DOUBLE = _CType("float", "f"), _CType("double", "")
_TYPES = {
    FLOAT64: _DOUBLE,
    FLOAT80: _CType("long double", "L"),
    FLOAT128: _CType("__float128", "Q"),
}


_WORDS = {"inf": "INFINITY", "-inf": "-INFINITY", "nan": "NAN"}


def _literal(number: Held, kind: _CType) -> str:
    text = hex_text(number)
    return _WORDS.get(text, text + kind.ending)


def as_header(vectors: Vectors, records: Iterable[Record]) -> str:
    function, form = vectors.function, vectors.format
    stem = f"tabgen_{function.name.lower()}"
    if function.takes_complex:
        stem += "_complex"
    if vectors.unit != RADIANS:
        stem += f"_{vectors.unit}"
    if form != FLOAT64:
        stem += f"_{form.name}"
    kind = _TYPES.get(form, _FLOAT)
    rest = kind if form.is_wide else _DOUBLE

    fields = ""
    for name in function.parts:
        suffix = name.removeprefix(function.name)
        fields += f"    {kind.name} nearest{suffix};\n"
        fields += f"    {rest.name} residual{suffix}, ulp{suffix};\n"

    lines = []
    for x, region, parts in records:
        cells = [_literal(each, kind) for each in x]
        for part in parts:
            cells.append(_literal(part.nearest, kind))
            cells += [_literal(part.residual, rest), _literal(part.ulp, rest)]
        lines.append(f'    {{{", ".join(cells)}, "{region}"}},\n')

    remarks = "" if vectors.unit == RADIANS else "\n   The argument x is l/lambda."
    includes = ""
    if any(word in line for line in lines for word in _WORDS.values()):
        remarks += "\n   nearest is INFINITY where the value overflows, and NAN at a pole."
        includes = "\n#include <math.h>\n"

    return f"""\
/* {form.name} test vectors from tabgen, format version {FORMAT_VERSION}.
   For C99 or C++17.
   {function.definition}
   The error of a result in ULP is {ERROR_IN_ULP}.{remarks} */
#ifndef {stem.upper()}_H
#define {stem.upper()}_H
{includes}
typedef struct {{
    {kind.name} {"x_re, x_im" if function.takes_complex else "x"};
{fields}    const char *region;
}} {stem}_vector;

#define {stem.upper()}_COUNT {len(lines)}

static const {stem}_vector {stem}_vectors[{stem.upper()}_COUNT] = {{
{"".join(lines)}}};

#endif
"""
