"""Find where a function's value overflows a number format, or underflows to 0 in it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format
from tabgen.engine.pointwise import true_parts


def range_ends(function: Function, formats: Iterable[Format]) -> Iterator[tuple[str, int, Format]]:
    """Yield the region, the sign of the argument and the format of each end that a function has."""
    for form in formats:
        yield from (("overflow", sign, form) for sign in function.landmarks.overflows)
        yield from (("underflow", sign, form) for sign in function.landmarks.underflows)


@cache
def last_in_range(
    function: Function, region: str, sign: int, form: Format, arguments: Format
) -> Fraction:
    """Find by bisection the last number of `arguments` whose value in `form` is not ∞ or 0."""

    def is_in_range(size: Fraction) -> bool:
        [value] = true_parts(function, Argument(sign * size, RADIANS), form.bits, form) or []
        rounded = form.nearest(value)
        return isinstance(rounded, Fraction) if region == "overflow" else rounded != 0

    inside, outside = Fraction(1), Fraction(2**14)
    while inside < (middle := Fraction(arguments.nearest((inside + outside) / 2))) < outside:
        inside, outside = (middle, outside) if is_in_range(middle) else (inside, middle)
    return sign * inside
