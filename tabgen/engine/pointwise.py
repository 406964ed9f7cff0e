"""Columns of correctly rounded cells, computed point by point."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import Argument, Unit
from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.number_formats import FLOAT64, Format, Held
from tabgen.engine.rounding import bits_for, round_decimal, round_double


class Cells(NamedTuple):
    """One column: each value's digits and its nearest double, or None for both."""

    texts: list[str | None]
    doubles: list[float | None]


class Split(NamedTuple):
    """One value in a number format. The numbers are floats unless the format is a wide one."""

    text: str
    nearest: Held
    # The true value less `nearest`, rounded to the format, or to a double if that is wider.
    residual: Held
    # The spacing of the format's numbers at the true value.
    ulp: Held


AT_A_POLE = Split("", math.nan, math.nan, math.nan)


def round_points(
    functions: Sequence[Function], points: Iterable[Fraction], unit: Unit, digits: int
) -> list[Cells]:
    """Give a column for each part of each function; its cells are None where that is infinite."""

    def settle(interval: Interval) -> tuple[str, float] | None:
        rounded, double = round_decimal(interval, digits), round_double(interval)
        return (
            None
            if rounded is None or double is None
            else (scientific_decimal(rounded, digits), double)
        )

    columns = [[Cells([], []) for _ in function.parts] for function in functions]
    for point in points:
        row = decide(functions, Argument(point, unit), bits_for(digits), settle)
        for cells_by_part, parts in zip(columns, row, strict=True):
            for index, cells in enumerate(cells_by_part):
                text, double = parts[index] if parts else (None, None)
                cells.texts.append(text)
                cells.doubles.append(double)
    return [cells for cells_by_part in columns for cells in cells_by_part]


def split_value(
    function: Function, argument: Argument, digits: int, form: Format = FLOAT64
) -> list[Split]:
    """Round each part to digits and to a format. A part that overflows has the residual 0."""
    residual_form = form if form.is_wide else FLOAT64

    def split(value: Fraction) -> tuple[Held, Held, Held]:
        nearest = form.nearest(value)
        if isinstance(nearest, float):
            return nearest, Fraction(0), form.ulp(form.largest)
        return nearest, residual_form.nearest(value - nearest), form.ulp(value)

    def settle(interval: Interval) -> Split | None:
        low, high, scale = interval
        rounded, numbers = round_decimal(interval, digits), split(Fraction(low, scale))
        # Between two ends that round alike, each of the three is monotonic.
        if rounded is None or numbers != split(Fraction(high, scale)):
            return None
        text = scientific_decimal(rounded, digits)
        if form.is_wide:
            return Split(text, *numbers)
        nearest, residual, ulp = map(float, numbers)
        return Split(text, math.copysign(nearest, rounded), residual, ulp)

    [parts] = decide([function], argument, max(bits_for(digits), 2 * residual_form.bits), settle)
    return parts or [AT_A_POLE] * len(function.parts)


def true_parts(
    function: Function, argument: Argument, bits: int, rounding: Format | None = None
) -> list[Fraction] | None:
    """Give each part to a relative 2**-bits, close enough to round rightly; None at a pole."""

    def settle(interval: Interval) -> Fraction | None:
        low, high, scale = interval
        if (high - low) << bits > abs(low):
            return None
        ends = Fraction(low, scale), Fraction(high, scale)
        if rounding and rounding.nearest(ends[0]) != rounding.nearest(ends[1]):
            return None
        return ends[0]

    return decide([function], argument, bits, settle)[0]
