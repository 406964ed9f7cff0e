"""The last step: sum up a verdict as a report."""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.calling.call_log import MOST_LOST
from tabgen.crosscheck.lost_rows import lost_of_baseline
from tabgen.crosscheck.measure_exact import MeasuredRow, log_condition, measure_row
from tabgen.crosscheck.options import Limits
from tabgen.crosscheck.report.notes import notes_on
from tabgen.crosscheck.report.schema import (
    REPORT_VERSION,
    Case,
    Comparison,
    Failures,
    Listing,
    ReferenceFacts,
    Report,
    RowCounts,
    Span,
    Stretch,
    Zero,
)
from tabgen.crosscheck.report.statistics import percentiles, statistics
from tabgen.crosscheck.report.worst_cases import EXAMPLES, stretches_of, worst_rows
from tabgen.crosscheck.report.zeros import zeros_beside
from tabgen.crosscheck.rows import REGIONS, is_finite
from tabgen.crosscheck.verdict import Verdict, causes_of_failure
from tabgen.engine.number_formats import Held
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.read.recognising import is_own_vectors
from tabgen.vectors.arrays import Flags, Rows, as_doubles

_MOST_STRETCHES = 1000


@in_default_modes
def build_report(verdict: Verdict) -> Report:
    return _Builder(verdict).report()


