"""What runs the fast steps and the balls' arithmetic on arrays: NumPy, or numba."""

import contextlib
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from tabgen._common.errors import InputError, MissingExtraError, quoted, require_extra
from tabgen.engine import double_double
from tabgen.engine.double_double import Array, Ball
from tabgen.engine.fast.complex_steps import ComplexStep, scaled_sum
from tabgen.engine.fast.steps import Scaled, Step
from tabgen.engine.functions import Function

Operation = Callable[[Ball, Ball], Ball]
# About this many real values repay the second that numba takes to load.
_LARGE_JOB = 5_000_000
_COST_OF_A_FORMULA = 10


class Backend(NamedTuple):
    # Each turns a function of double_double.py or a step into one of whole arrays.
    step: Callable[[Step], Step]
    operation: Callable[[Operation], Operation]
    complex_step: Callable[[ComplexStep], ComplexStep]
    scaled_sum: Callable[[Scaled, Scaled], Scaled]
    nearest_double: Callable[[Ball, Array], Array]
    # The work on this many arguments stays in the processor's cache.
    rows_at_once: int


def _compiled() -> ModuleType:
    """Import the loops only when one is run, so that a failure to compile fails the self-test."""
    return import_module("tabgen.engine.fast.compiled")


_NUMBA = Backend(
    lambda step: _compiled().step(step),
    lambda operation: _compiled().operation(operation),
    lambda step: _compiled().complex_step(step),
    lambda a, b: _compiled().scaled_sum()(a, b),
    lambda ball, exponent: _compiled().nearest_double(ball, exponent),
    16384,
)
NUMPY = Backend(
    lambda step: step,
    lambda operation: operation,
    lambda step: step,
    scaled_sum,
    double_double.nearest_double,
    8192,
)


def find_backend(name: object) -> Backend:
    if name == "numpy":
        return NUMPY
    if name != "numba":
        raise InputError(f"unknown backend {quoted(name)}; choose numpy or numba")
    # With NUMBA_DISABLE_JIT the loops would run in Python, which NumPy far outdoes.
    return NUMPY if require_extra("numba", "fast").config.DISABLE_JIT else _NUMBA


def backend_for(function: Function, values: int) -> Backend:
    """Choose numba for a large job, if it is installed."""
    if values * (_COST_OF_A_FORMULA if function.is_complex else 1) >= _LARGE_JOB:
        with contextlib.suppress(MissingExtraError):
            return find_backend("numba")
    return NUMPY
