"""Round limbs to digits and to doubles, in every row whose error allows it."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.dense.cell_arrays import CellArrays, empty_cells
from tabgen.engine.dense.limbs.arithmetic import BASE, CARRIED, DIGITS, Limbs, check_exact
from tabgen.engine.double_double import ROUNDING, Ball, nearest_double, times, two_sum

Exponents = NDArray[np.intp]
Flags = NDArray[np.bool_]
# Up to this power of ten, no step towards a double overflows or underflows.
_LARGEST_EXPONENT = 250
_REACH = _LARGEST_EXPONENT + 2 * DIGITS
# The integer part is below 10¹², so it reaches at most this many limbs further up.
_HEADROOM = 2
_LARGEST_FACTOR = BASE // 10
# A double is rounded from this many limbs.
_DOUBLE_LIMBS = 6
# The radii are computed in doubles, whose own roundings this covers many times over.
_SAFETY = 1.01
_TRIPLES = np.array([b"%03d" % number for number in range(1000)])


class Scientific(NamedTuple):
    """Numbers as sign × mantissa × 10**exponent, where the mantissa is about 1 to 10."""

    signs: Doubles
    # [limb, row], not carried.
    mantissas: Doubles
    exponents: Exponents
    # The mantissas as doubles, to a relative 1e-13.
    approximate: Doubles
    # Of the mantissas, in the units of the number that they were taken from.
    radii: Doubles


class Reciprocal(NamedTuple):
    """1/x is limbs × 10**exponent, to a relative error of `radii` units."""

    limbs: Limbs
    exponents: Exponents
    radii: Doubles


def scientific(number: Limbs, count: int) -> Scientific:
    """Shift each row to its leading digit, and keep `count` limbs. The radii omit what is cut."""
    limbs = number.carried().limbs
    check_exact(number.largest_first * _LARGEST_FACTOR)
    values = np.einsum("k,kr->r", float(BASE) ** -np.arange(len(limbs)), limbs)
    sizes = np.abs(values)
    is_usable = sizes > max(number.unit, 10.0**-_LARGEST_EXPONENT)
    exponents = np.floor(np.log10(np.where(is_usable, sizes, 1))).astype(np.intp)
    shifts, places = np.divmod(-exponents, DIGITS)

    padded = np.zeros((_HEADROOM + len(limbs) + count, limbs.shape[1]))
    signs = np.sign(values)
    np.multiply(limbs, signs * _powers_of_ten(places), out=padded[_HEADROOM:-count])
    rows = limbs.shape[1]
    first = (shifts + _HEADROOM) * rows + np.arange(rows)
    mantissas = padded.take(first + rows * np.arange(count)[:, None])

    scales = _powers_of_ten(-exponents)
    radii = np.where(is_usable, number.radius * scales, np.inf)
    return Scientific(signs, mantissas, exponents, np.where(is_usable, sizes * scales, 1), radii)


def reciprocal(number: Limbs) -> Reciprocal:
    """Invert numbers from 0 to 2 by Newton's method. The error comes from the final residual."""
    count = len(number.limbs)
    shifted = scientific(number, count)
    is_usable = np.isfinite(shifted.radii) & (shifted.signs > 0)
    limbs = np.where(is_usable, shifted.mantissas, number._integer(1).limbs)
    mantissa = Limbs(limbs, 0, 11, CARRIED * _LARGEST_FACTOR)

    limbs, rest = np.zeros(limbs.shape), 1 / np.where(is_usable, shifted.approximate, 1)
    for limb in limbs[:4]:
        np.rint(rest, out=limb)
        rest = (rest - limb) * BASE
    inverse = Limbs(limbs, 0, 2, CARRIED)
    # The doubles are good to 15 digits, and each step doubles that.
    for _ in range(math.ceil(math.log2(DIGITS * (count - 1) / 15))):
        inverse = (inverse * (2 - mantissa * inverse)).measured()
        inverse.radius = 0

    residual: Limbs = (1 - mantissa * inverse).carried()
    in_units = np.minimum(float(BASE) ** np.minimum(np.arange(count)[::-1], 40), 1e240)
    # The true mantissa times the inverse is 1 − ρ, and 1/(1 − ρ) is within 2|ρ| of 1 for |ρ| < ½.
    rho = np.einsum("k,kr->r", in_units, np.abs(residual.limbs))
    rho += residual.radius + inverse.size * shifted.radii
    is_usable &= rho < min(0.5 / number.unit, 1e230)
    return Reciprocal(inverse, -shifted.exponents, np.where(is_usable, 2 * rho, np.inf))


