"""Measure the errors of many results at once, against values from the fast steps."""

import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.crosscheck.rows import BY_ARGUMENT, REGIONS
from tabgen.engine.fast.steps import Scaled
from tabgen.engine.number_formats import Format, to_double
from tabgen.vectors.arrays import Flags
from tabgen.vectors.regions import Codes

# An error is overstated by at most twice this many ULP, and never understated.
_RESOLUTION = 2.0**-27
# Clear of a half by the roundings of the sum that is compared with it.
_NO_TIE = 0.5 - 2.0**-50
_LOG10_2 = math.log10(2)
# Scaling by this power of two takes any double out of range.
_FARTHEST = 2200


class Errors(NamedTuple):
    """`measure_exact.Error` for each [measure, row]."""

    ulps: Doubles
    is_correctly_rounded: NDArray[np.bool_]
    log_absolute: Doubles
    log_relative: Doubles


class _Part(NamedTuple):
    is_settled: Flags
    is_right: Flags
    # The error and the true value's size, in ULP. The error is NaN for a mismatch.
    gaps: Doubles
    sizes: Doubles
    # log2 of an ULP.
    places: NDArray[np.int64]
    log_gaps: Doubles


def measure_arrays(form: Format, got: Doubles, true: Sequence[Scaled]) -> tuple[Flags, Errors]:
    """Give the rows that this settles, and errors that hold only for those."""
    parts = [_measure_part(form, *each) for each in zip(got, true, strict=True)]
    measures = [*parts, _in_norm(form, *parts)] if len(parts) > 1 else parts
    stacked = _Part(*map(np.array, zip(*measures, strict=True)))

    log_sizes = np.log10(stacked.sizes) + _LOG10_2 * stacked.places
    log_sizes = np.maximum(log_sizes, _LOG10_2 * form.least_exponent)
    ulps = np.minimum(stacked.gaps, sys.float_info.max)
    errors = Errors(ulps, stacked.is_right, stacked.log_gaps, stacked.log_gaps - log_sizes)
    return np.asarray(stacked.is_settled.all(axis=0)), errors


def regions_by_value(form: Format, true: Sequence[Scaled]) -> Codes:
    """Mark the rows in which a part of the true value underflows or overflows the format."""
    codes = np.full(len(true[0][0][0]), BY_ARGUMENT, np.uint8)
    sizes = [np.abs(_shifted(high, exponent)) for (high, _, _), exponent in true]
    for size, ((high, _, _), _) in zip(sizes, true, strict=True):
        codes[(size < float(form.least_normal)) & (high != 0)] = REGIONS.index("underflow")
    least_infinite = to_double(form.largest + form.ulp(form.largest) / 2)
    for size in sizes:
        codes[size >= least_infinite] = REGIONS.index("overflow")
    return codes


def _shifted(numbers: Any, powers: Any) -> Doubles:
    return np.asarray(np.ldexp(numbers, np.clip(powers, -_FARTHEST, _FARTHEST).astype(np.int32)))


def _measure_part(form: Format, got: Doubles, true: Scaled) -> _Part:
    (high, low, radius), exponent = true
    mantissas, powers = np.frexp(high)
    # Below a power of two the format's numbers are twice as dense.
    is_power = np.abs(mantissas) == 0.5
    binades = exponent + powers - 1 - (is_power & (low * high < 0))
    is_binade_known = ~is_power | (np.abs(low) >= 2 * radius) | (binades < form.least_exponent)
    places = np.maximum(binades, form.least_exponent) - (form.places - 1)

    unit = _shifted(1.0, exponent - places)
    high, low, radius = high * unit, low * unit, radius * unit
    nearest = np.rint(high)
    is_settled = (radius <= _RESOLUTION) & (np.abs((high - nearest) + low) + 2 * radius < _NO_TIE)

    expected = _shifted(nearest, places)
    overflows = np.abs(expected) > float(form.largest)
    is_right = got == np.where(overflows, expected * np.inf, expected)
    # On which side of a power of two the value lies matters only to a result that is off.
    is_settled &= is_binade_known | (
        is_right & (np.abs(high - nearest) + np.abs(low) <= _RESOLUTION)
    )
    gaps = np.abs((_shifted(got, -places) - high) - low) + radius
    gaps = np.where(overflows | ~np.isfinite(got), np.where(is_right, 0, np.nan), gaps)
    log_gaps = np.log10(gaps) + _LOG10_2 * places
    # An error too large for a double in ULP is the result itself.
    is_huge = gaps == np.inf
    log_gaps[is_huge] = np.log10(np.abs(got[is_huge]))
    return _Part(is_settled, is_right, gaps, np.abs(high), places, log_gaps)


def _in_norm(form: Format, re: _Part, im: _Part) -> _Part:
    places = np.maximum(re.places, im.places)
    sizes = np.hypot(*(_shifted(part.sizes, part.places - places) for part in (re, im)))
    # The modulus may lie in the next binade.
    carry = sizes >= 2.0**form.places
    places, sizes = places + carry, np.where(carry, sizes / 2, sizes)
    gaps = np.hypot(*(_shifted(part.gaps, part.places - places) for part in (re, im)))
    gaps[np.isnan(re.gaps + im.gaps)] = np.nan
    log_gaps = np.logaddexp2(2 / _LOG10_2 * re.log_gaps, 2 / _LOG10_2 * im.log_gaps) * _LOG10_2 / 2
    is_settled = np.isfinite(re.gaps + im.gaps) | (re.places == im.places) | np.isnan(gaps)
    return _Part(is_settled, re.is_right & im.is_right, gaps, sizes, places, log_gaps)
