"""Round many values whose error is known, with little work for each."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ldexp
from operator import mul, rshift
from typing import NamedTuple

from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific
from tabgen.engine.pointwise import Cells
from tabgen.engine.primitives import big_integer
from tabgen.engine.rounding import DOUBLE_BITS, bits_for, round_double

# About one cell in 2**(this − 3) stays undecided.
_SPARE_BITS = 22
# A double is rounded from a value's top bits. As at least DOUBLE_BITS + _SPARE_BITS are trusted,
# the value's error moves this many by less than 1.
_TOP_BITS = DOUBLE_BITS + _SPARE_BITS - 1
# Numerator, denominator and reciprocal each get a quarter of the relative error allowed.
_QUOTIENT_BITS = 2
# Up to this power of two a double is clear of overflow and subnormals, so scaling it is exact.
_SAFE_EXPONENT = 900
_MOST_SHORT_DIGITS = 100


class Estimates(NamedTuple):
    """Integers, each within `error` of a true value times some common scale."""

    values: list[int]
    error: int

    def least_trusted(self, digits: int) -> int:
        """Give the smallest value whose relative error is small enough to round it."""
        return self.error << (trusted_bits(digits) + _QUOTIENT_BITS)

    def trusted(self, digits: int) -> list[int]:
        """Give the values, with 0 for each that is too small."""
        least = self.least_trusted(digits)
        if min(map(abs, self.values)) >= least:
            return self.values
        return [value if abs(value) >= least else 0 for value in self.values]


class _Decade(NamedTuple):
    """What all the sizes from `low` up to `high` share."""

    low: int
    high: int
    # (size·multiplier + offset) >> shift is the rounded significand, as an integer.
    multiplier: int
    offset: int
    shift: int
    # The rounding is in doubt if the bits shifted out are no more than this.
    doubt: int
    mask: int
    exponent: int


def trusted_bits(digits: int) -> int:
    """Give the bits to which `round_run` needs its values to be right."""
    return bits_for(digits) + _SPARE_BITS


def integer_type(digits: int) -> Callable[[int], int]:
    """Choose the type of integer. Python's own are the quicker ones while they are short."""
    return big_integer if digits > _MOST_SHORT_DIGITS else int


def round_quotients(
    functions: Sequence[Function], estimates: Sequence[Estimates], scale: int, digits: int
) -> list[Cells]:
    """Give a column for each part of each function, with None where it is undecided.

    The estimates are of each pole-free part in turn and, if any function has poles, then of cos²L.
    """
    has_poles = [function.has_poles for function in functions for _ in function.parts]
    bits = scale.bit_length() + 1 + trusted_bits(digits) + _QUOTIENT_BITS
    one = integer_type(digits)(1) << bits
    reciprocals = {False: [one // scale] * len(estimates[0].values)}
    numerators = estimates
    if any(has_poles):
        *numerators, squared_cosines = estimates
        # An untrusted divisor is 0, and leaves its quotient 0, which means undecided.
        reciprocals[True] = [one // cos2 if cos2 else 0 for cos2 in squared_cosines.trusted(digits)]

    return [
        round_run(list(map(mul, part.trusted(digits), reciprocals[divided])), bits, digits)
        for part, divided in zip(numerators, has_poles, strict=True)
    ]


def round_run(values: Sequence[int], bits: int, digits: int) -> Cells:
    """Round each value/2**bits. A text or a double is None if undecided, or if its value is 0.

    Every other value must be at least 2**trusted_bits in size.
    """
    return Cells(_round_texts(values, bits, digits), _round_doubles(values, bits))


def _round_doubles(values: Sequence[int], bits: int) -> list[float | None]:
    drops = [value.bit_length() - _TOP_BITS if value else bits for value in values]
    # The truncation and the value's error each move a top by less than 1.
    tops = list(map(int, map(rshift, values, drops)))
    if min(drops) - bits < -_SAFE_EXPONENT or max(drops) - bits > _SAFE_EXPONENT:
        return [
            round_double(Interval((top - 2) << drop, (top + 2) << drop, 1 << bits))
            for top, drop in zip(tops, drops, strict=True)
        ]
    return [
        ldexp(below, drop - bits) if (below := float(top - 2)) == float(top + 2) else None
        for top, drop in zip(tops, drops, strict=True)
    ]


def _round_texts(values: Sequence[int], bits: int, digits: int) -> list[str | None]:
    texts: list[str | None] = []
    low = high = 0
    for value in values:
        size = abs(value)
        if not low <= size < high:
            if not size:
                texts.append(None)
                continue
            decade = _decade_of_power(size.bit_length() - 1, bits, digits)
            if size >= decade.high:
                decade = _decade_of_power(size.bit_length(), bits, digits)
            low, high, multiplier, offset, shift, doubt, mask, exponent = decade

        scaled = size * multiplier + offset
        if scaled & mask <= doubt:
            texts.append(None)
            continue

        figures = str(scaled >> shift)
        if len(figures) > digits:
            # It was rounded up to the next power of ten.
            texts.append(scientific(value < 0, figures[:-1], exponent + 1))
        else:
            texts.append(scientific(value < 0, figures, exponent))
    return texts


@lru_cache(maxsize=1024)
def _decade_of_power(power: int, bits: int, digits: int) -> _Decade:
    """Give the decade that holds the size 2**power."""
    exponent = math.floor((power - bits) * math.log10(2)) - 1
    while (decade := _decade(exponent, bits, digits)).high <= 1 << power:
        exponent += 1
    return decade


@lru_cache(maxsize=512)
def _decade(exponent: int, bits: int, digits: int) -> _Decade:
    """Give the constants for the sizes from 10**exponent up, and the slack that makes them safe.

    With T = trusted_bits, let X be the true significand as an integer times 2**shift, so that
    X is at most about U = 10**digits · 2**shift. The product size·multiplier misses X by
      - the size's relative error: at most about U·2**-T;
      - the floor in the multiplier: less than `high`. The shift makes U·2**-T at least
        2**22 · high · 10**digits/8**digits, so this is tiny beside the first.
    The two together are below slack = 2·U·2**-T. The offset adds a half and the slack, so X plus a
    half lies at most 2·slack below the sum. If the bits shifted out exceed that, both round alike.
    """
    start = Fraction(10) ** exponent * (1 << bits)
    low, high = math.ceil(start), math.ceil(10 * start)
    shift = high.bit_length() + _SPARE_BITS + max(4, trusted_bits(digits) - 3 * digits)
    multiplier = math.floor((10 ** (digits - 1) << shift) / start)
    slack = (10**digits << shift) >> (trusted_bits(digits) - 1)

    integer = integer_type(digits)
    return _Decade(
        low=integer(low),
        high=integer(high),
        multiplier=integer(multiplier),
        offset=integer((1 << (shift - 1)) + slack),
        shift=shift,
        doubt=integer(2 * slack),
        mask=integer((1 << shift) - 1),
        exponent=exponent,
    )
