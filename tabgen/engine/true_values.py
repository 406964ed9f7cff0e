"""True values in bulk and at infinity, with one interface for our functions and for references.

Each question has the engine's answer first, and then that of a user's reference.
"""

import math
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen.engine import primitives
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.external import External, Lack, LackError
from tabgen.engine.fast.backends import NUMPY, Backend
from tabgen.engine.fast.nearest import nearest_array
from tabgen.engine.fast.trusted import trusted_enclosures
from tabgen.engine.fast.values import Enclosed
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Held, to_double

Flags = NDArray[np.bool_]
Lacks = NDArray[np.uint8]
_DOUBLE_WITH_SPARE_BITS = 70


def is_in_domain(function: Function, x: NDArray[Any]) -> Flags:
    """Flag the doubles, or `Held` numbers, within the declared domain. NaN is not within it."""
    low, high = function.domain
    with np.errstate(over="ignore", invalid="ignore"):
        # The modulus of finite parts may overflow.
        sizes = np.minimum(np.abs(x), sys.float_info.max) if x.dtype == complex else x
        # Doubles are compared with doubles. An end that was rounded outwards is excluded.
        least, greatest = (low, high) if x.dtype == object else (to_double(low), to_double(high))
        is_above = sizes >= least if least >= low else sizes > least
        is_below = sizes <= greatest if greatest <= high else sizes < greatest
    return np.asarray(is_above & is_below, bool)


@singledispatch
def values_at(
    function: Function, x: NDArray[Any], unit: Unit = RADIANS, backend: Backend = NUMPY
) -> NDArray[Any]:
    """Give the values as real or complex doubles, with NaN where there is none."""
    return nearest_array(function, x, unit, backend)


@values_at.register
def _values_of_a_reference(
    function: External, x: NDArray[Any], unit: Unit = RADIANS, backend: Backend = NUMPY
) -> NDArray[Any]:
    rows = np.flatnonzero(is_in_domain(function, x) & np.isfinite(x))
    needs_value = np.zeros(len(rows), bool)
    found = function.evaluator.at_doubles(x[rows], _DOUBLE_WITH_SPARE_BITS, needs_value)
    with np.errstate(all="ignore"):
        parts = np.ldexp(found.high, found.exponent.astype(np.int32))
    values = np.full((len(x), len(parts)), math.nan)
    values[rows] = np.where(found.lacks == Lack.NONE, parts, math.nan).T
    return (values.view(np.complex128) if function.is_complex else values)[:, 0]


@singledispatch
def enclosures_at(
    function: Function, x: NDArray[Any], unit: Unit, bits: int, needs_value: Flags, backend: Backend
) -> tuple[Iterator[Enclosed], Lacks]:
    """Give groups of rows with their values as double-doubles, and the rows known to lack one.

    Any other row is left to the exact path. `needs_value` is as in `Evaluator.at_doubles`.
    """
    return trusted_enclosures(function, x, unit, backend), np.zeros(len(x), np.uint8)


@enclosures_at.register
def _enclosures_of_a_reference(
    function: External, x: NDArray[Any], unit: Unit, bits: int, needs_value: Flags, backend: Backend
) -> tuple[Iterator[Enclosed], Lacks]:
    rows, lacks = np.flatnonzero(np.isfinite(x)), np.zeros(len(x), np.uint8)
    lacks[rows], *columns = function.evaluator.at_doubles(x[rows], bits, needs_value[rows])
    has_value = lacks[rows] == Lack.NONE
    parts = zip(*(column[:, has_value] for column in columns), strict=True)
    values = [((high, low, radius), exponent) for high, low, radius, exponent in parts]
    return iter([(rows[has_value], values)]), lacks


@singledispatch
def limit_at(function: Function, infinity: float, bits: int) -> list[Held]:
    """Give each part of the value at +∞ or −∞, or raise `LackError`."""
    limits = function.limit_over_pi if infinity > 0 else function.negative_limit_over_pi
    if limits is None:
        raise LackError(Lack.NO_VALUE)
    pi = Fraction(int(primitives.constants(2 * bits).pi), 1 << 2 * bits)
    return [each if isinstance(each, float) else each * pi for each in limits]


@limit_at.register
def _limit_of_a_reference(function: External, infinity: float, bits: int) -> list[Held]:
    limit = function.evaluator.at_infinity(1 if infinity > 0 else -1, bits)
    if isinstance(limit, Lack):
        raise LackError(limit)
    return [limit]
