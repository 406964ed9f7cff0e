"""Judge all rows: in arrays where double-double settles them, and else one by one."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._progress import Progress
from tabgen._workers import Workers
from tabgen.crosscheck.measure_exact import Verdict, judge_batch
from tabgen.crosscheck.passing import Limits
from tabgen.crosscheck.subject import Flags, Rows, Samples, Subject
from tabgen.engine.dense.double_double import DoubleBalls
from tabgen.engine.dense.double_values import enclose_doubles
from tabgen.engine.number_formats import Format

# In arrays an error is overstated by at most twice this many ULP, and never understated.
_RESOLUTION = 2.0**-27
_BATCH_ROWS = 200
# Fewer rows times bits than this are done before a process could start.
_LEAST_SHARED_WORK = 300_000


class Verdicts:
    """Arrays of [measure, row]. They mean something where a row is measured."""

    def __init__(self, subject: Subject, count: int, limits: Limits) -> None:
        self._format, self._limits = subject.format, limits
        shape = len(subject.measures), count
        self.is_measured = np.zeros(count, bool)
        self.is_pole = np.zeros(count, bool)
        # NaN for a mismatch.
        self.ulps = np.zeros(shape)
        self.is_correctly_rounded = np.zeros(shape, bool)
        self.meets_a_limit = np.ones(shape, bool)
        self.digits = np.zeros(shape, np.int16)

    @property
    def is_mismatch(self) -> Flags:
        return np.asarray(np.isnan(self.ulps).any(axis=0))

    def record(
        self, rows: Rows, ulps: Any, is_right: Any, log_absolute: Any, log_relative: Any
    ) -> None:
        self.is_measured[rows] = True
        self.ulps[:, rows], self.is_correctly_rounded[:, rows] = ulps, is_right
        self.meets_a_limit[:, rows] = self._limits.are_met(ulps, log_absolute, log_relative)

    def record_exact(self, rows: Rows, verdicts: Sequence[Verdict]) -> None:
        self.is_pole[rows] = [not verdict.expected for verdict in verdicts]
        rows = rows[[bool(verdict.errors) for verdict in verdicts]]
        if errors := [verdict.errors for verdict in verdicts if verdict.errors]:
            self.record(rows, *np.array(errors, float).T)
            digits = [[error.correct_digits(self._format.digits) for error in e] for e in errors]
            self.digits[:, rows] = np.transpose(digits)


def judge_rows(
    subject: Subject,
    samples: Samples,
    limits: Limits,
    jobs: int | None,
    progress: Progress,
) -> Verdicts:
    verdicts = Verdicts(subject, len(samples.x), limits)
    progress.start(subject.function.name, len(samples.x))
    if not subject.format.is_decimal:
        x = samples.x.copy() if samples.raised else samples.x
        x[list(samples.raised)] = np.nan
        for rows, true in enclose_doubles(subject.function, x, subject.unit):
            with np.errstate(all="ignore"):
                is_settled, *figures = _measure(subject.format, samples.got[:, rows], true)
            verdicts.record(rows[is_settled], *(figure[:, is_settled] for figure in figures))
            progress.advance(int(is_settled.sum()))
    rest = np.flatnonzero(~verdicts.is_measured)
    batches = [rest[first : first + _BATCH_ROWS] for first in range(0, len(rest), _BATCH_ROWS)]
    tasks = ((subject, list(map(samples.at, batch.tolist()))) for batch in batches)
    with Workers(jobs) as workers:
        is_much = len(rest) * subject.format.bits >= _LEAST_SHARED_WORK
        results = workers.map(judge_batch, tasks) if is_much else map(judge_batch, tasks)
        for batch, judged in zip(batches, results, strict=True):
            verdicts.record_exact(batch, judged)
            progress.advance(len(batch))
    return verdicts


def _measure(form: Format, got: NDArray[Any], true: Sequence[DoubleBalls]) -> list[NDArray[Any]]:
    """Which rows are settled, and then what `Verdicts.record` takes."""
    high, low, radius = (
        np.array([getattr(part, name) for part in true]) for name in ("high", "low", "radius")
    )
    sizes = np.abs(high)
    # Below a power of two the format's numbers are twice as dense.
    is_power = np.frexp(sizes)[0] == 0.5
    ulp = form.ulps(np.where(is_power & (low * high < 0), sizes / 2, sizes))
    expected = form.round_doubles(high)
    is_settled = (radius <= _RESOLUTION * ulp) & (~is_power | (np.abs(low) > 2 * radius))
    is_settled &= np.isfinite(expected) & [part.is_decided() for part in true]
    is_settled &= ~form.is_tie(high)
    gaps = np.where(np.isfinite(got), np.abs((got - high) - low) + radius, np.nan)
    is_right = got == expected
    if len(true) > 1:
        gaps, sizes = (np.vstack([parts, np.hypot(*parts)]) for parts in (gaps, sizes))
        ulp = np.vstack([ulp, form.ulps(sizes[-1])])
        is_right = np.vstack([is_right, is_right.all(axis=0)])
    ulps = np.minimum(gaps / ulp, sys.float_info.max)
    log_gaps = np.log10(gaps)
    return [is_settled.all(axis=0), ulps, is_right, log_gaps, log_gaps - np.log10(sizes)]