class _Builder:
    def __init__(self, verdict: Verdict) -> None:
        self._verdict, self._errors = verdict, verdict.errors
        self._signature, self._results = verdict.run.signature, verdict.run.results

    def report(self) -> Report:
        verdict, results, errors = self._verdict, self._results, self._errors
        signature, run, options = self._signature, verdict.run, verdict.options
        function, limits, left_out = signature.function, verdict.limits or Limits(), run.left_out
        origin, by_region = function.reference, list(results.by_region())
        without_value = results.x[errors.has_no_value & is_finite(results.x)]
        has_chosen = options.is_at_vectors and not run.file and not verdict.comparison

        return Report(
            format_version=REPORT_VERSION,
            function=function.name,
            source=run.source,
            reference=self._reference(),
            unit=function.name_of_unit(signature.unit),
            precision=signature.format.name,
            complex=function.takes_complex,
            rows=len(run.x),
            overall=statistics(signature, errors, errors.is_measured),
            regions={name: statistics(signature, errors, rows) for name, rows in by_region},
            percentiles={name: percentiles(signature, errors, rows) for name, rows in by_region},
            worst=self._worst(),
            mismatches=_listing(np.flatnonzero(errors.is_mismatch), self._case),
            raised=_listing(errors.wrong_among(results.raised), self._cause),
            unanswered=_listing(errors.wrong_among(results.unanswered), self._cause, MOST_LOST),
            outside_domain=_listing(
                range(len(left_out.outside_domain)),
                lambda row: {"x": self._x(left_out.outside_domain.item(row))},
            ),
            left_out={
                "outside_range": left_out.outside_range,
                "skipped_regions": left_out.skipped_regions,
            },
            account=self._row_counts(),
            poles=0 if origin else len(without_value),
            without_value=self._span(without_value) if origin and len(without_value) else None,
            zeros=self._zeros(),
            notes=list(notes_on(verdict)),
            max_ulp_allowed=limits.ulp,
            max_abs_allowed=limits.absolute,
            max_rel_allowed=limits.relative,
            max_weighted_ulp_allowed=limits.weighted_ulp,
            is_default_limit=verdict.limits != options.limits,
            thorough=options.thorough if has_chosen or options.thorough else None,
            baseline=options.baseline.name if options.baseline else None,
            comparison=self._comparison(),
            expected_rows=options.expected_rows,
            failures=self._failures(),
            objections=[*verdict.objections, *causes_of_failure(verdict)],
            passed=None if options.is_recording and verdict.passed else verdict.passed,
        )

    def _reference(self) -> ReferenceFacts | None:
        if (origin := self._signature.function.reference) is None:
            return None
        return {"source": origin.source, "uses": origin.uses, "is_proved": origin.uses == "arb"}

    def _row_counts(self) -> RowCounts:
        run, has_failed = self._verdict.run, self._verdict.has_failed
        file, function = run.file, self._signature.function
        return RowCounts(
            rows=len(run.x),
            good=int(np.sum(~has_failed)),
            failed=int(np.sum(has_failed)),
            left_out=run.left_out.total,
            other_lines=dict(file.line_counts.left_out) if file else {},
            unread=file.line_counts.unread if file else [],
            is_own_vectors=bool(file and is_own_vectors(function, file.names, file.result_names)),
        )

    def _failures(self) -> Failures | None:
        x, has_failed = self._results.x, self._verdict.has_failed
        if not has_failed.any():
            return None
        spans = {name: self._span(x[flags]) for name, flags in self._results.by_region(has_failed)}
        is_listed = has_failed
        if self._verdict.comparison:
            # The comparison itself lists the stretches that are worse than its baseline.
            is_listed = has_failed & ~self._verdict.comparison.is_worse
        stretches = [stretch for _, stretch in self._stretches(is_listed)]
        return Failures(**self._span(x[has_failed]), regions=spans, stretches=stretches)

    def _comparison(self) -> Comparison | None:
        run, options = self._verdict.run, self._verdict.options
        if self._verdict.comparison is None:
            return None
        baseline, places, is_worse, is_better = self._verdict.comparison
        stretches = []
        for rows, stretch in self._stretches(is_worse):
            stretch["baseline_max_ulp"] = _greatest(baseline.ulps[options.measures, places[rows]])
            stretches.append(stretch)
        return Comparison(
            compared=int(np.sum(places >= 0)),
            not_compared=int(np.sum(places < 0)),
            missing=len(lost_of_baseline(run, options, baseline)) if run.file else 0,
            worse=int(is_worse.sum()),
            better=int(is_better.sum()),
            stretches=stretches,
        )

    def _stretches(self, flags: Flags) -> Iterator[tuple[Rows, Stretch]]:
        """Yield the stretches of these rows in order, or the worst of them if they are many."""
        x, ulps = self._results.x, self._errors.ulps[self._verdict.options.measures].max(axis=0)
        found = list(stretches_of(x, flags, ulps))
        by_size = np.argsort([ulps[rows].max() for rows in found], kind="stable")
        for rows in (found[index] for index in sorted(by_size[-_MOST_STRETCHES:])):
            least, greatest = (self._x(x.item(row)) for row in (rows[0], rows[-1]))
            worst = _greatest(ulps[rows])
            yield rows, Stretch(count=len(rows), least_x=least, greatest_x=greatest, max_ulp=worst)

    def _zeros(self) -> list[Zero]:
        # In a recording no row fails, so all the large errors are taken.
        is_chosen = self._verdict.has_failed | self._verdict.options.is_recording
        found = zeros_beside(self._signature, self._results, self._errors, is_chosen)
        return [Zero(high=repr(high).strip("()"), low=repr(low).strip("()")) for high, low in found]

    def _span(self, x: NDArray[Any]) -> Span:
        is_a_number = x == x
        ordered = x[is_a_number] if is_a_number.any() else x[:1]
        keys = as_doubles(ordered) if x.dtype == complex else ordered
        least, greatest = (self._x(ordered.item(i)) for i in (keys.argmin(), keys.argmax()))
        return Span(count=len(x), least_x=least, greatest_x=greatest)

    def _worst(self) -> dict[str, list[Case]]:
        return {
            measure: [self._worst_case(row, index) for row in worst_rows(self._verdict, index)]
            for index, measure in enumerate(self._signature.measures)
        }

    def _worst_case(self, row: int, index: int) -> Case:
        signature, measured = self._signature, self._measured_again(row)
        condition = log_condition(signature, self._results.x.item(row), signature.measures[index])
        case = self._case(row, measured)
        case["ulp"] = float(self._errors.ulps[index, row])
        case["weighted_ulp"] = float(self._errors.weighted_ulps[index, row])
        case["absolute_error"] = _from_log(self._errors.log_absolute[index, row])
        if measured.errors:
            case["absolute_error"] = _from_log(measured.errors[index].log_absolute)
        case["condition"] = None if condition is None else _from_log(condition)
        if signature.format.is_decimal:
            case["digits"] = int(self._errors.digits[index, row])
        return case

    def _measured_again(self, row: int) -> MeasuredRow:
        """Give a row's expected result, which the arrays do not keep."""
        x, got = self._results.x.item(row), self._results.got[:, row].tolist()
        return measure_row(self._signature, x, got)

    def _case(self, row: int, measured: MeasuredRow | None = None) -> Case:
        text = self._signature.format.text
        expected = (measured or self._measured_again(row)).expected
        return {
            "x": self._x(self._results.x.item(row)),
            "region": REGIONS[self._results.regions[row]],
            "got": list(map(text, self._results.got[:, row].tolist())),
            "expected": list(map(text, expected)) or ["no value"],
        }

    def _cause(self, row: int) -> Case:
        results = self._results
        cause = results.raised.get(row) or results.unanswered[row]
        return {"x": self._x(results.x.item(row)), "error": cause}

    def _x(self, x: Held | complex) -> str:
        form = self._signature.format
        if isinstance(x, complex):
            return f"{form.text(x.real)}+{form.text(x.imag)}j".replace("+-", "-")
        return exact_text(x) if form.is_decimal and isinstance(x, Fraction) else form.text(x)


def _listing(
    rows: Sequence[int] | Rows, describe: Callable[[int], Case], most: int = EXAMPLES
) -> Listing:
    return Listing(count=len(rows), examples=[describe(int(row)) for row in rows[:most]])


def _greatest(ulps: Doubles) -> float | None:
    return None if np.isnan(ulps).any() else float(ulps.max())


def _from_log(logarithm: float) -> float | str:
    """Give the number that has this logarithm; as text if no double holds it."""
    if -323 < logarithm < 308.25 or logarithm == -math.inf:
        return float(f"{10**logarithm:.6g}")
    exponent = math.floor(logarithm)
    return f"{Decimal(f'{10 ** (logarithm - exponent):.6g}e{exponent}'):.5e}"
