"""All that the engine takes from mpmath, as integers: each value times 2**bits.

mpmath's low-level functions take their precision as an argument, so `mp.dps` plays no part.
They are not correctly rounded: each is asked for GUARD_BITS more bits than are kept, and trusted
for the kept ones only. Cancellation, as beside a zero of Ci, costs no absolute accuracy.
"""

import math
import os
import threading
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

# From their own modules, because mpmath 1.5 no longer lists most of these in `libmp`.
from mpmath.libmp import backend, gammazeta, libelefun, libhyper, libmpf

from tabgen.engine.arguments import L_OVER_LAMBDA, Argument

GUARD_BITS = 48
# The error of every value here: one unit for its truncation, and one for mpmath's own.
RADIUS = 2
# gmpy2's integers if that is installed, and else Python's.
big_integer: Callable[[int], int] = backend.MPZ
Mpf = Any

# mpmath 1.3 has only the old name, and 1.4.0 warns of it.
_mpf_ln = getattr(libelefun, "mpf_ln", None) or libelefun.mpf_log

# mpmath caches its constants without a lock.
_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


class Constants(NamedTuple):
    pi: int
    ln2: int
    euler: int


@lru_cache(maxsize=256)
def constants(bits: int) -> Constants:
    routines = (libelefun.mpf_pi, libelefun.mpf_ln2, gammazeta.mpf_euler)
    with _LOCK:
        return Constants(*(fixed(routine(bits + GUARD_BITS), bits) for routine in routines))


def fixed(number: Mpf, bits: int) -> int:
    return big_integer(libmpf.to_fixed(number, bits))


def radians(argument: Argument, bits: int) -> Mpf:
    """Give L in radians, accurate to the guard bits both absolutely and relatively.

    That is enough, as every term has a slope of at most 2, or of 1/L where it is a logarithm.
    """
    integer_bits = max(0, math.ceil(argument.log2_radians)) if argument.value else 0
    precision = bits + GUARD_BITS + integer_bits
    value = from_fraction(argument.value, precision)
    if argument.unit != L_OVER_LAMBDA:
        return value
    with _LOCK:
        return libmpf.mpf_mul(doubled(value, 1), libelefun.mpf_pi(precision), precision)


def fixed_radians(argument: Argument, bits: int) -> int:
    if argument.unit == L_OVER_LAMBDA:
        return fixed(radians(argument, bits), bits)
    return (big_integer(argument.value.numerator) << bits) // argument.value.denominator


def from_fraction(value: Fraction, precision: int) -> Mpf:
    return libmpf.from_rational(value.numerator, value.denominator, precision)


def doubled(x: Mpf, doublings: int) -> Mpf:
    return libmpf.mpf_shift(x, doublings)


def ln_of_size(x: Mpf, bits: int) -> int:
    """Give ln |x|, or raise ValueError for 0."""
    return fixed(_ln(libmpf.mpf_abs(x), bits + GUARD_BITS), bits)


def complex_ln(x: Mpf, y: Mpf, bits: int) -> list[int]:
    """Give the two parts of ln(x + jy). On the negative axis, the second is +π."""
    precision = bits + GUARD_BITS
    ln = _ln(libmpf.mpf_add(libmpf.mpf_mul(x, x), libmpf.mpf_mul(y, y), precision), precision)
    with _LOCK:
        angle = libelefun.mpf_atan2(_cut(y, precision), _cut(x, precision), precision)
    return [fixed(ln, bits - 1), fixed(angle, bits)]


def _ln(x: Mpf, precision: int) -> Mpf:
    if x == libmpf.fzero:
        raise ValueError("0 has no logarithm")
    with _LOCK:
        return _mpf_ln(_cut(x, precision), precision)


def _cut(x: Mpf, precision: int) -> Mpf:
    """Round an argument to the precision of the result, at the cost of a few guard bits.

    With a longer one mpmath can be wholly wrong: its ln(1/4 + 2⁻²⁰⁰) at 53 bits is 2.5e-60.
    """
    return libmpf.mpf_pos(x, precision)


def exp(x: Mpf, bits: int) -> tuple[int, int]:
    """Give eˣ as a mantissa of about 1 to 10, and the power of ten that it lacks."""
    _, _, exponent, length = x
    precision = bits + GUARD_BITS + max(0, exponent + length)
    with _LOCK:
        ln10 = libelefun.mpf_ln10(precision)
        power = int(libmpf.to_int(libmpf.mpf_div(x, ln10, precision), libmpf.round_floor))
        rest = libmpf.mpf_sub(x, libmpf.mpf_mul(libmpf.from_int(power), ln10), precision)
        mantissa = libelefun.mpf_exp(_cut(rest, bits + GUARD_BITS), bits + GUARD_BITS)
    return fixed(mantissa, bits), power


def cos_sin(x: Mpf, bits: int) -> list[int]:
    with _LOCK:
        return [fixed(part, bits) for part in libelefun.mpf_cos_sin(x, bits + GUARD_BITS)]


def cos_sin_of_turns(turns: Fraction, bits: int) -> list[int]:
    precision = bits + GUARD_BITS
    half_turns = from_fraction(2 * (turns % 1), precision)
    with _LOCK:
        return [fixed(part, bits) for part in libelefun.mpf_cos_sin_pi(half_turns, precision)]


def ci_si(x: Mpf, bits: int) -> list[int]:
    with _LOCK:
        return [fixed(part, bits) for part in libhyper.mpf_ci_si(x, bits + GUARD_BITS)]
