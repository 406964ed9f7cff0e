"""The last step: the measurements and the verdict as a report."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._files import base_name
from tabgen._floating_point import in_default_modes
from tabgen.crosscheck.baseline import RowBaseline
from tabgen.crosscheck.calling.ledger import MOST_LOST
from tabgen.crosscheck.lost_rows import stand_ins
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.measure_exact import compare, log_condition
from tabgen.crosscheck.profile import profile_of
from tabgen.crosscheck.report.statistics import by_region, percentiles, statistics
from tabgen.crosscheck.report.summary import (
    REPORT_VERSION,
    Case,
    Comparison,
    Failures,
    Listing,
    ReferenceFacts,
    RowAccount,
    Span,
    Stretch,
    Summary,
    Zero,
)
from tabgen.crosscheck.report.worst_cases import EXAMPLES, worst_rows
from tabgen.crosscheck.report.zeros import zeros_beside
from tabgen.crosscheck.rows import Flags, Rows, as_doubles
from tabgen.crosscheck.sources import Run
from tabgen.crosscheck.stretches import stretches_of
from tabgen.crosscheck.verdict import Standard, Verdict
from tabgen.engine.external import External
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Held
from tabgen.tabulation.exact_text import exact_text

_MOST_STRETCHES = 1000


@dataclass(frozen=True)
class Report:
    results: Run
    measurements: Measurements
    standard: Standard
    verdict: Verdict
    notes: Sequence[str]

    @in_default_modes
    def summary(self, worst: int | None = None) -> Summary:
        """Sum up the check, with `worst` worst cases; by default five, or one a failing region."""
        signature, samples = self.results.signature, self.results.samples
        errors, omissions = self.measurements, self.results.omissions
        limits, baseline = self.standard.limits, self.standard.baseline
        outside = omissions.outside_domain

        return Summary(
            format_version=REPORT_VERSION,
            function=signature.function.name,
            source=self.results.source,
            reference=_facts_of_reference(signature.function),
            unit=signature.unit_name,
            precision=signature.format.name,
            complex=signature.function.takes_complex,
            rows=omissions.rows,
            overall=statistics(signature, errors, errors.is_measured),
            regions={
                name: statistics(signature, errors, rows) for name, rows in by_region(samples)
            },
            percentiles={
                name: percentiles(signature, errors, rows) for name, rows in by_region(samples)
            },
            worst=self._worst(worst),
            mismatches=_listing(np.flatnonzero(errors.is_mismatch), self._case),
            raised=_listing(errors.off_the_poles(samples.raised), self._exception),
            unanswered=_listing(self.verdict.unanswered, self._exception, MOST_LOST),
            outside_domain=_listing(range(len(outside)), lambda i: {"x": self._x(outside.item(i))}),
            left_out=omissions.left_out,
            account=self._account(),
            poles=int(errors.is_pole.sum()),
            without_value=self._span(omissions.without_value)
            if len(omissions.without_value)
            else None,
            zeros=self._zeros(),
            notes=[*self.notes, *self.verdict.notes],
            max_ulp_allowed=limits.ulp,
            max_abs_allowed=limits.absolute,
            max_rel_allowed=limits.relative,
            max_weighted_ulp_allowed=limits.weighted_ulp,
            thorough=self._is_thorough(),
            baseline=base_name(baseline.source) if baseline else None,
            comparison=self._comparison(),
            expected_rows=self.standard.expected_rows,
            failures=self._failures(),
            objections=self.verdict.objections,
            passed=self.verdict.passed,
        )

    @in_default_modes
    def as_json(self, worst: int | None = None) -> Summary:
        """Give the summary with the profile, which only a later run that compares with it needs."""
        return {**self.summary(worst), "profile": profile_of(self.results, self.measurements)}

    def _is_thorough(self) -> bool | None:
        request = self.results.request
        has_chosen = request.thorough or (
            request.is_at_vectors and not self.results.file and not request.of_baseline
        )
        return request.thorough if has_chosen else None

    def _account(self) -> RowAccount:
        tally, file = self.verdict.tally, self.results.file
        return RowAccount(
            rows=tally.given,
            good=tally.good,
            failed=tally.failed,
            left_out=tally.left_out,
            other_lines=dict(file.account.left_out) if file else {},
            unread=file.account.unread if file else [],
            has_stand_ins=bool(
                file and stand_ins(self.results.signature, self.results.omissions.x)
            ),
            is_own_vectors=bool(file and file.is_own_vectors),
        )

    def _failures(self) -> Failures | None:
        has_failed = self.verdict.has_failed
        if not has_failed.any():
            return None
        regions = by_region(self.results.samples, has_failed)
        spans = {name: self._span(self.results.samples.x[flags]) for name, flags in regions}
        stretches = [stretch for _, stretch in self._stretches(self.verdict.is_beyond_limits)]
        return Failures(
            **self._span(self.results.samples.x[has_failed]), regions=spans, stretches=stretches
        )

    def _comparison(self) -> Comparison | None:
        rows, baseline = self.verdict.comparison, self.standard.baseline
        if rows is None or not isinstance(baseline, RowBaseline):
            return None
        stretches = []
        for members, stretch in self._stretches(rows.is_worse):
            before = baseline.ulps[self.standard.measures][:, rows.places[members]]
            stretch["baseline_max_ulp"] = _greatest(before)
            stretches.append(stretch)
        return Comparison(
            compared=int(np.sum(rows.places >= 0)),
            not_compared=int(np.sum(rows.places < 0)),
            missing=len(rows.missing),
            worse=int(rows.is_worse.sum()),
            better=int(rows.is_better.sum()),
            stretches=stretches,
        )

    def _stretches(self, flags: Flags) -> Iterator[tuple[Rows, Stretch]]:
        """Yield the stretches of these rows in order, or the worst of them if they are many."""
        x = self.results.samples.x
        ulps = self.measurements.for_a_baseline()[0][self.standard.measures].max(axis=0)
        found = list(stretches_of(x, flags, ulps))
        by_size = np.argsort([ulps[rows].max() for rows in found], kind="stable")
        for rows in (found[index] for index in sorted(by_size[-_MOST_STRETCHES:])):
            least, greatest = (self._x(x.item(row)) for row in (rows[0], rows[-1]))
            yield (
                rows,
                Stretch(
                    count=len(rows),
                    least_x=least,
                    greatest_x=greatest,
                    max_ulp=_greatest(ulps[rows]),
                ),
            )

    def _zeros(self) -> list[Zero]:
        # Without a verdict no row has failed, so the large errors are taken.
        is_chosen = self.verdict.has_failed | (self.verdict.passed is None)
        found = zeros_beside(
            self.results.signature, self.results.samples, self.measurements, is_chosen
        )
        return [Zero(high=_plain_text(high), low=_plain_text(low)) for high, low in found]

    def _span(self, x: NDArray[Any]) -> Span:
        is_a_number = x == x
        ordered = x[is_a_number] if is_a_number.any() else x[:1]
        keys = as_doubles(ordered) if x.dtype == complex else ordered
        least, greatest = (self._x(ordered.item(i)) for i in (keys.argmin(), keys.argmax()))
        return Span(count=len(x), least_x=least, greatest_x=greatest)

    def _worst(self, count: int | None) -> dict[str, list[Case]]:
        errors, limits = self.measurements, self.standard.limits
        comparison = self.verdict.comparison
        has_rule = limits.are_given or comparison is not None
        is_good = (
            np.ones_like(errors.is_correctly_rounded) if has_rule else errors.is_correctly_rounded
        )
        if limits.are_given:
            is_good = limits.are_met(errors, self.results.signature.format)
        if comparison:
            is_good = is_good & ~comparison.is_worse

        cases = {}
        for index, measure in enumerate(self.results.signature.measures):
            ranked = errors.ulps if limits.weighted_ulp is None else errors.weighted_ulps
            ulps, is_bad = ranked[index], ~is_good[index]
            rows = worst_rows(self.results.samples, ulps, is_bad, has_rule, count)
            cases[measure] = [self._measured(row, index) for row in rows]
        return cases

    def _measured(self, row: int, index: int) -> Case:
        signature, sample = self.results.signature, self.results.samples.at(row)
        error = compare(signature, sample).errors[index]
        condition = log_condition(signature, sample.x, signature.measures[index])

        case = self._case(row)
        case["ulp"] = float(self.measurements.ulps[index, row])
        case["weighted_ulp"] = float(self.measurements.weighted_ulps[index, row])
        case["absolute_error"] = _from_log(error.log_absolute)
        case["condition"] = None if condition is None else _from_log(condition)
        if signature.format.is_decimal:
            case["digits"] = error.correct_digits(signature.format.digits)
        return case

    def _case(self, row: int) -> Case:
        signature, sample = self.results.signature, self.results.samples.at(row)
        expected = compare(signature, sample).expected
        return {
            "x": self._x(sample.x),
            "region": sample.region,
            "got": list(map(signature.format.text, sample.got)),
            "expected": list(map(signature.format.text, expected)) or ["pole"],
        }

    def _exception(self, row: int) -> Case:
        samples = self.results.samples
        return {"x": self._x(samples.x.item(row)), "error": samples.at(row).raised or ""}

    def _x(self, x: Held | complex) -> str:
        form = self.results.signature.format
        if isinstance(x, complex):
            return f"{form.text(x.real)}+{form.text(x.imag)}j".replace("+-", "-")
        return exact_text(x) if form.is_decimal and isinstance(x, Fraction) else form.text(x)


def _listing(
    rows: Sequence[int] | Rows, describe: Callable[[int], Case], most: int = EXAMPLES
) -> Listing:
    return Listing(count=len(rows), examples=[describe(int(row)) for row in rows[:most]])


def _plain_text(number: complex) -> str:
    return repr(number).strip("()")


def _facts_of_reference(function: Function) -> ReferenceFacts | None:
    if not isinstance(function, External):
        return None
    return ReferenceFacts(
        source=function.source, uses=function.uses, is_proved=function.uses == "arb"
    )


def _greatest(ulps: Doubles) -> float | None:
    return None if np.isnan(ulps).any() else float(ulps.max())


def _from_log(logarithm: float) -> float | str:
    """Give the number that has this logarithm; as text if no double holds it."""
    if -323 < logarithm < 308.25 or logarithm == -math.inf:
        return float(f"{10**logarithm:.6g}")
    exponent = math.floor(logarithm)
    return f"{Decimal(f'{10 ** (logarithm - exponent):.6g}e{exponent}'):.5e}"
