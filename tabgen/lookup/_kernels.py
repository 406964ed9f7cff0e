"""The same coefficients and formulas, compiled by numba and cached on disk.

The ufuncs are built on the scalar function. The backend has loops of its own, which the compiler
vectorises and which share work between functions: they are up to seven times as fast.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from tabgen._common.arrays import Doubles
from tabgen.engine import compiling, doubles, formulas
from tabgen.engine.arguments import one_unit
from tabgen.engine.formulas import known_terms
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Function
from tabgen.lookup import _docstrings, _ends
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._ends import LARGEST_REDUCED, far_primitives, far_terms, reduced_sin_cos
from tabgen.lookup._scheme import (
    FIRST_TILE,
    LARGEST,
    NAN,
    POLE_SHIFT,
    RADIANS,
    SHORT_TERMS,
    TILE_TERMS,
    WAVELENGTHS,
)
from tabgen.lookup._zones import Results, ZoneFillers, pieces

# Fusing a multiplication with an addition only removes a rounding.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
# The terms of this many far arguments stay in the processor's cache.
_FAR_PIECE = 2048
_HIGHEST_POWER = max(max(function.leading_powers or ()) for function in ANTENNA_FUNCTIONS)
Plain = TypeVar("Plain", bound=Callable[..., Any])


def _jitable(function: Plain) -> Plain:
    """Let compiled code call this function. It is inlined, so that loops over it are vectorised."""
    cast(Any, register_jitable)(forceinline=True, **_OPTIONS)(function)
    return function


for _shared in (
    *(function.pole_free for function in ANTENNA_FUNCTIONS),
    formulas.g0_times_cos2,
    formulas.known_terms,
    formulas.linear_field,
    formulas.quadratic_field,
    doubles.horner,
    doubles.sin_cos_of_turns,
    _ends.reduced_sin_cos,
    _ends.far_m,
    _ends.far_primitives,
    _ends.far_terms,
):
    _jitable(cast(Any, _shared))
cast(Any, overload)(_ends.joined)(lambda real, imag: lambda real, imag: complex(real, imag))


@_jitable
def _locate(x: float, poles: Any, scale: scheme.Scale) -> tuple[Any, float, float]:
    """Give where the tile's coefficients start, the radians from its centre, and w to the pole."""
    k = np.rint(x * scale.tiles_per_unit)
    r = ((x - k * scale.width_high) - k * scale.width_low) * scale.radians_per_unit
    # Unsigned indices spare the check for negative ones.
    pole = np.uint32(np.int32(k) >> POLE_SHIFT)
    start = np.uint32((np.int32(k) - FIRST_TILE) * 2 * TILE_TERMS)
    return start, r, (x - poles[0, pole]) - poles[1, pole]


@_jitable
def _over_square(numerator: float, w: float) -> float:
    return numerator / (w * w) if w else math.nan


@_jitable
def _polynomial(tiles: Any, start: Any, r: float, factor: float) -> complex:
    real = tiles[start + np.uint64(2 * TILE_TERMS - 2)]
    imag = tiles[start + np.uint64(2 * TILE_TERMS - 1)]
    for power in range(TILE_TERMS - 2, -1, -1):
        real = real * r + tiles[start + np.uint64(2 * power)]
        imag = imag * r + tiles[start + np.uint64(2 * power + 1)]
    return complex(real * factor, imag * factor)


@_jitable
def _short(series: Any, powers: Any, x: float) -> complex:
    square, real, imag = x * x, series[0].real, series[0].imag
    for index in range(1, SHORT_TERMS):
        real = real * square + series[index].real
        imag = imag * square + series[index].imag
    # As in `times_power`, but a loop of fixed length can be vectorised.
    for count in range(_HIGHEST_POWER):
        real *= x if count < powers[0] else 1.0
        imag *= x if count < powers[1] else 1.0
    return complex(real, imag)


