"""The numba backend: the same coefficients and formulas, compiled and cached on disk."""

import hashlib
import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from tabgen._errors import InputError
from tabgen.engine import formulas
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Function
from tabgen.lookup import _ends
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._arrays import Doubles, Results
from tabgen.lookup._ends import far_terms, short_parts
from tabgen.lookup._scheme import (
    FIRST_PANEL,
    LARGEST,
    NAN,
    PANEL_TERMS,
    POLE_SHIFT,
    RADIANS,
    WAVELENGTHS,
)

_REFUSAL = f"the argument is negative, infinite or past the limit of {LARGEST:g}"
# Fusing a multiplication with an addition only removes a rounding.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
Plain = TypeVar("Plain", bound=Callable[..., Any])


def _jitable(function: Plain) -> Plain:
    """Let compiled code call this function."""
    cast(Any, register_jitable)(**_OPTIONS)(function)
    return function


for _shared in (
    formulas.g0_times_cos2,
    formulas.g1_times_cos2,
    formulas.g2_times_cos2,
    formulas.q_times_cos2,
    formulas.linear_field,
    formulas.quadratic_field,
    _ends.short_parts,
    _ends.sin_cos_of_turns,
    _ends.far_m,
    _ends.far_terms,
):
    _jitable(_shared)


@_jitable
def _outside_panels(x: float, index: int, powers: Any, series: Any, scale: scheme.Scale) -> complex:
    """`index` counts M, G0, G1, G2, Q from 0."""
    if 0 <= x <= scale.short_end:
        real, imag = short_parts(series, powers, x)
        return complex(real, imag)
    if math.isnan(x):
        return NAN
    if not 0 <= x <= LARGEST:
        raise InputError(_REFUSAL)
    terms = far_terms(x, scale.in_wavelengths)
    if index == 0:
        return complex(terms.b)
    if terms.c == 0:
        return NAN
    if index == 1:
        pole_free = formulas.g0_times_cos2(terms)
    elif index == 2:
        pole_free = formulas.g1_times_cos2(terms)
    elif index == 3:
        pole_free = formulas.g2_times_cos2(terms)
    else:
        pole_free = formulas.q_times_cos2(terms)
    return complex(pole_free / terms.c / terms.c)


@_jitable
def _locate(x: float, poles: Any, scale: scheme.Scale) -> tuple[Any, float, float]:
    """Where the panel's coefficients start, the radians from its centre, and w to the pole."""
    k = np.rint(x * scale.panels_per_unit)
    r = ((x - k * scale.width_high) - k * scale.width_low) * scale.radians_per_unit
    # Unsigned indices spare the check for negative ones.
    pole = np.uint32(np.int32(k) >> POLE_SHIFT)
    start = np.uint32((np.int32(k) - FIRST_PANEL) * 2 * PANEL_TERMS)
    return start, r, (x - poles[0, pole]) - poles[1, pole]


@_jitable
def _inverse_square(w: float, scale: scheme.Scale) -> float:
    return scale.pole_weight / (w * w) if w else math.nan


@_jitable
def _polynomial(panels: Any, start: Any, r: float, factor: float) -> complex:
    real = panels[start + np.uint64(2 * PANEL_TERMS - 2)]
    imag = panels[start + np.uint64(2 * PANEL_TERMS - 1)]
    for power in range(PANEL_TERMS - 2, -1, -1):
        real = real * r + panels[start + np.uint64(2 * power)]
        imag = imag * r + panels[start + np.uint64(2 * power + 1)]
    return complex(real * factor, imag * factor)


def compile_cached(function: Callable[..., Any]) -> Any:
    """numba keys its cache on the function's file and on its closure."""
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No directory is writable for the cache.
        return numba.njit(nogil=True, **_OPTIONS)(function)


@cache
def _shared_source() -> str:
    """A hash of the other files compiled in, so that a change to them outdates the cache."""
    files = (Path(module.__file__ or "") for module in (formulas, _ends, scheme))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _data(function: Function, scale: scheme.Scale) -> tuple[int, Any, Doubles, Any]:
    panels = scheme.panel_coefficients(function).view(np.float64).ravel()
    series = scheme.short_coefficients(function, scale)
    return ANTENNA_FUNCTIONS.index(function), function.leading_powers, panels, series


def scalar_kernel(function: Function) -> Any:
    """A compiled function of L or `l_over_lambda`, with its coefficients built in."""
    index, powers, panels, series = _data(function, RADIANS)
    wavelength_series = scheme.short_coefficients(function, WAVELENGTHS)
    poles, wavelength_poles = scheme.poles(RADIANS), scheme.poles(WAVELENGTHS)
    source = _shared_source()

    def scalar(L: Any = None, l_over_lambda: Any = None) -> Any:
        _ = source
        if L is not None:
            if l_over_lambda is None:
                return _scalar(np.float64(L), index, powers, panels, series, poles, RADIANS)
        elif l_over_lambda is not None:
            x = np.float64(l_over_lambda)
            return _scalar(
                x, index, powers, panels, wavelength_series, wavelength_poles, WAVELENGTHS
            )
        raise InputError("give exactly one of L in radians and l_over_lambda")

    scalar.__name__ = scalar.__qualname__ = function.name.lower()
    return compile_cached(scalar)


@_jitable
def _scalar(
    x: Any, index: int, powers: Any, panels: Any, series: Any, poles: Any, scale: scheme.Scale
) -> complex:
    if not scale.short_end < x <= scale.panels_end:
        return _outside_panels(x, index, powers, series, scale)
    start, r, w = _locate(x, poles, scale)
    return _polynomial(panels, start, r, _inverse_square(w, scale) if index else 1.0)


@cache
def _array_kernels() -> tuple[Any, Any]:
    """What the functions share is done once, in loops simple enough to be vectorised."""
    source = _shared_source()

    def prepare(x: Doubles, poles: Any, scale: scheme.Scale) -> Any:
        _ = source
        starts, offsets, weights = np.empty(len(x), np.uint32), np.empty(len(x)), np.empty(len(x))
        outside, count = np.empty(len(x), np.uint32), 0
        for i in range(len(x)):
            inside = x[i] if x[i] > scale.short_end else scale.short_end
            inside = inside if inside < scale.panels_end else scale.panels_end
            starts[i], offsets[i], weights[i] = _locate(inside, poles, scale)
        for i in range(len(x)):
            weights[i] = _inverse_square(weights[i], scale)
        for i in range(len(x)):
            if not scale.short_end < x[i] <= scale.panels_end:
                outside[count] = i
                count += 1
        return starts, offsets, weights, outside[:count]

    def fill_one(x: Doubles, prepared: Any, data: Any, scale: scheme.Scale, result: Any) -> None:
        _ = source
        starts, offsets, weights, outside = prepared
        index, powers, panels, series = data
        for i in range(len(x)):
            result[i] = _polynomial(panels, starts[i], offsets[i], weights[i] if index else 1.0)
        for i in outside:
            result[i] = _outside_panels(x[i], index, powers, series, scale)

    return compile_cached(prepare), compile_cached(fill_one)


def fill(functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results) -> None:
    prepare, fill_one = _array_kernels()
    # numba would compile again for a writable array.
    x = x.view()
    x.flags.writeable = False
    prepared = prepare(x, scheme.poles(scale), scale)
    for function, result in zip(functions, results, strict=True):
        fill_one(x, prepared, _data(function, scale), scale, result)
