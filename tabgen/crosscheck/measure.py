"""The second step: measure every row, in arrays where that settles it and else one by one."""

import copy
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._progress import Progress
from tabgen._workers import Workers
from tabgen.crosscheck.measure_arrays import Errors, measure_arrays, regions_by_value
from tabgen.crosscheck.measure_exact import EXTRA_BITS, RowComparison, compare_batch, exact_argument
from tabgen.crosscheck.rows import (
    BY_ARGUMENT,
    REGION_OF_LACK,
    REGIONS,
    UNDECIDED,
    Codes,
    Flags,
    Results,
    Rows,
    Signature,
    as_doubles,
)
from tabgen.engine.external import External
from tabgen.engine.fast.backends import Backend, backend_for
from tabgen.engine.fast.trusted import trusted_enclosures
from tabgen.engine.fast.values import Enclosed
from tabgen.tabulation.vectors.weighing import weighted, weights_at

_BATCH_ROWS = 200
# Fewer rows times bits than this are done before a process could start.
_LEAST_SHARED_WORK = 300_000


class Measurements:
    """The errors as arrays of [measure, row]. They mean something where a row is measured."""

    def __init__(self, signature: Signature, count: int) -> None:
        self._format = signature.format
        self.is_measured = np.zeros(count, bool)
        self.is_pole = np.zeros(count, bool)
        self.regions_by_value = np.full(count, BY_ARGUMENT, np.uint8)

        shape = len(signature.measures), count
        # NaN for a mismatch.
        self.ulps, self.weighted_ulps = np.zeros(shape), np.zeros(shape)
        self.is_correctly_rounded = np.zeros(shape, bool)
        self.log_absolute, self.log_relative = np.zeros(shape), np.zeros(shape)
        self.digits = np.zeros(shape, np.int16)

    @property
    def is_mismatch(self) -> Flags:
        return np.asarray(np.isnan(self.ulps).any(axis=0))

    @property
    def is_undecided(self) -> Flags:
        return np.asarray(self.regions_by_value == REGIONS.index(UNDECIDED))

    @property
    def log_sizes(self) -> Doubles:
        """log10 of the true values' sizes; NaN where a result has no error, or is no number."""
        with np.errstate(invalid="ignore"):
            return np.where(np.isnan(self.ulps), np.nan, self.log_absolute - self.log_relative)

    def for_a_baseline(self) -> tuple[Doubles, Doubles]:
        """Give the plain and the weighted errors, with NaN for an exception as for a mismatch."""
        has_error = self.is_measured | self.is_pole
        return np.where(has_error, self.ulps, np.nan), np.where(
            has_error, self.weighted_ulps, np.nan
        )

    def take(self, rows: Rows) -> "Measurements":
        taken = copy.copy(self)
        for name, array in vars(self).items():
            if isinstance(array, np.ndarray):
                setattr(taken, name, array[..., rows])
        return taken

    def off_the_poles(self, rows: Iterable[int]) -> list[int]:
        """Leave out the rows at a pole, where an exception is as right as NaN."""
        return [row for row in rows if not self.is_pole[row]]

    def flag_off_the_poles(self, rows: Iterable[int]) -> Flags:
        flags = np.zeros(len(self.is_pole), bool)
        flags[self.off_the_poles(rows)] = True
        return flags

    def record(self, rows: Rows, errors: Errors) -> None:
        self.is_measured[rows] = True
        self.ulps[:, rows] = errors.ulps
        self.is_correctly_rounded[:, rows] = errors.is_correctly_rounded
        self.log_absolute[:, rows] = errors.log_absolute
        self.log_relative[:, rows] = errors.log_relative

    def record_exact(self, rows: Rows, comparisons: Sequence[RowComparison]) -> None:
        self.is_pole[rows] = [
            not each.expected and each.region == BY_ARGUMENT for each in comparisons
        ]
        self.regions_by_value[rows] = [each.region for each in comparisons]
        rows = rows[[bool(each.errors) for each in comparisons]]
        if errors := [each.errors for each in comparisons if each.errors]:
            self.record(rows, Errors(*np.array(errors, float).T))
            digits = [[error.correct_digits(self._format.digits) for error in e] for e in errors]
            self.digits[:, rows] = np.transpose(digits)


