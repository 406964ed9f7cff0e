"""The third step: whether the results pass. They do only if every row is known to be good."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tabgen.crosscheck.baseline import Baseline
from tabgen.crosscheck.calling.ledger import MASKED
from tabgen.crosscheck.completeness import lack_of_evidence, stand_ins
from tabgen.crosscheck.limits import Limits
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.regression import BaselineComparison
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.subject import Flags


class Standard(NamedTuple):
    """What the results must meet."""

    limits: Limits = Limits()
    norm_only: bool = False
    baseline: Baseline | None = None
    expected_rows: int | None = None

    @property
    def measures(self) -> slice:
        """The measures that the limits and the baseline apply to. The norm is the last."""
        return slice(-1, None) if self.norm_only else slice(None)

    @property
    def is_given(self) -> bool:
        has_rows = self.expected_rows is not None
        return self.limits.are_given or self.baseline is not None or has_rows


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


def has_passed(tally: Tally, objections: list[str]) -> bool:
    """Decide on "Passed", which needs every row to be good or to be left out by a rule."""
    return tally.good > 0 and tally.good + tally.left_out == tally.given and not objections


def decide(results: Results, measurements: Measurements, standard: Standard) -> Verdict:
    unanswered = [
        row
        for row, cause in results.samples.unanswered.items()
        # At a pole, a masked result is as right as NaN.
        if not (cause == MASKED and measurements.is_pole[row])
    ]
    is_good = _good_rows(results, measurements, standard)
    is_good[unanswered] = False

    omissions = results.omissions
    given = results.file.account.rows if results.file else omissions.rows
    tally = Tally(given, omissions.total, int(is_good.sum()), int((~is_good).sum()))
    objections = [*results.faults, *_objections(results, standard)]
    notes: list[str] = []
    if standard.baseline:
        comparison = BaselineComparison(standard.baseline, results, measurements)
        objections += comparison.objections(standard.measures)
        notes += comparison.notes()
    if (placed := tally.left_out + tally.good + tally.failed) != given:
        objections.append(f"Of the {given} rows that were given, {placed} are accounted for.")

    if results.file and results.file.missing and standard.expected_rows is None:
        if standard.is_given:
            objections.append(results.file.missing)
        else:
            notes.append(results.file.missing)

    has_verdict = standard.is_given or objections or unanswered
    passed = has_passed(tally, objections) if has_verdict else None
    return Verdict(passed, tally, ~is_good, unanswered, objections, notes)


def _good_rows(results: Results, errors: Measurements, standard: Standard) -> Flags:
    """Flag the rows that meet a limit or are right at a pole; without limits, the answered ones."""
    if standard.limits.are_given:
        is_met = standard.limits.are_met(errors, results.subject.format)
        return np.where(errors.is_measured, is_met[standard.measures].all(axis=0), errors.is_pole)
    is_answered = errors.is_measured | errors.is_pole
    is_answered[list(results.samples.raised)] = True
    return is_answered


def _objections(results: Results, standard: Standard) -> Iterator[str]:
    found, expected = results.omissions.rows, standard.expected_rows
    repeats = None
    if expected is not None and found < expected:
        yield f"There are {found} rows, not {expected}: {expected - found} are missing."
    elif expected is not None and found > expected:
        yield f"There are {found} rows, not {expected}: {found - expected} too many."
    elif expected is not None and results.file:
        repeats = stand_ins(results.subject, results.omissions.x)

    if standard.is_given and not repeats:
        # A range must not hide that nearly every argument has been lost.
        repeats = lack_of_evidence(results.omissions.x)
        if results.omissions.total:
            repeats = repeats or lack_of_evidence(results.samples.x)
    if repeats:
        yield repeats
