"""The fast steps. Each encloses one real value in one zone of x, with no branch on x.

So the same code runs on NumPy's arrays and, in a loop that numba vectorises, on single doubles.
A step gives a ball and a power of two, which keeps tiny and huge values within the doubles.
"""

import math
from collections.abc import Callable

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.double_double import (
    Array,
    Ball,
    bits_of,
    choose,
    clipped,
    factor,
    from_bits,
    minus,
    over,
    plus,
    power_of_two,
    product_error,
    scaled,
    times,
    two_sum,
)
from tabgen.engine.fast.pieces import (
    AUXILIARY,
    DAMPED,
    ENTIRE,
    EXPONENTIAL_END,
    FIRST_BINADE,
    LOGARITHM,
    POWER,
    SHORT,
    SHORT_FUNCTIONS,
    SINE,
    TRIGONOMETRIC,
    TURNS_START,
    at_centre,
    entry,
    locate,
    on_binary_pieces,
    on_even_pieces,
    polynomial,
)

Scaled = tuple[Ball, Array]
# Takes x, the stored pieces, whether x is l/λ, and the number of a series where it has a choice.
Step = Callable[[Array, Doubles, bool, int], Scaled]

HALF_PI = (1.5707963267948966, 6.123233995736766e-17, 2.0**-107)
LN2 = (0.6931471805599453, 2.3190468138462996e-17, 2.0**-107)
LOG2_E = (1.4426950408889634, 2.0355273740931033e-17, 2.0**-107)
# Beyond 2**±this, a number beside 1 is too small to count, and a stand-in of this size serves.
REACH = 200
_POWERS = np.array(
    [power for function in SHORT_FUNCTIONS for power in function.leading_powers or ()],
    np.int64,
)
_HIGHEST_POWER = int(_POWERS.max())
# Over x, this bounds what plain doubles lose in the quick steps: 10u (docs/internals/bounds.md).
_QUICK_ERROR = 10 * 2.0**-53
_LEAST_REDUCED = 2.0**FIRST_BINADE
_FRACTION, _ONE = 2**52 - 1, 1023 << 52


def split(size: Array) -> tuple[Array, Array]:
    """Give a positive double's mantissa, from 1 to 2, and its exponent."""
    lift = np.int64(choose(size < 2.0**-1000, 64, 0))
    bits = bits_of(size * power_of_two(lift))
    return from_bits((bits & _FRACTION) | _ONE), (bits >> 52) - (1023 + lift)


def radians(x: Array, in_wavelengths: bool) -> Scaled:
    """Enclose |L| as a mantissa, from 1 to π, and a power of two."""
    mantissa, exponent = split(abs(x))
    if in_wavelengths:
        return times((mantissa, 0.0, 0.0), HALF_PI), exponent + 2
    return (mantissa, 0.0, 0.0), exponent


def joined(mantissa: Ball, exponent: Array) -> Ball:
    """Multiply by a power of two, or give the stand-in for a number beyond 2**±REACH."""
    return scaled(mantissa, power_of_two(clipped(exponent, -REACH, REACH)))


def ln_gamma(data: Doubles, mantissa: Ball, exponent: Array) -> Ball:
    of_exponent = times((np.float64(exponent), 0.0, 0.0), LN2)
    return plus(of_exponent, on_even_pieces(data, LOGARITHM, 0, mantissa))


def turns(x: Array, data: Doubles, in_wavelengths: bool) -> tuple[Array, Array]:
    """Give |L|/2π less an integer, to 2⁻¹⁰²."""
    size = abs(x)
    if in_wavelengths:
        return size - np.rint(size), 0.0 * size
    mantissa, exponent = split(choose(size < _LEAST_REDUCED, _LEAST_REDUCED, size))
    integer, records = factor(mantissa * 2.0**52), TURNS_START + 3 * (exponent - FIRST_BINADE)
    first, second = entry(data, records, 0), entry(data, records, 1)
    # `first` is a multiple of 2⁻⁵³, so these steps are exact.
    product = integer[0] * first
    fraction = (product - np.rint(product)) + product_error(product, integer, factor(first))

    product = integer[0] * second
    high, low = two_sum(fraction, product)
    rest = product_error(product, integer, factor(second)) + integer[0] * entry(data, records, 2)
    return high, low + rest


