"""Short and long antennas. The same code serves scalars, NumPy arrays and numba."""

import math
from typing import Any

import numpy as np

from tabgen.engine.formulas import KnownTerms, Number

_LN2 = math.log(2)
_EULER = float(np.euler_gamma)
# Si and Ci are needed from x = 22π up, where the first term left out is below 1e-19.
_PAIRS_OF_TERMS = 9


def short_parts(series: Any, powers: tuple[int, ...], x: Number) -> tuple[Number, Number]:
    square = x * x
    total = series[0] * square
    for index in range(1, len(series) - 1):
        total = (total + series[index]) * square
    total = total + series[-1]
    real, imag = total.real, total.imag
    # One factor at a time, so that nothing underflows before the result does.
    for _ in range(powers[0]):
        real = real * x
    for _ in range(powers[1]):
        imag = imag * x
    return real, imag


def sin_cos_of_turns(turns: Number) -> tuple[Number, Number]:
    """Of 2π·turns; the cosine keeps its relative accuracy beside a pole, and is 0 on it."""
    fraction = turns - np.rint(turns)
    return np.sin(math.tau * fraction), np.sin(math.tau * (0.25 - np.abs(fraction)))


def far_m(x: Number, log_x: Number, phase: Number) -> Number:
    """M(x/2) for large x, given exp(−jx): (8) with Ein(jx) = ln γx + jπ/2 + E1(jx)."""
    inverse = 1 / x
    square = inverse * inverse
    f = g = 1.0 + 0.0 * square
    for k in range(2 * _PAIRS_OF_TERMS - 2, 0, -2):
        f = 1 - (k * (k - 1)) * square * f
        g = 1 - (k * (k + 1)) * square * g
    return -0.5 * (log_x + _EULER + 0.5j * math.pi + phase * (g * square - 1j * (f * inverse)))


def far_terms(x: Number, in_wavelengths: bool) -> KnownTerms:
    if in_wavelengths:
        L = math.tau * x
        s, c = sin_cos_of_turns(x)
    else:
        L = x
        s, c = np.sin(x), np.cos(x)
    log = np.log(L)
    e = c - 1j * s
    e2 = e * e
    a, b = far_m(L, log, e), far_m(2 * L, log + _LN2, e2)
    return KnownTerms(L, s, c, a, b, far_m(4 * L, log + 2 * _LN2, e2 * e2), _LN2)
