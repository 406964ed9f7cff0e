"""Each test vector with all that a test suite needs, in the number format under test."""

import csv
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.number_formats import FLOAT64, Format, hexadecimal
from tabgen.engine.pointwise import round_points, true_parts
from tabgen.tabulation.catalogue.vector_sets import Vectors

_DIGITS = 40
# A double for a format that fits one, so that a zero keeps its sign.
Binary = float | Fraction


class Expected(NamedTuple):
    digits: str
    nearest: Binary
    # The true value less `nearest`.
    residual: Binary
    ulp: Binary


class Record(NamedTuple):
    x: Binary
    region: str
    parts: list[Expected]


def hex_text(number: Binary) -> str:
    return number.hex() if isinstance(number, float) else hexadecimal(number)


def from_table(vectors: Vectors, lines: Iterable[str]) -> Iterator[Record]:
    """From the CSV form of vectors whose format fits a double."""
    for row in csv.DictReader(lines):
        parts = [_narrowed(row, part, vectors.format) for part in vectors.function.parts]
        yield Record(float(row["x"]), row["region"], parts)


def _narrowed(row: dict[str, str], part: str, form: Format) -> Expected:
    nearest, residual = float(row[f"{part}_nearest"]), float(row[f"{part}_residual"])
    true = Fraction(nearest) + Fraction(residual)
    if form != FLOAT64:
        nearest = math.copysign(form.nearest(true), nearest)
        residual = float(true - Fraction(nearest))
    return Expected(row[part], nearest, residual, float(form.ulp(true)))


def computed(vectors: Vectors) -> Iterator[Record]:
    """For a wide format, whose arguments no table of doubles can hold."""
    function, form = vectors.function, vectors.format
    for x, region in vectors.arguments().items():
        columns = round_points([function], [x], RADIANS, _DIGITS)
        true = true_parts(function, Argument(x, RADIANS), 2 * form.bits, form) or []

        parts = []
        for cells, value in zip(columns, true, strict=True):
            nearest = Fraction(form.nearest(value))
            residual = Fraction(form.nearest(value - nearest))
            parts.append(Expected(cells.texts[0] or "", nearest, residual, form.ulp(value)))
        yield Record(x, region, parts)
