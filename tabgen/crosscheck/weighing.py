"""The weighted error: an error in ULP of the function's size nearby, which forgives a zero.

Beside a zero an error is huge in ULP of the value, and depends on how near an argument happens
to be. Anywhere else the weighted error is the error itself.
"""

import math
from typing import Any

import numpy as np

from tabgen._arrays import Doubles
from tabgen.crosscheck.subject import Flags, Subject
from tabgen.engine.arguments import RADIANS
from tabgen.engine.fast.backends import Backend
from tabgen.engine.fast.nearest import nearest_array
from tabgen.tabulation.vectors.complex_plane import joined

# All three are in radians. Below the first no function has a zero.
_FIRST_ZERO, _NEARBY, _SPARSE = 0.1, 0.25, 2.0**40
# From _SPARSE on, doubles may be more than _NEARBY apart. These multiples of x then sample the
# function's phases instead.
_SAMPLES = 1 - np.sqrt([2, 3, 5, 7, 11, 13, 17]) / 2**20


def weighted_ulps(
    subject: Subject,
    x: Doubles,
    ulps: Doubles,
    log_sizes: Doubles,
    is_measured: Flags,
    backend: Backend,
) -> Doubles:
    """Weigh the errors [measure, row], given log10 of the true values' sizes."""
    has_zeros = (np.abs(x) > _FIRST_ZERO / _radians_in_a_unit(subject)) & np.isfinite(x)
    rows = np.flatnonzero(has_zeros & is_measured & (ulps > 1).any(axis=0))
    weighted = ulps.copy()
    with np.errstate(all="ignore"):
        shares = 10.0 ** log_sizes[:, rows] / _sizes_nearby(subject, x[rows], backend)
        # A value that overflows nearby says nothing of a zero.
        scaled = ulps[:, rows] * np.where(shares > 0, np.minimum(shares, 1), 1)
    weighted[:, rows] = np.maximum(scaled, np.minimum(ulps[:, rows], 1))
    return weighted


def _sizes_nearby(subject: Subject, x: Doubles, backend: Backend) -> Doubles:
    unit = _radians_in_a_unit(subject)
    sizes = np.empty((len(subject.measures), len(x)))
    is_sparse = np.abs(x) >= _SPARSE / unit
    sampled = [_sizes(subject, _stretched(x[is_sparse], factor), backend) for factor in _SAMPLES]
    sizes[:, is_sparse] = np.median(sampled, axis=0)

    x = x[~is_sparse]
    step = np.minimum(np.abs(x) / 8, _NEARBY / unit)
    sides = [x - step, x + step]
    if subject.function.takes_complex:
        sides = [_stretched(x, 1 + h / np.abs(x)) for h in (-step, step)]
    # The smaller side, as the other may lie beside a pole.
    sizes[:, ~is_sparse] = np.fmin(*(_sizes(subject, side, backend) for side in sides))
    return sizes


def _stretched(x: Any, factor: Any) -> Any:
    """Multiply by a positive factor. A complex argument stays on its side of the cut."""
    return joined(x.real * factor, x.imag * factor) if x.dtype == complex else x * factor


def _radians_in_a_unit(subject: Subject) -> float:
    return 1 if subject.unit == RADIANS else math.tau


def _sizes(subject: Subject, x: Doubles, backend: Backend) -> Doubles:
    """Give the function's size as [measure, row]."""
    values = nearest_array(subject.function, x, subject.unit, backend)
    parts = [values.real, values.imag, values] if subject.function.is_complex else [values]
    return np.asarray(np.abs(parts))
