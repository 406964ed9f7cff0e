"""Limits on the error of a row."""

import math
import numbers
from typing import NamedTuple

import numpy as np

from tabgen._errors import InputError, quoted
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.subject import Flags


class Limits(NamedTuple):
    ulp: float | None = None
    absolute: float | None = None
    relative: float | None = None

    @property
    def are_given(self) -> bool:
        return any(limit is not None for limit in self)

    def are_met(self, errors: Measurements) -> Flags:
        """[measure, row]: where an error is within any of the limits. A mismatch is within none."""
        is_met = np.zeros(errors.ulps.shape, bool)
        if self.ulp is not None:
            is_met |= errors.ulps <= self.ulp
        if self.absolute is not None:
            is_met |= errors.log_absolute <= _log10(self.absolute)
        if self.relative is not None:
            is_met |= errors.log_relative <= _log10(self.relative)
        return np.asarray(is_met & ~np.isnan(errors.ulps))


def _log10(limit: float) -> float:
    return math.log10(limit) if limit else -math.inf


def make_limits(ulp: object, absolute: object, relative: object) -> Limits:
    kinds = ("in ULP", "on the absolute error", "on the relative error")
    return Limits(*map(_check_limit, kinds, (ulp, absolute, relative)))


def _check_limit(kind: str, limit: object) -> float | None:
    if limit is None:
        return None
    if isinstance(limit, numbers.Real) and 0 <= float(limit) < math.inf:
        return float(limit)
    raise InputError(f"the limit {kind} must be a finite number from 0 up, not {quoted(limit)}")
