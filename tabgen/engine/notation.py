"""Numbers as they are written. Nothing here rounds, so the proof may use it too."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

# A number as it was written. A Decimal remembers how many digits were printed, and a float is
# exact, or is NaN or infinite.
Numeral = Decimal | Fraction | float
_MOST_ZEROS = 12


def scientific(is_negative: bool, figures: str, exponent: int) -> str:
    """Write figures whose first stands for 10**exponent as C's %e does, such as -1.25e+03."""
    sign = "-" if is_negative else ""
    if len(figures) == 1:
        return f"{sign}{figures}{_exponent_text(exponent)}"
    return f"{sign}{figures[0]}.{figures[1:]}{_exponent_text(exponent)}"


@lru_cache(maxsize=2048)
def _exponent_text(exponent: int) -> str:
    """Write an exponent. It is cached, as a table has millions of numbers and few exponents."""
    return f"e{exponent:+03d}"


def scientific_decimal(number: Decimal, digits: int) -> str:
    """Write a number of at most this many digits, with zeros for those that it lacks."""
    figures = "".join(map(str, number.as_tuple().digits))
    exponent = number.adjusted() if number else 0
    return scientific(number.is_signed(), figures.ljust(digits, "0"), exponent)


def fixed(text: str) -> str:
    """Write the same digits without an exponent, unless that would take a long run of zeros."""
    if "e" not in text:
        return text
    number = Decimal(text)
    exponent = int(number.as_tuple().exponent)
    zeros = max(exponent, -number.adjusted() - 1) if number else 0
    return text if zeros > _MOST_ZEROS else format(number, "f")


def shortest_text(double: float) -> str:
    """Give the shortest decimal that reads back as this double.

    It has no leading zeros, to which older versions of pandas lose digits.
    """
    text = repr(double)
    if not 0 < abs(double) < 1 or "e" in text:
        return text
    number = Decimal(text)
    return scientific_decimal(number, max(2, len(number.as_tuple().digits)))
