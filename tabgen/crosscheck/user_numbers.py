"""The numbers that a user's code gives or returns, of whatever library, taken exactly."""

import contextlib
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from tabgen._common.errors import InputError, quoted
from tabgen.engine.arguments import from_mpf, parse_exact_or_infinite
from tabgen.engine.number_formats import Held, hold
from tabgen.reader.numerals import parse_real


def exact_number(number: Any) -> Held:
    """Convert a real number of Python, NumPy, mpmath or SymPy, or its text, with all its digits."""
    if isinstance(number, str):
        text, number = number, parse_real(number.strip())
        if number is None:
            raise InputError(f"{quoted(text)} is not a number")
    if isinstance(number, Decimal | Fraction | float):
        return hold(number)
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if hasattr(number, "_mpf_"):
        with contextlib.suppress(InputError):
            return from_mpf(number)
    elif hasattr(number, "as_integer_ratio") and math.isfinite(number):
        return Fraction(*map(int, number.as_integer_ratio()))
    return hold(float(number))


def typed_number(number: Any) -> Held:
    """Convert an option's number. Its text is read as on the command line, and not as in a file."""
    return parse_exact_or_infinite(number) if isinstance(number, str) else exact_number(number)
