"""The binary and decimal formats of numbers: their rounding, their ULP and their printing."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.errors import InputError, quoted
from tabgen.engine.arguments import WILD_EXPONENT, check_digits
from tabgen.engine.notation import Numeral
from tabgen.engine.rounding import (
    BEYOND_DOUBLES,
    DOUBLE_BITS,
    divide_to_double,
    scientific_fraction,
)

# An exact number, or a float that is NaN, infinite or −0.
Held = Fraction | float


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

    @property
    def fits_a_double(self) -> bool:
        """Whether arrays of doubles can hold its numbers."""
        return not self.is_decimal and self.places <= DOUBLE_BITS

    @property
    def is_narrow(self) -> bool:
        """Whether it has fewer numbers than there are doubles."""
        return self.fits_a_double and self != FLOAT64

    @property
    def is_wide(self) -> bool:
        """Whether it is binary, with more bits than a double."""
        return not self.is_decimal and not self.fits_a_double

    @property
    def numpy_type(self) -> type[np.floating[Any]] | None:
        """NumPy's shortest type that holds all its numbers on this machine, if any does."""
        for kind in (np.float16, np.float32, np.float64, np.longdouble):
            about = np.finfo(kind)
            if about.nmant + 1 >= self.places and about.maxexp >= self.overflow_exponent:
                return None if self.is_decimal else kind
        return None

    @property
    def unit_roundoff(self) -> Fraction:
        """The greatest relative error of a correctly rounded normal number."""
        return Fraction(self.base) ** (1 - self.places) / 2

    @property
    def least_normal(self) -> Fraction:
        return Fraction(self.base) ** self.least_exponent

    @property
    def reach(self) -> int:
        """A decimal exponent with which a value of the engine lies far outside its range."""
        if self.is_decimal:
            return WILD_EXPONENT
        return BEYOND_DOUBLES + (self.overflow_exponent // 3 if self.is_wide else 0)

    @property
    def subnormal_below(self) -> float | None:
        """The least normal argument, where that is not float64's."""
        if self.is_wide:
            # Its subnormal numbers lie beyond the limits on an argument.
            return 0.0
        return float(self.least_normal) if self.is_narrow else None

    @property
    def largest(self) -> Fraction:
        overflow = Fraction(self.base) ** self.overflow_exponent
        return overflow * (1 - Fraction(self.base) ** -self.places)

    def ulp(self, value: Fraction) -> Fraction:
        """Give the spacing of the format's numbers at this value."""
        exponent = self.least_exponent
        if size := abs(value):
            # The nearest power of the base is the one at or below the size, or the next above.
            power = round(log10(size) / math.log10(self.base))
            if size < Fraction(self.base) ** power:
                power -= 1
            exponent = max(exponent, power)
        return Fraction(self.base) ** (exponent - self.places + 1)

    def ulps(self, doubles: Doubles) -> Doubles:
        """Give the spacing at each of an array's values, in a format that fits a double."""
        # A file of bit patterns may hold signalling NaNs.
        with np.errstate(invalid="ignore"):
            powers = np.where(doubles == 0, self.least_exponent, np.frexp(doubles)[1] - 1)
        exponents = np.maximum(powers, self.least_exponent)
        return np.asarray(np.ldexp(1.0, exponents - self.places + 1))

    def nearest(self, value: Held) -> Held:
        """Round to the format, with ties to even. NaN and the infinities stay as they are."""
        if isinstance(value, float) or not value:
            return value
        if self == FLOAT64:
            return hold(to_double(value))
        ulp = self.ulp(value)
        rounded = round(value / ulp) * ulp
        if not self.is_decimal and rounded and log2_floor(abs(rounded)) >= self.overflow_exponent:
            return math.inf if value > 0 else -math.inf
        return rounded

    def round_doubles(self, doubles: Doubles) -> Doubles:
        """Round an array of doubles to a format that fits a double."""
        if self == FLOAT64:
            return doubles
        ulps = self.ulps(doubles)
        with np.errstate(all="ignore"):
            rounded = np.rint(doubles / ulps) * ulps
        overflows = np.abs(rounded) > float(self.largest)
        return np.where(overflows, np.copysign(np.inf, doubles), rounded)

    def is_tie(self, doubles: Doubles) -> NDArray[np.bool_]:
        """Mark the doubles that lie halfway between two of the format's numbers.

        A number that was first rounded to such a double may be rounded wrongly from there.
        """
        if self == FLOAT64:
            return np.zeros(doubles.shape, bool)
        with np.errstate(all="ignore"):
            return np.asarray(np.abs(doubles) / self.ulps(doubles) % 1 == 0.5)

    def double_for(self, numeral: Numeral) -> float:
        """Give a nearby double that this format rounds as it would the numeral itself."""
        double = to_double(numeral)
        if self == FLOAT64 or not self.is_tie(np.array(double)) or Fraction(numeral) == double:
            return double
        return math.nextafter(double, math.inf if Fraction(numeral) > double else -math.inf)

    def as_array(self, numerals: Any, keep_finite: bool = False) -> NDArray[Any]:
        """Round to the format: to doubles if it fits them, and else to `Held` objects.

        A decimal format leaves the numerals as they are. `keep_finite` does so with a number that
        is too large for the format.
        """
        if self.is_decimal:
            return np.asarray(np.frompyfunc(hold, 1, 1)(np.array(numerals, object)), object)
        if self.is_wide:
            each = np.frompyfunc(partial(self._nearest_wide, keep_finite=keep_finite), 1, 1)
            return np.asarray(each(np.array(numerals, object)), object)

        if not isinstance(numerals, np.ndarray) and set(map(type, numerals)) != {float}:
            numerals = np.array(list(map(self.double_for, numerals)))
        doubles = np.asarray(numerals, float)
        rounded = self.round_doubles(doubles)
        if keep_finite and self.is_narrow:
            return np.where(np.isinf(rounded), doubles, rounded)
        return rounded

    def _nearest_wide(self, numeral: Numeral, keep_finite: bool) -> Held:
        if not isinstance(numeral, Fraction) and numeral == 0 and math.copysign(1, numeral) < 0:
            # No Fraction has this sign.
            return -0.0
        held = hold(numeral)
        rounded = self.nearest(held)
        return held if keep_finite and isinstance(rounded, float) else rounded

    def text(self, value: Held) -> str:
        """Write a number with enough digits to tell it from its neighbours."""
        is_special = isinstance(value, float) and (value == 0 or not math.isfinite(value))
        if self == FLOAT64 or is_special:
            return repr(float(value))
        return scientific_fraction(Fraction(value), self.digits)


FLOAT64 = Format("float64", 2, 53, -1022, 1024, 17)
FLOAT32 = Format("float32", 2, 24, -126, 128, 9)
FLOAT16 = Format("float16", 2, 11, -14, 16, 5)
BFLOAT16 = Format("bfloat16", 2, 8, -126, 128, 4)
# The long double of x87, and IEEE's quadruple precision.
FLOAT80 = Format("float80", 2, 64, -16382, 16384, 21)
FLOAT128 = Format("float128", 2, 113, -16382, 16384, 36)
# From the fewest bits to the most.
BINARY_FORMATS = (BFLOAT16, FLOAT16, FLOAT32, FLOAT64, FLOAT80, FLOAT128)


def decimal_format(digits: int) -> Format:
    return Format(f"{digits} digits", 10, digits, -WILD_EXPONENT, WILD_EXPONENT, digits)


def choose_format(precision: str | None, digits: int | None) -> Format:
    """Give the format that a user names; float64 by default."""
    if digits is not None:
        if precision is not None:
            raise InputError("give either a precision or digits, not both")
        return decimal_format(check_digits(digits))
    for known in BINARY_FORMATS:
        if str(precision or FLOAT64.name).lower() == known.name:
            return known
    names = ", ".join(known.name for known in BINARY_FORMATS)
    raise InputError(f"unknown precision {quoted(precision)}; choose from {names}")


def log2_floor(size: Fraction) -> int:
    power = size.numerator.bit_length() - size.denominator.bit_length()
    return power if size >= Fraction(2) ** power else power - 1


def hexadecimal(value: Fraction) -> str:
    """Write a binary number of any length as C's %a reads it."""
    if not value:
        return "0x0.0p+0"
    sign, power = "-" if value < 0 else "", log2_floor(abs(value))
    fraction = abs(value) / Fraction(2) ** power - 1
    figures = max(1, math.ceil((fraction.denominator.bit_length() - 1) / 4))
    return f"{sign}0x1.{int(fraction * 16**figures):0{figures}x}p{power:+d}"


def log10(size: Fraction) -> float:
    """Give the decimal logarithm, even of a size that no double holds."""
    return math.log10(size.numerator) - math.log10(size.denominator)


def to_double(numeral: Numeral) -> float:
    """Give the nearest double, or an infinity."""
    if isinstance(numeral, Fraction):
        return divide_to_double(numeral.numerator, numeral.denominator)
    return float(numeral)


def hold(numeral: Numeral) -> Held:
    """Give the exact value. A decimal far outside every format becomes 0 or an infinity."""
    if isinstance(numeral, Decimal) and numeral.is_finite():
        if numeral and numeral.adjusted() > WILD_EXPONENT:
            return float(numeral)
        return Fraction(numeral if numeral.adjusted() > -WILD_EXPONENT else 0)
    if isinstance(numeral, Fraction):
        return numeral
    return Fraction(numeral) if math.isfinite(numeral) else float(numeral)


def is_beyond_doubles(numeral: Numeral) -> bool:
    """Say whether a number is finite, and yet rounds to an infinite double."""
    return numeral not in (math.inf, -math.inf) and math.isinf(to_double(numeral))
