"""Columns of correctly rounded cells, computed point by point."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import Argument, Unit
from tabgen.engine.functions import Function
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.number_formats import Format
from tabgen.engine.rounding import (
    DOUBLE_BITS,
    Interval,
    bits_for,
    round_decimal,
    round_double,
    round_residual,
)


class Cells(NamedTuple):
    """One column: each value's digits and its nearest double, or None for both."""

    texts: list[str | None]
    doubles: list[float | None]


class Split(NamedTuple):
    """One value: its digits, its nearest double, and the double nearest to what remains."""

    text: str
    nearest: float
    residual: float


def round_points(
    functions: Sequence[Function], points: Iterable[Fraction], unit: Unit, digits: int
) -> list[Cells]:
    """A column for each part of each function; its cells are None where that is infinite."""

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


def split_value(function: Function, argument: Argument, digits: int) -> list[Split] | None:
    """Each part as digits and two doubles; None at a pole. The value must fit in a double."""

    def settle(interval: Interval) -> Split | None:
        rounded, nearest = round_decimal(interval, digits), round_double(interval)
        if rounded is None or nearest is None:
            return None
        residual = round_residual(interval, nearest)
        return (
            None
            if residual is None
            else Split(scientific_decimal(rounded, digits), nearest, residual)
        )

    return decide([function], argument, max(bits_for(digits), 2 * DOUBLE_BITS), settle)[0]


def true_parts(
    function: Function, argument: Argument, bits: int, rounding: Format | None = None
) -> list[Fraction] | None:
    """Each part to a relative 2**-bits, and close enough to round as it does; None at a pole."""

    def settle(interval: Interval) -> Fraction | None:
        low, high, scale = interval
        if (high - low) << bits > abs(low):
            return None
        ends = Fraction(low, scale), Fraction(high, scale)
        if rounding and rounding.nearest(ends[0]) != rounding.nearest(ends[1]):
            return None
        return ends[0]

    return decide([function], argument, bits, settle)[0]
