"""The sums of an exhaustive check over its chunks, and the rows that its report could show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT
from tabgen.crosscheck.calling.ledger import MOST_LOST, NOT_CALLED
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.passing import Standard, Tally, Verdict, decide, has_passed
from tabgen.crosscheck.results import Omissions, Results
from tabgen.crosscheck.selection import LeftOut, Selection
from tabgen.crosscheck.statistics import by_region
from tabgen.crosscheck.subject import REGIONS, Flags, Rows, Samples, Subject
from tabgen.crosscheck.summary import ByMeasure, Statistics, Summary

# An error's bin is the leading bits of its double, so each binade has 64 bins.
_BIN_SHIFT = 46
# The same for a neighbourhood of x, of which only the worst row is kept.
_NEIGHBOURHOOD_SHIFT = 41
_MOST_KEPT = 2000


class _ErrorTally:
    """The errors of one measure in one region."""

    def __init__(self) -> None:
        self.count = self.right = 0
        self.most = self.most_weighted = 0.0
        self.bins: Counter[int] = Counter()

    def add(self, ulps: Doubles, weighted: Doubles, is_right: Flags) -> None:
        self.count += len(ulps)
        self.right += int(np.count_nonzero(is_right))
        if len(numbers := ulps[ulps == ulps]):
            self.most = max(self.most, float(numbers.max()))
            self.most_weighted = max(self.most_weighted, float(np.nanmax(weighted)))
            counts = np.bincount(numbers.view(np.int64) >> _BIN_SHIFT)
            used = np.flatnonzero(counts)
            self.bins.update(dict(zip(used.tolist(), counts[used].tolist(), strict=True)))

    def merge(self, other: "_ErrorTally") -> None:
        self.count += other.count
        self.right += other.right
        self.most = max(self.most, other.most)
        self.most_weighted = max(self.most_weighted, other.most_weighted)
        self.bins += other.bins

    def percentile(self, percent: int) -> float:
        """Give the upper edge of the bin that holds this percentile."""
        bins = sorted(self.bins)
        below = np.cumsum([self.bins[each] for each in bins])
        found = bins[np.searchsorted(below, below[-1] * percent // 100, "right")]
        return min(float(np.int64(found + 1 << _BIN_SHIFT).view(np.float64)), self.most)

    def statistics(self) -> Statistics:
        has_numbers = bool(self.bins)
        return Statistics(
            count=self.count,
            correctly_rounded=self.right / self.count if self.count else None,
            median_ulp=self.percentile(50) if has_numbers else None,
            max_ulp=self.most if has_numbers else None,
            max_weighted_ulp=self.most_weighted if has_numbers else None,
            mismatches=self.count - self.bins.total(),
        )


class Totals:
    def __init__(self, subject: Subject, standard: Standard) -> None:
        self._subject, self._standard = subject, standard
        self._errors: dict[str, list[_ErrorTally]] = {}
        self._counts, self._failures, self._skipped = (Counter[str]() for _ in range(3))
        self._kept: list[Samples] = []
        self._source = ""
        self._notes: dict[str, None] = {}
        self._faults: dict[str, None] = {}
        # The user's code has crashed or hung so often that it is no longer called.
        self.is_cut_short = False

    def _of_region(self, name: str) -> list[_ErrorTally]:
        return self._errors.setdefault(name, [_ErrorTally() for _ in self._subject.measures])

    @in_default_modes
    def add(self, results: Results, job_rows: int) -> None:
        """Judge a chunk of a check of `job_rows` rows."""
        samples = results.samples
        errors = measure(self._subject, samples, 1, SILENT, job_rows)
        verdict = decide(results, errors, self._standard)
        for name, rows in by_region(samples):
            flags = rows & errors.is_measured
            for index, sums in enumerate(self._of_region(name)):
                columns = errors.ulps, errors.weighted_ulps, errors.is_correctly_rounded
                sums.add(*(column[index][flags] for column in columns))
            self._failures[name] += int(np.count_nonzero(rows & verdict.has_failed))

        self._counts.update(
            verdict.tally._asdict(),
            mismatches=int(errors.is_mismatch.sum()),
            raised=len(errors.off_the_poles(samples.raised)),
            unanswered=len(verdict.unanswered),
            poles=int(errors.is_pole.sum()),
        )
        self._skipped.update(results.omissions.left_out["skipped_regions"])
        self._source = results.source
        self._notes |= dict.fromkeys(results.notes)
        self._faults |= dict.fromkeys(verdict.objections)
        self.is_cut_short |= any(x.startswith(NOT_CALLED) for x in samples.unanswered.values())
        self._kept.append(samples.take(self._worth_keeping(samples, errors, verdict)))

    def merge(self, other: "Totals") -> None:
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
        results = self.kept_results()
        errors = measure(self._subject, results.samples, 1, SILENT)
        rows = self._worth_keeping(results.samples, errors, decide(results, errors, self._standard))
        self._kept = [results.samples.take(rows)]

    def _worth_keeping(self, samples: Samples, errors: Measurements, verdict: Verdict) -> Rows:
        """Choose the first examples of each kind, the ends of the failures, and the worst rows."""
        limits, form = self._standard.limits, self._subject.format
        chosen: list[Any] = [
            np.flatnonzero(errors.is_mismatch)[:MOST_LOST],
            errors.off_the_poles(samples.raised)[:MOST_LOST],
            verdict.unanswered[:MOST_LOST],
        ]
        ranked = errors.ulps if limits.weighted_ulp is None else errors.weighted_ulps
        is_good = limits.are_met(errors, form) if limits.are_given else errors.is_correctly_rounded
        candidates = [np.nan_to_num(each) for each in (*ranked, *np.where(is_good, 0, ranked))]
        for _, flags in by_region(samples):
            rows = np.flatnonzero(flags)
            failed = rows[verdict.has_failed[rows]]
            chosen += [failed[:1], failed[-1:], [rows[each[rows].argmax()] for each in candidates]]
        chosen += (_worst_of_each_neighbourhood(samples.x, each) for each in candidates)
        return np.unique(np.concatenate(chosen)).astype(np.intp)

    def kept_results(self) -> Results:
        samples = _joined(self._kept)
        left_out = LeftOut(outside_range=0, skipped_regions={})
        omissions = Omissions(samples.x, samples.regions, Selection(), samples.x[:0], left_out)
        return Results(self._subject, self._source, samples, omissions, notes=list(self._notes))

    def completed(self, summary: Summary, wanted: int) -> Summary:
        """Put the counts of all the rows into the summary of the kept ones."""
        counts = self._counts
        regions = {name: self._errors[name] for name in REGIONS if name in self._errors}
        summary["regions"] = {name: self._by_measure(each) for name, each in regions.items()}
        summary["overall"] = self._by_measure(map(_merged, zip(*regions.values(), strict=True)))
        summary["percentiles"] = {
            name: {
                measure: {
                    str(percent): sums.percentile(percent) for percent in (90, 99) if sums.bins
                }
                for measure, sums in zip(self._subject.measures, each, strict=True)
            }
            for name, each in regions.items()
        }
        summary["mismatches"]["count"] = counts["mismatches"]
        summary["raised"]["count"] = counts["raised"]
        summary["unanswered"]["count"] = counts["unanswered"]
        summary["poles"] = counts["poles"]
        summary["left_out"]["skipped_regions"] = dict(self._skipped)
        if failures := summary["failures"]:
            failures["count"] = counts["failed"]
            for name, span in failures["regions"].items():
                span["count"] = self._failures[name]

        tally = Tally(*(counts[name] for name in Tally._fields))
        summary["rows"], account = tally.given, summary["account"]
        account["rows"], account["left_out"], account["good"], account["failed"] = tally
        summary["objections"] = objections = list(self._faults)[:MOST_LOST]
        if self.is_cut_short or tally.given < wanted:
            objections.append(f"The check stopped after {tally.given} of {wanted} arguments.")
        has_verdict = self._standard.is_given or objections or counts["unanswered"]
        summary["passed"] = has_passed(tally, objections) if has_verdict else None
        summary["thorough"] = None
        return summary

    def _by_measure(self, errors: Iterable[_ErrorTally]) -> ByMeasure:
        pairs = zip(self._subject.measures, errors, strict=True)
        return {measure: each.statistics() for measure, each in pairs}


def _merged(errors: Iterable[_ErrorTally]) -> _ErrorTally:
    total = _ErrorTally()
    for each in errors:
        total.merge(each)
    return total


def _worst_of_each_neighbourhood(x: Doubles, errors: Doubles) -> NDArray[np.intp]:
    if not len(x):
        return np.empty(0, np.intp)
    starts = np.flatnonzero(np.diff(x.view(np.int64) >> _NEIGHBOURHOOD_SHIFT, prepend=2**62))
    worst = np.repeat(np.maximum.reduceat(errors, starts), np.diff(starts, append=len(x)))
    rows = np.flatnonzero((errors == worst) & (errors > 0))
    return rows[np.argsort(-errors[rows], kind="stable")[:_MOST_KEPT]]


def _joined(parts: Sequence[Samples]) -> Samples:
    raised: dict[int, str] = {}
    unanswered: dict[int, str] = {}
    first = 0
    for part in parts:
        raised |= {first + row: cause for row, cause in part.raised.items()}
        unanswered |= {first + row: cause for row, cause in part.unanswered.items()}
        first += len(part.x)
    x, got, regions = (np.concatenate(each, axis=-1) for each in list(zip(*parts, strict=True))[:3])
    return Samples(x, got, regions, raised, unanswered)
