"""Balls whose middle is the sum of two doubles, for NumPy arrays and for numba's scalars alike.

With u = 2⁻⁵³, a sum is off by under 4u² of its operands' sizes, a product by under 9u² and a
quotient by under 16u² of its own. A radius is itself rounded, by far less than the factor of two
that `nearest_double` allows for.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

# 32u²
ROUNDING = 2.0**-101
# Veltkamp's constant, which splits a double into two halves of 26 bits.
_SPLITTER = 2.0**27 + 1
# With this power of two, any middle from 2⁻²⁰⁰ to 2²⁰⁰ lies outside the doubles' range.
_FARTHEST = 1300

Array = Any
# The real numbers within `radius` of high + low, as (high, low, radius). high is that sum rounded.
Ball = tuple[Array, Array, Array]
# A complex number without a radius: the high and the low double of the real part, and then of the
# imaginary part.
Wide = tuple[Array, Array, Array, Array]


def two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """Give the rounded sum and its exact error (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def ordered_sum(larger: Array, smaller: Array) -> tuple[Array, Array]:
    """Give the rounded sum and its exact error, where it is known which term is the larger."""
    total = larger + smaller
    return total, smaller - (total - larger)


def factor(a: Array) -> tuple[Array, Array, Array]:
    """Give a double with its two halves, ready for `product_error`."""
    scaled = _SPLITTER * a
    high = scaled - (scaled - a)
    return a, high, a - high


def product_error(product: Array, a: Any, b: Any) -> Array:
    """Give the exact error of a rounded product of two `factor`s (Dekker).

    numba compiles this as one fused multiply-add, which gives the same bits.
    """
    return ((a[1] * b[1] - product) + a[1] * b[2] + a[2] * b[1]) + a[2] * b[2]


def choose(condition: Array, if_so: Array, otherwise: Array) -> Array:
    return np.where(condition, if_so, otherwise)


def bits_of(x: Array) -> Array:
    return np.float64(x).view(np.int64)


def from_bits(bits: Array) -> Array:
    return np.int64(bits).view(np.float64)


def power_of_two(exponent: Array) -> Array:
    """Give 2**exponent, for an exponent from −1022 to 1023."""
    return from_bits((np.int64(exponent) + 1023) << 52)


def clipped(number: Array, least: int, most: int) -> Array:
    return np.minimum(np.maximum(number, least), most)


def scaled(a: Ball, exact_factor: Array) -> Ball:
    """Multiply by a power of two, of either sign."""
    return a[0] * exact_factor, a[1] * exact_factor, a[2] * abs(exact_factor)


def plus(a: Ball, b: Ball) -> Ball:
    high, error = two_sum(a[0], b[0])
    high, low = two_sum(high, error + (a[1] + b[1]))
    return high, low, a[2] + b[2] + ROUNDING * (abs(a[0]) + abs(b[0]))


def minus(a: Ball, b: Ball) -> Ball:
    return plus(a, (-b[0], -b[1], b[2]))


def times(a: Ball, b: Ball) -> Ball:
    product = a[0] * b[0]
    error = product_error(product, factor(a[0]), factor(b[0]))
    high, low = ordered_sum(product, error + (a[0] * b[1] + a[1] * b[0]))
    spread = (abs(a[0]) + a[2]) * b[2] + abs(b[0]) * a[2]
    return high, low, spread + ROUNDING * abs(product)


def over(a: Ball, b: Ball) -> Ball:
    """Divide. The radius is infinite where the divisor is not well clear of zero."""
    quotient = a[0] / b[0]
    back = quotient * b[0]
    error = product_error(back, factor(quotient), factor(b[0]))
    rest = (((a[0] - back) - error) + (a[1] - quotient * b[1])) / b[0]
    high, low = ordered_sum(quotient, rest)
    size = abs(b[0])
    spread = (a[2] + abs(quotient) * b[2]) / (size - b[2])
    return high, low, choose(2 * b[2] < size, spread + ROUNDING * abs(quotient), math.inf)


def multiply_add(a: Wide, b: Wide, c: Wide) -> Wide:
    """Give a·b + c, which is off by under 2⁻¹⁰⁰·(|a|·|b| + |c|)."""
    a_re, a_im, b_re, b_im = factor(a[0]), factor(a[2]), factor(b[0]), factor(b[2])
    re_re, im_im, re_im, im_re = a[0] * b[0], a[2] * b[2], a[0] * b[2], a[2] * b[0]
    re_lost = product_error(re_re, a_re, b_re) - product_error(im_im, a_im, b_im)
    im_lost = product_error(re_im, a_re, b_im) + product_error(im_re, a_im, b_re)
    re_low = (a[0] * b[1] + a[1] * b[0]) - (a[2] * b[3] + a[3] * b[2])
    im_low = (a[0] * b[3] + a[1] * b[2]) + (a[2] * b[1] + a[3] * b[0])
    re = _sum_of_three(re_re, -im_im, c[0], re_low + (re_lost + c[1]))
    im = _sum_of_three(re_im, im_re, c[2], im_low + (im_lost + c[3]))
    return re[0], re[1], im[0], im[1]


def _sum_of_three(a: Array, b: Array, c: Array, low: Array) -> tuple[Array, Array]:
    partial, first_error = two_sum(a, b)
    high, second_error = two_sum(partial, c)
    return two_sum(high, low + (first_error + second_error))


def count_down(term: Callable[..., Any], start: int, end: int, state: Any, given: Any) -> Any:
    """Apply `term(k, state, given)` to the state, for k from start − 1 down to `end`.

    numba compiles this without a loop, which would keep it from vectorising the caller.
    """
    for k in range(start - 1, end - 1, -1):
        state = term(k, state, given)
    return state


def nearest_double(a: Ball, exponent: Array) -> Array:
    """Give the double nearest to every point of the ball times 2**exponent, or else NaN."""
    high, low, radius = a
    exponent = clipped(exponent, -_FARTHEST, _FARTHEST)
    # Added to the least normal number, a subnormal one is rounded to its own last place.
    least_normal = power_of_two(np.maximum(-1022 - exponent, -1022))
    shift = choose(abs(high) < least_normal, np.copysign(least_normal, high), 0.0)
    total, error = two_sum(shift, high)
    rest = error + low
    margin = 2 * radius + abs(rest) * 2.0**-51
    rounded = total + (rest - margin)
    has_a_sign = (abs(high) > 2 * radius) | (radius == 0)
    is_decided = (rounded == total + (rest + margin)) & has_a_sign

    half = exponent >> 1
    value = (rounded - shift) * power_of_two(half) * power_of_two(exponent - half)
    return choose(is_decided, np.copysign(value, high), math.nan)
