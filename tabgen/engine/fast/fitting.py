"""Make the stored pieces and anchors from the engine's digits. `make tables` runs this.

All the arithmetic is decimal, so the files are the same on every machine.
"""

import decimal
import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from operator import attrgetter, mul
from typing import NamedTuple

import numpy as np

from tabgen.engine import functions, primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit, complex_argument
from tabgen.engine.coefficients import save_coefficients
from tabgen.engine.dense.fast_paths import round_columns
from tabgen.engine.dense.points import of_fractions
from tabgen.engine.fast import anchors, pieces
from tabgen.engine.fast.pieces import Family
from tabgen.engine.functions import Function, of_complex
from tabgen.engine.pointwise import split_value
from tabgen.engine.rounding import decimal_context

_VALUE_DIGITS = 45
_ARITHMETIC = decimal_context(70)
_U = Decimal(2.0**-53)
# The relative error of an argument in l/λ, once it is turned into radians; and a stand-in's error.
_ARGUMENT_ERROR, _STAND_IN = Decimal(2.0**-100), Decimal(2.0**-190)
# For nodes that are rounded, for arguments a hair beyond a piece, and for stand-ins in a sum.
_MARGIN = Decimal("1.05")
_SINE = Function("sin", "", attrgetter("s"), (1,), is_complex=False)
_LN_GAMMA = Function("ln", "", attrgetter("ln_gamma_L"), is_complex=False)

# Gives a series' values at many points.
Values = Callable[[Sequence[Decimal]], list[Decimal]]


class Series(NamedTuple):
    values: Values
    # Given n and the least x of a piece, a bound on |f⁽ⁿ⁾|/n! within that piece.
    derivative: Callable[[int, Decimal], Decimal]
    # The error of its argument, where that is not a relative _ARGUMENT_ERROR.
    argument_error: Decimal | None = None


def _digits(function: Function, x: Sequence[Decimal], unit: Unit, part: int = 0) -> list[Decimal]:
    points = of_fractions(list(map(Fraction, x)), unit)
    texts = round_columns([function], points, _VALUE_DIGITS).columns[part].texts
    return [Decimal(bytes(text).replace(b"\0", b"").decode()) for text in texts]


def _over_power(function: Function, power: int, part: int = 0) -> Values:
    """Give the even function f(x)/x**power."""

    def values(x: Sequence[Decimal]) -> list[Decimal]:
        sizes = list(map(abs, x))
        found = _digits(function, sizes, RADIANS, part)
        return [value / size**power for value, size in zip(found, sizes, strict=True)]

    return values


def _less_logarithm(function: Function, sign: int, power: int) -> Values:
    """Give (f(x) − ln γ|x|)/x**power, where f is taken at sign·x, or at |x| if the sign is 0."""

    def values(x: Sequence[Decimal]) -> list[Decimal]:
        at = [sign * each or abs(each) for each in x]
        logarithms = _digits(_LN_GAMMA, list(map(abs, x)), RADIANS)
        found = zip(_digits(function, at, RADIANS), logarithms, at, strict=True)
        return [(value - logarithm) / each**power for value, logarithm, each in found]

    return values


def _times_exp(function: Function, sign: int) -> Values:
    def values(x: Sequence[Decimal]) -> list[Decimal]:
        found = zip(_digits(function, x, RADIANS), x, strict=True)
        return [value * (sign * each).exp() for value, each in found]

    return values


def _arctangent_over(x: Decimal) -> Decimal:
    """Sum Euler's series for arctan(x)/x. Its terms nearly halve even just beyond x = 1."""
    term = total = 1 / (1 + x * x)
    for n in range(1, 4 * _VALUE_DIGITS):
        term *= 2 * n * x * x / ((2 * n + 1) * (1 + x * x))
        total += term
    return total


def _all_below(bound: Callable[[int], float]) -> Callable[[int, Decimal], Decimal]:
    """Describe a function whose n-th derivative is everywhere below bound(n)."""
    return lambda n, _: Decimal(bound(n)) / math.factorial(n)


