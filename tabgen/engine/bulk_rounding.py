"""Round a long run of nearby values whose relative error is known, with little work for each."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from tabgen.engine.cells import Cells
from tabgen.engine.rounding import Interval, bits_for, round_double

# About one cell in 2**(this − 3) stays undecided.
_SPARE_BITS = 22
# A double is rounded from a whole number below 2**_TOP_BITS.
_TOP_BITS = 74
# Up to here a double is clear of overflow and of the subnormals, so scaling it is exact.
_SAFE_EXPONENT = 280


class _Decade(NamedTuple):
    """What all the sizes with one decimal exponent share."""

    low: int
    high: int
    # size·multiplier >> shift is the significand, as a whole number.
    multiplier: int
    shift: int
    # size >> drop has a little under _TOP_BITS bits.
    drop: int
    exponent: int


def trusted_bits(digits: int) -> int:
    """`round_run` needs values with a relative error of at most 2**-trusted_bits."""
    return bits_for(digits) + _SPARE_BITS


def round_run(values: Iterable[int], bits: int, digits: int) -> Cells:
    """Round each value/2**bits. A cell is None if it is undecided, or if its value is 0.

    Every other value must be at least 2**trusted_bits in size.
    """
    texts: list[str | None] = []
    doubles: list[float | None] = []
    point = "." if digits > 1 else ""
    carry = 10**digits
    low = high = 0
    for value in values:
        size = abs(value)
        if not low <= size < high:
            if not size:
                texts.append(None)
                doubles.append(None)
                continue
            low, high, multiplier, shift, drop, exponent = _decade(size, bits, digits)
            # Covers the value's relative error and the multiplier's, which is smaller.
            slack = (carry << shift) >> (trusted_bits(digits) - 1)
            offset, mask, doubt = (1 << (shift - 1)) + slack, (1 << shift) - 1, 2 * slack
            suffix = f"e{exponent:+03d}"
            unit = math.ldexp(1.0, drop - bits) if abs(exponent) <= _SAFE_EXPONENT else None
        scaled = size * multiplier + offset
        # The truncation and the value's error each move `top` by less than 1.
        top = value >> drop
        if unit:
            below = float(top - 2)
            double = below * unit if below == float(top + 2) else None
        else:
            double = round_double(Interval((top - 2) << drop, (top + 2) << drop, 1 << bits))
        if double is None or scaled & mask <= doubt:
            texts.append(None)
            doubles.append(None)
            continue
        figures, ending = str(scaled >> shift), suffix
        if len(figures) > digits:
            figures, ending = figures[:-1], f"e{exponent + 1:+03d}"
        texts.append(f"{'-' if value < 0 else ''}{figures[0]}{point}{figures[1:]}{ending}")
        doubles.append(double)
    return Cells(texts, doubles)


def _decade(size: int, bits: int, digits: int) -> _Decade:
    guess = math.floor((size.bit_length() - 1 - bits) * math.log10(2))
    decade = _decade_of(guess, bits, digits)
    while not decade.low <= size < decade.high:
        decade = _decade_of(decade.exponent + (1 if size >= decade.high else -1), bits, digits)
    return decade


@lru_cache(maxsize=256)
def _decade_of(exponent: int, bits: int, digits: int) -> _Decade:
    power = Fraction(10) ** exponent * (1 << bits)
    low, high = math.ceil(power), math.ceil(10 * power)
    shift = high.bit_length() + _SPARE_BITS + max(4, trusted_bits(digits) - 3 * digits)
    multiplier = math.floor((10 ** (digits - 1) << shift) / power)
    return _Decade(low, high, multiplier, shift, high.bit_length() - _TOP_BITS, exponent)