@_jitable
def _with_poles(pole_free: complex, c: float, has_poles: bool) -> complex:
    weight = _over_square(1.0, c) if has_poles else 1.0
    return complex(pole_free.real * weight, pole_free.imag * weight)


def _one_argument(L: Any, l_over_lambda: Any) -> tuple[Any, bool]:
    """Give the argument that is not None, and say whether it is in wavelengths."""
    return one_unit(L, l_over_lambda)[0], L is None


@cast(Any, overload)(_one_argument, jit_options={"forceinline": True})
def _one_argument_by_type(L, l_over_lambda):  # type: ignore[no-untyped-def]
    """Choose while compiling, so that a wrong call is refused before any loop runs."""
    given = (
        None if isinstance(x, types.NoneType | types.Omitted) else x for x in (L, l_over_lambda)
    )
    if _one_argument(*given)[1]:
        return lambda L, l_over_lambda: (l_over_lambda, True)
    return lambda L, l_over_lambda: (L, False)


def compile_cached(function: Callable[..., Any]) -> Any:
    return compiling.compile_cached(function, **_OPTIONS)


@cache
def _shared_source() -> str:
    return compiling.hash_of(formulas, doubles, _ends, scheme)


def _flat_tiles(function: Function) -> Doubles:
    return scheme.tile_coefficients(function).view(np.float64).ravel()


def scalar_kernel(function: Function) -> Any:
    """Compile a function of L or `l_over_lambda`."""
    return compile_cached(_scalar(function))


def ufunc(function: Function, in_wavelengths: bool, name: str) -> np.ufunc:
    """Compile a ufunc around the scalar function."""
    scalar = _jitable(_scalar(function))

    def element(x: float) -> Any:
        return scalar(None, x) if in_wavelengths else scalar(x, None)

    element.__name__, element.__qualname__ = name, f"ufunc_{name}"
    element.__doc__ = _docstrings.of_ufunc(function, name, in_wavelengths)
    signature = types.complex128(types.float64)
    return compiling.compile_ufunc(element, signature, fastmath=_OPTIONS["fastmath"])


def _scalar(function: Function) -> Callable[..., Any]:
    """Make the function that numba compiles, with its coefficients built in."""
    tiles, powers = _flat_tiles(function), function.leading_powers
    pole_free, has_poles, source = function.pole_free, function.has_poles, _shared_source()
    series, wavelength_series = (
        scheme.short_coefficients(function, s) for s in (RADIANS, WAVELENGTHS)
    )
    poles, wavelength_poles = scheme.poles(RADIANS), scheme.poles(WAVELENGTHS)

    def scalar(L: Any = None, l_over_lambda: Any = None) -> Any:
        _ = source
        given, in_wavelengths = _one_argument(L, l_over_lambda)
        x = np.float64(given)
        if in_wavelengths:
            scale, its_series, its_poles = WAVELENGTHS, wavelength_series, wavelength_poles
        else:
            scale, its_series, its_poles = RADIANS, series, poles

        if scale.short_end < x <= scale.tiles_end:
            start, r, w = _locate(x, its_poles, scale)
            weight = _over_square(scale.pole_weight, w) if has_poles else 1.0
            return _polynomial(tiles, start, r, weight)
        if 0 <= x <= scale.short_end:
            return _short(its_series, powers, x)
        # No error is raised, as it could not leave a loop over `numba.prange`.
        if not 0 <= x <= LARGEST:
            return NAN

        radians, s, c, log = far_primitives(x, scale.in_wavelengths)
        terms: Any = far_terms(radians, s, c, log)
        return _with_poles(pole_free(terms), c, has_poles)

    scalar.__name__ = scalar.__qualname__ = function.name.lower()
    scalar.__doc__ = _docstrings.of_compiled(function)
    return scalar


class _SharedKernels(NamedTuple):
    locate: Any
    fill_tiles: Any
    find_terms: Any


class _OwnKernels(NamedTuple):
    fill_short: Any
    fill_far: Any


