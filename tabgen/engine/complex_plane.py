"""Enclose the seven integrals at a complex argument, each part to its own size.

The lower half plane mirrors the upper one. On an axis, a part that is a multiple of π/2 is known
from the argument alone.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine import exponential
from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.complex_balls import Pair
from tabgen.engine.exponential import Z
from tabgen.engine.intervals import Interval
from tabgen.engine.scaled_balls import ScaledBall

_ZERO = Interval(0, 0, 1)


def _turned(z: Z) -> Z:
    """Give j·(|x| + jy), which lies in the upper half plane too."""
    return Z(z.negated().y, Argument(abs(z.x.value), RADIANS))


def _mirrored(value: Pair, z: Z, parity: int) -> Pair:
    """Give f(z) from f(|x| + jy), for a function that is real on the real axis."""
    return value if z.x.value >= 0 else Pair(value.re, -value.im) * parity


def si(z: Z, bits: int) -> Pair:
    shi = exponential.shi(_turned(z), bits)
    return _mirrored(Pair(shi.im, -shi.re), z, -1)


def cin(z: Z, bits: int) -> Pair:
    return _mirrored(-exponential.chi_less_logarithm(_turned(z), bits), z, 1)


def ci(z: Z, bits: int) -> Pair:
    """Ci z = Chi jz − jπ/2 for x ≥ 0, and the logarithm adds jπ to its mirror image."""
    chi = exponential.chi(_turned(z), bits)
    half_pi = exponential.pi(chi.re.bits) / 2
    return Pair(chi.re, chi.im - half_pi if z.x.value >= 0 else 3 * half_pi - chi.im)


class Integral(NamedTuple):
    """One of the seven functions, with the parts that are constant on an axis."""

    # Encloses it in the upper half plane.
    value: Callable[[Z, int], Pair]
    # These two count multiples of π/2. None stands for a part that varies.
    imag_on_upper_side_of_negative_axis: int = 0
    imag_on_positive_imaginary_axis: int | None = None
    # An odd function has the real part 0 on the imaginary axis.
    is_odd: bool = False


INTEGRALS = {
    "Si": Integral(si, is_odd=True),
    "Ci": Integral(ci, imag_on_upper_side_of_negative_axis=2, imag_on_positive_imaginary_axis=1),
    "Cin": Integral(cin, imag_on_positive_imaginary_axis=0),
    "Ei": Integral(exponential.ei),
    "E1": Integral(exponential.e1, imag_on_upper_side_of_negative_axis=-2),
    "Shi": Integral(exponential.shi, is_odd=True),
    "Chi": Integral(
        exponential.chi, imag_on_upper_side_of_negative_axis=2, imag_on_positive_imaginary_axis=1
    ),
}


def enclose(name: str, argument: Argument, bits: int) -> list[Interval]:
    """Enclose both parts of a function, wherever it is finite."""
    integral = INTEGRALS[name]
    x, y = argument.value, abs(argument.imag or Fraction(0))
    sign_of_x, sign_of_y = argument.signs
    if argument.is_zero:
        real = imag = _ZERO
    else:
        z = Z(Argument(x, RADIANS), Argument(y, RADIANS))
        # Beside an axis, one part of the value may be as much smaller as that of the argument is.
        value = integral.value(z, bits + _bits_below(z))
        real, imag = value.re.interval(), value.im.interval()

    if x == 0 and integral.is_odd:
        real = _ZERO.negated() if sign_of_x < 0 else _ZERO
    if y == 0:
        imag = _times_half_pi(integral.imag_on_upper_side_of_negative_axis if x < 0 else 0, bits)
    elif x == 0 and integral.imag_on_positive_imaginary_axis is not None:
        imag = _times_half_pi(integral.imag_on_positive_imaginary_axis, bits)
    return [real, imag.negated() if sign_of_y < 0 else imag]


def _times_half_pi(multiple: int, bits: int) -> Interval:
    if multiple == 0:
        return _ZERO
    product: ScaledBall = exponential.pi(bits) * multiple / 2
    return product.interval()


def _bits_below(z: Z) -> int:
    """Count the bits by which the smaller part of z lies below 1 and below the larger."""
    if not z.x.value or not z.y.value:
        return 0
    smaller, larger = sorted(part.log2_radians for part in z)
    return max(0, math.ceil(min(larger, 0) - smaller))