def sin_cos(x: Array, data: Doubles, in_wavelengths: bool) -> tuple[Ball, Ball]:
    high, low = turns(x, data, in_wavelengths)
    index, t, t_low = locate(high, low, SINE.per_unit)
    last, quarter = SINE.pieces - 1, SINE.pieces // 4
    sine = polynomial(data, SINE, 0, index & last, t, t_low)
    return sine, polynomial(data, SINE, 0, (index + quarter) & last, t, t_low)


def exp(data: Doubles, x: Ball) -> Scaled:
    """Enclose eˣ, for |x| below EXPONENTIAL_END."""
    high, low, _ = times(x, LOG2_E)
    index, t, t_low = locate(high, low, POWER.per_unit)
    return polynomial(data, POWER, 0, index & (POWER.pieces - 1), t, t_low), index // POWER.pieces


def auxiliary(data: Doubles, inverse: Ball) -> tuple[Ball, Ball]:
    """Enclose x·f(x) and x·g(x), given 1/x (DLMF 6.12.3 and 6.12.4)."""
    u, u_low, _ = times(inverse, inverse)
    f = polynomial(data, AUXILIARY, 0, 0, u, u_low)
    return f, times(polynomial(data, AUXILIARY, 1, 0, u, u_low), inverse)


def si_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    quotient = on_even_pieces(data, TRIGONOMETRIC, 0, joined(mantissa, exponent))
    return scaled(times(quotient, mantissa), np.copysign(1.0, x)), exponent


def cin_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    quotient = on_even_pieces(data, TRIGONOMETRIC, 1, joined(mantissa, exponent))
    return times(quotient, times(mantissa, mantissa)), 2 * exponent


def ci_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    cin, its_exponent = cin_near(x, data, in_wavelengths, series)
    return minus(ln_gamma(data, mantissa, exponent), joined(cin, its_exponent)), 0 * exponent


def si_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    inverse = joined(over((1.0, 0.0, 0.0), mantissa), -exponent)
    (f, g), (sin, cos) = auxiliary(data, inverse), sin_cos(x, data, in_wavelengths)
    si = minus(HALF_PI, times(plus(times(f, cos), times(g, sin)), inverse))
    return scaled(si, np.copysign(1.0, x)), 0 * exponent


def ci_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    inverse = over((1.0, 0.0, 0.0), mantissa)
    f, g = auxiliary(data, joined(inverse, -exponent))
    sin, cos = sin_cos(x, data, in_wavelengths)
    return times(minus(times(f, sin), times(g, cos)), inverse), -exponent


def cin_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    ci, its_exponent = ci_far(x, data, in_wavelengths, series)
    return minus(ln_gamma(data, mantissa, exponent), joined(ci, its_exponent)), 0 * exponent


def quick_sin_cos(x: Array, data: Doubles, in_wavelengths: bool) -> tuple[Ball, Array]:
    """Enclose sin |L| to 2⁻⁶⁷, and give cos L to 2⁻⁵², by the addition theorem."""
    high, low = turns(x, data, in_wavelengths)
    index, t, t_low = locate(high, low, SINE.per_unit)
    last, quarter = SINE.pieces - 1, SINE.pieces // 4
    sine, cosine = (
        at_centre(data, SINE, index & last),
        at_centre(data, SINE, (index + quarter) & last),
    )

    h = times((t, t_low, 2.0**-102), scaled(HALF_PI, 4.0))
    square = h[0] * h[0]
    cos_less_1 = square * (-1 / 2 + square * (1 / 24 - square * (1 / 720)))
    sin_less_h = h[0] * square * (-1 / 6 + square * (1 / 120 - square * (1 / 5040)))
    rest = sine[0] * cos_less_1 + cosine[0] * sin_less_h
    return (
        plus(plus(sine, times(cosine, h)), (rest, 0.0, 2.0**-67)),
        cosine[0] + (cosine[0] * cos_less_1 - sine[0] * (h[0] + sin_less_h)),
    )


def quick_auxiliary(inverse: Array) -> tuple[Array, Array]:
    """Give x·f(x) − 1 and x·g(x) in plain doubles, given 1/x (DLMF 6.12.3 and 6.12.4)."""
    u = inverse * inverse
    f = u * (-2 + u * (24 + u * (-720 + u * (40320 + u * (-3628800 + u * 479001600)))))
    g = 1 + u * (-6 + u * (120 + u * (-5040 + u * (362880 - u * 39916800))))
    return f, g * inverse


