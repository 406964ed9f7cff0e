"""The errors in figures, overall and by region."""

from collections import Counter
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.report.schema import ByMeasure, Percentiles, Statistics
from tabgen.vectors.arrays import Flags

# An error's bin is the leading bits of its double, so each binade has 64 bins.
_BIN_SHIFT = 46


def ranked(values: NDArray[Any], rank: int) -> Any:
    return np.partition(values, rank)[rank].item()


class ExactErrors:
    """The errors of one measure over some rows. It keeps every error, so its figures are exact."""

    def __init__(self) -> None:
        self.count = self.right = self.with_a_number = 0
        self.most = self.most_weighted = 0.0
        self._kept: list[Doubles] = []

    def add(self, errors: Measurements, measure: int, chosen: Flags) -> Self:
        """Add the chosen rows that were measured."""
        flags = chosen & errors.is_measured
        self.count += int(np.count_nonzero(flags))
        self.right += int(np.count_nonzero(errors.is_correctly_rounded[measure] & flags))
        has_number = flags & ~np.isnan(errors.ulps[measure])
        if len(ulps := errors.ulps[measure][has_number]):
            weighted = errors.weighted_ulps[measure][has_number]
            self.with_a_number += len(ulps)
            self.most = max(self.most, float(ulps.max()))
            self.most_weighted = max(self.most_weighted, float(weighted.max()))
            self._keep(ulps)
        return self

    def _keep(self, ulps: Doubles) -> None:
        self._kept.append(ulps)

    def _ranked(self, rank: int) -> float:
        return float(ranked(np.concatenate(self._kept), rank))

    def statistics(self) -> Statistics:
        has_numbers = self.with_a_number > 0
        return Statistics(
            count=self.count,
            correctly_rounded=self.right / self.count if self.count else None,
            median_ulp=self._ranked(self.with_a_number // 2) if has_numbers else None,
            max_ulp=self.most if has_numbers else None,
            max_weighted_ulp=self.most_weighted if has_numbers else None,
            mismatches=self.count - self.with_a_number,
        )

    def percentiles(self) -> dict[str, float]:
        """Give the errors that nine tenths and 99 hundredths of the rows do not exceed."""
        count = self.with_a_number
        return {str(percent): self._ranked(count * percent // 100) for percent in (90, 99) if count}


class BinnedErrors(ExactErrors):
    """The same for billions of rows. It counts errors in bins, and gives a bin's upper edge."""

    def __init__(self) -> None:
        super().__init__()
        self._bins: Counter[int] = Counter()

    def _keep(self, ulps: Doubles) -> None:
        counts = np.bincount(ulps.view(np.int64) >> _BIN_SHIFT)
        used = np.flatnonzero(counts)
        self._bins.update(dict(zip(used.tolist(), counts[used].tolist(), strict=True)))

    def _ranked(self, rank: int) -> float:
        bins = sorted(self._bins)
        up_to = np.cumsum([self._bins[each] for each in bins], dtype=np.int64)
        next_bin = bins[np.searchsorted(up_to, rank, "right")] + 1
        return min(float(np.int64(next_bin << _BIN_SHIFT).view(np.float64)), self.most)

    def merge(self, other: "BinnedErrors") -> Self:
        self.count += other.count
        self.right += other.right
        self.with_a_number += other.with_a_number
        self.most = max(self.most, other.most)
        self.most_weighted = max(self.most_weighted, other.most_weighted)
        self._bins += other._bins
        return self


def statistics(signature: Signature, errors: Measurements, chosen: Flags) -> ByMeasure:
    """Summarise the errors of the chosen rows that were measured."""
    flags, figures = chosen & errors.is_measured, {}
    for index, measure in enumerate(signature.measures):
        figures[measure] = ExactErrors().add(errors, index, chosen).statistics()
        if signature.format.is_decimal:
            digits = errors.digits[index][flags] if flags.any() else np.zeros(1, int)
            figures[measure]["median_digits"] = ranked(digits, (len(digits) - 1) // 2)
            figures[measure]["min_digits"] = int(digits.min())
    return figures


def percentiles(signature: Signature, errors: Measurements, chosen: Flags) -> Percentiles:
    return {
        measure: ExactErrors().add(errors, index, chosen).percentiles()
        for index, measure in enumerate(signature.measures)
    }
