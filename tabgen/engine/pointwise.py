"""Columns of correctly rounded cells, computed point by point."""

import math
import sys
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import WILD_EXPONENT, Argument, Unit
from tabgen.engine.external import STAND_IN_EXPONENT, LackError
from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.number_formats import FLOAT64, Format, Held
from tabgen.engine.rounding import bits_for, divide_to_double, round_decimal, round_double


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


# Even exp(1e-400) is told from 1 with so many.
_BITS_OF_A_TIE = 1400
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
        row = settle_at(functions, Argument(point, unit), bits_for(digits), settle)
        for cells_by_part, parts in zip(columns, row, strict=True):
            for index, cells in enumerate(cells_by_part):
                text, double = parts[index] if parts else (None, None)
                cells.texts.append(text)
                cells.doubles.append(double)
    return [cells for cells_by_part in columns for cells in cells_by_part]


def split_value(
    function: Function, argument: Argument, digits: int, form: Format = FLOAT64
) -> list[Split]:
    """Round each part to digits and to a format. A part that overflows has the residual 0.

    Past a function's limit on digits, a part whose double is infinite or 0 has that as text.
    """
    has_digits = function.has_digits_at(argument)
    split = _split_in_doubles if form == FLOAT64 else partial(_split_in_fractions, form)

    def settle(interval: Interval) -> Split | None:
        low, high, signed_scale, _ = interval.multiplied_out(form.reach)
        scale = abs(signed_scale)
        numbers = split(low, scale)
        # Between two ends that round alike, each of the three is monotonic.
        if numbers != split(high, scale) or low < 0 <= high:
            return None
        double = divide_to_double(low, scale)
        is_stand_in = abs(interval.exponent) == STAND_IN_EXPONENT or low == high == 0
        is_out_of_range = not has_digits and double in (0, math.inf, -math.inf)
        if is_out_of_range or (is_stand_in and function.reference):
            text = repr(double)
        elif (rounded := round_decimal(interval, digits)) is not None:
            text = scientific_decimal(rounded, digits)
        else:
            return None
        if form.is_wide:
            return Split(text, *numbers)
        nearest, residual, ulp = map(float, numbers)
        sign = -1 if low < 0 or signed_scale < 0 else 1
        return Split(text, math.copysign(nearest, sign), residual, ulp)

    bits = max(bits_for(digits), 2 * _residual_format(form).bits)
    [parts] = settle_at([function], argument, bits, settle)
    return parts or [AT_A_POLE] * len(function.parts)


def _residual_format(form: Format) -> Format:
    return form if form.is_wide else FLOAT64


def _split_in_fractions(form: Format, top: int, bottom: int) -> tuple[Held, Held, Held]:
    """Give the nearest number to top/bottom, the residual and the ULP."""
    value = Fraction(top, bottom)
    nearest = form.nearest(value)
    if isinstance(nearest, float):
        return nearest, Fraction(0), form.ulp(form.largest)
    return nearest, _residual_format(form).nearest(value - nearest), form.ulp(value)


def _split_in_doubles(top: int, bottom: int) -> tuple[Held, Held, Held]:
    """Do the same for float64 without fractions, which would take a third of the time of a row."""
    nearest = divide_to_double(top, bottom)
    if math.isinf(nearest):
        return nearest, 0.0, math.ulp(sys.float_info.max)
    its_top, its_bottom = nearest.as_integer_ratio()
    excess = top * its_bottom - its_top * bottom
    # A value that was rounded up to a power of two has the ULP of the doubles below that.
    toward_zero = math.nextafter(nearest, 0) if excess * its_top < 0 else nearest
    # Adding 0 clears the sign of a residual that underflows.
    return nearest, divide_to_double(excess, bottom * its_bottom) + 0.0, math.ulp(toward_zero)


def true_parts(
    function: Function, argument: Argument, bits: int, rounding: Format | None = None
) -> list[Fraction] | None:
    """Give what `parts_to_judge_by` does, or None where a user's reference has no value."""
    try:
        return parts_to_judge_by(function, argument, bits, rounding)
    except LackError:
        return None


def parts_to_judge_by(
    function: Function, argument: Argument, bits: int, rounding: Format | None = None
) -> list[Fraction] | None:
    """Give each part to a relative 2**-bits, close enough to round rightly; None at a pole.

    A part far outside the format's range is replaced by a less extreme one, also far outside it.
    """
    reach = rounding.reach if rounding else WILD_EXPONENT

    def settle(interval: Interval) -> Fraction | None:
        width = interval.high - interval.low
        if width << bits > abs(interval.low):
            return None
        low, high = interval.ends(reach)
        if not function.reference:
            return low if not rounding or rounding.nearest(low) == rounding.nearest(high) else None

        # A reference may be exactly on a tie or a power of two, or closer to it than can be shown,
        # as erf(1e300) is. The end nearer to 0 has the smaller ULP, and so understates no error.
        if rounding and width << _BITS_OF_A_TIE > abs(interval.low):
            places = [(rounding.nearest(end), rounding.ulp(end)) for end in (low, high)]
            if places[0] != places[1]:
                return None
        return min(low, high, key=abs)

    return settle_at([function], argument, bits, settle)[0]