def si_quick(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    inverse = joined(over((1.0, 0.0, 0.0), mantissa), -exponent)[0]
    (f, g), (sin, cos) = quick_auxiliary(inverse), quick_sin_cos(x, data, in_wavelengths)
    rest = (cos + (f * cos + g * sin[0])) * inverse
    si = minus(HALF_PI, (rest, 0.0, _QUICK_ERROR * inverse))
    return scaled(si, np.copysign(1.0, x)), 0 * exponent


def ci_quick(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    of_mantissa = over((1.0, 0.0, 0.0), mantissa)
    inverse = joined(of_mantissa, -exponent)[0]
    (f, g), (sin, cos) = quick_auxiliary(inverse), quick_sin_cos(x, data, in_wavelengths)
    rest = f * sin[0] - g * cos
    return times(plus(sin, (rest, 0.0, _QUICK_ERROR * inverse)), of_mantissa), -exponent


def cin_quick(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    ci, its_exponent = ci_quick(x, data, in_wavelengths, series)
    return minus(ln_gamma(data, mantissa, exponent), joined(ci, its_exponent)), 0 * exponent


def ei_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    """Ei x = ln γ|x| − Ein(−x)"""
    mantissa, exponent = radians(x, in_wavelengths)
    opposite = scaled(joined(mantissa, exponent), np.copysign(1.0, -x))
    ein = times(on_even_pieces(data, ENTIRE, 0, opposite), opposite)
    return minus(ln_gamma(data, mantissa, exponent), ein), 0 * exponent


def shi_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    quotient = on_even_pieces(data, ENTIRE, 1, joined(mantissa, exponent))
    return scaled(times(quotient, mantissa), np.copysign(1.0, x)), exponent


def chi_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    size = joined(mantissa, exponent)
    entire = times(on_even_pieces(data, ENTIRE, 2, size), times(size, size))
    return plus(ln_gamma(data, mantissa, exponent), entire), 0 * exponent


def damped(x: Array, data: Doubles, in_wavelengths: bool, series: Array, sign: Array) -> Scaled:
    """Enclose a series of DAMPED at |x|, times e^(sign·|x|), with the sign of x.

    From EXPONENTIAL_END on the value lies far outside the doubles, and so does its stand-in.
    """
    end = (EXPONENTIAL_END - 1) / (math.tau if in_wavelengths else 1.0)
    mantissa, exponent = radians(choose(abs(x) < end, x, end), in_wavelengths)
    size = joined(mantissa, exponent)
    power, binades = exp(data, scaled(size, sign))
    value = times(on_binary_pieces(data, DAMPED, series, size), power)
    return scaled(value, np.copysign(1.0, x)), binades


def ei_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    """Ei x for x > 0, and −E1 |x| for x < 0."""
    return damped(x, data, in_wavelengths, np.int64(choose(x < 0, 1, 0)), np.copysign(1.0, x))


def shi_or_chi_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    return damped(x, data, in_wavelengths, series, 1.0)


def e1_near(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    ei, exponent = ei_near(-x, data, in_wavelengths, series)
    return scaled(ei, -1.0), exponent


def e1_far(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    return damped(x, data, in_wavelengths, 1, -1.0)


def short_part(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    """Give one part of an antenna's function, as a series times its leading power of L."""
    mantissa, exponent = radians(x, in_wavelengths)
    value = on_even_pieces(data, SHORT, series, joined(mantissa, exponent))
    for count in range(_HIGHEST_POWER):
        if count < _POWERS[series]:
            value = times(value, mantissa)
    return value, _POWERS[series] * exponent


def sine_or_cosine(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    """sin L for the series 0, and cos L for 1."""
    high, low = turns(x, data, in_wavelengths)
    index, t, t_low = locate(high, low, SINE.per_unit)
    piece = (index + series * (SINE.pieces // 4)) & (SINE.pieces - 1)
    return polynomial(data, SINE, 0, piece, t, t_low), 0 * index


def length(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    return radians(x, in_wavelengths)


def ln_gamma_of_length(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    mantissa, exponent = radians(x, in_wavelengths)
    return ln_gamma(data, mantissa, exponent), 0 * exponent


def e1_tiny(x: Array, data: Doubles, in_wavelengths: bool, series: int) -> Scaled:
    logarithm, exponent = ln_gamma_of_length(x, data, in_wavelengths, series)
    return scaled(logarithm, -1.0), exponent
