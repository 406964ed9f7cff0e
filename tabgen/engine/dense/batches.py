"""The way in Python's integers, a batch of rows at a time, for functions that have a formula.

This is the quickest way for hundreds of digits, for huge arguments, and for a few dozen rows.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from tabgen.engine.adaptive import steepest_power
from tabgen.engine.arguments import Unit
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.anchored_terms import AnchoredTerms
from tabgen.engine.dense.anchors import ANCHORS_PER_UNIT
from tabgen.engine.dense.bulk_rounding import Estimates, integer_type, round_quotients, trusted_bits
from tabgen.engine.dense.cell_arrays import Decided, as_arrays
from tabgen.engine.dense.points import Points
from tabgen.engine.functions import Function

# For the radius that the formulas build up, and for values well below 1.
_MARGIN_BITS = 32
# Precisions are multiples of this, so that batches share their anchors.
_BITS_STEP = 32
# Sizes from 2**-2 to 2**8 need no bits beyond the margin.
_PLAIN_POWERS = (-2, 8)
# Fewer points than this are quicker without anchors.
_FEWEST_POINTS = 6
_FEWEST_TO_AN_ANCHOR = 3


def decide(functions: Sequence[Function], points: Points, digits: int) -> Iterator[Decided]:
    """Yield batches of rows with the cells that they decide."""
    fractions = points.fractions()
    for bits, rows in _rows_by_precision(functions, fractions, digits).items():
        group = [fractions[row] for row in rows]
        if _repay_their_anchors(group, points.unit):
            estimates = estimate(functions, group, points.unit, bits, digits)
            rounded = round_quotients(functions, estimates, 1 << bits, digits)
            yield np.array(rows), [as_arrays(cells, digits) for cells in rounded]


def estimate(
    functions: Sequence[Function], points: Sequence[Fraction], unit: Unit, bits: int, digits: int
) -> list[Estimates]:
    """Estimate each pole-free part, and cos²L if it is needed, on the scale 2**bits."""
    terms = AnchoredTerms(points, unit, bits)
    parts = [part for function in functions for part in parts_of(function.pole_free(terms))]
    if any(function.has_poles for function in functions):
        parts.append(terms.c * terms.c)
    integer = integer_type(digits)
    return [Estimates(list(map(integer, part.middles)), integer(part.radius)) for part in parts]


def _repay_their_anchors(points: Sequence[Fraction], unit: Unit) -> bool:
    per_unit = ANCHORS_PER_UNIT[unit]
    indices = {x.numerator * per_unit // x.denominator for x in points}
    # Far out, an anchor needs more bits than a point on its own does.
    each = _FEWEST_TO_AN_ANCHOR + max(map(abs, indices)).bit_length() // _BITS_STEP
    return len(points) >= max(_FEWEST_POINTS, each * len(indices))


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
            groups[math.ceil((least + extra) / _BITS_STEP) * _BITS_STEP].append(row)
    return groups
