"""The sums of an exhaustive check over its chunks, and the rows that its report could show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT
from tabgen.crosscheck.calling.ledger import MOST_LOST, NOT_CALLED
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.regions import LeftOut, Selection
from tabgen.crosscheck.report.statistics import BinnedTally, by_region
from tabgen.crosscheck.report.summary import ByMeasure, Summary
from tabgen.crosscheck.rows import REGIONS, Results, Rows, Signature
from tabgen.crosscheck.selection import with_value_regions
from tabgen.crosscheck.sources import Omissions, Run, without_lacks
from tabgen.crosscheck.verdict import Standard, Tally, Verdict, has_passed, reach_verdict

# A neighbourhood of x is the leading bits of its double. Only its worst row is kept.
_NEIGHBOURHOOD_SHIFT = 41
_MOST_KEPT = 2000


class Totals:
    def __init__(self, signature: Signature, standard: Standard) -> None:
        self._signature, self._standard = signature, standard
        self._errors: dict[str, list[BinnedTally]] = {}
        self._counts, self._failures, self._skipped = (Counter[str]() for _ in range(3))
        self._kept: list[Results] = []
        self._ends_without_value: list[float] = []
        self._source = ""
        self._notes: dict[str, None] = {}
        self._faults: dict[str, None] = {}
        # The user's code has crashed or hung so often that it is no longer called.
        self.is_cut_short = False

    def _of_region(self, name: str) -> list[BinnedTally]:
        return self._errors.setdefault(name, [BinnedTally() for _ in self._signature.measures])

    @in_default_modes
    def add(self, results: Run, job_rows: int) -> None:
        """Judge a chunk of a check of `job_rows` rows."""
        results, errors = without_lacks(
            results, measure(self._signature, results.samples, 1, SILENT, job_rows)
        )
        samples, without_value = results.samples, results.omissions.without_value
        self._ends_without_value += [*without_value[:1], *without_value[-1:]]
        verdict = reach_verdict(results, errors, self._standard)
        for name, rows in by_region(with_value_regions(self._signature, samples, errors)):
            for measure_index, tally in enumerate(self._of_region(name)):
                tally.add(errors, measure_index, rows)
            self._failures[name] += int(np.count_nonzero(rows & verdict.has_failed))

        self._counts.update(
            verdict.tally._asdict(),
            mismatches=int(errors.is_mismatch.sum()),
            raised=len(errors.off_the_poles(samples.raised)),
            unanswered=len(verdict.unanswered),
            without_value=len(without_value),
            outside_domain=len(results.omissions.outside_domain),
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
        self._ends_without_value += other._ends_without_value
        self.shorten()

    @in_default_modes
    def shorten(self) -> None:
        """Drop the kept rows that others have outdone."""
        results = self.kept_results()
        errors = measure(self._signature, results.samples, 1, SILENT)
        rows = self._worth_keeping(
            results.samples, errors, reach_verdict(results, errors, self._standard)
        )
        self._kept = [results.samples.take(rows)]

    def _worth_keeping(self, samples: Results, errors: Measurements, verdict: Verdict) -> Rows:
        """Choose the first examples of each kind, the ends of the failures, and the worst rows."""
        limits, form = self._standard.limits, self._signature.format
        chosen: list[Any] = [
            np.flatnonzero(errors.is_mismatch)[:MOST_LOST],
            errors.off_the_poles(samples.raised)[:MOST_LOST],
            verdict.unanswered[:MOST_LOST],
        ]
        ranked = errors.ulps if limits.weighted_ulp is None else errors.weighted_ulps
        is_good = limits.are_met(errors, form) if limits.are_given else errors.is_correctly_rounded
        candidates = [np.nan_to_num(each) for each in (*ranked, *np.where(is_good, 0, ranked))]
        for _, flags in by_region(with_value_regions(self._signature, samples, errors)):
            rows = np.flatnonzero(flags)
            failed = rows[verdict.has_failed[rows]]
            chosen += [failed[:1], failed[-1:], [rows[each[rows].argmax()] for each in candidates]]
        chosen += (_worst_of_each_neighbourhood(samples.x, each) for each in candidates)
        return np.unique(np.concatenate(chosen)).astype(np.intp)

    def kept_results(self) -> Run:
        samples = _joined(self._kept)
        left_out = LeftOut(outside_range=0, skipped_regions={})
        every = np.ones(len(samples.x), bool)
        omissions = Omissions(
            samples.x, samples.regions, Selection(), samples.x[:0], left_out, every
        )
        omissions = omissions._replace(without_value=np.array(self._ends_without_value))
        return Run(self._signature, self._source, samples, omissions, notes=list(self._notes))

    def completed(self, summary: Summary, wanted: int) -> Summary:
        """Put the counts of all the rows into the summary of the kept ones."""
        counts = self._counts
        regions = {name: self._errors[name] for name in REGIONS if name in self._errors}
        summary["regions"] = {name: self._by_measure(each) for name, each in regions.items()}
        of_each_measure = zip(*regions.values(), strict=True)
        overall = (reduce(BinnedTally.merge, each, BinnedTally()) for each in of_each_measure)
        summary["overall"] = self._by_measure(overall)
        measures = self._signature.measures
        summary["percentiles"] = {
            name: dict(zip(measures, map(BinnedTally.percentiles, tallies), strict=True))
            for name, tallies in regions.items()
        }
        summary["mismatches"]["count"] = counts["mismatches"]
        summary["raised"]["count"] = counts["raised"]
        summary["unanswered"]["count"] = counts["unanswered"]
        summary["poles"] = counts["poles"]
        if summary["without_value"]:
            summary["without_value"]["count"] = counts["without_value"]
        summary["outside_domain"]["count"] = counts["outside_domain"]
        summary["left_out"]["skipped_regions"] = dict(self._skipped)
        if failures := summary["failures"]:
            # The kept rows do not show where one stretch ends and the next begins.
            failures["count"], failures["stretches"] = counts["failed"], []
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

    def _by_measure(self, errors: Iterable[BinnedTally]) -> ByMeasure:
        pairs = zip(self._signature.measures, errors, strict=True)
        return {measure: each.statistics() for measure, each in pairs}


def _worst_of_each_neighbourhood(x: Doubles, errors: Doubles) -> NDArray[np.intp]:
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
