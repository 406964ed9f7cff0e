"""Correct rounding of a real interval: both ends must round alike, or the answer is None.

Every rounding rule is monotonic, so all that lies between the ends then rounds the same way.
"""

import decimal
import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from tabgen._common.errors import InputError, quoted
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific_decimal

ROUNDING_MODES = (
    decimal.ROUND_HALF_EVEN,
    decimal.ROUND_HALF_UP,
    decimal.ROUND_HALF_DOWN,
    decimal.ROUND_UP,
    decimal.ROUND_DOWN,
    decimal.ROUND_CEILING,
    decimal.ROUND_FLOOR,
    decimal.ROUND_05UP,
)
DOUBLE_BITS = 53
# With an exponent of this size, a value of the engine lies far outside the doubles' range.
BEYOND_DOUBLES = 2000


def bits_for(digits: int) -> int:
    """Give the bits that hold both this many digits and a double."""
    return max(math.ceil(digits * math.log2(10)), DOUBLE_BITS)


def check_rounding(mode: object) -> str:
    if isinstance(mode, str) and mode in ROUNDING_MODES:
        return mode
    raise InputError(f"unknown rounding {quoted(mode)}; choose from {', '.join(ROUNDING_MODES)}")


@lru_cache(maxsize=64)
def decimal_context(digits: int, mode: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    # Every field is given, because the missing ones would come from the user's DefaultContext.
    return decimal.Context(digits, mode, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], [])


def round_decimal(
    interval: Interval, digits: int, mode: str = decimal.ROUND_HALF_EVEN
) -> Decimal | None:
    """Round an interval to `digits` significant digits; None if its ends round differently."""
    context = decimal_context(digits, mode)
    scale = Decimal(interval.scale)
    rounded = context.divide(interval.low, scale)
    if rounded != context.divide(interval.high, scale):
        return None
    if not rounded:
        return Decimal(0)
    # A quotient that happens to be exact comes without its trailing zeros.
    padded = context.quantize(rounded, Decimal((0, (1,), rounded.adjusted() - digits + 1)))
    return context.scaleb(padded, interval.exponent) if interval.exponent else padded


def divide_to_double(numerator: int, denominator: int) -> float:
    """Give the double nearest to a quotient. Python rounds this correctly, subnormals included."""
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def round_double(interval: Interval) -> float | None:
    """Give the nearest double. The two zeros count as equal; a decided decimal fixes the sign."""
    low, high, scale, _ = interval.multiplied_out(BEYOND_DOUBLES)
    nearest = divide_to_double(low, scale)
    return nearest if nearest == divide_to_double(high, scale) else None


def scientific_fraction(value: Fraction, digits: int) -> str:
    """Write an exact number, rounded half to even."""
    return scientific_decimal(
        decimal_context(digits).divide(value.numerator, value.denominator), digits
    )
