"""Grids as users give them: ranges, lists and decades, in exact numbers or multiples of π."""

import math
import numbers
from collections.abc import Iterable, Sequence, Sized
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice

from tabgen._common.errors import InputError, quoted
from tabgen._common.ranges import check_step, has_step, is_range, parse_all, split_list
from tabgen.engine import primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Argument, Unit, check_limits, to_argument
from tabgen.engine.rounding import decimal_context
from tabgen.tabulation.grid import MAX_TABLE_ROWS, Grid, Segment

MAX_LISTED_POINTS = 10**7
MAX_PER_DECADE = 100_000
# More than twice the bits of the longest argument, so π to these orders any two rightly.
_PI_BITS = 40_000


def make_grid(given: object, unit: Unit, per_decade: object = None) -> Grid:
    """Make the grid of a range or a comma list in a string, or of any other iterable of numbers."""
    if per_decade is not None:
        return _decades(given, unit, per_decade)
    if isinstance(given, str) and is_range(given):
        segment, unit = parse_range(given, unit)
        return Grid(unit, segments=(segment,))
    if isinstance(given, tuple) and len(given) == 3:
        raise InputError(
            "a tuple of three is ambiguous: give 'START:STOP:STEP' or a list of points"
        )

    given = split_list(given) if isinstance(given, str) else given
    if not isinstance(given, Iterable) or isinstance(given, bytes) or not getattr(given, "ndim", 1):
        raise InputError(f"{quoted(given)} is neither 'START:STOP:STEP' nor a list of points")
    listed = given if isinstance(given, Sized) else list(islice(given, MAX_LISTED_POINTS + 1))
    if not 1 <= len(listed) <= MAX_LISTED_POINTS:
        raise InputError(f"a list must have from 1 to {MAX_LISTED_POINTS:,} points")
    arguments = [to_argument(point, unit) for point in listed]
    return Grid(_common_unit(arguments, "a list"), points=tuple(x.value for x in arguments))


def parse_range(text: str, unit: Unit) -> tuple[Segment, Unit]:
    """Read START:STOP:STEP, with STOP included if a step lands on it."""
    form = "START:STOP:STEP such as 4:5:0.001"
    if not has_step(text):
        form += "; START:STOP goes with --per-decade"
    start, stop, step = parse_all(text, 3, partial(to_argument, unit=unit), form)

    unit = _common_unit([start, step], f"START and STEP of {quoted(text)}")
    return make_segment(start.value, _in_unit(stop, unit), step.value, text), unit


def make_segment(start: Fraction, stop: Fraction, step: Fraction, text: str) -> Segment:
    check_step(start, stop, step, text)
    if stop < start:
        raise InputError(f"the range {quoted(text)} is reversed: the order is START:STOP:STEP")
    segment = Segment(start, step, (stop - start) // step + 1)
    if segment.rows > MAX_TABLE_ROWS:
        raise InputError(f"the range {quoted(text)} is past the limit of {MAX_TABLE_ROWS:,} rows")
    # The points nearest zero are the smallest, and the last ones have the longest terms.
    crossing = -start // step
    for row in (1, crossing, crossing + 1, segment.rows - 2, segment.rows - 1):
        if 0 <= row < segment.rows:
            check_limits(start + row * step, f"row {row + 1} of {text}")
    return segment


def _common_unit(arguments: Sequence[Argument], what: str) -> Unit:
    units = {x.unit for x in arguments if x.value} or {arguments[0].unit}
    if len(units) > 1:
        raise InputError(f"{what} cannot mix multiples of π with other numbers than 0")
    return units.pop()


def _in_unit(bound: Argument, unit: Unit) -> Fraction:
    if bound.unit == unit or not bound.value:
        return bound.value
    tau = Fraction(2 * int(primitives.constants(_PI_BITS).pi), 1 << _PI_BITS)
    return bound.value / tau if unit == L_OVER_LAMBDA else bound.value * tau


def _decades(given: object, unit: Unit, count: object) -> Grid:
    """START times 10**(k/count) in as few digits as keep the steps even, and then STOP."""
    if not isinstance(count, numbers.Integral) or not 1 <= int(count) <= MAX_PER_DECADE:
        raise InputError(
            f"the points per decade are from 1 to {MAX_PER_DECADE:,}, not {quoted(count)}"
        )
    if not isinstance(given, str) or not is_range(given) or has_step(given):
        raise InputError(f"a grid per decade is START:STOP, such as 1e-6:1, not {quoted(given)}")
    ends = parse_all(given, 2, partial(to_argument, unit=unit), "START:STOP such as 1e-6:1")
    unit, (start, stop) = _common_unit(ends, quoted(given)), (x.value for x in ends)
    if not 0 < start <= stop:
        raise InputError(f"a grid per decade needs 0 < START ≤ STOP, not {quoted(given)}")

    count, ratio = int(count), stop / start
    steps = count * (math.log10(ratio.numerator) - math.log10(ratio.denominator))
    if steps >= MAX_LISTED_POINTS:
        raise InputError(f"{quoted(given)} is past the limit of {MAX_LISTED_POINTS:,} points")

    # Rounding then moves a point by at most a fortieth of a step.
    short, precise = decimal_context(2 + math.ceil(math.log10(count))), decimal_context(30)
    first = precise.divide(start.numerator, start.denominator)
    decade = [
        short.multiply(first, precise.power(Decimal(10), precise.divide(k, count)))
        for k in range(min(count, math.ceil(steps) + 1))
    ]
    # A point within half a step of STOP gives way to it.
    inner = (short.scaleb(decade[k % count], k // count) for k in range(1, round(steps)))
    points = tuple(dict.fromkeys([start, *map(Fraction, inner), stop]))
    return Grid(unit, points=points, per_decade=count)
