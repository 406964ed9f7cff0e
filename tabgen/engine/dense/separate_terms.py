"""The terms at many exact points that lie too far apart to share anchors."""

import math
from collections.abc import Sequence
from fractions import Fraction

from tabgen._common.caching import cached_property
from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit
from tabgen.engine.balls import Balls
from tabgen.engine.formulas import Number
from tabgen.engine.primitives import RADIUS
from tabgen.engine.terms import LazyTerms, cin_si


def least_radians(bits: int) -> float:
    """Give the L from which the series' least term, about e^−L, is below 2**-bits."""
    return math.log(2) * bits + 8


def lengths(points: Sequence[Fraction], unit: Unit, bits: int) -> Balls:
    """Give the points in radians."""
    ratios = [x.as_integer_ratio() for x in points]
    # With this many bits more in 2π, its error stays below one unit of any L.
    extra = max(abs(top) // bottom for top, bottom in ratios).bit_length() + 3
    factor = primitives.big_integer(1) << (bits + extra)
    if unit == L_OVER_LAMBDA:
        factor = 2 * primitives.constants(bits + extra).pi
    return Balls([top * factor // bottom >> extra for top, bottom in ratios], RADIUS, bits)


class SeparateTerms(LazyTerms):
    """The terms from mpmath, point by point. Only the formulas then work on the whole batch."""

    def __init__(self, points: Sequence[Fraction], unit: Unit, bits: int) -> None:
        self._points, self._bits = points, bits
        self._unit: Unit = unit
        self._integrals: dict[int, tuple[Number, Number]] = {}

    @cached_property
    def _radians(self) -> list[primitives.Mpf]:
        return [primitives.radians(Argument(x, self._unit), self._bits) for x in self._points]

    @cached_property
    def L(self) -> Balls:
        return lengths(self._points, self._unit, self._bits)

    @property
    def c(self) -> Balls:
        return self._cos_sin[0]

    @property
    def s(self) -> Balls:
        return self._cos_sin[1]

    @property
    def ln_L(self) -> Balls:
        bits = self._bits
        return Balls([primitives.ln_of_size(x, bits) for x in self._radians], RADIUS, bits)

    def constant(self, name: str) -> Balls:
        value = getattr(primitives.constants(self._bits), name)
        return Balls([value] * len(self._points), RADIUS, self._bits, value)

    def cin_at(self, doublings: int) -> Number:
        return self._cin_si(doublings)[0]

    def si_at(self, doublings: int) -> Number:
        return self._cin_si(doublings)[1]

    @cached_property
    def _cos_sin(self) -> list[Balls]:
        bits = self._bits
        if self._unit == L_OVER_LAMBDA:
            pairs = [primitives.cos_sin_of_turns(x, bits) for x in self._points]
        else:
            pairs = [primitives.cos_sin(x, bits) for x in self._radians]
        return [Balls(list(middles), RADIUS, bits) for middles in zip(*pairs, strict=True)]

    def _cin_si(self, doublings: int) -> tuple[Number, Number]:
        if doublings not in self._integrals:
            self._integrals[doublings] = self._compute_cin_si(doublings)
        return self._integrals[doublings]

    def _compute_cin_si(self, doublings: int) -> tuple[Number, Number]:
        bits = self._bits
        x = (primitives.doubled(each, doublings) for each in self._radians)
        cin, si, radii = zip(*(cin_si(each, bits) for each in x), strict=True)
        return Balls(list(cin), max(radii), bits), Balls(list(si), max(radii), bits)


class NearTerms(SeparateTerms):
    """The same for points below a quarter of a radian, where one loop sums all the series."""

    @cached_property
    def _sums(self) -> list[Balls]:
        bits = self._bits
        *columns, terms = zip(*(_power_sums(4 * L, bits) for L in self.L.middles), strict=True)
        # 4L is off by 4·RADIUS. Each term is by under 4 more, and so is the alternating tail.
        return [Balls(list(each), 4 * RADIUS + 4 * max(terms) + 4, bits) for each in columns]

    @cached_property
    def _cos_sin(self) -> list[Balls]:
        return self._sums[:2]

    def _compute_cin_si(self, doublings: int) -> tuple[Number, Number]:
        return self._sums[2 + 2 * doublings], self._sums[3 + 2 * doublings]


def _power_sums(x: int, bits: int) -> list[int]:
    """Sum cos L and sin L, and then Cin and Si at L, 2L and x = 4L. Count the terms too."""
    cos, sin, cin1, si1, cin2, si2, cin4, si4 = 1 << bits, 0, 0, 0, 0, 0, 0, 0
    # The term is ±x^k/k!.
    term, k = x, 1
    while abs(term) > 1:
        share = term // k
        sin += term >> 2 * k
        si1, si2, si4 = si1 + (share >> 2 * k), si2 + (share >> k), si4 + share
        k += 1
        term = (term * x >> bits) // k
        share = term // k
        cos -= term >> 2 * k
        cin1, cin2, cin4 = cin1 + (share >> 2 * k), cin2 + (share >> k), cin4 + share
        k += 1
        term = (term * x >> bits) // -k
    return [cos, sin, cin1, si1, cin2, si2, cin4, si4, k]


class FarTerms(SeparateTerms):
    """The same for points of at least 4 radians, with Si and Ci from their asymptotic series."""

    def _compute_cin_si(self, doublings: int) -> tuple[Number, Number]:
        (f, g), (c, s) = self._auxiliary[doublings], self._doubled_cos_sin[doublings]
        cin = self.ln_gamma_L + doublings * self.ln2 - (f * s - g * c)
        return cin, self.pi / 2 - f * c - g * s

    @cached_property
    def _doubled_cos_sin(self) -> list[tuple[Number, Number]]:
        """cos and sin of L, 2L and 4L."""
        c: Number = self.c
        s: Number = self.s
        found = [(c, s)]
        for _ in range(2):
            c, s = (c - s) * (c + s), 2 * s * c
            found.append((c, s))
        return found

    @cached_property
    def _auxiliary(self) -> list[tuple[Balls, Balls]]:
        """f and g of L, 2L and 4L (DLMF 6.12.3 and 6.12.4)."""
        bits, rows, radius = self._bits, [], 0
        for L in self.L.middles:
            sums, error = _asymptotic_sums(L, bits)
            rows.append(sums)
            radius = max(radius, error)
        columns = [Balls(list(middles), radius, bits) for middles in zip(*rows, strict=True)]
        return list(zip(columns[::2], columns[1::2], strict=True))


def _asymptotic_sums(L: int, bits: int) -> tuple[list[int], int]:
    """Sum f and g at L, 2L and 4L, and bound their error. Each is below its first term left out."""
    inverse, last = (1 << 2 * bits) // L, (L >> bits) - 2
    f1 = g1 = f2 = g2 = f4 = g4 = 0
    # The term is ±k!/L^(k + 1), which shrinks while k is below L.
    term, k = inverse, 0
    while k < last and abs(term) > 4:
        f1, f2, f4 = f1 + term, f2 + (term >> k + 1), f4 + (term >> 2 * k + 2)
        term = (k + 1) * term * inverse >> bits
        g1, g2, g4 = g1 + term, g2 + (term >> k + 2), g4 + (term >> 2 * k + 4)
        term = -(k + 2) * term * inverse >> bits
        k += 2
    # Each step adds under 2 units to the error of a term, and magnifies none.
    return [f1, g1, f2, g2, f4, g4], abs(term) + (k + 2) ** 2
