"""The fast steps as loops that numba compiles, and caches on disk."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from tabgen.engine import double_double, functions
from tabgen.engine.compiling import compile_cached, hash_of
from tabgen.engine.double_double import Array, Ball
from tabgen.engine.fast import anchors, complex_steps, pieces, steps
from tabgen.engine.fast.complex_steps import ComplexStep
from tabgen.engine.fast.steps import Step

# No multiplication is fused with an addition, as that would spoil the exact sums.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_INLINED = {"forceinline": True, **_OPTIONS}
_BLOCK = 256
_MODULES = double_double, pieces, steps, anchors, complex_steps
_SOURCE = hash_of(*_MODULES, functions)
_DOUBLES, _INTEGERS = (
    cast(Any, types.Array)(kind, 1, "C", readonly=True) for kind in (types.float64, types.int64)
)
_BALLS = cast(Any, types.UniTuple)(_DOUBLES, 3)
_SCALED = cast(Any, types.Tuple)((_BALLS, _INTEGERS))


_intrinsic = cast(Callable[[Callable[..., Any]], Any], intrinsic)


@_intrinsic
def _on_the_stack(context: Any) -> Any:
    """Give a pointer to room for the results of _BLOCK rows."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cast(Any, cgutils).alloca_once(
            builder, context.get_data_type(types.float64), 8 * _BLOCK
        )

    return cast(Any, types.CPointer)(types.float64)(), generate


