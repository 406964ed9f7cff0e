"""What results must meet in order to pass."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from tabgen._errors import InputError, quoted
from tabgen.crosscheck.baseline import Baseline


class Limits(NamedTuple):
    ulp: float | None = None
    absolute: float | None = None
    relative: float | None = None

    @property
    def are_given(self) -> bool:
        return any(limit is not None for limit in self)

    def are_met(self, ulps: Any, log_absolute: Any, log_relative: Any) -> Any:
        """Where an error is within any of the limits. A mismatch is within none."""
        is_met = ulps <= (-1 if self.ulp is None else self.ulp)
        for limit, logarithm in ((self.absolute, log_absolute), (self.relative, log_relative)):
            if limit is not None:
                is_met |= logarithm <= (math.log10(limit) if limit else -math.inf)
        return is_met & ~np.isnan(ulps)


class Gate(NamedTuple):
    limits: Limits = Limits()
    norm_only: bool = False
    baseline: Baseline | None = None
    expected_rows: int | None = None


def make_limits(ulp: object, absolute: object, relative: object) -> Limits:
    kinds = ("in ULP", "on the absolute error", "on the relative error")
    return Limits(*map(_check_limit, kinds, (ulp, absolute, relative)))


def _check_limit(kind: str, limit: object) -> float | None:
    if limit is None:
        return None
    if isinstance(limit, numbers.Real) and 0 <= float(limit) < math.inf:
        return float(limit)
    raise InputError(f"the limit {kind} must be a finite number from 0 up, not {quoted(limit)}")
