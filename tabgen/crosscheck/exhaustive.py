"""Check every number of a short format, a chunk at a time, in memory that does not grow.

Each chunk goes through the usual steps. Its counts are added up, and the few rows that a report
could show are kept. The report is that of those rows, with the counts of all.
"""

import bisect
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.errors import InputError
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.crosscheck.arguments import special_arguments, vectors_of
from tabgen.crosscheck.calling.call_log import MOST_LOST, NOT_CALLED
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.regions import find_regions
from tabgen.crosscheck.report.building import build_report
from tabgen.crosscheck.report.schema import ByMeasure, Report
from tabgen.crosscheck.report.statistics import BinnedErrors
from tabgen.crosscheck.report.worst_cases import ranking
from tabgen.crosscheck.rows import REGIONS, Results, is_finite
from tabgen.crosscheck.selection import LeftOut, is_within
from tabgen.crosscheck.sources import Code, Run, from_calls
from tabgen.crosscheck.verdict import Verdict, judge, refuse_if_empty
from tabgen.engine.number_formats import Format
from tabgen.vectors.arrays import Rows

_CHUNK_ROWS = 1 << 18
# Each task starts the user's code anew.
_MOST_CHUNKS_A_TASK = 128
# A neighbourhood of x is the leading bits of its double. Only its worst row is kept.
_NEIGHBOURHOOD_SHIFT = 41
_MOST_KEPT = 2000


@in_default_modes
def numbers_at(form: Format, indices: np.ndarray) -> Doubles:
    """Number a format's finite numbers in rising order: 0 stands for +0, and −1 for −0."""
    binades, fractions = np.divmod(np.where(indices < 0, ~indices, indices), 1 << form.places - 1)
    significands = fractions + (np.minimum(binades, 1) << form.places - 1)
    exponents = np.maximum(binades, 1) + (form.least_exponent - form.places)
    sizes = np.ldexp(significands.astype(float), exponents.astype(np.int32))
    return np.asarray(np.where(indices < 0, -sizes, sizes))


@in_default_modes
def every_index(signature: Signature, options: Options) -> range:
    """Give the finite arguments within the range and the domain, by the indices of `numbers_at`."""
    function, _, form = signature
    if function.takes_complex:
        raise InputError("there are too many complex arguments to try them all")
    if not form.is_narrow:
        raise InputError(
            f"{form.name} has too many numbers to try them all: an exhaustive check needs the "
            "precision float32, float16 or bfloat16"
        )
    count = (form.overflow_exponent - form.least_exponent + 1) << form.places - 1
    every = range(-count, count)
    lows, highs = zip(options.within, function.domain, strict=True)
    low, high = form.as_array([max(lows), min(highs)]).tolist()

    def number(index: int) -> float:
        return float(numbers_at(form, np.array(index)))

    first, last = bisect.bisect_left(every, low, key=number), bisect.bisect(every, high, key=number)
    if first >= last:
        raise InputError(f"the range has no argument of {function.name}")
    return every[first:last]


@in_default_modes
def arguments_at(
    signature: Signature, options: Options, indices: range, with_special: bool = True
) -> Doubles:
    """Give the numbers at these indices, and after them the special arguments that have none."""
    x = numbers_at(signature.format, np.arange(indices.start, indices.stop, dtype=np.int64))
    if not with_special:
        return x
    special = special_arguments(signature)
    is_in_range = is_within(options.within, signature.format, special) | (not options.has_range)
    return np.append(x, special[np.where(is_in_range, special != 0, options.special)])


