"""The fast path in Python's integers, which evaluates a formula on a batch of rows at a time."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from tabgen.engine.adaptive import steepest_power
from tabgen.engine.arguments import L_OVER_LAMBDA, Unit
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.anchored_terms import AnchoredTerms
from tabgen.engine.dense.anchors import BATCH_ANCHORS_PER_UNIT
from tabgen.engine.dense.bulk_rounding import Estimates, integer_type, round_quotients, trusted_bits
from tabgen.engine.dense.cell_arrays import Decided, as_arrays
from tabgen.engine.dense.points import Points
from tabgen.engine.dense.separate_terms import FarTerms, NearTerms, SeparateTerms, least_radians
from tabgen.engine.functions import Function
from tabgen.engine.terms import LazyTerms

# For the radius that the formulas build up, and for values well below 1.
_MARGIN_BITS = 32
# Precisions are multiples of this, so that batches share their anchors.
_BITS_STEP = 32
# Sizes from 2**-2 to 2**8 need no bits beyond the margin.
_PLAIN_POWERS = (-2, 8)
# Fewer points than this are quicker one by one.
_FEWEST_POINTS = 2
_FEWEST_TO_AN_ANCHOR = 4


def round_in_batches(
    functions: Sequence[Function], points: Points, digits: int
) -> Iterator[Decided]:
    """Yield batches of rows with the cells that they decide."""
    fractions = points.fractions()
    for bits, rows in _rows_by_precision(functions, fractions, digits).items():
        for its_rows, terms in _with_terms(rows, fractions, points.unit, bits):
            rounded = round_quotients(
                functions, estimate(functions, terms, digits), 1 << bits, digits
            )
            yield np.array(its_rows), [as_arrays(cells, digits) for cells in rounded]


def _with_terms(
    rows: list[int], points: Sequence[Fraction], unit: Unit, bits: int
) -> Iterator[tuple[list[int], LazyTerms]]:
    """Give the rows anchors where they repay them, and else terms of their own."""
    border = math.ceil(least_radians(bits) / (math.tau if unit == L_OVER_LAMBDA else 1))
    per_unit, at_anchor = BATCH_ANCHORS_PER_UNIT[unit], defaultdict(list)
    for row in rows:
        top, bottom = points[row].as_integer_ratio()
        at_anchor[(2 * top * per_unit + bottom) // (2 * bottom)].append(row)

    kinds: dict[Callable[..., LazyTerms], list[int]] = defaultdict(list)
    for index, its_rows in at_anchor.items():
        if index == 0:
            kinds[NearTerms] += its_rows
        # Far out, an anchor needs more bits than a point on its own does.
        elif len(its_rows) >= _FEWEST_TO_AN_ANCHOR + index.bit_length() // _BITS_STEP:
            kinds[AnchoredTerms] += its_rows
        else:
            kinds[FarTerms if index > border * per_unit else SeparateTerms] += its_rows
    for kind, its_rows in kinds.items():
        if len(its_rows) >= _FEWEST_POINTS:
            yield its_rows, kind([points[row] for row in its_rows], unit, bits)


def estimate(functions: Sequence[Function], terms: LazyTerms, digits: int) -> list[Estimates]:
    """Estimate each pole-free part, and cos²L if it is needed, on the scale of the terms."""
    parts = [part for function in functions for part in parts_of(function.pole_free(terms))]
    if any(function.has_poles for function in functions):
        parts.append(terms.c * terms.c)
    integer = integer_type(digits)
    return [Estimates(list(map(integer, part.middles)), integer(part.radius)) for part in parts]


def _rows_by_precision(
    functions: Sequence[Function], points: Sequence[Fraction], digits: int
) -> dict[int, list[int]]:
    """Group the rows by their bits: small arguments cancel, and large ones widen the radius."""
    least, power = trusted_bits(digits) + _MARGIN_BITS, steepest_power(functions)
    low, high = _PLAIN_POWERS
    groups = defaultdict(list)
    for row, x in enumerate(points):
        if x.numerator:
            size = x.numerator.bit_length() - x.denominator.bit_length()
            extra = 0
            if size < low:
                extra = power * (low - size)
            elif size > high:
                extra = 2 * (size - high)
            # Rows that need many more bits are put into fewer groups.
            step = max(_BITS_STEP, 1 << max(extra, 1).bit_length() - 1)
            groups[_rounded_up(least, _BITS_STEP) + _rounded_up(extra, step)].append(row)
    return groups


def _rounded_up(bits: int, step: int) -> int:
    return math.ceil(bits / step) * step
