"""Exact arguments as they are written in a table."""

import math
import re
from fractions import Fraction
from functools import lru_cache

from tabgen.engine.arguments import parse_exact
from tabgen.engine.notation import scientific

# Beyond this a decimal is written as a ratio, which keeps it within what can be read back.
_MOST_PLACES = 1500
_LONGEST_PLAIN = 16
# The longest text that this pattern matches.
MAX_EXACT_CHARACTERS = 5002
_RATIO = re.compile(r"-?\d{1,2500}/[1-9]\d{0,2499}", re.A)


@lru_cache(maxsize=1024)
def decimal_places(denominator: int) -> int | None:
    """Count the places that write any multiple of 1/denominator exactly; None if there are none."""
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    places = max(twos, fives)
    return places if 5**fives << twos == denominator and places <= _MOST_PLACES else None


def scaled_text(scaled: int, places: int) -> str:
    """Write scaled/10**places without trailing zeros: plain if that is short, else scientific."""
    if not scaled:
        return "0.0"
    sign, figures = "-" if scaled < 0 else "", str(abs(scaled))
    exponent = len(figures) - 1 - places
    if exponent >= -4:
        padded = figures.zfill(places + 1)
        point = len(padded) - places
        plain = f"{padded[:point]}.{padded[point:].rstrip('0') or '0'}"
        if len(plain) <= _LONGEST_PLAIN:
            return sign + plain
    return scientific(scaled < 0, figures.rstrip("0").ljust(2, "0"), exponent)


def ratio_text(value: Fraction) -> str:
    return f"{value.numerator}/{value.denominator}"


def exact_text(value: Fraction) -> str:
    """Write a number as a decimal if one is exact, and else as a ratio."""
    return text_of_ratio(value.numerator, value.denominator)


def text_of_ratio(top: int, bottom: int) -> str:
    """Write a ratio as `exact_text` does. A decimal need not be in its lowest terms."""
    if (places := decimal_places(bottom)) is None:
        return f"{top}/{bottom}"
    return scaled_text(top * 10**places // bottom, places)


def read_exact(text: str) -> Fraction:
    """Read a number that this module has written."""
    return Fraction(text) if _RATIO.fullmatch(text) else parse_exact(text)