class PartialReport:
    """The counts of the chunks that have been judged, and the rows that a report could show."""

    def __init__(self, signature: Signature, options: Options) -> None:
        self._signature, self._options = signature, options._replace(jobs=1)
        self._errors: dict[str, list[BinnedErrors]] = {}
        self._counts, self._failures, self._skipped = (Counter[str]() for _ in range(3))
        self._kept: list[Results] = []
        self._source = ""
        self._notes: dict[str, None] = {}
        self._faults: dict[str, None] = {}
        # The user's code has crashed or hung so often that it is no longer called.
        self.is_cut_short = False

    def _of_region(self, name: str) -> list[BinnedErrors]:
        return self._errors.setdefault(name, [BinnedErrors() for _ in self._signature.measures])

    @in_default_modes
    def add(self, run: Run, job_rows: int) -> None:
        """Judge a chunk of a check of `job_rows` rows."""
        verdict = judge(run, self._options, job_rows=job_rows)
        results, left_out, errors = verdict.run.results, verdict.run.left_out, verdict.errors
        for name, rows in results.by_region():
            for measure_index, binned in enumerate(self._of_region(name)):
                binned.add(errors, measure_index, rows)
            self._failures[name] += int(np.count_nonzero(rows & verdict.has_failed))

        self._counts.update(
            rows=len(run.x),
            good=int(np.count_nonzero(~verdict.has_failed)),
            left_out=left_out.total,
            mismatches=int(errors.is_mismatch.sum()),
            raised=len(errors.wrong_among(results.raised)),
            unanswered=len(errors.wrong_among(results.unanswered)),
            without_value=int(np.count_nonzero(errors.has_no_value & is_finite(results.x))),
            outside_domain=len(left_out.outside_domain),
        )
        self._skipped.update(left_out.skipped_regions)
        self._source = run.source
        self._notes |= dict.fromkeys(run.notes)
        self._faults |= dict.fromkeys(run.faults)
        self.is_cut_short |= any(x.startswith(NOT_CALLED) for x in results.unanswered.values())
        self._kept.append(results.take(_worth_keeping(verdict)))

    def merge(self, other: "PartialReport") -> None:
        for name, theirs in other._errors.items():
            for mine, each in zip(self._of_region(name), theirs, strict=True):
                mine.merge(each)
        self._counts.update(other._counts)
        self._failures.update(other._failures)
        self._skipped.update(other._skipped)
        self._source = other._source
        self._notes |= other._notes
        self._faults |= other._faults
        self.is_cut_short |= other.is_cut_short
        self._kept += other._kept
        self.shorten()

    @in_default_modes
    def shorten(self) -> None:
        """Drop the kept rows that others have outdone."""
        verdict = self._verdict_on_the_kept()
        self._kept = [verdict.run.results.take(_worth_keeping(verdict))]

    def _verdict_on_the_kept(self) -> Verdict:
        results = _joined(self._kept)
        notes, faults = list(self._notes), list(self._faults)[:MOST_LOST]
        none_left_out = LeftOut(0, {}, results.x[:0])
        run = Run(self._signature, self._source, results.x, results, none_left_out, notes, faults)
        return judge(run, self._options)

    def report(self, wanted: int) -> Report:
        """Give the report on the kept rows, with the counts of all."""
        verdict, counts = self._verdict_on_the_kept(), self._counts
        refuse_if_empty(verdict)
        report = build_report(verdict)

        regions = {name: self._errors[name] for name in REGIONS if name in self._errors}
        report["regions"] = {name: self._by_measure(each) for name, each in regions.items()}
        of_each_measure = zip(*regions.values(), strict=True)
        overall = (reduce(BinnedErrors.merge, each, BinnedErrors()) for each in of_each_measure)
        report["overall"] = self._by_measure(overall)
        report["percentiles"] = {
            name: dict(
                zip(self._signature.measures, map(BinnedErrors.percentiles, each), strict=True)
            )
            for name, each in regions.items()
        }
        for key in ("mismatches", "raised", "unanswered", "outside_domain"):
            report[key]["count"] = counts[key]
        if report["poles"]:
            report["poles"] = counts["without_value"]
        if report["without_value"]:
            report["without_value"]["count"] = counts["without_value"]
        report["left_out"]["skipped_regions"] = dict(self._skipped)
        failed, account = self._failures.total(), report["account"]
        if failures := report["failures"]:
            # The kept rows do not show where one stretch ends and the next begins.
            failures["count"], failures["stretches"] = failed, []
            for name, span in failures["regions"].items():
                span["count"] = self._failures[name]

        report["rows"] = account["rows"] = counts["rows"]
        account.update({"good": counts["good"], "failed": failed, "left_out": counts["left_out"]})
        if self.is_cut_short or counts["rows"] < wanted:
            report["objections"].append(
                f"The check stopped after {counts['rows']} of {wanted} arguments."
            )
        report["passed"] = not failed and not report["objections"]
        return report

    def _by_measure(self, errors: Iterable[BinnedErrors]) -> ByMeasure:
        pairs = zip(self._signature.measures, errors, strict=True)
        return {measure: each.statistics() for measure, each in pairs}


