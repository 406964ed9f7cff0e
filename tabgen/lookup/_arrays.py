"""The NumPy backend. It works on pieces small enough to stay in the processor's cache."""

from collections.abc import Sequence
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.formulas import AllTerms
from tabgen.engine.functions import Function
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._ends import far_terms, short_parts

Doubles = NDArray[np.float64]
Results = Sequence[NDArray[np.complex128]]
_PIECE = 16384


@cache
def _by_power(function: Function) -> Results:
    """A contiguous table for each power, from the highest down."""
    return list(np.ascontiguousarray(scheme.panel_coefficients(function).T[::-1]))


def fill(functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results) -> None:
    """Write each function's values into its array. Every x is valid, or NaN."""
    short = np.flatnonzero(x <= scale.short_end)
    beyond = np.flatnonzero(~(x <= scale.panels_end))
    if len(short) + len(beyond) < len(x):
        scratch = _scratch(min(len(x), _PIECE))
        for start in range(0, len(x), _PIECE):
            piece = slice(start, start + _PIECE)
            pieces = [result[piece] for result in results]
            _fill_panels(functions, scale, x[piece], pieces, scratch)
    for start in range(0, len(short), _PIECE):
        where = short[start : start + _PIECE]
        for function, result in zip(functions, results, strict=True):
            series = scheme.short_coefficients(function, scale)
            parts = short_parts(series, function.leading_powers or (), x[where])
            result.real[where], result.imag[where] = parts
    for start in range(0, len(beyond), _PIECE):
        where = beyond[start : start + _PIECE]
        terms = far_terms(x[where], scale.in_wavelengths)
        for function, result in zip(functions, results, strict=True):
            result[where] = function.evaluate(cast(AllTerms, terms))
            if function.has_poles:
                result[where[terms.c == 0]] = scheme.NAN


def _scratch(size: int) -> NDArray[np.complex128]:
    """Four rows, each starting a cache line, so that no wide load or store straddles two."""
    padded = size + -size % 4
    memory = np.empty(8 * padded + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + 8 * padded].view(np.complex128).reshape(4, padded)


def _fill_panels(
    functions: Sequence[Function],
    scale: scheme.Scale,
    x: Doubles,
    results: Results,
    scratch: NDArray[np.complex128],
) -> None:
    """Arguments outside the panels get some finite value, which is overwritten."""
    total, term, r_twice, weight_twice = scratch[:, : len(x)]
    # A real factor stands in both parts, to multiply a complex array in one real operation.
    total_parts, term_parts, r_parts, weight_parts = scratch.view(np.float64)[:, : 2 * len(x)]
    x = np.fmin(x, scale.panels_end)
    k = np.rint(x * scale.panels_per_unit)
    r = x - k * scale.width_high
    if scale.in_wavelengths:
        r *= scale.radians_per_unit
    else:
        r -= k * scale.width_low
    r_twice.real = r_twice.imag = r
    panel = k.astype(np.intp)
    if any(function.has_poles for function in functions):
        nearest, remainder = scheme.poles(scale)
        pole = panel >> scheme.POLE_SHIFT
        w = x - nearest.take(pole, mode="clip")
        if scale.in_wavelengths:
            w[w == 0] = np.nan
        else:
            w -= remainder.take(pole, mode="clip")
        weight_twice.real = weight_twice.imag = scale.pole_weight / (w * w)
    panel -= scheme.FIRST_PANEL

    for function, result in zip(functions, results, strict=True):
        highest, *lower = _by_power(function)
        highest.take(panel, out=total, mode="clip")
        for table in lower:
            total_parts *= r_parts
            table.take(panel, out=term, mode="clip")
            total_parts += term_parts
        if function.has_poles:
            np.multiply(total_parts, weight_parts, out=result.view(np.float64))
        else:
            result[:] = total