def round_limbs(
    number: Limbs, digits: int, factor: Reciprocal | None = None, powers_of_ten: Any = 0
) -> CellArrays:
    """Round each number, times the factor and 10**powers_of_ten. An undecided double is NaN."""
    last = (digits - 1) // DIGITS + 1
    count = max(last + 3, _DOUBLE_LIMBS)
    found = scientific(number * factor.limbs if factor else number, count)
    signs, limbs, exponents, approximate, radii = found
    exponents = exponents + powers_of_ten
    if factor:
        exponents = exponents + factor.exponents
        # The true mantissa is below 11 wherever the radii are small enough to decide anything.
        radii = radii + 11 * factor.radii
    log_radii = np.log10(_SAFETY * radii + 1) - DIGITS * (len(number.limbs) - 1)

    # With half of the last place added, rounding is cutting off.
    place = 10.0 ** (DIGITS * last - (digits - 1))
    limbs[last] += place / 2
    _carry_to_digits(limbs)
    beyond = limbs[last] - np.floor(limbs[last] / place) * place
    rest = (beyond + (limbs[last + 1] + limbs[last + 2] / BASE) / BASE) / place
    # The limbs that were cut off are below 10⁵ of the last one kept.
    doubt = 10.0 ** np.minimum(log_radii + digits - 1, 0) + 2 * _LARGEST_FACTOR / BASE**2 / place
    is_decided = (rest > doubt) & (rest < 1 - doubt)
    # Beside a power of ten, the exponent itself is in doubt.
    is_decided &= (approximate > 1 + 1e-12) & (approximate < 10 - 1e-11)
    is_decided &= np.abs(exponents) <= _LARGEST_EXPONENT
    exponents = np.where(is_decided, exponents, 0)

    cells = empty_cells(len(signs), digits)
    _write_texts(cells.texts, signs, limbs[: last + 1], exponents, digits)
    limbs[last] -= place / 2
    doubles = nearest_double(_as_doubles(limbs, exponents, 10.0 ** np.minimum(log_radii, 0)), 0)
    np.copyto(cells.doubles, signs * doubles, where=is_decided)
    return cells


def _carry_to_digits(limbs: Doubles) -> None:
    """Make every limb but the first one from 0 to BASE − 1."""
    for k in range(len(limbs) - 1, 0, -1):
        # The quotient is rounded correctly, and the limbs are too small for it to reach an integer.
        carries = np.floor(limbs[k] / BASE)
        limbs[k - 1] += carries
        limbs[k] -= carries * BASE


def _write_texts(
    texts: NDArray[np.uint8], signs: Doubles, limbs: Doubles, exponents: Exponents, digits: int
) -> None:
    # A mantissa that was rounded up to 10 has only zeros after that.
    is_ten = limbs[0] >= 10
    triples = np.empty((limbs.shape[1], len(limbs) - 1, 2), np.intp)
    integers = limbs[1:].T.astype(np.int32)
    triples[..., 0] = upper = integers // 1000
    triples[..., 1] = integers - 1000 * upper
    figures = _TRIPLES.take(triples).view(np.uint8).reshape(len(texts), -1)

    texts[:, 0] = np.where(signs < 0, ord("-"), 0)
    texts[:, 1] = np.where(is_ten, 1, limbs[0].clip(0, 9)) + ord("0")
    texts[:, 2] = ord(".") if digits > 1 else 0
    texts[:, 3 : digits + 2] = figures[:, : digits - 1]
    endings = _endings().take(exponents + is_ten + _LARGEST_EXPONENT)
    texts[:, digits + 2 :] = endings.view(np.uint8).reshape(len(texts), -1)


def _as_doubles(limbs: Doubles, exponents: Exponents, radii: Doubles) -> Ball:
    """Enclose mantissa × 10**exponent in double-double arithmetic."""
    # In units of the third limb, which is 10⁻¹². The first sum is exact.
    high = (limbs[0] * BASE + limbs[1]) * BASE + limbs[2]
    low = (limbs[3] + (limbs[4] + limbs[5] / BASE) / BASE) / BASE
    # The roundings of `low`, and the limbs that are left out.
    radii = radii * BASE**2 + 1e-12
    scales = _double_powers_of_ten()[:, exponents - 2 * DIGITS + _REACH]
    return times((*two_sum(high, low), radii), (scales[0], scales[1], ROUNDING * scales[0]))


def _powers_of_ten(exponents: Exponents) -> Doubles:
    return np.asarray(_double_powers_of_ten()[0].take(exponents + _REACH))


@cache
def _double_powers_of_ten() -> Doubles:
    """Give 10**n as [high or low, n + _REACH]."""
    pairs = []
    for n in range(-_REACH, _REACH + 1):
        top, bottom = (10**n, 1) if n >= 0 else (1, 10**-n)
        high_top, high_bottom = (top / bottom).as_integer_ratio()
        pairs.append(
            (top / bottom, (top * high_bottom - high_top * bottom) / (bottom * high_bottom))
        )
    return np.array(pairs).T.copy()


@cache
def _endings() -> NDArray[np.bytes_]:
    exponents = range(-_LARGEST_EXPONENT, _LARGEST_EXPONENT + 2)
    return np.array([b"e%+03d" % exponent for exponent in exponents], "S7")