def _worth_keeping(verdict: Verdict) -> Rows:
    """Choose the first examples of each kind, the ends of each kind of row, and the worst rows."""
    results, errors, has_failed = verdict.run.results, verdict.errors, verdict.has_failed
    chosen: list[Any] = [
        np.flatnonzero(errors.is_mismatch)[:MOST_LOST],
        errors.wrong_among(results.raised)[:MOST_LOST],
        errors.wrong_among(results.unanswered)[:MOST_LOST],
    ]
    ranked, is_bad = ranking(verdict)
    candidates = [*ranked, *np.where(is_bad, ranked, 0)]
    no_value = errors.has_no_value & is_finite(results.x)
    kinds = [errors.is_measured, no_value, no_value & has_failed]
    for _, flags in results.by_region():
        rows = np.flatnonzero(flags)
        chosen.append([rows[each[rows].argmax()] for each in candidates])
        kinds.append(flags & has_failed)
    for rows in map(np.flatnonzero, kinds):
        chosen += [rows[:1], rows[-1:]]
    chosen += (_worst_of_each_neighbourhood(results.x, each) for each in candidates)
    return np.unique(np.concatenate(chosen)).astype(np.intp)


def _worst_of_each_neighbourhood(x: Doubles, errors: Doubles) -> Rows:
    if not len(x):
        return np.empty(0, np.intp)
    starts = np.flatnonzero(np.diff(x.view(np.int64) >> _NEIGHBOURHOOD_SHIFT, prepend=2**62))
    worst = np.repeat(np.maximum.reduceat(errors, starts), np.diff(starts, append=len(x)))
    rows = np.flatnonzero((errors == worst) & (errors > 0))
    return rows[np.argsort(-errors[rows], kind="stable")[:_MOST_KEPT]]


def _joined(parts: Sequence[Results]) -> Results:
    raised: dict[int, str] = {}
    unanswered: dict[int, str] = {}
    first = 0
    for part in parts:
        raised |= {first + row: cause for row, cause in part.raised.items()}
        unanswered |= {first + row: cause for row, cause in part.unanswered.items()}
        first += len(part.x)
    x, got, regions = (np.concatenate(each, axis=-1) for each in list(zip(*parts, strict=True))[:3])
    return Results(x, got, regions, raised, unanswered)


def check_all(code: Code, signature: Signature, options: Options, progress: Progress) -> Report:
    every = every_index(signature, options)
    progress.start(signature.function.name, len(every))
    so_far = PartialReport(signature, options)
    with Workers(options.jobs) as workers:
        chunks = min(math.ceil(len(every) / _CHUNK_ROWS / workers.jobs), _MOST_CHUNKS_A_TASK)
        parts = list(_parts(every, chunks * _CHUNK_ROWS))
        tasks = [(code, signature, options, every, part) for part in parts]
        for part, found in zip(parts, workers.map(_check_part, tasks), strict=True):
            so_far.merge(found)
            progress.advance(len(part))
            if so_far.is_cut_short:
                break
    return so_far.report(len(every))


def _parts(indices: range, size: int) -> Iterator[range]:
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _check_part(task: tuple[Code, Signature, Options, range, range]) -> PartialReport:
    code, signature, options, every, part = task
    so_far = PartialReport(signature, options)
    with code() as call:
        for chunk in _parts(part, _CHUNK_ROWS):
            x = arguments_at(signature, options, chunk, with_special=chunk.stop == every.stop)
            regions = find_regions(signature, x, vectors_of(signature, options))
            so_far.add(from_calls(call, signature, x, regions, options, SILENT), len(every))
            if so_far.is_cut_short:
                break
    so_far.shorten()
    return so_far
