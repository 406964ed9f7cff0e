"""What runs the fast steps and the balls' arithmetic on arrays: NumPy, or numba."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

from tabgen._errors import InputError, MissingExtraError, quoted, require_extra
from tabgen.engine import double_double
from tabgen.engine.double_double import Array, Ball
from tabgen.engine.fast.steps import Step
from tabgen.engine.functions import Function

Operation = Callable[[Ball, Ball], Ball]
# About this many real values repay the second that numba takes to load.
_LARGE_JOB = 5_000_000
_COST_OF_A_FORMULA = 10


class Backend(NamedTuple):
    # Each turns a function of double_double.py or steps.py into one of whole arrays.
    step: Callable[[Step], Step]
    operation: Callable[[Operation], Operation]
    nearest_double: Callable[[Ball, Array], Array]
    # The work on this many arguments stays in the processor's cache.
    rows_at_once: int


NUMPY = Backend(lambda step: step, lambda operation: operation, double_double.nearest_double, 8192)


def find_backend(name: object) -> Backend:
    if name == "numpy":
        return NUMPY
    if name != "numba":
        raise InputError(f"unknown backend {quoted(name)}; choose numpy or numba")
    require_extra("numba", "fast")
    from tabgen.engine.fast import compiled

    return Backend(compiled.step, compiled.operation, compiled.nearest_double, 16384)


def backend_for(function: Function, values: int) -> Backend:
    """Choose numba for a large job, if it is installed."""
    if values * (_COST_OF_A_FORMULA if function.is_of_length else 1) >= _LARGE_JOB:
        with contextlib.suppress(MissingExtraError):
            return find_backend("numba")
    return NUMPY
