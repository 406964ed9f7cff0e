"""Enclose the exponential integrals at a point z of the upper half plane.

Near 0 they come from the power series of Ein, and far out from the asymptotic series of E1. On the
negative axis the logarithm is that of the upper side. docs/internals/bounds.md derives the bounds.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from tabgen.engine import primitives
from tabgen.engine.arguments import Argument
from tabgen.engine.complex_balls import Pair
from tabgen.engine.intervals import Interval
from tabgen.engine.primitives import RADIUS
from tabgen.engine.scaled_balls import ScaledBall

# For the radii of the series.
_SPARE_BITS = 20
_BITS_IN_E = math.log2(math.e)


class Z(NamedTuple):
    """The number x + jy, exactly."""

    x: Argument
    y: Argument

    @property
    def log2_size(self) -> float:
        """log2 |z|, roughly; for choosing a method and a precision."""
        *smaller, larger = sorted(part.log2_radians for part in self if part.value)
        return larger + sum(math.log2(1 + 4 ** (each - larger)) / 2 for each in smaller)

    def negated(self) -> "Z":
        return Z(*(Argument(-part.value, part.unit) for part in self))


def ei(z: Z, bits: int) -> Pair:
    if _is_far(z, bits):
        tail = asymptotic_sum(z, bits)
        return tail + Pair(0, pi(tail.re.bits))
    even, odd = power_sums(z, bits + _bits_of_decay(z.negated().x))
    return _ln_gamma(z, even.re.bits) + even + odd


def e1(z: Z, bits: int) -> Pair:
    if _is_far(z, bits):
        return -asymptotic_sum(z.negated(), bits)
    even, odd = power_sums(z, bits + _bits_of_decay(z.x))
    return odd - even - _ln_gamma(z, even.re.bits)


def shi(z: Z, bits: int) -> Pair:
    return (ei(z, bits) + e1(z, bits)) / 2 if _is_far(z, bits) else power_sums(z, bits)[1]


def chi(z: Z, bits: int) -> Pair:
    if _is_far(z, bits):
        return (ei(z, bits) - e1(z, bits)) / 2
    even, _ = power_sums(z, bits)
    return _ln_gamma(z, even.re.bits) + even


def chi_less_logarithm(z: Z, bits: int) -> Pair:
    """Enclose the entire function Chi z − ln γz."""
    if not _is_far(z, bits):
        return power_sums(z, bits)[0]
    with_log = chi(z, bits)
    return with_log - _ln_gamma(z, with_log.re.bits)


def on_the_real_axis(
    integral: Callable[[Z, int], Pair], argument: Argument, bits: int
) -> list[Interval]:
    return [integral(Z(argument, Argument(Fraction(0), argument.unit)), bits).re.interval()]


def power_sums(z: Z, bits: int) -> tuple[Pair, Pair]:
    """Sum zᵏ/(k·k!) over the even and over the odd k ≥ 1. Ein z is the odd sum less the even."""
    log2_size = z.log2_size
    bits += _SPARE_BITS + math.ceil(_BITS_IN_E * 2**log2_size + 2 * max(0, -log2_size))
    x, y = _fixed(z, bits)
    # At least |z|, and at least e to that power.
    size = (math.isqrt(x * x + y * y) + 4 >> bits) + 1
    growth = 1 << math.ceil(_BITS_IN_E * size + 0.01)

    square_re, square_im = x * x - y * y >> bits, 2 * x * y >> bits
    # re + j·im is zᵏ/k! for an even k. The odd sum lacks its factor z.
    re, im, k = primitives.big_integer(1) << bits, 0, 0
    even_re, even_im, odd_re, odd_im = 0, 0, re, 0
    while k < 2 * size or abs(re) + abs(im) > growth:
        k += 2
        divisor, odd_divisor = k * (k - 1), (k + 1) * (k + 1)
        re, im = (
            (re * square_re - im * square_im >> bits) // divisor,
            (re * square_im + im * square_re >> bits) // divisor,
        )
        even_re += re // k
        even_im += im // k
        odd_re += re // odd_divisor
        odd_im += im // odd_divisor

    radius = (8 * size + 3 * k + 8) * growth
    odd = _pair(odd_re, odd_im, radius, bits) * _pair(x, y, RADIUS, bits)
    return _pair(even_re, even_im, radius, bits), odd


def asymptotic_sum(z: Z, bits: int) -> Pair:
    """Enclose −E1(−z) = e^z/z·Σ k!/zᵏ, from either side of the cut. |z| is at least 4."""
    bits += _SPARE_BITS + 2 * math.ceil(z.log2_size)
    x, y = _fixed(z, bits)
    square = x * x + y * y
    inverse_re, inverse_im = (x << 2 * bits) // square, (-y << 2 * bits) // square
    # The terms shrink while k is below |z|.
    last = (math.isqrt(square) >> bits) - 1

    re, im, k = primitives.big_integer(1) << bits, 0, 0
    sum_re = sum_im = 0
    while k < last and abs(re) + abs(im) > 8 * k:
        sum_re += re
        sum_im += im
        k += 1
        re, im = (
            k * (re * inverse_re - im * inverse_im) >> bits,
            k * (re * inverse_im + im * inverse_re) >> bits,
        )

    radius = 4 * k * k + (k + 2) * (abs(re) + abs(im) + 8 * k)
    series = _pair(sum_re, sum_im, radius, bits) * _pair(inverse_re, inverse_im, RADIUS, bits)
    mantissa, exponent = primitives.exp(primitives.radians(z.x, bits), bits)
    if z.y.value:
        cos, sin = primitives.cos_sin(primitives.radians(z.y, bits), bits)
        series *= _pair(cos, sin, RADIUS, bits)
    return series * ScaledBall(mantissa, RADIUS, bits, exponent)


def _is_far(z: Z, bits: int) -> bool:
    """Say whether the least term of the asymptotic series, about e^−|z|, is small enough."""
    return z.log2_size > math.log2((bits + 2 * math.log2(bits) + 8) / _BITS_IN_E)


def _bits_of_decay(x: Argument) -> int:
    """Count the bits by which e^−x lies below 1."""
    return math.ceil(_BITS_IN_E * 2**x.log2_radians) if x.value > 0 else 0


def _fixed(z: Z, bits: int) -> list[int]:
    return [primitives.fixed_radians(part, bits) for part in z]


def _pair(re: int, im: int, radius: int, bits: int) -> Pair:
    return Pair(ScaledBall(re, radius, bits), ScaledBall(im, radius, bits))


def pi(bits: int) -> ScaledBall:
    return ScaledBall(primitives.constants(bits).pi, RADIUS, bits)


def _ln_gamma(z: Z, bits: int) -> Pair:
    """Enclose ln γz, which is ln z plus Euler's constant."""
    x, y = (primitives.radians(part, bits) for part in z)
    ln, angle = primitives.complex_ln(x, y, bits)
    return _pair(ln + primitives.constants(bits).euler, angle, 2 * RADIUS, bits)
