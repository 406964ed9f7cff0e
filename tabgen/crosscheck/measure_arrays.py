"""Measure the errors of many results at once, against values in double-double arithmetic."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.subject import Flags
from tabgen.engine.dense.double_double import DoubleBalls
from tabgen.engine.number_formats import Format

# An error is overstated by at most twice this many ULP, and never understated.
_RESOLUTION = 2.0**-27


class Errors(NamedTuple):
    """`measure_exact.Error` for each [measure, row]."""

    ulps: Doubles
    is_correctly_rounded: NDArray[np.bool_]
    log_absolute: Doubles
    log_relative: Doubles


def measure_arrays(form: Format, got: Doubles, true: Sequence[DoubleBalls]) -> tuple[Flags, Errors]:
    """Measure errors in arrays.

    Give the rows that this settles, and errors that hold only for those.
    """
    high = np.array([part.high for part in true])
    low = np.array([part.low for part in true])
    radius = np.array([part.radius for part in true])
    sizes, expected = np.abs(high), form.round_doubles(high)

    # Below a power of two the format's numbers are twice as dense.
    is_power = np.frexp(sizes)[0] == 0.5
    ulp = form.ulps(np.where(is_power & (low * high < 0), sizes / 2, sizes))
    is_settled = (radius <= _RESOLUTION * ulp) & (~is_power | (np.abs(low) > 2 * radius))
    is_settled &= np.isfinite(expected) & [part.is_decided() for part in true]
    is_settled &= ~form.is_tie(high)

    gaps = np.where(np.isfinite(got), np.abs((got - high) - low) + radius, np.nan)
    is_right = got == expected
    if len(true) > 1:
        # The norm is a third measure.
        gaps, sizes = (np.vstack([parts, np.hypot(*parts)]) for parts in (gaps, sizes))
        ulp = np.vstack([ulp, form.ulps(sizes[-1])])
        is_right = np.vstack([is_right, is_right.all(axis=0)])

    ulps = np.minimum(gaps / ulp, sys.float_info.max)
    log_gaps = np.log10(gaps)
    log_sizes = np.log10(np.maximum(sizes, float(form.least_normal)))
    return is_settled.all(axis=0), Errors(ulps, is_right, log_gaps, log_gaps - log_sizes)