@cache
def _shared_kernels() -> _SharedKernels:
    """Compile the loops for what the functions share, which are simple enough to be vectorised."""
    source = _shared_source()

    def locate(x: Doubles, poles: Any, scale: scheme.Scale) -> Any:
        _ = source
        starts, offsets, weights = np.empty(len(x), np.uint32), np.empty(len(x)), np.empty(len(x))
        for i in range(len(x)):
            inside = x[i] if x[i] > scale.short_end else scale.short_end
            inside = inside if inside < scale.tiles_end else scale.tiles_end
            starts[i], offsets[i], weights[i] = _locate(inside, poles, scale)
        for i in range(len(x)):
            weights[i] = _over_square(scale.pole_weight, weights[i])
        return starts, offsets, weights

    def fill_tiles(located: Any, tiles: Doubles, has_poles: bool, result: Any) -> None:
        _ = source
        starts, offsets, weights = located
        for i in range(len(starts)):
            result[i] = _polynomial(tiles, starts[i], offsets[i], weights[i] if has_poles else 1.0)

    def find_terms(x: Doubles, scale: scheme.Scale) -> Any:
        _ = source
        L = x * scale.radians_per_unit
        s, c, log = np.empty(len(x)), np.empty(len(x)), np.log(L)
        for i in range(len(x)):
            s[i], c[i] = reduced_sin_cos(x[i], scale.in_wavelengths)
        if not scale.in_wavelengths:
            for i in range(len(x)):
                if L[i] > LARGEST_REDUCED:
                    s[i], c[i] = np.sin(L[i]), np.cos(L[i])

        a = np.empty(len(x), np.complex128)
        b, d = np.empty_like(a), np.empty_like(a)
        for i in range(len(x)):
            terms = far_terms(L[i], s[i], c[i], log[i])
            a[i], b[i], d[i] = terms.a, terms.b, terms.d
        return L, s, c, a, b, d

    return _SharedKernels(
        compile_cached(locate), compile_cached(fill_tiles), compile_cached(find_terms)
    )


@cache
def _own_kernels(function: Function) -> _OwnKernels:
    """Compile the loops that hold one function's powers and formula."""
    powers, pole_free, has_poles = function.leading_powers, function.pole_free, function.has_poles
    source, ln2 = _shared_source(), math.log(2)

    def fill_short(x: Doubles, series: Any, result: Any) -> None:
        _ = source
        # `result` might overlap `series`, so the compiler would load the coefficients again for
        # every point. A local copy cannot overlap it.
        own = series.copy()
        for i in range(len(x)):
            result[i] = _short(own, powers, x[i])

    def fill_far(found: Any, result: Any) -> None:
        _ = source
        L, s, c, a, b, d = found
        for i in range(len(L)):
            terms: Any = known_terms(L[i], s[i], c[i], a[i], b[i], d[i], ln2)
            result[i] = _with_poles(pole_free(terms), c[i], has_poles)

    return _OwnKernels(compile_cached(fill_short), compile_cached(fill_far))


def _read_only(x: Doubles) -> Doubles:
    """Give a read-only view, as numba would compile again for a writable array."""
    x = x.view()
    x.flags.writeable = False
    return x


def _fill_short(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    for function, result in zip(functions, results, strict=True):
        series = scheme.short_coefficients(function, scale)
        _own_kernels(function).fill_short(_read_only(x), series, result)


def _fill_tiles(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    locate, fill_tiles, _ = _shared_kernels()
    located = locate(_read_only(x), scheme.poles(scale), scale)
    for function, result in zip(functions, results, strict=True):
        fill_tiles(located, _flat_tiles(function), function.has_poles, result)


def _fill_far(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    for piece, targets in pieces(_read_only(x), results, _FAR_PIECE):
        found = _shared_kernels().find_terms(piece, scale)
        for function, target in zip(functions, targets, strict=True):
            _own_kernels(function).fill_far(found, target)


BACKEND = ZoneFillers(_fill_short, _fill_tiles, _fill_far)