def _families() -> Iterator[tuple[Family, list[Series]]]:
    sine = _all_below(lambda n: float(Fraction(44, 7) ** n))
    yield (
        pieces.SINE,
        [Series(lambda x: _digits(_SINE, x, L_OVER_LAMBDA), sine, Decimal(2.0**-102))],
    )
    logarithm = Series(lambda x: _digits(_LN_GAMMA, x, RADIANS), lambda n, x: 1 / (n * x**n))
    yield pieces.LOGARITHM, [logarithm]
    powers = _all_below(lambda n: float(2 * Fraction(7, 10) ** n))
    # Its argument is x/ln 2, which is up to 1108 in size.
    error = 1108 * 2 * _ARGUMENT_ERROR
    yield pieces.POWER, [Series(lambda x: [2**each for each in x], powers, error)]

    si = Series(_over_power(functions.SI, 1), _all_below(lambda n: 1 / (n + 1) ** 2))
    cin = Series(_over_power(functions.CIN, 2), _all_below(lambda n: 1 / ((n + 1) * (n + 2) ** 2)))
    yield pieces.TRIGONOMETRIC, [si, cin]

    entire = [
        _less_logarithm(functions.EI, -1, 1),
        _over_power(functions.SHI, 1),
        _less_logarithm(functions.CHI, 0, 2),
    ]
    yield pieces.ENTIRE, [Series(each, _all_below(lambda n: 3 / (n + 1) ** 2)) for each in entire]

    # Cauchy's estimates: these are below 8/x within x/2 of x, and below 10⁴ within 1.25 of 0.
    damped = (functions.EI, -1), (functions.E1, 1), (functions.SHI, -1), (functions.CHI, -1)
    yield (
        pieces.DAMPED,
        [Series(_times_exp(*each), lambda n, x: 8 / x / (x / 2) ** n) for each in damped],
    )
    short = [
        Series(_over_power(function, power, part), lambda n, _: 10_000 / Decimal("0.74") ** n)
        for function in pieces.SHORT_FUNCTIONS
        for part, power in enumerate(function.leading_powers or ())
    ]
    yield pieces.SHORT, short
    # It is the mean of 1/(1 + x²v²) for v from 0 to 1, whose poles are at least 1 away.
    arctangent = Series(lambda x: list(map(_arctangent_over, x)), lambda n, _: Decimal(1))
    yield pieces.ARCTANGENT, [arctangent]


def centres(family: Family) -> list[tuple[Decimal, Decimal]]:
    """Give the centre and the half width of each piece."""
    if family != pieces.DAMPED:
        width = 1 / Decimal(family.per_unit)
        return [((family.first + i) * width, width / 2) for i in range(family.pieces)]
    count = 1 << pieces.BINARY_BITS
    places = (divmod(piece, count) for piece in range(family.pieces))
    halves = ((Decimal(2**binade) / (2 * count), place) for binade, place in places)
    return [(half * (2 * count + 2 * place + 1), half) for half, place in halves]


@cache
def _interpolation(terms: int) -> tuple[list[Decimal], list[list[Decimal]]]:
    """Give Chebyshev's nodes, and the matrix [power, node] that makes coefficients of values.

    The nodes are odd multiples of 2⁻¹⁷, which is too coarse for libm to matter, and never 0.
    """
    angles = (math.pi * (k + 0.5) / terms for k in range(terms))
    nodes = [(2 * Decimal(round(math.cos(angle) * 2**16)) + 1) / 2**17 for angle in angles]
    columns = []
    for node in nodes:
        lagrange = [Decimal(1)]
        for other in (each for each in nodes if each != node):
            pairs = zip([Decimal(0), *lagrange], [*lagrange, Decimal(0)], strict=True)
            lagrange = [(lower - other * same) / (node - other) for lower, same in pairs]
        columns.append(lagrange)
    return nodes, [list(row) for row in zip(*columns, strict=True)]


