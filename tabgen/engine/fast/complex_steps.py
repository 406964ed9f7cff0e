"""The fast steps at a complex argument x + jy with y ≥ 0. Like the real ones, they do not branch.

Each gives two scaled balls, which are the real and the imaginary part unless it says otherwise.
docs/internals/bounds.md derives the bounds.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.double_double import (
    Array,
    Ball,
    Wide,
    choose,
    clipped,
    count_down,
    minus,
    multiply_add,
    over,
    plus,
    power_of_two,
    scaled,
    times,
    two_sum,
)
from tabgen.engine.fast.anchors import nearest_anchor
from tabgen.engine.fast.pieces import ARCTANGENT, entry, on_even_pieces
from tabgen.engine.fast.steps import REACH, Scaled, exp, joined, ln_gamma, sin_cos, split

# Takes x, y, and the stored pieces or anchors.
ComplexStep = Callable[[Array, Array, Doubles], tuple[Scaled, Scaled]]

EULER = (0.5772156649015329, -4.942915152430645e-18, 2.0**-107)
# The exponent of 0. It lies so far below any other that a sum never takes it.
ZERO_EXPONENT = -20_000
# From here on e^±x/z lies outside the doubles for every z, and so does its product with any y.
_LARGEST_X = 1530.0

# Each series has this many terms, of which the first few are summed in double-double.
_POWER_TERMS, _POWER_EXACT = 10, 5
_TAYLOR_TERMS, _TAYLOR_EXACT = 29, 14
_ASYMPTOTIC_TERMS, _ASYMPTOTIC_EXACT = 56, 11
# Bounds on what the sums in plain doubles lose, and on the terms that are left out.
_POWER_ERROR, _TAYLOR_ERROR, _ASYMPTOTIC_ERROR = 2.0**-79, 2.0**-91, 2.0**-90

# [k] is 1/(k + 1), and [k] of the powers is 1/((k + 1)·(k + 1)!), each as a high and a low part.
_RECIPROCALS, _POWER_SERIES = (
    np.array([(float(each), float(each - Fraction(float(each)))) for each in numbers])
    for numbers in (
        [Fraction(1, k) for k in range(1, _TAYLOR_TERMS + 1)],
        [Fraction(1, k * math.factorial(k)) for k in range(1, 2 * _POWER_TERMS + 1)],
    )
)
_FACTORIALS = np.array([float(math.factorial(k)) for k in range(_ASYMPTOTIC_TERMS)])


def as_scaled(x: Array) -> Scaled:
    """Give a double exactly, as a mantissa from 1 to 2 in size or 0, and its exponent."""
    mantissa, exponent = split(abs(x))
    is_zero = x == 0
    mantissa = choose(is_zero, 0.0, np.copysign(mantissa, x))
    return (mantissa, 0.0, 0.0), np.int64(choose(is_zero, ZERO_EXPONENT, exponent))


def lowered(a: Scaled, exponent: Array) -> Ball:
    """Express a ball with an exponent that is at least its own. What is too small only widens."""
    ball, own = a
    high, low, radius = joined(ball, own - exponent)
    return high, low, choose(exponent - own > REACH, radius + 2 * abs(high), radius)


def scaled_sum(a: Scaled, b: Scaled) -> Scaled:
    exponent = np.maximum(a[1], b[1])
    return plus(lowered(a, exponent), lowered(b, exponent)), exponent


def _with_one_exponent(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """Give x and y over the power of two of the larger, to 2⁻²⁰⁰ of it, and that power."""
    (of_x, x_exponent), (of_y, y_exponent) = as_scaled(x), as_scaled(y)
    exponent = np.maximum(x_exponent, y_exponent)
    return joined(of_x, x_exponent - exponent)[0], joined(of_y, y_exponent - exponent)[0], exponent


def _squared_size(x: Array, y: Array) -> Ball:
    return plus(times((x, 0.0, 0.0), (x, 0.0, 0.0)), times((y, 0.0, 0.0), (y, 0.0, 0.0)))


def _difference_of_squares(x: Array, y: Array) -> Ball:
    """Enclose x² − y² to its own size, however much cancels."""
    (high, low), (other_high, other_low) = two_sum(x, -y), two_sum(x, y)
    return times((high, low, 0.0), (other_high, other_low, 0.0))


def _inverse(x: Array, y: Array) -> Wide:
    """Give 1/(x + jy), to 2⁻¹⁰⁰ of its size."""
    square = _squared_size(x, y)
    re, im = over((x, 0.0, 0.0), square), over((-y, 0.0, 0.0), square)
    return re[0], re[1], im[0], im[1]


def logarithm(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose ln γ|z|, and the angle from the nearest axis to z."""
    re, im, exponent = _with_one_exponent(x, y)
    square = _squared_size(re, im)
    binade = split(square[0])[1]
    twice = plus(ln_gamma(data, joined(square, -binade), 2 * exponent + binade), EULER)
    # The slope of ln is at most 1 there.
    size = twice[0], twice[1], twice[2] + square[2]

    is_steep = y > abs(x)
    rise, rise_exponent = as_scaled(choose(is_steep, -x, y))
    run, run_exponent = as_scaled(choose(is_steep, y, x))
    slope, slope_exponent = over(rise, run), rise_exponent - run_exponent
    steepness = scaled(joined(slope, slope_exponent), np.copysign(1.0, slope[0]))
    angle = times(on_even_pieces(data, ARCTANGENT, 0, steepness), slope)
    return (size, 0 * exponent - 1), (angle, slope_exponent)


