"""Each test vector with all that a test suite needs, in the number format under test."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine.arguments import Argument
from tabgen.engine.number_formats import Held, hexadecimal
from tabgen.engine.pointwise import Split, split_value
from tabgen.tabulation.catalogue.vector_sets import Vectors

_DIGITS = 40


class Record(NamedTuple):
    x: Held
    region: str
    parts: list[Split]


def hex_text(number: Held) -> str:
    return number.hex() if isinstance(number, float) else hexadecimal(number)


def records(vectors: Vectors) -> Iterator[Record]:
    """Compute each number afresh, as one derived from a table's doubles would be rounded twice."""
    for x, region in vectors.arguments().items():
        argument = Argument(Fraction(x), vectors.unit)
        yield Record(x, region, split_value(vectors.function, argument, _DIGITS, vectors.format))
