"""The weighted error: an error in ULP of the function's size nearby, which forgives a zero.

Beside a zero an error is huge in ULP of the value, and depends on how near an argument happens
to be. Anywhere else the weighted error is the error itself.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.fast.backends import Backend
from tabgen.engine.functions import Function
from tabgen.engine.true_values import values_at
from tabgen.vectors.arrays import joined

# All three are in radians. Below the first none of our functions has a zero.
_FIRST_ZERO, _NEARBY, _SPARSE = 0.1, 0.25, 2.0**40
# From _SPARSE on, doubles may be more than _NEARBY apart. These multiples of x then sample the
# function's phases instead.
_SAMPLES = 1 - np.sqrt([2, 3, 5, 7, 11, 13, 17]) / 2**20


def weighted(ulps: Doubles, weights: Doubles) -> Doubles:
    """Scale errors down, but to no less than 1 ULP."""
    return np.asarray(np.maximum(ulps * weights, np.minimum(ulps, 1)))


def weights_at(
    function: Function, unit: Unit, x: NDArray[Any], sizes: Doubles, backend: Backend
) -> Doubles:
    """Give the true values' `sizes` [measure, row] as shares of those nearby, and at most 1."""
    radian = 1 if unit == RADIANS else 1 / math.tau

    first_zero = 0 if function.reference else _FIRST_ZERO * radian

    def sizes_at(points: NDArray[Any]) -> Doubles:
        values = values_at(function, points, unit, backend)
        return np.abs([values.real, values.imag, values] if function.is_complex else [values])

    nearby = np.zeros(sizes.shape)
    with np.errstate(all="ignore"):
        is_sparse = (np.abs(x) >= _SPARSE * radian) & np.isfinite(x)
        samples = [sizes_at(_stretched(x[is_sparse], factor)) for factor in _SAMPLES]
        nearby[:, is_sparse] = np.median(samples, axis=0)

        is_dense = (np.abs(x) > first_zero) & (np.abs(x) < _SPARSE * radian)
        before, after = map(sizes_at, _sides(x[is_dense], _NEARBY * radian))
        # The smaller side, as the other may lie beside a pole.
        nearby[:, is_dense] = np.fmin(before, after)
        if function.reference:
            # Where a domain ends, nothing shows that the function passes through zero.
            nearby[:, is_dense] *= ~np.isnan(before + after)
        shares = sizes / nearby
    # A value that overflows nearby says nothing of a zero.
    return np.where(shares > 0, np.minimum(shares, 1), 1)


def _sides(x: NDArray[Any], longest_step: float) -> list[NDArray[Any]]:
    """Give the arguments just before and just after, along the ray from 0."""
    step = np.minimum(np.abs(x) / 8, longest_step)
    if x.dtype == complex:
        return [_stretched(x, 1 + h / np.abs(x)) for h in (-step, step)]
    return [x - step, x + step]


def _stretched(x: Any, factor: Any) -> Any:
    """Multiply by a positive factor. A complex argument stays on its side of the cut."""
    return joined(x.real * factor, x.imag * factor) if x.dtype == complex else x * factor
