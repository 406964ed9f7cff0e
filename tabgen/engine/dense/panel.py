"""Choose a panel for subtabulation: its pivots, its precision, and the bound on its error.

A panel is a run of equally spaced rows. Every `stride`-th row is a pivot, computed outright, and
one polynomial through the pivots gives the rest.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from types import SimpleNamespace
from typing import NamedTuple, cast

from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit
from tabgen.engine.balls import Balls
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.batches import row_microseconds
from tabgen.engine.formulas import AllTerms, g0_times_cos2
from tabgen.engine.functions import Function

# Cauchy's estimate is near its best on discs of this radius, for the degrees that occur.
_DISC = 4
# A panel spans at most this many radians.
_WIDEST = 8
_BELOW_TAU, _ABOVE_TAU = Fraction(6283, 1000), Fraction(6284, 1000)

# The rest affect speed and memory only.
_STRIDES = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 1024)
_MOST_ROWS, _MOST_LONG_ROWS, _LONG_ROW_BITS = 8192, 2048, 500
# A panel is used only if it promises to take less than this share of a batch's time.
_GAIN_NEEDED = 0.7
# One addition of differences, and what each of their bits adds to that.
_ADDITION_MICROSECONDS, _MICROSECONDS_PER_BIT = 0.04, 1 / 16_000
# A product of two differences, counted in additions.
_ADDITIONS_PER_PRODUCT = 4
_PANEL_MICROSECONDS = 4000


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


def choose_panel(functions: Sequence[Function], run: Progression, bits: int) -> Panel | None:
    """The cheapest panel from the run's start that is good to 2**-bits; None if none pays."""
    below, above = (_BELOW_TAU, _ABOVE_TAU) if run.unit == L_OVER_LAMBDA else (1, 1)
    radius = Fraction(_DISC)
    if any(function.is_logarithmic for function in functions):
        radius = min(radius, run.start * below / 2)
    if radius <= 0:
        return None
    step = run.step * above
    bound = bound_on_discs(functions, abs(run.start) * above + _WIDEST, radius)
    most_rows = _MOST_ROWS if bits < _LONG_ROW_BITS else _MOST_LONG_ROWS
    columns = 1 + sum(len(function.parts) for function in functions)

    best, least_cost = None, _GAIN_NEEDED * row_microseconds(bits, columns)
    for stride in _STRIDES:
        most_degree = min((most_rows - 1) // stride, _WIDEST // (stride * step))
        log2_ratio = Argument(stride * step / radius, "radians").log2_radians
        degree = _least_degree(log2_ratio, bits + bound.bit_length(), most_degree)
        if degree is None:
            break
        cost = _microseconds_a_row(degree, min(run.rows, degree * stride + 1), columns, bits)
        if cost < least_cost:
            best, least_cost = (degree, stride), cost
    if best is None:
        return None

    degree, stride = best
    # With n + 1 pivots H apart, Lagrange's remainder is at most n!·H^(n+1)/4 times
    # max |f^(n+1)|/(n+1)!, and by Cauchy's estimate that is at most bound/radius^(n+1).
    ratio = _rounded_up(stride * step / radius)
    return Panel(degree, stride, bound * math.factorial(degree) * ratio ** (degree + 1) / 4)


def _microseconds_a_row(degree: int, rows: int, columns: int, bits: int) -> float:
    pivots = _PANEL_MICROSECONDS + (degree + 1) * row_microseconds(bits + degree, columns)
    additions = columns * degree * (rows + degree * _ADDITIONS_PER_PRODUCT)
    return (pivots + additions * (_ADDITION_MICROSECONDS + bits * _MICROSECONDS_PER_BIT)) / rows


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


def bound_on_discs(functions: Sequence[Function], farthest: Fraction, radius: Fraction) -> int:
    """Bound cos²z and each pole-free function, for z within `radius` of a real |L| ≤ farthest."""

    def within(size: int) -> Balls:
        # A radius about 0 obeys the same rules for complex numbers as for real ones.
        return Balls([0], size, 0)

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

    terms.g0 = g0_times_cos2(terms.s, terms.c, terms.a, terms.b, terms.d)
    values = (function.pole_free(cast(AllTerms, terms)) for function in functions)
    sizes: list[int] = [sum(part.reach + part.radius for part in parts_of(v)) for v in values]
    return max(growth**2, *sizes)
