"""Which cells of a column are the correct roundings of their enclosures.

These only ever say that a cell is proved. Any other cell, wrong or undecided, is left to the proof
of its own row. docs/internals/proof.md derives the margins.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat
from operator import floordiv, lshift, mul, rshift, sub
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.verify.taylor_models import Enclosures

Flags = NDArray[np.bool_]
# A cell's last place is divided into 2**this parts, and those next to a tie stay undecided.
_GUARD_BITS = 20
# For its double, the greatest value of a column is cut to this many bits.
_TOP_BITS = 400
_LEAST_TOP, _LEAST_NORMAL = 2.0**80, 2.0**-1000


class Values(NamedTuple):
    """A column of true values times 2**scale, to a relative 2**(2 − needed_bits); 0 if unknown."""

    numbers: list[int]
    scale: int


def needed_bits(digits: int) -> int:
    return max((10**digits).bit_length(), 53) + _GUARD_BITS + 4


def accurate(enclosures: Enclosures, digits: int) -> Values:
    """Replace by 0 each number that is not good to a relative 2**-needed_bits."""
    numbers, error, scale = enclosures
    least = error << needed_bits(digits)
    if min(map(abs, numbers)) < least:
        numbers = [number if abs(number) >= least else 0 for number in numbers]
    return Values(numbers, scale)


def reciprocals(squared_cosines: Values, digits: int) -> Values:
    """Invert cos²L.

    It is not much above 1, so the floor costs less than a relative 2**-needed_bits.
    """
    scale = needed_bits(digits) + 1
    one = 1 << (squared_cosines.scale + scale)
    return Values([one // number if number else 0 for number in squared_cosines.numbers], scale)


def product(first: Values, second: Values) -> Values:
    return Values(list(map(mul, first.numbers, second.numbers)), first.scale + second.scale)


@lru_cache(maxsize=8)
def _form(digits: int) -> re.Pattern[str]:
    """Give the pattern of a cell.

    It leaves out 0 and the powers of ten, below which decimals are denser.
    """
    places = rf"\.\d{{{digits - 1}}}" if digits > 1 else ""
    return re.compile(rf"-?(?!1\.?0*e)[1-9]{places}e[+-](?:\d\d|[1-9]\d\d)", re.A)


def proved_texts(values: Values, texts: Sequence[str | None], digits: int) -> Flags:
    cells = [text or "" for text in texts]
    is_well_formed = list(map(bool, map(_form(digits).fullmatch, cells)))
    if not all(is_well_formed):
        cells = [cell if fits else "9e0" for cell, fits in zip(cells, is_well_formed, strict=True)]
    figures = "e".join(cells).replace(".", "").split("e")
    significands, exponents = map(int, figures[::2]), figures[1::2]

    # Each value in units of its cell's last place, with the guard bits after the point.
    powers = {text: digits - 1 - int(text) for text in set(exponents)}
    factors = {text: 10 ** max(power, 0) for text, power in powers.items()}
    scaled = map(mul, values.numbers, map(factors.__getitem__, exponents))
    if min(powers.values()) < 0:
        divisors = {text: 10 ** max(-power, 0) for text, power in powers.items()}
        scaled = map(floordiv, scaled, map(divisors.__getitem__, exponents))
    in_last_places = map(rshift, scaled, repeat(values.scale - _GUARD_BITS))

    gaps = map(abs, map(sub, in_last_places, map(lshift, significands, repeat(_GUARD_BITS))))
    # The floors and the value's own error are together below 3 units.
    most = 2 ** (_GUARD_BITS - 1) - 3
    return np.asarray(np.array([gap <= most for gap in gaps]) & is_well_formed)


def proved_doubles(values: Values, doubles: Sequence[float | None]) -> Flags:
    dropped = max(0, max(map(abs, values.numbers)).bit_length() - _TOP_BITS)
    stored = np.array(doubles, float)
    with np.errstate(all="ignore"):
        scaled = np.ldexp(stored, values.scale - dropped)
    sizes = np.abs(scaled)
    # Within these sizes the scaling is exact, and gives an integer. NaN is not within them.
    is_plain = (sizes >= _LEAST_TOP) & (sizes <= math.ldexp(2, _TOP_BITS))
    is_plain &= np.abs(stored) >= _LEAST_NORMAL
    scaled, sizes = np.where(is_plain, scaled, 1), np.where(is_plain, sizes, 1)

    tops = map(rshift, values.numbers, repeat(dropped))
    gaps = np.array(list(map(float, map(sub, tops, map(int, scaled.tolist())))))
    to_the_next_below = sizes - np.nextafter(sizes, 0)
    return np.asarray(is_plain & (np.abs(gaps) <= (0.5 - 2.0**-_GUARD_BITS) * to_the_next_below))
