"""Each test vector with all that a test suite needs, in the number format under test."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from tabgen._errors import PrecisionError
from tabgen.engine.arguments import Argument, complex_argument
from tabgen.engine.external import LackError
from tabgen.engine.number_formats import Format, Held, hexadecimal
from tabgen.engine.pointwise import Split, split_value
from tabgen.tabulation.layout import COMPLEX_ARGUMENT, vectors_layout
from tabgen.vectors.sets import Vectors

_DIGITS = 40


class Record(NamedTuple):
    # The argument, or its two parts.
    x: tuple[Held, ...]
    region: str
    parts: list[Split]


def hex_text(number: Held) -> str:
    return number.hex() if isinstance(number, float) else hexadecimal(number)


def argument_names(vectors: Vectors) -> tuple[str, ...]:
    if vectors.function.takes_complex:
        return COMPLEX_ARGUMENT
    return (vectors_layout((), vectors.unit).argument,)


def records(vectors: Vectors, form: Format) -> Iterator[Record]:
    """Compute each number afresh, as one derived from a table's doubles would be rounded twice."""
    for x, region in vectors.listed():
        if isinstance(x, complex):
            parts: tuple[Held, ...]
            argument, parts = complex_argument(x), (x.real, x.imag)
        else:
            argument, parts = Argument(Fraction(x), vectors.unit), (x,)
        try:
            yield Record(parts, region, split_value(vectors.function, argument, _DIGITS, form))
        except LackError:
            raise PrecisionError(
                f"the reference does not decide {_DIGITS} digits at x = {x}: narrow the domain"
            ) from None
