"""The transcendental terms of the formulas, from mpmath, as balls.

mpmath's low-level functions take their precision as an argument, so `mp.dps` plays no part.
They are not correctly rounded: each is asked for GUARD_BITS more bits than are kept, and trusted
for the kept ones only. Cancellation, as beside a zero of Ci, costs no absolute accuracy.
"""

import math
import os
import threading
from fractions import Fraction
from functools import cached_property
from typing import Any

from mpmath import libmp

from tabgen.engine.arguments import L_OVER_LAMBDA, Argument
from tabgen.engine.ball import Ball
from tabgen.engine.formulas import m_from_integrals

GUARD_BITS = 48
Mpf = Any

# mpmath caches its constants without a lock. Hold this one while reading terms.
MPMATH_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=MPMATH_LOCK.acquire,
        after_in_parent=MPMATH_LOCK.release,
        after_in_child=MPMATH_LOCK.release,
    )


class BallTerms:
    """The terms at one exact argument, each computed when first read."""

    def __init__(self, argument: Argument, bits: int) -> None:
        self._argument = argument
        self._bits = bits
        self._precision = bits + GUARD_BITS
        # L is accurate to the guard bits both absolutely and relatively. That is enough, as
        # every term has a slope of at most 2, or of 1/L where it is a logarithm.
        whole_bits = max(0, math.ceil(argument.log2_radians)) if argument.value else 0
        wide = self._precision + whole_bits
        self._radians = _to_mpf(argument.value, wide)
        if argument.unit == L_OVER_LAMBDA:
            two_pi = libmp.mpf_shift(libmp.mpf_pi(wide), 1)
            self._radians = libmp.mpf_mul(self._radians, two_pi, wide)

    @cached_property
    def L(self) -> Ball:
        return self._ball(self._radians)

    @cached_property
    def c(self) -> Ball:
        return self._ball(self._cos_sin[0])

    @cached_property
    def s(self) -> Ball:
        return self._ball(self._cos_sin[1])

    @cached_property
    def a(self) -> Ball:
        return m_from_integrals(*self._cin_si(0))

    @cached_property
    def b(self) -> Ball:
        return m_from_integrals(*self._cin_si(1))

    @cached_property
    def d(self) -> Ball:
        return m_from_integrals(*self._cin_si(2))

    @cached_property
    def ln2(self) -> Ball:
        return self._ball(libmp.mpf_ln2(self._precision))

    @cached_property
    def pi(self) -> Ball:
        return self._ball(libmp.mpf_pi(self._precision))

    @cached_property
    def ln_gamma_L(self) -> Ball:
        logarithm = libmp.mpf_log(libmp.mpf_abs(self._radians), self._precision)
        return self._ball(logarithm) + self._ball(libmp.mpf_euler(self._precision))

    @property
    def si(self) -> Ball:
        return self._cin_si(0)[1]

    @property
    def cin(self) -> Ball:
        return self._cin_si(0)[0]

    @property
    def ci(self) -> Ball:
        return self.ln_gamma_L - self.cin

    @cached_property
    def _cos_sin(self) -> Any:
        if self._argument.unit == L_OVER_LAMBDA:
            half_turns = _to_mpf(2 * (self._argument.value % 1), self._precision)
            return libmp.mpf_cos_sin_pi(half_turns, self._precision)
        return libmp.mpf_cos_sin(self._radians, self._precision)

    def _cin_si(self, doublings: int) -> tuple[Ball, Ball]:
        """Cin and Si of L·2**doublings."""
        x = libmp.mpf_shift(self._radians, doublings)
        if libmp.mpf_le(libmp.mpf_abs(x), libmp.fone):
            return _cin_si_series(self._ball(x))
        ci, si = libmp.mpf_ci_si(x, self._precision)
        return self.ln_gamma_L + doublings * self.ln2 - self._ball(ci), self._ball(si)

    def _ball(self, number: Mpf) -> Ball:
        # One unit for the truncation here, one for mpmath's own error.
        return Ball(int(libmp.to_fixed(number, self._bits)), 0, 2, self._bits)


def _to_mpf(value: Fraction, precision: int) -> Mpf:
    return libmp.from_rational(value.numerator, value.denominator, precision)


def _cin_si_series(x: Ball) -> tuple[Ball, Ball]:
    """Cin and Si for |x| ≤ 1, where ln γx − Ci x would be slow and would cancel."""
    size = abs(x.re)
    sums = [0, 0, 0, 0]
    power, k = size, 1
    while power:
        sums[k % 4] += power // k
        k += 1
        power = (power * size >> x.bits) // k
    # x^k/k! is off by under 3 units, so each term is by under 4, and so is the alternating tail.
    radius = x.radius + 4 * k + 4
    cin = Ball(sums[2] - sums[0], 0, radius, x.bits)
    si = Ball(sums[1] - sums[3], 0, radius, x.bits)
    return cin, si if x.re >= 0 else -si