def _rough_power_term(k: int, state: Any, given: Any) -> Any:
    (p, q), (real, imag_squared, parity) = state, given
    return _POWER_SERIES[2 * k + parity, 0] + (p * real[0] - q * imag_squared[0]), p + q * real[0]


def _power_term(k: int, state: Any, given: Any) -> Any:
    (p, q), (real, imag_squared, parity) = state, given
    high, low = _POWER_SERIES[2 * k + parity, 0], _POWER_SERIES[2 * k + parity, 1]
    product = minus(times(p, real), times(q, imag_squared))
    return plus((high, low, 0.0), product), plus(p, times(q, real))


def _in_the_square(x: Array, y: Array, parity: int) -> tuple[Ball, Ball]:
    """Sum every second term of _POWER_SERIES in z², as p + j·q·Im z². Give p and q.

    So the imaginary part is known to its own size, however small Im z² is.
    """
    twice = times((2 * x, 0.0, 0.0), (y, 0.0, 0.0))
    given = _difference_of_squares(x, y), times(twice, twice), parity
    p, q = count_down(_rough_power_term, _POWER_TERMS, _POWER_EXACT, (0.0, 0.0), given)
    start = (p, 0.0, _POWER_ERROR), (q, 0.0, _POWER_ERROR)
    p, q = count_down(_power_term, _POWER_EXACT, 0, start, given)
    return p, q


