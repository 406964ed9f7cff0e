"""The NumPy backend. It works on pieces small enough to stay in the processor's cache."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Complexes, Doubles
from tabgen.engine.formulas import AllTerms
from tabgen.engine.functions import Function
from tabgen.lookup import _scheme as scheme
from tabgen.lookup._ends import LARGEST_REDUCED, far_terms, reduced_sin_cos, times_power
from tabgen.lookup._scalars import scalar_function
from tabgen.lookup._zones import Fill, Results, ZoneFillers, pieces

_SHORT_PIECE, _TILE_PIECE, _FAR_PIECE = 16384, 8192, 4096
# Up to these counts of points, it pays to make fewer calls to NumPy, even if each does more work.
_FEWEST, _FEW_POWERS, _FEW_TILES = 5, 100, 2000


def _fill_short(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    """Sum the series. `np.einsum` is NumPy's own loop, so no value rests on the BLAS."""
    higher, lower, leading = _short_series(tuple(functions), scale)
    for piece, targets in pieces(x, results, _SHORT_PIECE):
        square = np.maximum(piece * piece, scheme.LEAST_SQUARE)
        totals = np.einsum("pk,kr->pr", higher, _powers_of(square, higher.shape[1]))
        for coefficients in lower:
            totals *= square
            totals += coefficients

        parts = (part for target in targets for part in (target.real, target.imag))
        for total, power, part in zip(totals, leading, parts, strict=True):
            np.multiply(times_power(total, piece, power - 1), piece, part)


def _powers_of(x: Doubles, count: int) -> Doubles:
    """Give [power, point], from the power count − 1 down to 0, each from the one below it."""
    powers = np.empty((count, len(x)))
    powers[-1] = 1
    if len(x) <= _FEW_POWERS:
        powers[:-1] = x
        np.multiply.accumulate(powers[::-1], out=powers[::-1])
    else:
        for row in reversed(range(count - 1)):
            np.multiply(powers[row + 1], x, powers[row])
    return powers


@cache
def _short_series(
    functions: tuple[Function, ...], scale: scheme.Scale
) -> tuple[Doubles, list[Doubles], list[int]]:
    """Give the higher terms as [part, power], the lower ones' columns, and the leading powers."""
    series = [scheme.short_coefficients(function, scale) for function in functions]
    matrix = np.array([part for each in series for part in (each.real, each.imag)])
    higher, lower = np.split(matrix, [-scheme.SHORT_HORNER_STEPS], axis=1)
    leading = [power for function in functions for power in function.leading_powers or ()]
    return higher, list(lower.T[..., None]), leading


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
def _by_power(function: Function) -> Complexes:
    """Give the coefficients as [power from the highest down, tile], where tiles count from 0."""
    table = np.pad(scheme.tile_coefficients(function), [(scheme.FIRST_TILE, 0), (0, 0)])
    return np.ascontiguousarray(table.T[::-1])


@cache
def _landmarks(scale: scheme.Scale) -> Doubles:
    """Give each tile's centre and nearest pole, as two doubles each: [4, tile]."""
    tiles = np.arange(scheme.LAST_TILE + 1)
    poles = scheme.poles(scale)[:, tiles >> scheme.POLE_SHIFT]
    return np.array([tiles * scale.width_high, tiles * scale.width_low, *poles])


def _columns(table: NDArray[Any], tile: NDArray[np.intp]) -> Iterator[NDArray[Any]]:
    """Yield each row of the table at these tiles. Many are taken by row, to stay in the cache."""
    if len(tile) <= _FEW_TILES:
        return iter(table.take(tile, 1, None, "clip"))
    return (row.take(tile, None, None, "clip") for row in table)


def _fill_tiles(
    functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
) -> None:
    for piece, targets in pieces(x, results, _TILE_PIECE):
        # Past the tiles, `take` clips the index. What it gives there is replaced.
        tile = np.rint(piece * scale.tiles_per_unit).astype(np.intp)
        landmarks = _columns(_landmarks(scale), tile)
        r = piece - next(landmarks)
        r -= next(landmarks)
        w = piece - next(landmarks)
        if scale.in_wavelengths:
            r *= scale.radians_per_unit
            w[w == 0] = np.nan
        else:
            w -= next(landmarks)
        w *= w
        # As complex numbers, these spare each product a conversion.
        offset, weight = r.astype(complex), (scale.pole_weight / w).astype(complex)

        for function, target in zip(functions, targets, strict=True):
            coefficients = _columns(_by_power(function), tile)
            total = next(coefficients)
            for coefficient in coefficients:
                total *= offset
                total += coefficient
            np.multiply(total, weight if function.has_poles else 1, target)


def _singly_if_few(fill: Fill) -> Fill:
    """Leave the fewest points to the scalar function, which is quicker for them."""

    def either(
        functions: Sequence[Function], scale: scheme.Scale, x: Doubles, results: Results
    ) -> None:
        if len(x) > _FEWEST:
            fill(functions, scale, x, results)
            return
        for function, result in zip(functions, results, strict=True):
            result[:] = list(map(scalar_function(function, scale), x.tolist()))

    return either


BACKEND = ZoneFillers(_singly_if_few(_fill_short), _singly_if_few(_fill_tiles), _fill_far)