def measure(
    signature: Signature, samples: Results, jobs: int | None, progress: Progress, job_rows: int = 0
) -> Measurements:
    """Measure the rows. `job_rows` counts those of a larger check of which they are a part."""
    backend = backend_for(signature.function, max(job_rows, len(samples.x)))
    measurements = Measurements(signature, len(samples.x))
    progress.start(signature.function.name, len(samples.x))
    if signature.format.fits_a_double:
        _measure_in_arrays(signature, samples, measurements, backend, progress)
    _measure_the_rest(signature, samples, measurements, jobs, progress)
    _weigh(signature, samples, measurements, backend)
    return measurements


def _weigh(signature: Signature, samples: Results, errors: Measurements, backend: Backend) -> None:
    rows = np.flatnonzero(errors.is_measured & (errors.ulps > 1).any(axis=0))
    x = samples.x[rows] if signature.function.takes_complex else as_doubles(samples.x[rows])
    with np.errstate(all="ignore"):
        sizes = 10.0 ** errors.log_sizes[:, rows]
    weights = weights_at(signature.function, signature.unit, x, sizes, backend)
    errors.weighted_ulps = errors.ulps.copy()
    # At an exact zero an error may be more ULP than a double holds, but its logarithm is known.
    ulps = errors.ulps[:, rows]
    log_ulps = errors.log_relative[:, rows] + signature.format.bits * math.log10(2)
    with np.errstate(all="ignore"):
        from_logs = np.clip(10 ** (log_ulps + np.log10(weights)), 1, sys.float_info.max)
    errors.weighted_ulps[:, rows] = np.where(
        ulps == sys.float_info.max, from_logs, weighted(ulps, weights)
    )


def _measure_in_arrays(
    signature: Signature,
    samples: Results,
    measurements: Measurements,
    backend: Backend,
    progress: Progress,
) -> None:
    # As NaN, an argument without a result is passed over.
    x = samples.x.copy() if samples.without_result else samples.x
    x[samples.without_result] = np.nan

    size = backend.rows_at_once
    for first in range(0, len(x), size):
        piece, got = x[first : first + size], samples.got[:, first : first + size]
        numbers = np.arange(first, first + len(piece))
        with np.errstate(all="ignore"):
            lacking = measurements.regions_by_value[first : first + size]
            for rows, true in _enclosures(signature, piece, backend, lacking):
                is_settled, errors = measure_arrays(signature.format, got[:, rows], true)
                settled = numbers[rows]
                measurements.regions_by_value[settled] = regions_by_value(signature.format, true)
                if not is_settled.all():
                    settled = settled[is_settled]
                    errors = Errors._make(each[:, is_settled] for each in errors)
                measurements.record(settled, errors)
                progress.advance(len(settled))


def _enclosures(
    signature: Signature, x: NDArray[Any], backend: Backend, regions: Codes
) -> Iterator[Enclosed]:
    """Yield groups of rows with their values. Where a reference has none, set their `regions`."""
    if not isinstance(signature.function, External):
        yield from trusted_enclosures(signature.function, x, signature.unit, backend)
        return
    rows, (lacks, *columns) = signature.function.enclose_doubles(
        x, signature.format.bits + EXTRA_BITS
    )
    for lack, region in REGION_OF_LACK.items():
        regions[rows[lacks == lack]] = region
    parts = zip(*(column[:, lacks == 0] for column in columns), strict=True)
    yield (
        rows[lacks == 0],
        [((high, low, radius), exponent) for high, low, radius, exponent in parts],
    )


def _measure_the_rest(
    signature: Signature,
    samples: Results,
    measurements: Measurements,
    jobs: int | None,
    progress: Progress,
) -> None:
    is_open = ~measurements.is_measured & ~np.isin(
        measurements.regions_by_value, list(REGION_OF_LACK.values())
    )
    # Of a row without a result, all that matters is whether it lies on a pole. A user's reference
    # has to be called to tell.
    for row in () if isinstance(signature.function, External) else samples.without_result:
        is_open[row], argument = False, exact_argument(signature, samples.x.item(row))
        measurements.is_pole[row] = bool(argument and signature.function.is_infinite_at(argument))
        progress.advance()

    rest = np.flatnonzero(is_open)
    batches = [rest[first : first + _BATCH_ROWS] for first in range(0, len(rest), _BATCH_ROWS)]
    tasks = ((signature, list(map(samples.at, batch.tolist()))) for batch in batches)

    with Workers(jobs) as workers:
        is_much = len(rest) * signature.format.bits >= _LEAST_SHARED_WORK
        compared = workers.map(compare_batch, tasks) if is_much else map(compare_batch, tasks)
        for batch, comparisons in zip(batches, compared, strict=True):
            measurements.record_exact(batch, comparisons)
            progress.advance(len(batch))
