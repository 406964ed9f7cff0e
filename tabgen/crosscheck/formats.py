"""The number formats that results are judged in, and their units in the last place."""

import contextlib
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import InputError, quoted
from tabgen.engine.arguments import check_digits, from_mpf
from tabgen.engine.rounding import scientific_fraction
from tabgen.reader.numerals import Numeral, parse_real, to_double

# An exact number, or a float that is NaN or infinite.
Held = Fraction | float
# Far outside every range, and still cheap to compute with.
_WILD_EXPONENT = 20_000


class Format(NamedTuple):
    name: str
    base: int
    places: int
    # The exponents of the least normal number and of the least that overflows.
    least_exponent: int
    overflow_exponent: int
    # The decimal digits that tell any two of its numbers apart.
    digits: int

    @property
    def bits(self) -> int:
        return math.ceil(self.places * math.log2(self.base))

    @property
    def is_decimal(self) -> bool:
        return self.base == 10

    def ulp(self, value: Fraction) -> Fraction:
        """The spacing of the format's numbers at this value."""
        exponent = self.least_exponent
        if size := abs(value):
            guess = round(log10(size) / math.log10(self.base))
            exponent = max(exponent, guess - (size < Fraction(self.base) ** guess))
        return Fraction(self.base) ** (exponent - self.places + 1)

    def nearest(self, value: Held) -> Held:
        if isinstance(value, float) or not value:
            return value
        if self == FLOAT64:
            return hold(to_double(value))
        ulp = self.ulp(value)
        rounded = round(value / ulp) * ulp
        if not self.is_decimal and abs(rounded) >= 2**self.overflow_exponent:
            return math.inf if value > 0 else -math.inf
        return rounded

    def text(self, value: Held) -> str:
        if self == FLOAT64 or (isinstance(value, float) and not (math.isfinite(value) and value)):
            return repr(float(value))
        return scientific_fraction(Fraction(value), self.digits)

    def as_array(self, numerals: Any, keep_finite: bool = False) -> NDArray[Any]:
        """Decimals as they are, and else the format's nearest numbers as doubles.

        `keep_finite` leaves a double alone that is too large for float32.
        """
        if self.is_decimal:
            return np.asarray(np.frompyfunc(hold, 1, 1)(np.array(numerals, object)), object)
        if not isinstance(numerals, np.ndarray):
            numerals = np.array([to_double(number, self == FLOAT32) for number in numerals], float)
        with np.errstate(all="ignore"):
            rounded = numerals.astype(self.name, copy=False).astype(float, copy=False)
        if keep_finite and self == FLOAT32:
            rounded = np.where(np.isinf(rounded), numerals, rounded)
        return np.asarray(rounded)


FLOAT64 = Format("float64", 2, 53, -1022, 1024, 17)
FLOAT32 = Format("float32", 2, 24, -126, 128, 9)


def choose_format(precision: str | None, digits: int | None) -> Format:
    if digits is not None:
        if precision is not None:
            raise InputError("give either a precision or digits, not both")
        digits = check_digits(digits)
        return Format(f"{digits} digits", 10, digits, -_WILD_EXPONENT, _WILD_EXPONENT, digits)
    for known in (FLOAT64, FLOAT32):
        if str(precision or FLOAT64.name).lower() == known.name:
            return known
    raise InputError(f"unknown precision {quoted(precision)}; choose float64 or float32")


def log10(size: Fraction) -> float:
    return math.log10(size.numerator) - math.log10(size.denominator)


def exact_number(number: Any) -> Held:
    """Any real number of Python, NumPy, mpmath or SymPy, or its text, with all its digits."""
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


def hold(numeral: Numeral) -> Held:
    if isinstance(numeral, Decimal) and numeral.is_finite():
        if numeral and numeral.adjusted() > _WILD_EXPONENT:
            return float(numeral)
        return Fraction(numeral if numeral.adjusted() > -_WILD_EXPONENT else 0)
    if isinstance(numeral, Fraction):
        return numeral
    return Fraction(numeral) if math.isfinite(numeral) else float(numeral)
