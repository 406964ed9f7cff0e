"""The fast steps, once they have passed their self-test in this process."""

import math
import struct
import sys
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.fast.backends import Backend
from tabgen.engine.fast.values import Enclosed, enclose_doubles, has_fast_steps
from tabgen.engine.functions import Function
from tabgen.engine.self_test import fault_found_by, stored_answer, warn_once

# In radians: a subnormal argument, the stand-ins at both ends, each zone of each function, a
# subnormal result of E1, and an overflow.
_SIZES = (3e-320, 1e-70, 1e-20, 0.3, 0.7, 2.9, 51.3, 100.3, 200.7, 730.1, 800.9, 1.1e15, 1e70)
# Near 0, about an anchor of a fine grid and of the coarse one, and far out: in each half of the
# plane, and on or beside each axis. One value overflows or underflows, and one part is subnormal.
_COMPLEX = (
    *(3e-320 + 1e-70j, 0.2 - 0.11j, -0.13 + 0j),
    *(0.7 + 0.31j, -51.3 + 20.1j, -2.9 + 1e-9j, 1e-310 - 6.3j),
    *(100.3 - 80.7j, -800.9 + 800.1j, 90.1 + 1e-300j, -1e-8 + 1.1e15j),
)
# NumPy and numba have other code for long arrays than for their last few rows.
_COPIES = 19


def trusted_enclosures(
    function: Function, x: NDArray[Any], unit: Unit, backend: Backend, is_quick: bool = False
) -> Iterator[Enclosed]:
    """Yield what `enclose_doubles` does, or nothing if the steps fail their self-test."""
    if passes_self_test(function, unit, backend, is_quick):
        yield from enclose_doubles(function, x, unit, backend, is_quick)


def passes_self_test(
    function: Function, unit: Unit, backend: Backend, is_quick: bool = False
) -> bool:
    """Say whether a function's steps may be used, and warn if they may not."""
    fault = has_fast_steps(function) and _fault_of(function, unit, backend, is_quick)
    if fault:
        warn_once(fault)
    return not fault


def self_test_arguments(function: Function, unit: Unit) -> list[Any]:
    if function.takes_complex:
        return list(_COMPLEX)
    sizes = [size if unit == RADIANS else size / math.tau for size in _SIZES]
    return sizes + [-size for size in sizes if function.takes_negative]


def as_key(point: float | complex) -> str:
    return repr(point) if isinstance(point, complex) else point.hex()


@cache
def _fault_of(
    function: Function, unit: Unit, backend: Backend, is_quick: bool = False
) -> str | None:
    return fault_found_by(
        lambda: _reproduces_answers(function, unit, backend, is_quick),
        f"the fast path to {function.name}",
        passed_on=FileError,
    )


def _reproduces_answers(function: Function, unit: Unit, backend: Backend, is_quick: bool) -> bool:
    arguments = self_test_arguments(function, unit)
    x = np.array(arguments * _COPIES)
    places = np.array([*range(len(arguments))] * _COPIES)
    # The copies of an argument give one entry, unless something is wrong.
    found: set[tuple[int, bytes]] = set()
    with np.errstate(all="ignore"):
        for rows, parts in enclose_doubles(function, x, unit, backend, is_quick):
            for part, (ball, exponent) in enumerate(parts):
                columns = (places[rows], *ball, exponent, backend.nearest_double(ball, exponent))
                table = np.column_stack(np.broadcast_arrays(*columns))
                found.update((part, row.tobytes()) for row in table)

    for part, row in found:
        place, *result = struct.unpack("6d", row)
        answer = stored_answer(function, unit, as_key(arguments[int(place)]))[part]
        if not _agrees(answer, is_quick, *result):
            return False
    return len(found) == len(arguments) * len(function.parts)


def _agrees(
    answer: str,
    is_quick: bool,
    high: float,
    low: float,
    radius: float,
    exponent: float,
    rounded: float,
) -> bool:
    """Say whether a ball contains the answer and was rounded to its double. This uses no NumPy."""
    if radius > abs(high):
        # The ball holds 0, as that of Ci does at a huge multiple of 2π.
        return math.isnan(rounded)
    if is_quick and math.isnan(rounded):
        # A quick step may leave the rounding to the full one.
        rounded = float(answer)
    if rounded.hex() != float(answer).hex():
        return False
    # Outside the normal doubles the ball may be that of a stand-in.
    if not sys.float_info.min <= abs(rounded) < math.inf:
        return True
    true = Fraction(answer) / Fraction(2) ** int(exponent)
    return abs(true - Fraction(high) - Fraction(low)) <= 2 * radius
