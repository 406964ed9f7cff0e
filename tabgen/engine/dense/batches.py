"""Correctly rounded cells in whole numbers, a batch at a time. They are those of `round_points`.

This is the quickest way for hundreds of digits, for huge arguments, and for a few dozen rows.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from tabgen.engine.adaptive import steepest_power
from tabgen.engine.arguments import Unit
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense.anchored_terms import AnchoredTerms
from tabgen.engine.dense.anchors import ANCHORS_PER_UNIT
from tabgen.engine.dense.bulk_rounding import Estimates, integer_type, round_quotients, trusted_bits
from tabgen.engine.functions import Function
from tabgen.engine.pointwise import Cells, round_points

# For the radius that the formulas build up, and for values well below 1.
_MARGIN_BITS = 32
# Precisions are multiples of this, so that batches share their anchors.
_BITS_STEP = 32
# Sizes from 2**-2 to 2**8 need no bits beyond the margin.
_PLAIN_POWERS = (-2, 8)
# Fewer points than this are quicker without anchors.
_FEWEST_POINTS = 6
_FEWEST_TO_AN_ANCHOR = 3


def round_batch(
    functions: Sequence[Function],
    points: Sequence[Fraction],
    unit: Unit,
    digits: int,
) -> list[Cells]:
    """Give a column for each part of each function; its cells are None where that is infinite."""
    count = len(points)
    columns = [Cells([None] * count, [None] * count) for each in functions for _ in each.parts]
    for bits, rows in _rows_by_precision(functions, points, digits).items():
        group = [points[row] for row in rows]
        if not _repay_their_anchors(group, unit):
            continue
        estimates = estimate(functions, group, unit, bits, digits)
        rounded = round_quotients(functions, estimates, 1 << bits, digits)
        if len(rows) == count:
            columns = rounded
        else:
            _scatter(rounded, rows, columns)
    _mend(functions, columns, points, unit, digits)
    return columns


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


def _mend(
    functions: Sequence[Function],
    columns: Sequence[Cells],
    points: Sequence[Fraction],
    unit: Unit,
    digits: int,
) -> None:
    """Decide the undecided cells point by point, and there only the functions that need it."""
    rest = iter(columns)
    columns_of = {function: [next(rest) for _ in function.parts] for function in functions}
    undecided: dict[int, dict[Function, None]] = defaultdict(dict)
    for function, parts in columns_of.items():
        for cells in (cells for part in parts for cells in part if None in cells):
            for row in (row for row, cell in enumerate(cells) if cell is None):
                undecided[row][function] = None
    for row, needed in undecided.items():
        exact = round_points(list(needed), [points[row]], unit, digits)
        _scatter(exact, [row], [part for function in needed for part in columns_of[function]])


def _repay_their_anchors(points: Sequence[Fraction], unit: Unit) -> bool:
    per_unit = ANCHORS_PER_UNIT[unit]
    indices = {x.numerator * per_unit // x.denominator for x in points}
    # Far out, an anchor needs more bits than a point on its own does.
    each = _FEWEST_TO_AN_ANCHOR + max(map(abs, indices)).bit_length() // _BITS_STEP
    return len(points) >= max(_FEWEST_POINTS, each * len(indices))


def _scatter(sources: Sequence[Cells], rows: Sequence[int], targets: Sequence[Cells]) -> None:
    for source, target in zip(sources, targets, strict=True):
        for row, text, double in zip(rows, *source, strict=True):
            target.texts[row], target.doubles[row] = text, double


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
