"""Test vectors as a C header."""

import textwrap
from typing import NamedTuple

import numpy as np

from tabgen.engine.arguments import RADIANS
from tabgen.engine.fast.backends import NUMPY
from tabgen.engine.number_formats import FLOAT64, FLOAT80, FLOAT128, Held, to_double
from tabgen.tabulation.layout import FORMAT_VERSION
from tabgen.vectors.records import Record, hex_text
from tabgen.vectors.sets import Vectors
from tabgen.vectors.weighing import weights_at


class _CType(NamedTuple):
    name: str
    # The form of its literals.
    literal: str
    # What it asks of the compiler, for the header's comment, and the lines that declare it.
    needs: str = "For C99 or C++17."
    declaration: str = ""


_LONG_DOUBLE = _CType(
    "long double",
    "{}L",
    "For C99 or C++17, where long double has at least 64 bits.",
    """
#include <float.h>
#if LDBL_MANT_DIG < 64
#error "these vectors need a long double of at least 64 bits"
#endif
""",
)
_QUADRUPLE = _CType(
    "tabgen_float128",
    "TABGEN_Q({})",
    "For C99 or C++17, where long double has 113 bits, as on Linux for aarch64. Elsewhere it\n"
    "   needs __float128 and its literals, for which g++ needs -std=gnu++17 and not -std=c++17.",
    """
#include <float.h>
#ifndef TABGEN_Q
#if LDBL_MANT_DIG == 113
typedef long double tabgen_float128;
#define TABGEN_Q(number) number##L
#else
typedef __float128 tabgen_float128;
#define TABGEN_Q(number) number##Q
#endif
#endif
""",
)
# Standard C has no type of 16 bits, and a float holds those formats' numbers exactly.
_FLOAT, _DOUBLE = _CType("float", "{}f"), _CType("double", "{}")
_TYPES = {FLOAT64: _DOUBLE, FLOAT80: _LONG_DOUBLE, FLOAT128: _QUADRUPLE}
_WORDS = {"inf": "INFINITY", "-inf": "-INFINITY", "nan": "NAN"}


def _literal(number: Held, kind: _CType) -> str:
    text = hex_text(number)
    return _WORDS.get(text, kind.literal.format(text))


def _weights(vectors: Vectors, records: list[Record]) -> list[str]:
    """Write for each row the factors that turn the errors of its parts into weighted ones."""
    function = vectors.function
    doubles = [list(map(to_double, record.x)) for record in records]
    x = np.array([complex(*parts) if function.takes_complex else parts[0] for parts in doubles])
    sizes = np.abs([[to_double(part.nearest) for part in record.parts] for record in records]).T
    if function.is_complex:
        sizes = np.vstack([sizes, sizes.max(axis=0)])
    weights = weights_at(function, vectors.unit, x, sizes, NUMPY)[: len(function.parts)]
    return ["{" + ", ".join(f"{each:.6g}" for each in row) + "}" for row in weights.T]


def _error_functions(vectors: Vectors, stem: str, kind: _CType, rest: _CType) -> str:
    """Write the C functions that give the plain and the weighted error of a row's result."""
    endings = ["_re", "_im"] if vectors.function.is_complex else [""]
    parameters = ", ".join(f"{kind.name} got{ending}" for ending in endings)

    def function(name: str, weight: str) -> str:
        errors = [
            f"{stem}_part_error(got{ending}, v->nearest{ending}, v->residual{ending}, "
            f"v->ulp{ending}, {weight.format(part)})"
            for part, ending in enumerate(endings)
        ]
        body = f"return {errors[0]};"
        if len(errors) == 2:
            body = f"double re = {errors[0]};\n    double im = {errors[1]};\n"
            body += "    return re > im ? re : im;"
        return f"""\
static inline double {stem}_{name}(int row, {parameters}) {{
    const {stem}_vector *v = &{stem}_vectors[row];
    {body}
}}
"""

    return f"""\
static inline double {stem}_part_error({kind.name} got, {kind.name} nearest,
        {rest.name} residual, {rest.name} ulp, double weight) {{
    double error;
    int is_finite = got - got == 0;
    if (nearest != nearest) return is_finite ? INFINITY : 0;
    if (!is_finite || nearest - nearest != 0) return got == nearest ? 0 : INFINITY;
    error = (double)(((({rest.name})got - nearest) - residual) / ulp);
    if (error < 0) error = -error;
    return error <= 1 ? error : error * weight > 1 ? error * weight : 1;
}}

{function("error", "1")}
{function("weighted_error", f"{stem}_weights[row][{{}}]")}"""


def as_header(vectors: Vectors, records: list[Record]) -> bytes:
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
    if any(word in line for line in lines for word in _WORDS.values()):
        remarks += "\n   nearest is INFINITY where the value overflows, and NAN at a pole."
    weights = "\n".join(textwrap.wrap(", ".join(_weights(vectors, records)), 96))
    got = "got_re, got_im" if function.is_complex else "got"

    return f"""\
/* {form.name} test vectors from tabgen, format version {FORMAT_VERSION}.
   {kind.needs}
   {function.definition.replace("*", " ").replace("??", "?")}
   {stem}_error(row, {got}) gives the error of a result in ULP, and
   {stem}_weighted_error(row, {got}) scales it down beside a zero. Both give
   the worse of two parts, and INFINITY for a NaN or an infinity that is wrong.{remarks} */
#ifndef {stem.upper()}_H
#define {stem.upper()}_H

#include <math.h>
{kind.declaration}
typedef struct {{
    {kind.name} {"x_re, x_im" if function.takes_complex else "x"};
{fields}    const char *region;
}} {stem}_vector;

#define {stem.upper()}_COUNT {len(lines)}

static const {stem}_vector {stem}_vectors[{stem.upper()}_COUNT] = {{
{"".join(lines)}}};

static const double {stem}_weights[{stem.upper()}_COUNT][{len(function.parts)}] = {{
{textwrap.indent(weights, "    ")}
}};

{_error_functions(vectors, stem, kind, rest)}
#endif
""".encode()
