"""The stored polynomials: how they are laid out, and their evaluation with its bound."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.coefficients import ArrayForm, load_coefficients
from tabgen.engine.double_double import (
    Array,
    Ball,
    bits_of,
    factor,
    from_bits,
    product_error,
    two_sum,
)
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Q_PRINTED

PATH = Path(__file__).with_name("pieces.npy")


class Family(NamedTuple):
    """Some series of polynomials that have the same pieces.

    A piece's record has its coefficients from power 0 up, the low parts of the first `exact` of
    them, and a bound on the error of `polynomial` there.
    """

    # Where its first record begins in the stored array.
    start: int
    series: int
    pieces: int
    terms: int
    exact: int
    # Piece i is centred on (first + i)/per_unit. Unused where the pieces are binary.
    per_unit: float = 1.0
    first: int = 0


def end_of(family: Family) -> int:
    return family.start + family.series * family.pieces * (family.terms + family.exact + 1)


# In radians: where the zones of the fast steps meet.
TRIGONOMETRIC_END, EXPONENTIAL_START, EXPONENTIAL_END, SHORT_END = 160, 1, 768, 0.5
# Each binade has 2**this binary pieces.
BINARY_BITS = 7

# sin 2πx.
SINE = Family(0, 1, 1024, 9, 5, 1024.0)
# ln γx from 1 to 3.25.
LOGARITHM = Family(end_of(SINE), 1, 577, 10, 5, 256.0, 256)
# 2ˣ from 0 to 1.
POWER = Family(end_of(LOGARITHM), 1, 256, 8, 4, 256.0)
# Si(x)/x and Cin(x)/x².
TRIGONOMETRIC = Family(end_of(POWER), 2, 16 * TRIGONOMETRIC_END + 1, 12, 7, 16.0)
# x·f(x) and x²·g(x), the auxiliary functions of Si and Ci, as series in 1/x².
AUXILIARY = Family(end_of(TRIGONOMETRIC), 2, 1, 13, 4)
# Ein(x)/x, Shi(x)/x and (Chi x − ln γx)/x², from −1 to 1.
ENTIRE = Family(end_of(AUXILIARY), 3, 129, 10, 5, 64.0, -64)
# Ei(x)/eˣ, E1(x)·eˣ, Shi(x)/eˣ and Chi(x)/eˣ, in binary pieces from EXPONENTIAL_START on.
DAMPED = Family(end_of(ENTIRE), 4, 19 << BINARY_BITS - 1, 12, 5)
# The parts of SHORT_FUNCTIONS, each over its leading power of L.
SHORT = Family(end_of(DAMPED), 12, 129, 12, 5, 256.0)
# arctan(x)/x from 0 to 1.
ARCTANGENT = Family(end_of(SHORT), 1, 257, 10, 5, 256.0)
SHORT_FUNCTIONS = (*ANTENNA_FUNCTIONS, Q_PRINTED)
_MOST_TERMS, _MOST_EXACT = AUXILIARY.terms, TRIGONOMETRIC.exact
# After the pieces come three doubles for each binade from 2**FIRST_BINADE up. Their sum is the
# fraction of ULP/2π.
TURNS_START = end_of(ARCTANGENT)
FIRST_BINADE = -200
FORM = ArrayForm(np.float64, (TURNS_START + 3 * (1024 - FIRST_BINADE),))


@cache
def stored() -> Doubles:
    return load_coefficients(PATH, FORM)


def entry(data: Doubles, records: Array, place: int) -> Array:
    """Read one place of the records that begin at these indices."""
    return data[place:].take(records)


def polynomial(
    data: Doubles, family: Family, series: Array, piece: Array, t: Array, t_low: Array
) -> Ball:
    """Sum a piece at the offset t + t_low by Horner's rule, with the low powers compensated."""
    terms, exact = family.terms, family.exact
    records = family.start + (series * family.pieces + piece) * (terms + exact + 1)
    high = entry(data, records, terms - 1)
    # numba vectorises these loops only if their lengths are the same for every family.
    for power in range(_MOST_TERMS - 2, 0, -1):
        if exact <= power < terms - 1:
            high = high * t + entry(data, records, power)

    low, multiplier = 0.0, factor(t)
    for power in range(_MOST_EXACT - 1, -1, -1):
        if power < exact:
            product = high * t
            lost = product_error(product, factor(high), multiplier) + high * t_low
            high, more = two_sum(entry(data, records, power), product)
            low = low * t + ((lost + entry(data, records, terms + power)) + more)
    high, low = two_sum(high, low)
    return high, low, entry(data, records, terms + exact)


def at_centre(data: Doubles, family: Family, piece: Array) -> Ball:
    """Give what `polynomial` does for the first series at the offset 0."""
    terms, exact = family.terms, family.exact
    records = family.start + piece * (terms + exact + 1)
    return entry(data, records, 0), entry(data, records, terms), entry(data, records, terms + exact)


def locate(x: Array, x_low: Array, per_unit: float) -> tuple[Array, Array, Array]:
    """Give the nearest multiple of 1/per_unit by its index, and the exact offset from it."""
    index = np.rint(x * per_unit)
    t, t_low = two_sum(x - index * (1 / per_unit), x_low)
    return np.int64(index), t, t_low


def on_even_pieces(data: Doubles, family: Family, series: Array, x: Ball) -> Ball:
    """Evaluate a series at x, whose radius is within the one that the stored bounds allow for."""
    index, t, t_low = locate(x[0], x[1], family.per_unit)
    return polynomial(data, family, series, index - family.first, t, t_low)


def on_binary_pieces(data: Doubles, family: Family, series: Array, x: Ball) -> Ball:
    """Evaluate a series whose pieces are numbered by the leading bits of x, from 1 on."""
    leading = bits_of(x[0]) >> (52 - BINARY_BITS)
    centre = from_bits((2 * leading + 1) << (51 - BINARY_BITS))
    t, t_low = two_sum(x[0] - centre, x[1])
    return polynomial(data, family, series, leading - (1023 << BINARY_BITS), t, t_low)