def _fitted(family: Family, series: Series) -> Iterator[list[float]]:
    terms, spans = family.terms, centres(family)
    nodes, matrix = _interpolation(terms)
    values = series.values([centre + half * node for centre, half in spans for node in nodes])
    for piece, (centre, half) in enumerate(spans):
        own = values[piece * terms : (piece + 1) * terms]
        coefficients = [sum(map(mul, row, own)) / half**n for n, row in enumerate(matrix)]
        remainder = 2 * (half / 2) ** terms * series.derivative(terms, centre - half)
        moved = series.argument_error or _ARGUMENT_ERROR * (abs(centre) + half)
        yield record(coefficients, family.exact, half, remainder, moved + _STAND_IN)


def record(
    coefficients: Sequence[Decimal], exact: int, half: Decimal, remainder: Decimal, moved: Decimal
) -> list[float]:
    """Lay out a polynomial for |t| ≤ half, and bound the error of `pieces.polynomial` on it.

    Args:
        remainder: How far the polynomial itself may be from the function.
        moved: How far the offset t may be from the true one.
    """
    error = remainder
    for n, coefficient in enumerate(coefficients):
        rounding = 11 * _U**2 * (n + 1) * (n + 2) + 3 * _U * max(0, n - exact + 1)
        error += abs(coefficient) * half**n * (rounding + n * moved / half)
    highs = list(map(float, coefficients))
    lows = [float(true - Decimal(high)) for true, high in zip(coefficients, highs, strict=True)]
    return [*highs, *lows[:exact], float(_MARGIN * error)]


def _auxiliary() -> Iterator[list[float]]:
    """Lay out the two asymptotic series, whose error is below the first term left out."""
    family, largest = pieces.AUXILIARY, 1 / Decimal(pieces.TRIGONOMETRIC_END) ** 2
    for first in (0, 1):
        *kept, left_out = (
            Decimal((-1) ** k * math.factorial(2 * k + first)) for k in range(family.terms + 1)
        )
        remainder = abs(left_out) * largest**family.terms
        yield record(kept, family.exact, largest, remainder, 4 * _ARGUMENT_ERROR * largest)


def _turns() -> Iterator[list[float]]:
    """Yield the fraction of ULP/2π in each binade: multiples of 2⁻⁵³ and 2⁻¹⁰⁶, and the rest."""
    bits = 1400
    # The last bits of mpmath's π could differ between its versions.
    per_radian = Fraction(1 << bits, 2 * (int(primitives.constants(bits + 64).pi) >> 64))
    for binade in range(pieces.FIRST_BINADE, 1024):
        rest = per_radian * Fraction(2) ** (binade - 52)
        parts = []
        for unit in (1, Fraction(1, 2**53), Fraction(1, 2**106)):
            parts.append(round(rest / unit) * unit)
            rest -= parts[-1]
        yield [*map(float, parts[1:]), float(rest)]


def anchor_record(anchor: complex | None) -> list[float]:
    if anchor is None:
        return [0.0] * anchors.RECORD_LENGTH
    e1 = split_value(of_complex(functions.E1), complex_argument(anchor), _VALUE_DIGITS)
    x, y = Decimal(anchor.real), Decimal(anchor.imag)
    (sin, cos), size = _sin_cos(y), (-x).exp() / (x * x + y * y)
    slope = size * (x * cos - y * sin), -size * (x * sin + y * cos)
    parts = (*(Decimal(part.text) for part in e1), *slope)
    return [each for part in parts for each in (float(part), float(part - Decimal(float(part))))]


@cache
def _sin_cos(x: Decimal) -> tuple[Decimal, Decimal]:
    sin, of_half = _digits(_SINE, [x, x / 2], RADIANS)
    return sin, 1 - 2 * of_half**2


def main() -> None:
    with decimal.localcontext(_ARITHMETIC):
        records = {pieces.AUXILIARY.start: list(_auxiliary()), pieces.TURNS_START: list(_turns())}
        for family, all_series in _families():
            records[family.start] = [row for each in all_series for row in _fitted(family, each)]
        at_anchors = list(map(anchor_record, anchors.all_anchors()))
    data = np.concatenate([np.ravel(records[start]) for start in sorted(records)])
    save_coefficients(pieces.PATH, data.astype("<f8"))
    save_coefficients(anchors.PATH, np.ravel(at_anchors).astype("<f8"))


if __name__ == "__main__":
    main()
