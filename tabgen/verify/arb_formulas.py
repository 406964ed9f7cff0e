"""The functions in Arb, at the precision in `flint.ctx`, as in docs/reference/functions.md.

Nothing here is shared with the engine, which works with cos²L times these forms.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from flint import acb, arb, fmpq

from tabgen._common.caching import cached_property

_J = acb(0, 1)


def exact_ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


@cache
def has_poles(name: str) -> bool:
    """Say whether a formula divides by cos L, which Arb knows to be 0 at l/λ = ¼."""
    return not all(part.is_finite() for part in Point(Fraction(1, 4), True).parts(name))


@cache
def has_logarithm(name: str) -> bool:
    """Say whether a formula is infinite at 0, and does not merely come to ∞·0 there."""
    if all(part.is_finite() for part in Point(Fraction(0), False).parts(name)):
        return False
    near, nearer = (Point(Fraction(1, 2**k), False).parts(name) for k in (20, 40))
    return any(abs(b) > abs(a) + 1 for a, b in zip(near, nearer, strict=True))


def is_pole(name: str, value: Fraction, in_wavelengths: bool) -> bool:
    if value == 0:
        return has_logarithm(name)
    on_quarter_wave = in_wavelengths and (2 * value - Fraction(1, 2)).denominator == 1
    return on_quarter_wave and has_poles(name)


def cin(x: arb) -> arb:
    if abs(x) < 1:
        return x * x / 4 * (-x * x / 4).hypgeom([1, 1], [2, 2, fmpq(3, 2)])
    return arb.const_euler() + abs(x).log() - abs(x).ci()


def _of_monotonic(function: Callable[[arb], arb], x: arb) -> arb:
    """Enclose an exponential integral, which is monotonic on either side of 0.

    Arb bounds its slope from 30 bits of x, which for a huge inexact x gives a useless ball. There
    the values at the two exact ends of x enclose it instead.
    """
    return function(x.lower()).union(function(x.upper())) if abs(x) > 2**20 else function(x)


def _m(y: arb) -> acb:
    return -acb(cin(2 * y), (2 * y).si()) / 2  # (8)


class Point:
    """One exact argument. A function is the attribute of its name."""

    def __init__(self, value: Fraction, in_wavelengths: bool) -> None:
        if in_wavelengths:
            self.L = 2 * arb.pi() * exact_ball(value)
            half_turns = 2 * fmpq(value.numerator, value.denominator)
            self.s, self.c = arb.sin_cos_pi_fmpq(half_turns)
        else:
            self.L = exact_ball(value)
            self.s, self.c = self.L.sin_cos()
        self.t = self.s / self.c
        self.e = acb(self.c, -self.s)

    def parts(self, name: str) -> tuple[arb, ...]:
        value = getattr(self, name)
        return (value.real, value.imag) if isinstance(value, acb) else (value,)

    @cached_property
    def a(self) -> acb:
        return _m(self.L / 2)

    @cached_property
    def M(self) -> acb:
        return _m(self.L)

    @cached_property
    def d(self) -> acb:
        return _m(2 * self.L)

    @cached_property
    def G0(self) -> acb:
        return 4 * self.a + (-4 * self.M + (1 + _J * self.t) * self.d) / self.c  # (6)

    @property
    def G1(self) -> acb:
        L, s, e, a, b = self.L, self.s, self.e, self.a, self.M
        A1 = 4 * (L - s) * a - 2 * _J * (e - 1) + 2 * _J * b
        B1 = -_J * (1 - e) * (1 - e) + 4 * L * (b - a) - 2 * s * b
        B1 += 2 * (L - s) * arb.const_log2() + _J * (self.d - 2 * b) / e
        return (L - s) * self.G0 - A1 + B1 / self.c

    @property
    def G2(self) -> acb:
        L, e = self.L, self.e
        A2 = 4 * L * L * self.a - 2 * ((1 + _J * L) * e - 1)
        B2 = 1 - 2 * _J * L - e * e
        return (L * L - 2) * self.G0 - A2 + B2 / self.c

    def _q(self, sign: int) -> acb:
        b, d, t = self.M, self.d, self.t
        bracket = 4 * b - 2 * d - _J * t * d - 2 * arb.const_log2()
        return bracket * t + _J * d + sign * 4 * _J * b  # (7)

    @property
    def Q(self) -> acb:
        return self._q(-1)

    @property
    def Q_printed(self) -> acb:
        return self._q(+1)

    def _ln_gamma(self, factor: int) -> arb:
        """Give ln(factor·γL)."""
        return (factor * self.L).log() + arb.const_euler()

    @property
    def M_asym(self) -> acb:
        return acb(-self._ln_gamma(2) / 2, -arb.pi() / 4)  # (19)

    def _g0_asym(self, constant: int) -> acb:
        c, t, pi = self.c, self.t, arb.pi()
        real = pi / 4 * t / c + (3 / (2 * c) - 2) * self._ln_gamma(1) + arb.const_log2() / c  # (20)
        return acb(real, (3 / (4 * c) - constant) * pi - t / c * self._ln_gamma(4) / 2)  # (21)

    @property
    def G0_asym(self) -> acb:
        return self._g0_asym(1)

    @property
    def G0_asym_printed(self) -> acb:
        return self._g0_asym(2)

    @property
    def Q_asym(self) -> acb:
        t, half_pi, ln_4 = self.t, arb.pi() / 2, self._ln_gamma(4)
        real = -t * ln_4 - half_pi * (t * t + 3) / 2  # (22)
        imag = arb.const_log2() + 3 * self._ln_gamma(1) / 2 + t * t * ln_4 / 2 - half_pi * t  # (23)
        return acb(real, imag)

    @property
    def Si(self) -> arb:
        return self.L.si()

    @property
    def Ci(self) -> arb:
        return self.L.ci()

    @property
    def Cin(self) -> arb:
        return cin(self.L)

    @property
    def Ei(self) -> arb:
        return _of_monotonic(arb.ei, self.L)

    @property
    def E1(self) -> arb:
        return -_of_monotonic(arb.ei, -self.L)

    @property
    def Shi(self) -> arb:
        return _of_monotonic(arb.shi, self.L)

    @property
    def Chi(self) -> arb:
        return _of_monotonic(arb.chi, self.L)
