"""The fast path in limbs for a function with x·f′ = (a·eˣ + b·e⁻ˣ)/2, such as Ei.

Each function has its own series about each anchor, scaled by a power of ten. The anchors are at
most an eighth of their distance from 0 apart, so the series converge well beside a logarithm too.
"""

import decimal
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

import numpy as np

from tabgen.engine import primitives
from tabgen.engine.adaptive import enclose
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument
from tabgen.engine.dense.anchors import integral, weights_of
from tabgen.engine.dense.cell_arrays import CellArrays, Decided
from tabgen.engine.dense.limbs.arithmetic import BASE, Limbs
from tabgen.engine.dense.limbs.columns import MOST_LIMBS, pieces, usual_limbs
from tabgen.engine.dense.limbs.rounding import round_limbs
from tabgen.engine.dense.limbs.terms import bits_of, nearest_indices, summed
from tabgen.engine.dense.points import Points
from tabgen.engine.functions import Function
from tabgen.engine.rounding import decimal_context

# log2 of the widest spacing, which is at most a radian.
_WIDEST = {RADIANS: 0, L_OVER_LAMBDA: -3}
# In radians. Beyond these a value's exponent is too large for `round_limbs`, or rows are too rare.
_SMALLEST, _LARGEST = 1e-11, 560
# Fewer are quicker one by one.
_FEWEST_ROWS = 32


def round_exponentials(
    functions: Sequence[Function], points: Points, digits: int
) -> Iterator[Decided]:
    """Yield pieces of rows with the cells that limbs decide."""
    if (count := usual_limbs(digits)) > MOST_LIMBS:
        return
    sizes = np.abs(points.doubles())
    radians = sizes * (1 if points.unit == RADIANS else math.tau)
    powers = np.minimum(np.frexp(sizes)[1] - 4, _WIDEST[points.unit])
    is_taken = (radians > _SMALLEST) & (radians < _LARGEST)

    for power in np.unique(powers[is_taken]).tolist():
        rows, per_unit = np.flatnonzero(is_taken & (powers == power)), 1 << -power
        for piece in pieces(rows, nearest_indices(points.at(rows), per_unit), count, _FEWEST_ROWS):
            yield piece, _round(functions, points.at(piece), per_unit, digits, count)


def _round(
    functions: Sequence[Function], points: Points, per_unit: int, digits: int, count: int
) -> list[CellArrays]:
    sums, exponents = scaled_values(functions, points, per_unit, count)
    return [
        round_limbs(number, digits, powers_of_ten=powers)
        for number, powers in zip(sums, exponents, strict=True)
    ]


def scaled_values(
    functions: Sequence[Function], points: Points, per_unit: int, count: int
) -> tuple[list[Limbs], np.ndarray]:
    """Enclose each function over a power of ten, and give the exponents as [function, row]."""
    indices = nearest_indices(points, per_unit)
    offsets = Limbs.of_ratios(
        2 * (points.tops * per_unit - indices * points.bottoms), points.bottoms, count
    )
    spacing = Argument(Fraction(1, per_unit), points.unit)
    starts = np.flatnonzero(indices[1:] != indices[:-1]) + 1
    anchors, exponents = [], np.empty((len(functions), len(points)), np.intp)
    for first, last in pairwise([0, *starts.tolist(), len(points)]):
        coefficients, powers = _anchor(tuple(functions), spacing, int(indices[first]), count)
        anchors.append((coefficients, slice(first, last)))
        exponents[:, first:last] = np.array(powers)[:, None]

    # The coefficient of the n-th power is below 2 and below 2**(15 − 4n), but the first below 16.
    log2_sizes = [4.0, *(min(1.0, 15.0 - 4 * n) for n in range(1, _terms(count)))]
    return summed(anchors, len(functions), offsets, log2_sizes), exponents


def _terms(count: int) -> int:
    """Count the terms that leave out less than a unit."""
    return math.ceil(((count - 1) * math.log2(BASE) + 16) / 4)


@lru_cache(maxsize=256)
def _anchor(
    functions: tuple[Function, ...], spacing: Argument, index: int, count: int
) -> tuple[Limbs, list[int]]:
    """Give the coefficients, series after series, and the power of ten that scales each series."""
    bits, centre = bits_of(count), Argument(index * spacing.value, spacing.unit)
    weights = weights_of(spacing, _terms(count), bits)
    opposite = Argument(-centre.value, centre.unit)
    exps = [primitives.exp(primitives.radians(x, bits), bits) for x in (centre, opposite)]
    # Upper bounds on eˣ and e⁻ˣ.
    most_rising, most_falling = (
        Fraction(int(mantissa) + primitives.RADIUS, 1 << bits) * Fraction(10) ** power
        for mantissa, power in exps
    )

    numbers, exponents, radius = [], [], 8 * abs(index) + 6
    for function, [value] in zip(functions, enclose(functions, centre, bits + 16), strict=True):
        a, b = function.exponential_slope or (0, 0)
        low, high = value.ends()
        # Over 10**exponent, the slope for each spacing is at most 1, and the value at most 10.
        slope = (abs(a) * most_rising + abs(b) * most_falling) / (2 * abs(index))
        exponent = _exponent_above(max(slope, abs(low) / 10, abs(high) / 10))
        scale = Fraction(10) ** -exponent

        rising, falling = (
            factor * math.floor(int(mantissa) * scale * Fraction(10) ** power)
            for factor, (mantissa, power) in zip((a, b), exps, strict=True)
        )
        numerator = [
            (rising + (-1) ** n * falling) * weight >> bits + 1 for n, weight in enumerate(weights)
        ]
        series = integral(math.floor(low * scale * (1 << bits)), numerator, index)
        # The series are in units of the spacing, and the offsets in half of that.
        numbers += [coefficient >> n for n, coefficient in enumerate(series)]
        exponents.append(exponent)
        radius = max(radius, math.ceil((high - low) * scale * (1 << bits)) + 1)
    return Limbs.of_fixed(numbers, bits, count, radius), exponents


def _exponent_above(size: Fraction) -> int:
    """Give the least n for which 10**n is above the size. It is exact, as a bound rests on it."""
    leading_digit = decimal_context(1, decimal.ROUND_FLOOR).divide(*size.as_integer_ratio())
    return leading_digit.adjusted() + 1
