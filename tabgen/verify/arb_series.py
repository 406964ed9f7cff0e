"""The functions as power series in Arb, times cos²L where they have poles.

These are the forms of docs/reference/functions.md, multiplied out here so that nothing divides by
cos L.
"""

from math import factorial

from flint import acb, acb_series, arb, arb_series

from tabgen._common.caching import cached_property
from tabgen.verify.arb_formulas import cin

_J = acb(0, 1)


class Expansion:
    """Series of `length` terms in t, where L = centre + half_width·t.

    A function is the attribute of its name. `flint.ctx.cap` must be at least the length.
    """

    def __init__(self, centre: arb, half_width: arb, length: int) -> None:
        self._centre, self._half_width, self._length = centre, half_width, length
        self.L = arb_series([centre, half_width], prec=length)
        self.s, self.c = self.L.sin_cos()

    def _integrals(self, factor: int) -> tuple[arb_series, arb_series]:
        """Give Cin and Si of factor·L, from their derivatives (1 − cos x)/x and (sin x)/x."""
        sin, cos = (factor * self.L).sin_cos()
        slope = self._half_width / self.L
        x = factor * self._centre
        return ((1 - cos) * slope).integral() + cin(x), (sin * slope).integral() + x.si()

    def parts(self, name: str) -> list[list[arb]]:
        """Give the coefficients of each part."""
        series = getattr(self, name)
        if series.prec < self._length:
            raise AssertionError(f"the series of {name} has lost some terms")
        coefficients = [series[power] for power in range(self._length)]
        if isinstance(series, acb_series):
            return [[x.real for x in coefficients], [x.imag for x in coefficients]]
        return [coefficients]

    def _m(self, factor: int) -> acb_series:
        """Give M(factor·L/2)."""
        cin_series, si_series = self._at_L if factor == 1 else self._integrals(factor)
        return _complex(cin_series, si_series) / -2  # (8)

    @cached_property
    def _at_L(self) -> tuple[arb_series, arb_series]:
        return self._integrals(1)

    @cached_property
    def cos2(self) -> arb_series:
        return self.c * self.c

    @cached_property
    def _sc(self) -> arb_series:
        return self.s * self.c

    @cached_property
    def _e(self) -> acb_series:
        return _complex(self.c, -self.s)

    @cached_property
    def _a(self) -> acb_series:
        return self._m(1)

    @cached_property
    def M(self) -> acb_series:
        return self._m(2)

    @cached_property
    def _d(self) -> acb_series:
        return self._m(4)

    @cached_property
    def _g0_less_4a(self) -> acb_series:
        return self._d * _complex(self.c, self.s) - 4 * self.M * self.c

    @cached_property
    def G0(self) -> acb_series:
        return 4 * self._a * self.cos2 + self._g0_less_4a  # (6)

    @property
    def G1(self) -> acb_series:
        L, s, e, b = self.L, self.s, self._e, self.M
        B1 = -_J * (1 - e) * (1 - e) + 4 * (b - self._a) * L - 2 * b * s
        # Before python-flint 0.9, a real series may not stand on the left of a complex one.
        B1 += _J * (self._d - 2 * b) * _complex(self.c, s) + 2 * arb.const_log2() * (L - s)
        return self._g0_less_4a * (L - s) + 2 * _J * (e - 1 - b) * self.cos2 + B1 * self.c

    @property
    def G2(self) -> acb_series:
        L, e = acb_series(self.L), self._e
        A2 = 4 * L * L * self._a - 2 * ((1 + _J * L) * e - 1)
        B2 = 1 - 2 * _J * L - e * e
        return (L * L - 2) * self.G0 - A2 * self.cos2 + B2 * self.c

    def _q(self, sign: int) -> acb_series:
        b, d = self.M, self._d
        bracket = (4 * b - 2 * d - 2 * arb.const_log2()) * self._sc
        return bracket + _J * (d * (2 * self.cos2 - 1) + sign * 4 * b * self.cos2)  # (7)

    @property
    def Q(self) -> acb_series:
        return self._q(-1)

    @property
    def Q_printed(self) -> acb_series:
        return self._q(+1)

    @cached_property
    def _ln_L(self) -> arb_series:
        return self.L.log()

    def _ln_gamma(self, factor: int) -> arb_series:
        """Give ln(factor·γL)."""
        return self._ln_L + (arb(factor).log() + arb.const_euler())

    @property
    def M_asym(self) -> acb_series:
        return acb_series(self._ln_gamma(2) / -2) - _J * arb.pi() / 4  # (19)

    def _g0_asym(self, constant: int) -> acb_series:
        s, c, pi = self.s, self.c, arb.pi()
        real = s * (pi / 4) + (3 * c / 2 - 2 * self.cos2) * self._ln_gamma(1)
        imag = (3 * c / 4 - constant * self.cos2) * pi - s * self._ln_gamma(4) / 2
        return _complex(real + c * arb.const_log2(), imag)  # (20), (21)

    @property
    def G0_asym(self) -> acb_series:
        return self._g0_asym(1)

    @property
    def G0_asym_printed(self) -> acb_series:
        return self._g0_asym(2)

    @property
    def Q_asym(self) -> acb_series:
        cos2, sc, ln_4, half_pi = self.cos2, self._sc, self._ln_gamma(4), arb.pi() / 2
        real = -sc * ln_4 - (1 + 2 * cos2) * half_pi / 2  # (22)
        imag = (3 * self._ln_gamma(1) / 2 + arb.const_log2()) * cos2
        return _complex(real, imag + (1 - cos2) * ln_4 / 2 - sc * half_pi)  # (23)

    @property
    def Si(self) -> arb_series:
        return self._at_L[1]

    @property
    def Cin(self) -> arb_series:
        return self._at_L[0]

    @property
    def Ci(self) -> arb_series:
        return self._ln_gamma(1) - self.Cin


class AboutZero(Expansion):
    """The series about L = 0, where those of Cin and Si cannot be had by dividing by L."""

    def __init__(self, half_width: arb, length: int) -> None:
        super().__init__(arb(0), half_width, length)

    def _integrals(self, factor: int) -> tuple[arb_series, arb_series]:
        """Integrate the series of (1 − cos x)/x and of (sin x)/x term by term."""
        by_parity = [[arb(0)] * self._length for _ in range(2)]
        for n in range(1, self._length):
            sign = -1 if (n - 1) // 2 % 2 else 1
            by_parity[n % 2][n] = sign * (factor * self._half_width) ** n / (n * factorial(n))
        even, odd = (arb_series(each, prec=self._length) for each in by_parity)
        return even, odd


class Envelope(Expansion):
    """Series whose coefficients enclose those about every point within the half width."""

    def __init__(self, centre: arb, half_width: arb, length: int) -> None:
        super().__init__(centre + half_width * arb(0, 1), half_width, length)
        self._middle = centre

    def _integrals(self, factor: int) -> tuple[arb_series, arb_series]:
        """Bound the series of Cin and Si. No derivative of either exceeds 1, even at L = 0."""
        x, reach = factor * self._middle, factor * self._half_width
        bounds = [arb(0, 1) * reach**n / factorial(n) for n in range(1, self._length)]
        moved = arb(0, 1) * reach
        return (
            arb_series([cin(x) + moved, *bounds], prec=self._length),
            arb_series([x.si() + moved, *bounds], prec=self._length),
        )


def _complex(real: arb_series, imag: arb_series) -> acb_series:
    return acb_series(real) + acb_series(imag) * _J
