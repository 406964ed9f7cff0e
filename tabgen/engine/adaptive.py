"""Raise the precision until an enclosure of the true value settles what is asked of it."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from tabgen._common.errors import PrecisionError
from tabgen.engine import primitives
from tabgen.engine.arguments import Argument
from tabgen.engine.complex_balls import parts_of
from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.terms import PointTerms

MAX_BITS = 1 << 16
_SPARE_BITS = 40

Result = TypeVar("Result")


def steepest_power(functions: Sequence[Function]) -> int:
    """Give the highest power of L with which a part of these functions begins."""
    return max(max(function.leading_powers or (0,)) for function in functions)


def cancelled_bits(functions: Sequence[Function], argument: Argument) -> int:
    """Guess how many bits below 1 the smallest part lies because L is small."""
    if not argument.value:
        return 0
    return math.ceil(steepest_power(functions) * max(0.0, -argument.log2_radians))


def settle_at(
    functions: Sequence[Function],
    argument: Argument,
    wanted_bits: int,
    settle: Callable[[Interval], Result | None],
) -> list[list[Result] | None]:
    """Raise the precision until `settle` decides each part. An infinite function gets None.

    `settle` returns None for an interval that is too wide, and is then given a narrower one.
    """
    results: list[list[Result] | None] = [None] * len(functions)
    pending = [i for i, function in enumerate(functions) if not function.is_infinite_at(argument)]
    bits = min(MAX_BITS, wanted_bits + _SPARE_BITS + cancelled_bits(functions, argument))

    while pending:
        enclosures = enclose([functions[i] for i in pending], argument, bits)
        for index, intervals in zip(pending, enclosures, strict=True):
            parts = [part for part in map(settle, intervals) if part is not None]
            if len(parts) == len(functions[index].parts):
                results[index] = parts
        pending = [i for i in pending if results[i] is None]
        if pending and bits >= MAX_BITS:
            raise PrecisionError(
                f"the rounding of {functions[pending[0]].name} is still undecided "
                f"at the limit of {MAX_BITS} bits"
            )
        bits = min(2 * bits, MAX_BITS)
    return results


def enclose(functions: Sequence[Function], argument: Argument, bits: int) -> list[list[Interval]]:
    """Enclose each part in an interval. A function gets none while its cos L may still be zero."""
    # The functions that have a formula share its terms.
    terms = PointTerms(argument, bits)
    return [_enclosed(function, argument, bits, terms) for function in functions]


def _enclosed(
    function: Function, argument: Argument, bits: int, terms: PointTerms
) -> list[Interval]:
    if argument.is_zero and function.at_zero_over_pi is not None:
        top, bottom = function.at_zero_over_pi.as_integer_ratio()
        pi = int(primitives.constants(bits).pi)
        ends = sorted(top * (pi + sign * primitives.RADIUS) for sign in (-1, 1))
        return [Interval(ends[0], ends[1], bottom << bits)] * len(function.parts)
    if argument.is_zero and function.at_zero is not None:
        top, bottom = function.at_zero.as_integer_ratio()
        return [Interval(top, top, bottom)] * len(function.parts)
    if function.enclosure:
        return function.enclosure(argument, bits)
    try:
        parts = parts_of(function.evaluate(terms))
    except ZeroDivisionError:
        return []
    balls = ((int(part.middles[0]), int(part.radius)) for part in parts)
    return [Interval(middle - radius, middle + radius, 1 << bits) for middle, radius in balls]
