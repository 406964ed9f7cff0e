"""Sum up the verdicts, and say whether they pass."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.crosscheck.measure import Verdicts
from tabgen.crosscheck.measure_exact import judge, log_condition
from tabgen.crosscheck.passing import Gate
from tabgen.crosscheck.selection import LeftOut
from tabgen.crosscheck.subject import REGIONS, Flags, Rows, Samples, Subject
from tabgen.crosscheck.summary import ByMeasure, Case, Failures, Listing, Span, Statistics, Summary
from tabgen.engine.number_formats import FLOAT64, hold
from tabgen.tabulation.exact_text import exact_text

_EXAMPLES = 5
# Arguments this close, relatively, show one and the same fault.
_NEIGHBOURHOOD = 1e-3
_CANDIDATES = 20_000


class Omissions(NamedTuple):
    """Of `rows` rows, what was not judged."""

    rows: int
    outside_domain: NDArray[Any]
    left_out: LeftOut
    # A sentence on rows that never came.
    missing: str | None = None


@dataclass(frozen=True)
class Report:
    subject: Subject
    source: str
    samples: Samples
    verdicts: Verdicts
    omissions: Omissions
    notes: Sequence[str]
    gate: Gate

    def summary(self, worst: int | None = None) -> Summary:
        """`worst` counts the worst cases; by default five, or one for each failing region."""
        subject, limits, omissions = self.subject, self.gate.limits, self.omissions
        outside = omissions.outside_domain
        summary = Summary(
            function=subject.function.name,
            source=self.source,
            unit=subject.unit,
            precision=subject.format.name,
            rows=omissions.rows,
            overall=self._statistics(self.verdicts.is_measured),
            regions={
                name: self._statistics(flags & self.verdicts.is_measured)
                for name, flags in self._by_region(np.True_)
            },
            worst={name: self._worst(i, worst) for i, name in enumerate(subject.measures)},
            mismatches=_listing(np.flatnonzero(self.verdicts.is_mismatch), self._case),
            raised=_listing(self._raised, self._exception),
            outside_domain=_listing(range(len(outside)), lambda i: {"x": self._x(outside.item(i))}),
            left_out=omissions.left_out,
            poles=int(self.verdicts.is_pole.sum()),
            notes=list(self.notes),
            max_ulp_allowed=limits.ulp,
            max_abs_allowed=limits.absolute,
            max_rel_allowed=limits.relative,
            baseline=self.gate.baseline and self.gate.baseline.source,
            failures=self._failures(),
            objections=[],
            passed=None,
        )
        self._decide(summary)
        return summary

    def _decide(self, summary: Summary) -> None:
        gate, objections = self.gate, summary["objections"]
        has_standard = gate.limits.are_given or gate.baseline is not None
        if missing := self.omissions.missing:
            (objections if has_standard else summary["notes"]).append(missing)
        if gate.expected_rows not in (None, found := summary["rows"]):
            gap = (gate.expected_rows or 0) - found
            how = f"{gap} are missing" if gap > 0 else f"{-gap} too many"
            objections.append(f"There are {found} rows, not {gate.expected_rows}: {how}.")
        if gate.baseline:
            objections += gate.baseline.objections(summary, self.subject.measures[self._limited])
        if has_standard or objections:
            summary["passed"] = not (objections or summary["failures"])

    @property
    def _limited(self) -> slice:
        return slice(-1, None) if self.gate.norm_only else slice(None)

    @cached_property
    def _raised(self) -> list[int]:
        """At a pole, an exception is as right as NaN."""
        return [row for row in self.samples.raised if not self.verdicts.is_pole[row]]

    def _by_region(self, chosen: Any) -> Iterator[tuple[str, Flags]]:
        for code, name in enumerate(REGIONS):
            if (flags := chosen & (self.samples.regions == code)).any():
                yield name, flags

    def _failures(self) -> Failures | None:
        if not self.gate.limits.are_given:
            return None
        has_failed = np.asarray(~self.verdicts.meets_a_limit[self._limited].all(axis=0))
        has_failed[self._raised] = True
        if not has_failed.any():
            return None
        regions = {name: self._span(flags) for name, flags in self._by_region(has_failed)}
        return Failures(**self._span(has_failed), regions=regions)

    def _span(self, flags: Flags) -> Span:
        x = self.samples.x[flags]
        ordered = x[x == x] if (x == x).any() else x[:1]
        least, greatest = (self._x(ordered.item(i)) for i in (ordered.argmin(), ordered.argmax()))
        return Span(count=len(x), least_x=least, greatest_x=greatest)

    def _statistics(self, flags: Flags) -> ByMeasure:
        verdicts, count, figures = self.verdicts, int(flags.sum()), {}
        for index, measure in enumerate(self.subject.measures):
            ulps = verdicts.ulps[index][flags & ~np.isnan(verdicts.ulps[index])]
            right = int(np.sum(verdicts.is_correctly_rounded[index] & flags))
            figures[measure] = Statistics(
                count=count,
                correctly_rounded=right / count if count else None,
                median_ulp=_ranked(ulps, len(ulps) // 2) if len(ulps) else None,
                max_ulp=float(ulps.max()) if len(ulps) else None,
                mismatches=count - len(ulps),
            )
            if self.subject.format.is_decimal:
                digits = verdicts.digits[index][flags] if count else np.zeros(1, int)
                figures[measure]["median_digits"] = _ranked(digits, (len(digits) - 1) // 2)
                figures[measure]["min_digits"] = int(digits.min())
        return figures

    def _worst(self, index: int, count: int | None) -> list[Case]:
        """The worst of each failing region, and then the worst that are no neighbours of those."""
        ulps, verdicts = self.verdicts.ulps[index], self.verdicts
        has_limits = self.gate.limits.are_given
        is_bad = ~(verdicts.meets_a_limit if has_limits else verdicts.is_correctly_rounded)[index]
        shown = ulps > 0
        # Where some rows fail, those that pass are of no interest.
        shown = shown & is_bad if has_limits and (shown & is_bad).any() else shown
        leaders = [
            int(np.argmax(np.where(flags, ulps, -1)))
            for _, flags in self._by_region(shown & is_bad)
        ]
        count = max(_EXAMPLES, len(leaders) * has_limits) if count is None else count
        rows = np.flatnonzero(shown)
        if len(rows) > _CANDIDATES:
            rows = rows[np.argpartition(-ulps[rows], _CANDIDATES)[:_CANDIDATES]]
        ranked = rows[np.argsort(-ulps[rows], kind="stable")]
        leaders.sort(key=lambda row: -ulps[row])
        chosen = self._apart([*leaders, *ranked.tolist()], len(leaders), count)
        return [self._measured(row, index) for row in sorted(chosen, key=lambda row: -ulps[row])]

    def _apart(self, rows: Sequence[int], kept: int, count: int) -> list[int]:
        """The first `kept` rows, and after them only those that are no neighbour of another."""
        chosen: dict[int, float] = {}
        for position, row in enumerate(rows):
            if len(chosen) >= count:
                break
            x = float(FLOAT64.nearest(self.samples.x.item(row)))
            is_near = (math.isclose(x, other, rel_tol=_NEIGHBOURHOOD) for other in chosen.values())
            if position < kept or not any(is_near):
                chosen[row] = x
        return list(chosen)

    def _measured(self, row: int, index: int) -> Case:
        subject, sample = self.subject, self.samples.at(row)
        error = judge(subject, sample).errors[index]
        condition = log_condition(subject, hold(sample.x), subject.measures[index])
        case = self._case(row)
        case["ulp"] = float(self.verdicts.ulps[index, row])
        case["absolute_error"] = _from_log(error.log_absolute)
        case["condition"] = None if condition is None else _from_log(condition)
        if subject.format.is_decimal:
            case["digits"] = error.correct_digits(subject.format.digits)
        return case

    def _case(self, row: int) -> Case:
        text, sample = self.subject.format.text, self.samples.at(row)
        return {
            "x": self._x(sample.x),
            "region": sample.region,
            "got": list(map(text, sample.got)),
            "expected": list(map(text, judge(self.subject, sample).expected)) or ["pole"],
        }

    def _exception(self, row: int) -> Case:
        return {"x": self._x(self.samples.x.item(row)), "error": self.samples.raised[row]}

    def _x(self, x: Fraction | float) -> str:
        return exact_text(x) if isinstance(x, Fraction) else self.subject.format.text(x)


def _ranked(values: NDArray[Any], rank: int) -> Any:
    return np.partition(values, rank)[rank].item()


def _listing(rows: Sequence[int] | Rows, describe: Callable[[int], Case]) -> Listing:
    return Listing(count=len(rows), examples=[describe(int(row)) for row in rows[:_EXAMPLES]])


def _from_log(logarithm: float) -> float:
    """The number, held within the range that JSON readers accept."""
    return float(f"{10 ** min(logarithm, 308.0):.6g}")