def odd_powers(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose Shi z = z·(p + 2jxy·q) near 0."""
    (of_x, x_exponent), (of_y, y_exponent) = as_scaled(x), as_scaled(y)
    re, im = joined(of_x, x_exponent), joined(of_y, y_exponent)
    p, q = _in_the_square(re[0], im[0], 0)
    twice = scaled(q, 2.0)
    real = times(of_x, minus(p, times(twice, times(im, im))))
    imag = times(of_y, plus(p, times(twice, times(re, re))))
    return (real, x_exponent), (imag, y_exponent)


def even_powers(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose Chi z − ln γz = z²·(p + 2jxy·q) near 0."""
    (of_x, x_exponent), (of_y, y_exponent) = as_scaled(x), as_scaled(y)
    p, q = _in_the_square(joined(of_x, x_exponent)[0], joined(of_y, y_exponent)[0], 1)
    re, im, exponent = _with_one_exponent(x, y)
    real_of_square = _difference_of_squares(re, im)
    imag_of_square, imag_exponent = times(of_x, of_y), x_exponent + y_exponent + 1

    fourth = times(q, times(imag_of_square, imag_of_square)), 2 * imag_exponent
    real = minus(times(p, real_of_square), lowered(fourth, 2 * exponent))
    factor = plus(p, lowered((times(q, real_of_square), 2 * exponent), 0 * exponent))
    return (real, 2 * exponent), (times(imag_of_square, factor), imag_exponent)


def _rough_multiply_add(a: Any, b: Any, c: Any) -> tuple[Array, Array]:
    return (a[0] * b[0] - a[1] * b[1]) + c[0], (a[0] * b[1] + a[1] * b[0]) + c[1]


def _rough_taylor_term(k: int, state: Any, given: Any) -> Any:
    (moment, total), (back_re, back_im, ratio) = state, given
    share = _RECIPROCALS[k, 0]
    moment = _rough_multiply_add((ratio[0], ratio[2]), moment, (share, 0.0))
    return moment, _rough_multiply_add((back_re * share, back_im * share), total, moment)


def _taylor_term(k: int, state: Any, given: Any) -> Any:
    (moment, total), (back_re, back_im, ratio) = state, given
    share = _RECIPROCALS[k, 0], _RECIPROCALS[k, 1], 0.0
    moment = multiply_add(ratio, moment, (share[0], share[1], 0.0, 0.0))
    re, im = times((back_re, 0.0, 0.0), share), times((back_im, 0.0, 0.0), share)
    return moment, multiply_add((re[0], re[1], im[0], im[1]), total, moment)


def _widened(number: tuple[Array, Array]) -> Wide:
    return number[0], 0.0, number[1], 0.0


def _size(number: Wide) -> Array:
    return abs(number[0]) + abs(number[2])


def e1_from_anchor(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose E1(a + h) = E1(a) − h·e⁻ᵃ/a·Σ Iₖ·(−h)ᵏ/k!, where Iₖ = ∫₀¹ tᵏ/(1 + th/a) dt.

    The moments Iₖ come from Iₖ = 1/(k + 1) − Iₖ₊₁·h/a, as Horner's rule needs them.
    """
    anchor_x, anchor_y, record = nearest_anchor(x, y)
    back, zero = _widened((anchor_x - x, anchor_y - y)), (0.0, 0.0, 0.0, 0.0)
    given = back[0], back[2], multiply_add(back, _inverse(anchor_x, anchor_y), zero)
    start = (0.0, 0.0), (0.0, 0.0)
    moment, total = count_down(_rough_taylor_term, _TAYLOR_TERMS, _TAYLOR_EXACT, start, given)
    _, total = count_down(
        _taylor_term, _TAYLOR_EXACT, 0, (_widened(moment), _widened(total)), given
    )

    at_anchor, slope = _stored(data, record), _stored(data, record + 4)
    value = multiply_add(slope, multiply_add(back, total, zero), at_anchor)
    radius = _TAYLOR_ERROR * _size(slope) * _size(back) + 2.0**-99 * _size(at_anchor)
    return ((value[0], value[1], radius), 0 * record), ((value[2], value[3], radius), 0 * record)


def _stored(data: Doubles, at: Array) -> Wide:
    return entry(data, at, 0), entry(data, at, 1), entry(data, at, 2), entry(data, at, 3)


def _rough_asymptotic_term(k: int, total: Any, ratio: Wide) -> Any:
    return _rough_multiply_add((ratio[0], ratio[2]), total, (_FACTORIALS[k], 0.0))


def _asymptotic_term(k: int, total: Wide, ratio: Wide) -> Wide:
    return multiply_add(ratio, total, (_FACTORIALS[k], 0.0, 0.0, 0.0))


def _within_reach(x: Array) -> Array:
    return np.minimum(np.maximum(x, -_LARGEST_X), _LARGEST_X)


def _decay(x: Array, data: Doubles) -> Scaled:
    """Enclose e⁻ˣ, or its stand-in. The stored bound holds for half of so large an x."""
    half = -0.5 * _within_reach(x)
    root, exponent = exp(data, (choose(abs(half) < 2.0**-REACH, 0.0, half), 0.0, 0.0))
    return times(root, root), 2 * exponent


def e1_asymptotic(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose E1 z = e⁻ᶻ/z·Σ k!/(−z)ᵏ far out."""
    re, im, exponent = _with_one_exponent(x, y)
    inverse, zero = _inverse(re, im), (0.0, 0.0, 0.0, 0.0)
    scale = -power_of_two(clipped(-exponent, -REACH, 0))
    ratio = inverse[0] * scale, inverse[1] * scale, inverse[2] * scale, inverse[3] * scale
    rough = count_down(
        _rough_asymptotic_term, _ASYMPTOTIC_TERMS, _ASYMPTOTIC_EXACT, (0.0, 0.0), ratio
    )
    total = count_down(_asymptotic_term, _ASYMPTOTIC_EXACT, 0, _widened(rough), ratio)

    sin, cos = sin_cos(y, data, False)
    turn = cos[0], cos[1], -sin[0], -sin[1]
    value = multiply_add(turn, multiply_add(inverse, total, zero), zero)
    radius = _size(inverse) * (_ASYMPTOTIC_ERROR + 1.1 * (sin[2] + cos[2]))
    decay, decay_exponent = _decay(x, data)
    real, imag = (value[0], value[1], radius), (value[2], value[3], radius)
    exponent = decay_exponent - exponent
    return (times(real, decay), exponent), (times(imag, decay), exponent)


def _across_the_axis(x: Array, y: Array, top: Ball, slope: Ball, curvature: float) -> Scaled:
    """Enclose Im f(x + jy) for a tiny y, where f is real on the axis and f′(x) = N(x)/x.

    `top` and `slope` are N(x) and N′(x). N″ is N times the `curvature`, which is 1 or −1.
    """
    (of_x, x_exponent), (of_y, y_exponent) = as_scaled(x), as_scaled(y)
    square, angle = y * y, y / x
    third = angle * y * slope[0] / 3 - (curvature * square / 6 + angle * angle / 3) * top[0]
    small = np.maximum(square, angle * angle)
    radius = (abs(top[0]) + abs(slope[0])) * small * (small + 2.0**-49)
    total = plus(top, (third, 0.0, radius))
    return times(total, over(of_y, of_x)), y_exponent - x_exponent


def e1_beside_the_real_axis(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose Im E1 z for a tiny y, less the −π of the negative axis. Both balls are that."""
    decay, decay_exponent = _decay(x, data)
    ball, exponent = _across_the_axis(_within_reach(x), y, scaled(decay, -1.0), decay, 1.0)
    return (ball, exponent + decay_exponent), (ball, exponent + decay_exponent)


def beside_the_imaginary_axis(x: Array, y: Array, data: Doubles) -> tuple[Scaled, Scaled]:
    """Enclose Re Shi z = Im Si(y + jx) and Im Chi z − π/2 = −Im Ci(y + jx), for a tiny x."""
    sin, cos = sin_cos(y, data, False)
    of_shi = _across_the_axis(y, x, sin, cos, -1.0)
    return of_shi, _across_the_axis(y, x, scaled(cos, -1.0), sin, -1.0)
