"""Limits on the error of a row."""

import math
import numbers
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tabgen._errors import InputError, quoted
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.report.statistics import by_region, stretches
from tabgen.crosscheck.rows import SPECIAL, Flags, Results, as_doubles
from tabgen.engine.number_formats import Format

_RESOLUTION = 2e-8
_MOST_PLACES = 4


class Limits(NamedTuple):
    ulp: float | None = None
    absolute: float | None = None
    relative: float | None = None
    weighted_ulp: float | None = None

    @property
    def are_given(self) -> bool:
        return any(limit is not None for limit in self)

    def are_met(self, errors: Measurements, form: Format) -> Flags:
        """Mark the errors [measure, row] that meet any limit. A mismatch meets none."""
        is_met = np.zeros(errors.ulps.shape, bool)
        if self.ulp is not None:
            is_met |= errors.ulps <= self.ulp
        if self.weighted_ulp is not None:
            is_met |= errors.weighted_ulps <= self.weighted_ulp
        if self.absolute is not None:
            is_met |= errors.log_absolute <= _log10(self.absolute)
        if self.relative is not None:
            is_met |= errors.log_relative <= _log10(self.relative)

        # Correctly rounded results meet the format's tightest limits, though the norm of two parts
        # that are each ½ ULP off is more, and though a measured error may be a little too high.
        ulps = max(self.ulp or 0, self.weighted_ulp or 0)
        if ulps >= 0.5 or (self.relative or 0) >= form.unit_roundoff:
            is_met |= _is_nearest(errors)
        return np.asarray(is_met & ~np.isnan(errors.ulps))


def _is_nearest(errors: Measurements) -> Flags:
    """Mark the results that are correctly rounded, and within half an ULP as they stand.

    A decimal with spare digits may round correctly and be farther off.
    """
    parts = slice(0, 2)
    is_close = errors.is_correctly_rounded[parts] & (errors.ulps[parts] <= 0.5 + _RESOLUTION)
    if len(errors.ulps) == 1:
        return is_close
    return np.vstack([is_close, is_close.all(axis=0)])


def blind_spots(limits: Limits, samples: Results, errors: Measurements) -> Iterator[str]:
    """Warn if the absolute limit exceeds the function in a whole region, or over a factor of 4."""
    if not limits.absolute:
        return
    x, log_sizes = as_doubles(samples.x), errors.log_sizes[-1]
    is_known = errors.is_measured & np.isfinite(log_sizes) & np.isfinite(x)
    is_blind = log_sizes <= math.log10(limits.absolute)

    places = [
        f"in the whole region {name}"
        for name, rows in by_region(samples, is_known)
        if is_blind[rows].all() and name not in ("zero", SPECIAL)
    ]
    for low, high in stretches(x[is_known], is_blind[is_known]):
        if max(-low, high) >= 4 * max(low, -high) and low != high:
            places.append(f"from x = {low:.3g} to {high:.3g}")
    if places:
        yield (
            f"Warning: the absolute limit is larger than the function, so 0 would pass "
            f"{', and '.join(places[:_MOST_PLACES])}. To forgive the errors beside a zero and no "
            "others, give --max-weighted-ulp."
        )


def _log10(limit: float) -> float:
    return math.log10(limit) if limit else -math.inf


def make_limits(ulp: object, absolute: object, relative: object, weighted: object) -> Limits:
    kinds = ("in ULP", "on the absolute error", "on the relative error", "on the weighted error")
    return Limits(*map(_check_limit, kinds, (ulp, absolute, relative, weighted)))


def _check_limit(kind: str, limit: object) -> float | None:
    if limit is None:
        return None
    if isinstance(limit, numbers.Real) and 0 <= float(limit) < math.inf:
        return float(limit)
    raise InputError(f"the limit {kind} must be a finite number from 0 up, not {quoted(limit)}")
