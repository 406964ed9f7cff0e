"""Choose a panel for subtabulation: its pivots, its precision, and the bound on its error.

A panel is a run of equally spaced rows. Every `stride`-th row is a pivot, computed in mpmath, and
one polynomial through the pivots gives the rest.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple, cast

from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit
from tabgen.engine.ball import Ball
from tabgen.engine.formulas import AllTerms
from tabgen.engine.functions import Function

# Cauchy's estimate is near its best on discs of this radius, for the degrees that occur.
_DISC = 4
# A panel spans at most this many radians.
_WIDEST = 8
_BELOW_TAU, _ABOVE_TAU = Fraction(6283, 1000), Fraction(6284, 1000)


class Progression(NamedTuple):
    """The arguments start, start + step, …; the step is positive."""

    start: Fraction
    step: Fraction
    rows: int
    unit: Unit

    def point(self, row: int) -> Fraction:
        return self.start + row * self.step

    def part(self, first: int, rows: int) -> "Progression":
        return self._replace(start=self.point(first), rows=min(rows, self.rows - first))


class Panel(NamedTuple):
    degree: int
    stride: int
    # Bounds the polynomial's distance from any pole-free function, if the pivots are exact.
    truncation: Fraction

    @property
    def rows(self) -> int:
        return self.degree * self.stride + 1


def point_microseconds(bits: int) -> float:
    """Roughly what mpmath takes for one row. It affects speed only."""
    return 500 + bits * bits / 600


def choose_panel(functions: Sequence[Function], run: Progression, bits: int) -> Panel | None:
    """The cheapest panel from the run's start that is good to 2**-bits; None if none pays."""
    below, above = (_BELOW_TAU, _ABOVE_TAU) if run.unit == L_OVER_LAMBDA else (1, 1)
    radius = Fraction(_DISC)
    if any(function.is_logarithmic for function in functions):
        radius = min(radius, run.start * below / 2)
    if radius <= 0:
        return None
    step = run.step * above
    bound = _bound_on_discs(functions, abs(run.start) * above + _WIDEST, radius)
    most_rows = 8192 if bits < 500 else 2048
    columns = 1 + sum(len(function.parts) for function in functions)

    best, least_cost = None, 0.8 * point_microseconds(bits)
    for stride in (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 1024):
        most_degree = min((most_rows - 1) // stride, _WIDEST // (stride * step))
        log2_ratio = Argument(stride * step / radius, "radians").log2_radians
        degree = _least_degree(log2_ratio, bits + bound.bit_length(), most_degree)
        if degree is None:
            break
        pivots = (degree + 1) * point_microseconds(bits) / min(run.rows, degree * stride + 1)
        cost = pivots + columns * degree * (0.04 + bits / 8000)
        if cost < least_cost:
            best, least_cost = (degree, stride), cost
    if best is None:
        return None
    degree, stride = best
    # With n + 1 pivots H apart, Lagrange's remainder is at most n!·H^(n+1)/4 times
    # max |f^(n+1)|/(n+1)!, and by Cauchy's estimate that is at most bound/radius^(n+1).
    ratio = _rounded_up(stride * step / radius)
    return Panel(degree, stride, bound * math.factorial(degree) * ratio ** (degree + 1) / 4)


def _least_degree(log2_ratio: float, bits: int, most_degree: int) -> int | None:
    log2_error = log2_ratio
    for degree in range(1, most_degree + 1):
        log2_error += math.log2(degree) + log2_ratio
        if log2_error <= -bits:
            return degree
    return None


def _rounded_up(value: Fraction) -> Fraction:
    """A short fraction just above the value, so that its powers are cheap."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - 20)
    return math.ceil(value / unit) * unit


def _bound_on_discs(functions: Sequence[Function], farthest: Fraction, radius: Fraction) -> int:
    """Bound cos²z and each pole-free function, for z within `radius` of a real |L| ≤ farthest."""

    def within(size: int) -> Ball:
        return Ball(0, 0, size, 0)

    reach = math.ceil(radius)
    largest = math.ceil(farthest) + reach
    growth = math.ceil(math.exp(reach))
    # On the real axis M(2L), Si L and Cin L are all below this, as Cin x ≤ 1 + ln(1 + x).
    on_axis = 4 + largest.bit_length()
    # Where a logarithm is used, radius ≤ |z| ≤ largest and |arg z| < π/2.
    logarithm = 3 + largest.bit_length() + math.ceil(1 / radius).bit_length()
    # Off the axis, |M′(y)| ≤ exp(2|Im y|), and sin, cos, Si′ and Cin′ are below exp|Im z|.
    integral = on_axis + reach * growth
    terms = SimpleNamespace(
        L=within(largest),
        s=within(growth),
        c=within(growth),
        a=within(integral),
        b=within(on_axis + reach * growth**2),
        d=within(on_axis + 2 * reach * growth**4),
        ln2=within(1),
        pi=within(4),
        ln_gamma_L=within(logarithm),
        si=within(integral),
        cin=within(integral),
        ci=within(integral + logarithm),
    )
    sizes: list[int] = [function.pole_free(cast(AllTerms, terms)).size() for function in functions]
    return max(growth**2, *sizes)
