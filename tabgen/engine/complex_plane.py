"""Enclose the seven integrals at a complex argument, each part to its own size.

The lower half plane mirrors the upper one. On an axis, a part that is a multiple of π/2 is known
from the argument alone.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from tabgen.engine import exponential
from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.complex_balls import Pair
from tabgen.engine.exponential import Z
from tabgen.engine.intervals import Interval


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


# Each function, and in multiples of π/2 its imaginary part on the upper side of the negative axis.
# Then which part is constant on the positive imaginary axis, if one is, and that constant.
_INTEGRALS: dict[str, tuple[Callable[[Z, int], Pair], int, dict[int, int]]] = {
    "Si": (si, 0, {0: 0}),
    "Ci": (ci, 2, {1: 1}),
    "Cin": (cin, 0, {1: 0}),
    "Ei": (exponential.ei, 0, {}),
    "E1": (exponential.e1, -2, {}),
    "Shi": (exponential.shi, 0, {0: 0}),
    "Chi": (exponential.chi, 2, {1: 1}),
}


def enclose(name: str, argument: Argument, bits: int) -> list[Interval]:
    integral, on_the_cut, on_the_imaginary_axis = _INTEGRALS[name]
    x, y = argument.value, abs(argument.imag or Fraction(0))
    z = Z(Argument(x, RADIANS), Argument(y, RADIANS))
    known = on_the_imaginary_axis if not x else {} if y else {1: on_the_cut if x < 0 else 0}

    # Beside an axis, one part of the value may be as much smaller as that of the argument is.
    value = integral(z, bits + _bits_below(z))
    parts = [value.re.interval(), value.im.interval()]
    for part, half_turns in known.items():
        parts[part] = (exponential.pi(bits)._scaled(half_turns) / 2).interval()
        if not half_turns:
            parts[part] = Interval(0, 0, -1 if part == 0 and argument.signs[0] < 0 else 1)
    return [parts[0], parts[1].negated() if argument.signs[1] < 0 else parts[1]]


def _bits_below(z: Z) -> int:
    """Count the bits by which the smaller part of z lies below 1 and below the larger."""
    if not z.x.value or not z.y.value:
        return 0
    smaller, larger = sorted(part.log2_radians for part in z)
    return max(0, math.ceil(min(larger, 0) - smaller))
