"""The second step: measure every row, in arrays where that settles it and else one by one."""

import copy
import math
import sys
from collections.abc import Iterable, Sequence

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.crosscheck.calling.call_log import MASKED
from tabgen.crosscheck.measure_arrays import Errors, measure_arrays, regions_by_value
from tabgen.crosscheck.measure_exact import EXTRA_BITS, MeasuredRow, measure_batch
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import BY_ARGUMENT, Results, is_finite
from tabgen.engine.external import Lack
from tabgen.engine.fast.backends import Backend, backend_for
from tabgen.engine.true_values import enclosures_at
from tabgen.vectors.arrays import Flags, Rows, as_doubles
from tabgen.vectors.weighing import weighted, weights_at

_BATCH_ROWS = 200
# Fewer rows times bits than this are done before a process could start.
_LEAST_SHARED_WORK = 300_000


class Measurements:
    """The errors as arrays of [measure, row], and what else is known of each row.

    Every error begins as NaN, which meets no limit. It stays NaN for a mismatch, an exception, a
    crash or an undecided row. It is 0 where neither the function nor the code has a value.
    """

    def __init__(self, signature: Signature, count: int) -> None:
        self._most_digits = signature.format.digits
        shape = len(signature.measures), count
        self.ulps, self.weighted_ulps = np.full(shape, math.nan), np.full(shape, math.nan)
        self.log_absolute, self.log_relative = np.full(shape, -math.inf), np.full(shape, -math.inf)
        self.is_correctly_rounded = np.zeros(shape, bool)
        self.digits = np.zeros(shape, np.int16)

        # The rows that statistics count: those with an error or a mismatch.
        self.is_measured = np.zeros(count, bool)
        self.lacks = np.zeros(count, np.uint8)
        self.regions_by_value = np.full(count, BY_ARGUMENT, np.uint8)
        # At x = ±0, the result is rightly 0, but has the other sign.
        self.has_wrong_sign = np.zeros(count, bool)

    @property
    def is_wrong_in_kind(self) -> Flags:
        """Flag the rows that have no error to hold to a limit."""
        return np.asarray(np.isnan(self.ulps).any(axis=0))

    @property
    def is_mismatch(self) -> Flags:
        return self.is_wrong_in_kind & self.is_measured

    @property
    def has_no_value(self) -> Flags:
        return np.asarray(self.lacks == Lack.NO_VALUE)

    @property
    def is_undecided(self) -> Flags:
        return np.asarray(self.lacks == Lack.UNDECIDED)

    def log_sizes(self, rows: Rows | slice = slice(None)) -> Doubles:
        """log10 of the true values' sizes; NaN where a result has no error, or is no number."""
        with np.errstate(invalid="ignore"):
            sizes = self.log_absolute[:, rows] - self.log_relative[:, rows]
        return np.where(np.isnan(self.ulps[:, rows]), np.nan, sizes)

    def wrong_among(self, rows: Iterable[int]) -> list[int]:
        """Keep those of the rows without a result at which that is wrong."""
        is_wrong = self.is_wrong_in_kind
        return [row for row in rows if is_wrong[row]]

    def take(self, rows: Rows) -> "Measurements":
        taken = copy.copy(self)
        for name, array in vars(self).items():
            if isinstance(array, np.ndarray):
                setattr(taken, name, array[..., rows])
        return taken

    def record(self, rows: Rows, errors: Errors) -> None:
        self.is_measured[rows] = True
        self.ulps[:, rows] = errors.ulps
        self.is_correctly_rounded[:, rows] = errors.is_correctly_rounded
        self.log_absolute[:, rows] = errors.log_absolute
        self.log_relative[:, rows] = errors.log_relative

    def record_exact(self, rows: Rows, measured: Sequence[MeasuredRow]) -> None:
        self.lacks[rows] = [each.lack for each in measured]
        self.regions_by_value[rows] = [each.region for each in measured]
        self.has_wrong_sign[rows] = [each.has_wrong_sign for each in measured]
        rows = rows[self.lacks[rows] == Lack.NONE]
        if errors := [each.errors for each in measured if not each.lack]:
            self.record(rows, Errors(*np.array(errors, float).T))
            digits = [[error.correct_digits(self._most_digits) for error in e] for e in errors]
            self.digits[:, rows] = np.transpose(digits)

    def reject(self, rows: Flags, as_mismatch: bool) -> None:
        self.ulps[:, rows], self.is_correctly_rounded[:, rows] = math.nan, False
        self.is_measured[rows] = as_mismatch


