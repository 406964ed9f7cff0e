"""Find where a function's value overflows a number format, or underflows to 0 in it."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT128, Format
from tabgen.engine.pointwise import true_parts

# Some test vectors lie up to this far before the end of their own format's range.
BEFORE_AN_END = 20
# Here eˣ and e⁻ˣ are outside every format.
_FAR = Fraction(2**14)


def range_ends(function: Function, formats: Iterable[Format]) -> Iterator[tuple[str, int, Format]]:
    """Yield the region, the sign of the argument and the format of each end that a function has."""
    for form in formats:
        yield from ((region, sign, form) for region, sign in _exits(function))


@cache
def _exits(function: Function) -> list[tuple[str, int]]:
    """List the regions and signs of x at which a value of the engine leaves even float128."""
    exits = []
    for sign in (1, -1) if function.takes_negative else (1,):
        value, *_ = true_parts(function, Argument(sign * _FAR, RADIANS), 8, FLOAT128) or [_FAR]
        rounded = FLOAT128.nearest(value)
        if isinstance(rounded, float) or rounded == 0:
            exits.append(("overflow" if rounded else "underflow", sign))
    return exits


@cache
def last_in_range(
    function: Function, region: str, sign: int, form: Format, arguments: Format
) -> Fraction:
    """Find by bisection the last number of `arguments` whose value in `form` is not ∞ or 0."""

    def is_in_range(size: Fraction) -> bool:
        [value] = true_parts(function, Argument(sign * size, RADIANS), form.bits, form) or []
        rounded = form.nearest(value)
        return isinstance(rounded, Fraction) if region == "overflow" else rounded != 0

    inside, outside = Fraction(1), _FAR
    while inside < (middle := Fraction(arguments.nearest((inside + outside) / 2))) < outside:
        inside, outside = (middle, outside) if is_in_range(middle) else (inside, middle)
    return sign * inside
