"""Short and long antennas. The same code serves scalars, NumPy arrays and numba."""

import math
from typing import Any

import numpy as np

from tabgen.engine.doubles import horner, sin_cos_of_turns
from tabgen.engine.formulas import KnownTerms, Number, known_terms

_LN2 = math.log(2)
_EULER = float(np.euler_gamma)


def _asymptotic_series(first: int) -> tuple[float, ...]:
    """Give the coefficients −½ (−1)ᵏ (2k + first)!, from the highest power of 1/x² down."""
    return tuple(-0.5 * (-1) ** k * math.factorial(2 * k + first) for k in range(8, -1, -1))


# Of x·f and x²·g, the auxiliary functions of Si and Ci. From x = 22π up, the first term left out
# is below 1e-19; at twice and four times that, fewer terms do as well.
_F, _G = _asymptotic_series(0), _asymptotic_series(1)
# Tuples of their own, since numba vectorises only a polynomial whose length it knows.
_AT_L, _AT_2L, _AT_4L = ((_F[skipped:], _G[skipped:]) for skipped in (0, 2, 3))

# π in parts so short that their products with k + ½ are exact, for radians up to this size.
LARGEST_REDUCED = 1e7
_PI_BITS = 0x3243F6A8885A308D313198A2E03707344A4093822


def _bits_of_pi(first: int, count: int) -> float:
    """Give what these of the 162 bits in _PI_BITS add to π. Bit 0 stands for 2."""
    end = first + count
    bits = (_PI_BITS >> (162 - end)) % 2**count
    return math.ldexp(bits, 2 - end)


_PI_PARTS = (_bits_of_pi(0, 30), _bits_of_pi(30, 30), _bits_of_pi(60, 30), _bits_of_pi(90, 72))
# Up to π/2, the first terms left out are below 1e-17.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(11, -1, -1))


def times_power(total: Number, x: Number, power: int) -> Number:
    """Multiply by x**power a factor at a time, so that nothing underflows before the result."""
    for _ in range(power):
        total *= x
    return total


def reduced_sin_cos(x: Number, in_wavelengths: bool) -> tuple[Number, Number]:
    """Give sin L and cos L from the distance w to the nearest pole, faster than libm does.

    The cosine keeps its relative accuracy beside a pole.
    """
    if in_wavelengths:
        k = np.floor(2 * x)
        w = math.pi * ((2 * x - k) - 0.5)
    else:
        k = np.floor(x * (1 / math.pi))
        pole = k + 0.5
        w = (x - pole * _PI_PARTS[0]) - pole * _PI_PARTS[1]
        w = (w - pole * _PI_PARTS[2]) - pole * _PI_PARTS[3]
    sign, square = 1 - 2 * (k - 2 * np.floor(0.5 * k)), w * w
    return sign * horner(_COSINE, square), -sign * w * horner(_SINE, square)


def far_m(
    doublings: int, f_and_g: Any, L: Number, half_log: Number, s: Number, c: Number
) -> Number:
    """Give M(x/2) at x = L·2**doublings by (8), from the auxiliary functions f and g."""
    inverse = (1 / (1 << doublings)) / L
    square = inverse * inverse
    f = horner(f_and_g[0], square) * inverse
    g = horner(f_and_g[1], square) * square
    real = (g * c - f * s) - (half_log + 0.5 * (_EULER + doublings * _LN2))
    return joined(real, -0.25 * math.pi - (f * c + g * s))


def joined(real: Number, imag: Number) -> Number:
    """Make a complex number. `_kernels` compiles this as a plain `complex(real, imag)`."""
    number = np.empty(np.shape(real), np.complex128)
    number.real, number.imag = real, imag
    return number[()]


def far_primitives(x: Number, in_wavelengths: bool) -> tuple[Number, Number, Number, Number]:
    """Give L, sin L, cos L and ln L."""
    if in_wavelengths:
        s, c = sin_cos_of_turns(x)
        return math.tau * x, s, c, np.log(math.tau * x)
    return x, np.sin(x), np.cos(x), np.log(x)


def far_terms(L: Number, s: Number, c: Number, log: Number) -> KnownTerms:
    half_log = 0.5 * log
    s2, c2 = 2 * s * c, (c - s) * (c + s)
    a, b = far_m(0, _AT_L, L, half_log, s, c), far_m(1, _AT_2L, L, half_log, s2, c2)
    d = far_m(2, _AT_4L, L, half_log, 2 * s2 * c2, (c2 - s2) * (c2 + s2))
    return known_terms(L, s, c, a, b, d, _LN2)