@_intrinsic
def _fused(context: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return types.float64(types.float64, types.float64, types.float64), generate


@_intrinsic
def _unrolled(context: Any, term: Any, start: Any, end: Any, state: Any, given: Any) -> Any:
    """Write out the calls of `count_down`, whose start and end must be constants."""
    if not isinstance(start, types.Literal) or not isinstance(end, types.Literal):
        return None
    counts = range(start.literal_value - 1, end.literal_value - 1, -1)
    of_term = term.get_call_type(context, (types.int64, state, given), {})

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        call, value = context.get_function(term, of_term), arguments[3]
        for k in counts:
            value = call(builder, (context.get_constant(types.int64, k), value, arguments[4]))
        return value

    return state(term, start, end, state, given), generate


# These are written for NumPy's arrays, and have another form for single doubles.
_FOR_SCALARS: dict[Callable[..., Any], Callable[..., Any]] = {
    double_double.product_error: lambda product, a, b: _fused(a[0], b[0], -product),
    double_double.choose: lambda condition, if_so, otherwise: if_so if condition else otherwise,
    double_double.count_down: lambda term, start, end, state, given: _unrolled(
        term, start, end, state, given
    ),
    pieces.entry: lambda data, records, place: data[np.uint64(records + place)],
}


def _register() -> None:
    for module in _MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if scalar := _FOR_SCALARS.get(function):
                if function.__module__ == module.__name__:
                    chooser = _returning(scalar)
                    cast(Any, overload)(
                        function, jit_options=_INLINED, strict=False, prefer_literal=True
                    )(chooser)
            elif function.__module__ == module.__name__:
                cast(Any, register_jitable)(**_INLINED)(function)


def _returning(scalar: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *types: scalar


_register()


def _compile(loop: Callable[..., Any], name: str, *signature: Any) -> Any:
    # With a cache file for each loop, processes that compile at once cannot mix them up.
    loop.__qualname__ = name
    return compile_cached(loop, signature, **_OPTIONS)


@cache
def step(scalar: Step) -> Step:
    source = _SOURCE

    def loop(x: Array, data: Array, in_wavelengths: bool, series: int) -> steps.Scaled:
        _ = source
        high, low, radius = np.empty(len(x)), np.empty(len(x)), np.empty(len(x))
        exponent = np.empty(len(x), np.int64)
        # The compiler vectorises the inner loop only if it knows that no store can change `data`.
        room = _on_the_stack()
        for first in range(0, len(x), _BLOCK):
            count = min(_BLOCK, len(x) - first)
            for i in range(count):
                ball, power = scalar(x[np.uint64(first + i)], data, in_wavelengths, series)
                room[i], room[i + _BLOCK], room[i + 2 * _BLOCK] = ball
                room[i + 3 * _BLOCK] = power
            for i in range(count):
                row = np.uint64(first + i)
                high[row], low[row], radius[row] = room[i], room[i + _BLOCK], room[i + 2 * _BLOCK]
                exponent[row] = room[i + 3 * _BLOCK]
        return (high, low, radius), exponent

    compiled: Step = _compile(loop, scalar.__name__, _DOUBLES, _DOUBLES, types.boolean, types.int64)
    return compiled


@cache
def complex_step(scalar: ComplexStep) -> ComplexStep:
    source = _SOURCE

    def loop(x: Array, y: Array, data: Array) -> tuple[steps.Scaled, steps.Scaled]:
        _ = source
        balls, exponents = np.empty((6, len(x))), np.empty((2, len(x)), np.int64)
        room = _on_the_stack()
        for first in range(0, len(x), _BLOCK):
            count = min(_BLOCK, len(x) - first)
            for i in range(count):
                row = np.uint64(first + i)
                (re, re_power), (im, im_power) = scalar(x[row], y[row], data)
                room[i], room[i + _BLOCK], room[i + 2 * _BLOCK] = re
                room[i + 3 * _BLOCK], room[i + 4 * _BLOCK], room[i + 5 * _BLOCK] = im
                room[i + 6 * _BLOCK], room[i + 7 * _BLOCK] = re_power, im_power
            for column in range(6):
                for i in range(count):
                    balls[column, np.uint64(first + i)] = room[i + column * _BLOCK]
            for column in range(2):
                for i in range(count):
                    exponents[column, np.uint64(first + i)] = room[i + (6 + column) * _BLOCK]
        real, imag = (balls[0], balls[1], balls[2]), (balls[3], balls[4], balls[5])
        return (real, exponents[0]), (imag, exponents[1])

    compiled: ComplexStep = _compile(loop, scalar.__name__, _DOUBLES, _DOUBLES, _DOUBLES)
    return compiled


@cache
def scaled_sum() -> Any:
    source, scalar = _SOURCE, complex_steps.scaled_sum

    def loop(a: steps.Scaled, b: steps.Scaled) -> steps.Scaled:
        _ = source
        (of_a, a_powers), (of_b, b_powers), count = a, b, len(a[1])
        high, low, radius = np.empty(count), np.empty(count), np.empty(count)
        exponent = np.empty(count, np.int64)
        for i in range(count):
            first = (of_a[0][i], of_a[1][i], of_a[2][i]), a_powers[i]
            second = (of_b[0][i], of_b[1][i], of_b[2][i]), b_powers[i]
            (high[i], low[i], radius[i]), exponent[i] = scalar(first, second)
        return (high, low, radius), exponent

    return _compile(loop, scalar.__name__, _SCALED, _SCALED)


@cache
def operation(scalar: Callable[[Ball, Ball], Ball]) -> Callable[[Ball, Ball], Ball]:
    source = _SOURCE

    def loop(a: Ball, b: Ball) -> Ball:
        _ = source
        count = len(a[0])
        high, low, radius = np.empty(count), np.empty(count), np.empty(count)
        for i in range(count):
            first, second = (a[0][i], a[1][i], a[2][i]), (b[0][i], b[1][i], b[2][i])
            high[i], low[i], radius[i] = scalar(first, second)
        return high, low, radius

    compiled: Callable[[Ball, Ball], Ball] = _compile(loop, scalar.__name__, _BALLS, _BALLS)
    return compiled


def _rounding_loop() -> Any:
    source, scalar = _SOURCE, double_double.nearest_double

    def loop(a: Ball, exponent: Array) -> Array:
        _ = source
        result = np.empty(len(exponent))
        for i in range(len(exponent)):
            result[i] = scalar((a[0][i], a[1][i], a[2][i]), exponent[i])
        return result

    return _compile(loop, scalar.__name__, _BALLS, _INTEGERS)


nearest_double = _rounding_loop()
