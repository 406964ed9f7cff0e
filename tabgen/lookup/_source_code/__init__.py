"""The lookup as source code in C or Fortran: templates, filled with its coefficients.

A template has $names, and blocks from "for each KIND" to "end for". The kinds are function and
unit, and for a C library alone, library and array.
"""

import re
import textwrap
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import numpy as np

from tabgen import __version__
from tabgen.engine.functions import Function, names_of
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._source_code.hard_cases import CASE_COUNT, hard_cases

_BLOCK = re.compile(r"^[^\n]* for each (\w+)\b.*?\n(.*?)^[^\n]* end for\b.*?\n", re.M | re.S)
_UNITS = {"radians": scheme.RADIANS, "wavelengths": scheme.WAVELENGTHS}
# A Fortran statement may have 256 lines, each of 132 characters.
_NUMBERS_A_LINE, _TILES_A_STATEMENT = 4, 32

_ACCURACY = (
    "Accuracy: the error of the complex value, relative to its size, is proved to be below "
    "1e-15 up to l/lambda = 11, wherever the value is a normal number and so does not underflow. "
    "Tests find it below 1e-14 beyond, and for L <= 0.4 each part that is a normal number "
    "within 1e-14 of its own size. The argument goes from 0 to 1e100; any other, "
    "or a pole, gives NaN in both parts. If you have l/lambda, pass it as it is: multiplying it "
    "by 2 pi moves it, which beside a pole costs every digit. The numbers of equations are those "
    "of Mueller-Strobel and Patry (1944)."
)
_SELF_TEST = (
    "Self-test: tabgen_self_test() evaluates some hard cases, and returns how many are wrong. Call "
    "it once with your compiler and its options, and expect 0."
)
_USE_OF_A_HEADER = "include this file, and link with -lm. It is C99 and C++, and keeps no state."
_USE_OF_A_LIBRARY = "compile the .c file of this name as C99, and link with -lm. It keeps no state."
# By these words a file is known as one that tabgen has written.
MARK = "from the lookup of tabgen"
_LICENCE = "Copyright (c) 2026 The tabgen developers. MIT licence. SPDX-License-Identifier: MIT"


class _Language(NamedTuple):
    comment: str
    kind_suffix: str
    continuation: str

    def paragraph(self, text: str) -> str:
        return f"\n{self.comment} ".join(textwrap.wrap(text, 96))

    def numbers(self, values: Any) -> str:
        """List doubles in their shortest decimals, each complex one as two."""
        doubles = np.ascontiguousarray(values).view(np.float64).ravel().tolist()
        texts = [f"{double!r}{self.kind_suffix}" for double in doubles]
        starts = range(0, len(texts), _NUMBERS_A_LINE)
        lines = (", ".join(texts[start : start + _NUMBERS_A_LINE]) for start in starts)
        return f",{self.continuation}\n    ".join(lines)


_C, _FORTRAN = _Language(" *", "", ""), _Language("!", "_dp", " &")
LANGUAGES = {".h": _C, ".c": _C, ".f90": _FORTRAN}


def source_files(functions: Sequence[Function], path: Path) -> dict[Path, str]:
    """Give the text of the file, and for a .c file that of its header too."""
    suffix = path.suffix.lower()
    if suffix == ".f90":
        return {path: _filled("template.f90", functions, _FORTRAN)}
    if suffix == ".h":
        body = _filled("template.c", functions, _C)
        return {path: _filled("template.h", functions, _C, implementation=body)}
    header = path.with_suffix(".h")
    return {
        path: _filled("template.c", functions, _C, header.name),
        header: _filled("template.h", functions, _C, header.name),
    }


def _filled(
    template: str,
    functions: Sequence[Function],
    language: _Language,
    header: str | None = None,
    implementation: str = "",
) -> str:
    """Fill a template. `header` is the name of a library's header, if this is for a library."""
    of_functions = [_of_function(function, language) for function in functions]
    repeats: dict[str, list[dict[str, object]]] = {
        "function": of_functions,
        "unit": [_of_unit(unit, scale, language) for unit, scale in _UNITS.items()],
        "library": [{}] if header else [],
        "array": of_functions if header else [],
    }

    def repeated(block: re.Match[str]) -> str:
        return "".join(Template(block[2]).safe_substitute(fields) for fields in repeats[block[1]])

    text = Path(__file__).with_name(template).read_text("utf-8")
    return Template(_BLOCK.sub(repeated, text)).substitute(
        title=f"The antenna functions {', '.join(names_of(functions))}, {MARK} {__version__}.",
        use=_USE_OF_A_LIBRARY if header else _USE_OF_A_HEADER,
        header=header,
        linkage="" if header else "static inline ",
        implementation=implementation,
        self_test=language.paragraph(_SELF_TEST),
        case_count=CASE_COUNT,
        accuracy=language.paragraph(_ACCURACY),
        licence=_LICENCE,
        first=functions[0].name.lower(),
        largest=language.numbers([scheme.LARGEST]),
        short_terms=scheme.SHORT_TERMS,
        tile_terms=scheme.TILE_TERMS,
        first_tile=scheme.FIRST_TILE,
        last_tile=scheme.LAST_TILE,
        tiles_per_pole=1 << scheme.POLE_SHIFT,
        pole_count=scheme.poles(scheme.RADIANS).shape[1],
    )


def _of_unit(unit: str, scale: scheme.Scale, language: _Language) -> dict[str, object]:
    in_wavelengths, *constants = scale
    high, low = scheme.poles(scale)
    return {
        "unit": unit,
        "in_wavelengths": int(in_wavelengths),
        "constants": language.numbers(constants),
        "pole_high": language.numbers(high),
        "pole_low": language.numbers(low),
    }


@cache
def _of_function(function: Function, language: _Language) -> dict[str, object]:
    name, tiles = function.name.lower(), scheme.tile_coefficients(function)
    series = [scheme.short_coefficients(function, scale) for scale in _UNITS.values()]
    re_power, im_power = function.leading_powers or ()
    return {
        "name": name,
        "NAME": function.name,
        "re_power": re_power,
        "im_power": im_power,
        "cases": language.numbers([hard_cases(function, scale) for scale in _UNITS.values()]),
        "series": language.numbers(series),
        "tiles": language.numbers(tiles) if language == _C else _data_statements(name, tiles),
    }


def _data_statements(name: str, tiles: Any) -> str:
    statements = []
    for start in range(0, len(tiles), _TILES_A_STATEMENT):
        some, first = tiles[start : start + _TILES_A_STATEMENT], scheme.FIRST_TILE + start
        target = f"{name}_tiles(:, :, {first}:{first + len(some) - 1})"
        statements.append(f"data {target} / &\n    {_FORTRAN.numbers(some)} /")
    return "\n  ".join(statements)