def measure(
    signature: Signature,
    results: Results,
    signed_zeros: bool = False,
    jobs: int | None = 1,
    progress: Progress = SILENT,
    job_rows: int = 0,
) -> Measurements:
    """Measure the rows. `job_rows` counts those of a larger check of which they are a part."""
    backend = backend_for(signature.function, max(job_rows, len(results.x)))
    errors = Measurements(signature, len(results.x))
    progress.start(signature.function.name, len(results.x))
    if signature.format.fits_a_double:
        _measure_in_arrays(signature, results, errors, backend, progress)
    _measure_the_rest(signature, results, errors, jobs, progress)

    no_value = np.flatnonzero(errors.has_no_value)
    is_right = _is_right_without_a_value(signature, results.take(no_value))
    errors.ulps[:, no_value[is_right]] = 0
    errors.is_measured[no_value[~is_right]] = True
    if signed_zeros:
        errors.reject(errors.has_wrong_sign, as_mismatch=True)

    # Where there is no value, an exception or a mask is as right as NaN. A crash never is.
    like_nan = [
        *results.raised,
        *(row for row, cause in results.unanswered.items() if cause == MASKED),
    ]
    lacks_result = np.zeros(len(results.x), bool)
    lacks_result[[*results.raised, *results.unanswered]] = True
    lacks_result[like_nan] = ~errors.has_no_value[like_nan]
    errors.reject(lacks_result, as_mismatch=False)
    progress.start("weighing the errors")
    _weigh(signature, results, errors, backend)
    return errors


def _is_right_without_a_value(signature: Signature, results: Results) -> Flags:
    """Flag the results that are NaN or infinite, with two stricter cases.

    NaN must give NaN, and the infinity of a logarithmic pole at 0 must have its sign.
    """
    x, got = results.x, results.got
    is_right = np.where(x != x, (got != got).any(axis=0), ~is_finite(got).all(axis=0))
    if math.isinf(pole := signature.function.at_zero or 0):
        is_right &= ~((x == 0) & (got[0] == -pole))
    return is_right


def _measure_in_arrays(
    signature: Signature,
    results: Results,
    errors: Measurements,
    backend: Backend,
    progress: Progress,
) -> None:
    function, unit, form = signature
    for first in range(0, len(results.x), backend.rows_at_once):
        piece = slice(first, first + backend.rows_at_once)
        x, got = results.x[piece], results.got[:, piece]
        numbers, has_number = np.arange(first, first + len(x)), np.isfinite(got).all(axis=0)
        with np.errstate(all="ignore"):
            groups, errors.lacks[piece] = enclosures_at(
                function, x, unit, form.bits + EXTRA_BITS, has_number, backend
            )
            for rows, true in groups:
                is_settled, found = measure_arrays(form, got[:, rows], true)
                settled = numbers[rows]
                errors.regions_by_value[settled] = regions_by_value(form, true)
                if not is_settled.all():
                    settled = settled[is_settled]
                    found = Errors._make(each[:, is_settled] for each in found)
                errors.record(settled, found)
                # A reference counts its own rows as it goes, as it may be slow.
                progress.advance(0 if function.reference else len(settled))


def _measure_the_rest(
    signature: Signature,
    results: Results,
    errors: Measurements,
    jobs: int | None,
    progress: Progress,
) -> None:
    # Only the exact path looks at the sign of a zero.
    is_open = (~errors.is_measured | (results.x == 0)) & (errors.lacks == Lack.NONE)
    rest = np.flatnonzero(is_open)
    batches = [rest[first : first + _BATCH_ROWS] for first in range(0, len(rest), _BATCH_ROWS)]
    tasks = ((signature, results.x[batch], results.got[:, batch]) for batch in batches)

    with Workers(jobs) as workers:
        is_much = len(rest) * signature.format.bits >= _LEAST_SHARED_WORK
        measured = workers.map(measure_batch, tasks) if is_much else map(measure_batch, tasks)
        for batch, rows in zip(batches, measured, strict=True):
            errors.record_exact(batch, rows)
            progress.advance(len(batch))


def _weigh(signature: Signature, results: Results, errors: Measurements, backend: Backend) -> None:
    function, unit, form = signature
    rows = np.flatnonzero((errors.ulps > 1).any(axis=0))
    x = results.x[rows] if function.takes_complex else as_doubles(results.x[rows])
    with np.errstate(all="ignore"):
        sizes = 10.0 ** errors.log_sizes(rows)
    weights = weights_at(function, unit, x, sizes, backend)
    errors.weighted_ulps = errors.ulps.copy()
    # At an exact zero an error may be more ULP than a double holds, but its logarithm is known.
    ulps = errors.ulps[:, rows]
    log_ulps = errors.log_relative[:, rows] + form.bits * math.log10(2)
    with np.errstate(all="ignore"):
        from_logs = np.clip(10 ** (log_ulps + np.log10(weights)), 1, sys.float_info.max)
    errors.weighted_ulps[:, rows] = np.where(
        ulps == sys.float_info.max, from_logs, weighted(ulps, weights)
    )
