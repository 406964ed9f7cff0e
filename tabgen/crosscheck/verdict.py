"""The third step: whether the results pass. They do only if every row is known to be good."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import FileError, counted, quoted
from tabgen.crosscheck.baseline import RowBaseline
from tabgen.crosscheck.calling.ledger import MASKED
from tabgen.crosscheck.limits import Limits
from tabgen.crosscheck.lost_rows import lack_of_evidence, stand_ins
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.references.evaluation import most_bits
from tabgen.crosscheck.regressions import RowsCompared, compare_rows
from tabgen.crosscheck.report_baseline import ReportBaseline, SummaryComparison
from tabgen.crosscheck.rows import Flags, Signature, as_doubles
from tabgen.crosscheck.sources import Run


class Standard(NamedTuple):
    """What the results must meet."""

    limits: Limits = Limits()
    norm_only: bool = False
    baseline: RowBaseline | ReportBaseline | None = None
    expected_rows: int | None = None

    @property
    def measures(self) -> slice:
        """The measures that the limits and the baseline apply to. The norm is the last."""
        return slice(-1, None) if self.norm_only else slice(None)

    @property
    def is_given(self) -> bool:
        has_rows = self.expected_rows is not None
        return self.limits.are_given or self.baseline is not None or has_rows

    def check_subject(self, signature: Signature) -> None:
        if self.baseline and self.baseline.signature != signature.names:
            kind = "baseline" if isinstance(self.baseline, RowBaseline) else "report"
            theirs, ours = (
                ", ".join(names) for names in (self.baseline.signature, signature.names)
            )
            raise FileError(
                f"{self.baseline.source} is a {kind} on {quoted(theirs)}, "
                f"and this check is on {quoted(ours)}"
            )


class Tally(NamedTuple):
    """Where the rows that were given have ended. Each count is made on its own."""

    given: int
    left_out: int
    good: int
    failed: int


class Verdict(NamedTuple):
    # None if nothing was asked, and nothing happened that fails any check.
    passed: bool | None
    tally: Tally
    has_failed: Flags
    # The rows without a result or an exception, which fail any check.
    unanswered: list[int]
    objections: list[str]
    # What would be objections, had anything been asked.
    notes: list[str]
    # Those of the failing rows that meet no limit or have no answer.
    is_beyond_limits: Flags
    comparison: RowsCompared | None


def has_passed(tally: Tally, objections: list[str]) -> bool:
    """Decide on "Passed", which needs every row to be good or to be left out by a rule."""
    return tally.good > 0 and tally.good + tally.left_out == tally.given and not objections


def reach_verdict(results: Run, measurements: Measurements, standard: Standard) -> Verdict:
    unanswered = [
        row
        for row, cause in results.samples.unanswered.items()
        # At a pole, a masked result is as right as NaN.
        if not (cause == MASKED and measurements.is_pole[row])
    ]
    is_beyond_limits = ~_good_rows(results, measurements, standard)
    is_beyond_limits[unanswered] = True
    has_failed, baseline, comparison = is_beyond_limits, standard.baseline, None
    objections = [*results.faults, *_objections(results, standard)]
    notes: list[str] = []
    if len(undecided := results.samples.x[measurements.is_undecided]):
        objections.append(
            f"The reference does not decide {counted(len(undecided), 'row')}, {_span(undecided)}, "
            f"within {most_bits(results.signature.format)} bits and its time. That says nothing of "
            "the code: leave them out with --range, --domain or --skip-region undecided."
        )

    if isinstance(baseline, RowBaseline):
        comparison = compare_rows(baseline, results, measurements, standard.measures)
        has_failed = has_failed | comparison.is_worse
        objections += _objections_of_rows(baseline, comparison)
    elif baseline:
        summaries = SummaryComparison(baseline, results, measurements)
        objections += summaries.objections(standard.measures)
        notes += summaries.notes()

    omissions = results.omissions
    given = results.file.account.rows if results.file else omissions.rows
    tally = Tally(given, omissions.total, int((~has_failed).sum()), int(has_failed.sum()))
    if (placed := tally.left_out + tally.good + tally.failed) != given:
        objections.append(f"Of the {given} rows that were given, {placed} are accounted for.")

    # A count of rows, or a baseline's own rows, say better which ones are meant.
    if results.file and results.file.missing and standard.expected_rows is None and not comparison:
        (objections if standard.is_given else notes).append(results.file.missing)

    has_verdict = standard.is_given or objections or unanswered
    passed = has_passed(tally, objections) if has_verdict else None
    return Verdict(
        passed, tally, has_failed, unanswered, objections, notes, is_beyond_limits, comparison
    )


def _span(x: NDArray[Any]) -> str:
    sizes = as_doubles(x)
    return f"from {'|z|' if x.dtype == complex else 'x'} = {sizes.min():.6g} to {sizes.max():.6g}"


def _objections_of_rows(baseline: RowBaseline, comparison: RowsCompared) -> Iterator[str]:
    if len(comparison.missing):
        x = baseline.x[comparison.missing]
        yield (
            f"The results lack {counted(len(x), 'row')} of the baseline, {_span(x)}. If that is "
            "meant, give --range or --skip-region."
        )
    elif np.all(comparison.places < 0):
        yield "None of the baseline's rows is left to compare."


def _good_rows(results: Run, errors: Measurements, standard: Standard) -> Flags:
    """Flag the rows that meet a limit or are right at a pole; without limits, the answered ones."""
    if standard.limits.are_given:
        is_met = standard.limits.are_met(errors, results.signature.format)
        return np.where(errors.is_measured, is_met[standard.measures].all(axis=0), errors.is_pole)
    is_answered = errors.is_measured | errors.is_pole
    is_answered[list(results.samples.raised)] = True
    return is_answered


def _objections(results: Run, standard: Standard) -> Iterator[str]:
    found, expected = results.omissions.rows, standard.expected_rows
    repeats = None
    if expected is not None and found < expected:
        yield f"There are {found} rows, not {expected}: {expected - found} are missing."
    elif expected is not None and found > expected:
        yield f"There are {found} rows, not {expected}: {found - expected} too many."
    elif expected is not None and results.file:
        repeats = stand_ins(results.signature, results.omissions.x)

    if standard.is_given and not repeats:
        # A range must not hide that nearly every argument has been lost.
        repeats = lack_of_evidence(results.omissions.x)
        if results.omissions.total:
            repeats = repeats or lack_of_evidence(results.samples.x)
    if repeats:
        yield repeats
