"""The NumPy backend. It works on pieces small enough to stay in the processor's cache."""

from collections.abc import Sequence
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.engine.formulas import AllTerms
from tabgen.engine.functions import Function
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._ends import LARGEST_REDUCED, far_terms, reduced_sin_cos, times_power
from tabgen.lookup._zones import Results, ZoneFillers, pieces

_SHORT_PIECE, _TILE_PIECE, _FAR_PIECE = 16384, 16384, 4096


def _fill_short(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    """Sum the series. `np.einsum` is NumPy's own loop, so no value rests on the BLAS."""
    matrix = _short_matrix(tuple(functions), scale)
    higher, lower = matrix[:, : -scheme.SHORT_HORNER_STEPS], matrix[:, -scheme.SHORT_HORNER_STEPS :]
    leading = [power for function in functions for power in function.leading_powers or ()]
    # From the highest power of x² down, as the coefficients are.
    scratch = np.empty((higher.shape[1], min(len(x), _SHORT_PIECE)))
    scratch[-1] = 1
    for piece, targets in pieces(x, results, _SHORT_PIECE):
        powers = scratch[:, : len(piece)]
        square = np.maximum(piece * piece, scheme.LEAST_SQUARE, out=powers[-2])
        for row in range(len(powers) - 3, -1, -1):
            np.multiply(powers[row + 1], square, out=powers[row])
        totals = np.einsum("pk,kr->pr", higher, powers)
        for coefficients in lower.T:
            totals *= square
            totals += coefficients[:, None]

        parts = (part for target in targets for part in (target.real, target.imag))
        for total, power, part in zip(totals, leading, parts, strict=True):
            np.multiply(times_power(total, piece, power - 1), piece, out=part)


@cache
def _short_matrix(functions: tuple[Function, ...], scale: scheme.Scale) -> Doubles:
    """Give the coefficients as [part, power of x² from the highest down]."""
    series = [scheme.short_coefficients(function, scale) for function in functions]
    return np.array([part for each in series for part in (each.real, each.imag)])


def _fill_far(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    for piece, targets in pieces(x, results, _FAR_PIECE):
        L = piece * scale.radians_per_unit
        s, c = reduced_sin_cos(piece, scale.in_wavelengths)
        if not scale.in_wavelengths and (is_huge := L > LARGEST_REDUCED).any():
            s[is_huge], c[is_huge] = np.sin(L[is_huge]), np.cos(L[is_huge])
        terms = cast(AllTerms, far_terms(L, s, c, np.log(L)))
        weight = np.where(c == 0, np.nan, 1 / (c * c)).astype(np.complex128)
        for function, target in zip(functions, targets, strict=True):
            np.multiply(function.pole_free(terms), weight if function.has_poles else 1, out=target)


@cache
def _by_power(function: Function) -> Results:
    """Give a contiguous table for each power, from the highest down."""
    return list(np.ascontiguousarray(scheme.tile_coefficients(function).T[::-1]))


def _scratch(size: int) -> NDArray[np.complex128]:
    """Allocate four rows that each start a cache line, so that no wide load straddles two."""
    padded = size + -size % 4
    memory = np.empty(8 * padded + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + 8 * padded].view(np.complex128).reshape(4, padded)


def _fill_tiles(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    scratch = _scratch(min(len(x), _TILE_PIECE))
    for piece, targets in pieces(x, results, _TILE_PIECE):
        _fill_tiles_piece(functions, scale, piece, targets, scratch)


def _fill_tiles_piece(
    functions: Sequence[Function],
    scale: scheme.Scale,
    x: Doubles,
    results: Results,
    scratch: NDArray[np.complex128],
) -> None:
    total, term, r_twice, weight_twice = scratch[:, : len(x)]
    # A real factor stands in both parts, to multiply a complex array in one real operation.
    total_parts, term_parts, r_parts, weight_parts = scratch.view(np.float64)[:, : 2 * len(x)]

    x = np.fmin(x, scale.tiles_end)
    k = np.rint(x * scale.tiles_per_unit)
    r = x - k * scale.width_high
    if scale.in_wavelengths:
        r *= scale.radians_per_unit
    else:
        r -= k * scale.width_low
    r_twice.real = r_twice.imag = r
    tile = k.astype(np.intp)

    if any(function.has_poles for function in functions):
        nearest, remainder = scheme.poles(scale)
        pole = tile >> scheme.POLE_SHIFT
        w = x - nearest.take(pole, mode="clip")
        if scale.in_wavelengths:
            w[w == 0] = np.nan
        else:
            w -= remainder.take(pole, mode="clip")
        weight_twice.real = weight_twice.imag = scale.pole_weight / (w * w)
    tile -= scheme.FIRST_TILE

    for function, result in zip(functions, results, strict=True):
        highest, *lower = _by_power(function)
        highest.take(tile, out=total, mode="clip")
        for table in lower:
            total_parts *= r_parts
            table.take(tile, out=term, mode="clip")
            total_parts += term_parts
        if function.has_poles:
            np.multiply(total_parts, weight_parts, out=result.view(np.float64))
        else:
            result[:] = total


BACKEND = ZoneFillers(_fill_short, _fill_tiles, _fill_far)
