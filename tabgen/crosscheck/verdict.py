"""The third step: the one rule. Each row passes or fails by itself, and all must pass.

`measure` has held each row to its expected result. Here its error is held to what is allowed.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.errors import InputError
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import SILENT, Progress
from tabgen.crosscheck.baseline import LARGEST_STORED_ERROR, Baseline
from tabgen.crosscheck.lost_rows import lost_rows
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.migration import OldReport
from tabgen.crosscheck.options import DEFAULT_LIMITS, Limits, Options
from tabgen.crosscheck.references.evaluation import most_bits
from tabgen.crosscheck.rows import UNDECIDED, Results, is_finite, span_of
from tabgen.crosscheck.selection import with_value_regions
from tabgen.crosscheck.sources import Run
from tabgen.engine.number_formats import Format
from tabgen.vectors.arrays import Flags, Rows, are_same, places_among

# A baseline allows a row this many ULP, or so many times its earlier error.
_LEAST_ALLOWANCE, _GROWTH = 2, 2
# An error is overstated by at most this many ULP.
_RESOLUTION = 2e-8


class Comparison(NamedTuple):
    baseline: Baseline
    # For each row, its place in the baseline, or −1.
    places: Rows
    is_worse: Flags
    is_better: Flags


class Verdict(NamedTuple):
    run: Run
    options: Options
    errors: Measurements
    # Those that were given, or the default if any row was held to it.
    limits: Limits | None
    comparison: Comparison | None
    has_failed: Flags
    # Sentences on faults that are of no single row, such as lost rows.
    objections: list[str]

    @property
    def passed(self) -> bool:
        return not self.has_failed.any() and not self.objections


@in_default_modes
def judge(
    run: Run,
    options: Options,
    baseline: Baseline | OldReport | None = None,
    progress: Progress = SILENT,
    job_rows: int = 0,
) -> Verdict:
    """Measure the rows of a run, and find those that fail."""
    errors = measure(run.signature, run.results, options.special, options.jobs, progress, job_rows)
    if UNDECIDED in options.skipped:
        run, errors = _without_undecided(run, errors)
    return _apply_the_rule(run, errors, options, baseline)


def _apply_the_rule(
    run: Run, errors: Measurements, options: Options, baseline: Baseline | OldReport | None
) -> Verdict:
    results, limits = run.results, options.limits or DEFAULT_LIMITS
    meets_limit = meets(limits, errors, run.signature.format)

    # A limit that is given holds for every row, and the default for those with no other allowance.
    is_held_to_limit = np.ones(len(results.x), bool)
    is_worse: Flags = np.zeros(len(results.x), bool)
    comparison = None
    if isinstance(baseline, Baseline):
        comparison = _compare(baseline, results, errors, meets_limit, options.measures)
        is_worse, is_held_to_limit = comparison.is_worse, comparison.places < 0
    elif isinstance(baseline, OldReport):
        is_worse[:] = _is_worse_than_reported(baseline, run, errors)[options.measures].any(axis=0)
        is_held_to_limit[:] = False
    elif options.is_recording:
        is_held_to_limit[:] = False
    is_held_to_limit |= options.limits is not None

    has_failed = is_worse | (is_held_to_limit & ~meets_limit[options.measures].all(axis=0))
    has_failed |= is_unknown(results, errors)
    objections = [*run.faults, *lost_rows(run, options, baseline)]
    run = run._replace(results=with_value_regions(results, errors))
    held_to = limits if is_held_to_limit.any() else options.limits
    return Verdict(run, options, errors, held_to, comparison, has_failed, objections)


def _without_undecided(run: Run, errors: Measurements) -> tuple[Run, Measurements]:
    """Skip the one region that is known only once the rows are measured."""
    rows = np.flatnonzero(~errors.is_undecided)
    skipped = run.left_out.skipped_regions | {UNDECIDED: int(errors.is_undecided.sum())}
    left_out = run.left_out._replace(skipped_regions=skipped)
    return run._replace(results=run.results.take(rows), left_out=left_out), errors.take(rows)


def is_unknown(results: Results, errors: Measurements) -> Flags:
    """Flag the rows that lack the code's answer or the reference's. Nothing excuses them."""
    flags = errors.is_undecided
    flags[errors.wrong_among(results.unanswered)] = True
    return flags


def meets(limits: Limits, errors: Measurements, form: Format) -> Flags:
    """Flag the errors [measure, row] that meet any of the limits."""
    is_met = np.zeros(errors.ulps.shape, bool)
    if limits.ulp is not None:
        is_met |= errors.ulps <= limits.ulp
    if limits.weighted_ulp is not None:
        is_met |= errors.weighted_ulps <= limits.weighted_ulp
    if limits.absolute is not None:
        is_met |= errors.log_absolute <= _log10(limits.absolute)
    if limits.relative is not None:
        is_met |= errors.log_relative <= _log10(limits.relative)

    # Correctly rounded results meet the format's tightest limits, though the norm of two parts
    # that are each ½ ULP off is more, and though a measured error may be a little too high.
    ulps = max(limits.ulp or 0, limits.weighted_ulp or 0)
    if ulps >= 0.5 or (limits.relative or 0) >= form.unit_roundoff:
        # A decimal with spare digits may round correctly and be farther off.
        is_nearest = errors.is_correctly_rounded[:2] & (errors.ulps[:2] <= 0.5 + _RESOLUTION)
        is_met |= _with_norm(is_nearest)
    return np.asarray(is_met & ~np.isnan(errors.ulps))


def _log10(limit: float) -> float:
    return math.log10(limit) if limit else -math.inf


def _with_norm(by_part: Flags) -> Flags:
    """Turn flags of the parts into flags of the measures: the norm is flagged if both parts are."""
    return by_part if len(by_part) == 1 else np.vstack([by_part, by_part.all(axis=0)])


def _allowance(earlier_ulps: Doubles) -> Doubles:
    """Give the greatest errors that are no worse than these. After a mismatch that is the least."""
    with np.errstate(over="ignore"):
        return np.asarray(np.fmax(_GROWTH * earlier_ulps, _LEAST_ALLOWANCE))


def _compare(
    baseline: Baseline, results: Results, errors: Measurements, meets_limit: Flags, measures: slice
) -> Comparison:
    """Hold each row that the baseline has to its own earlier error."""
    places = places_among(results.x, baseline.x)
    rows = np.flatnonzero(places >= 0)
    before, now = baseline.ulps[:, places[rows]], errors.ulps[:, rows]
    earlier_results = baseline.results[:, places[rows]]
    is_unchanged = np.array(list(map(are_same, earlier_results, results.got[:, rows])))

    is_allowed = (now <= _allowance(before)) & (now < LARGEST_STORED_ERROR)
    # A mismatch, or an error too large to be stored, may stay as it was or become right.
    had_no_figure = ~(before < LARGEST_STORED_ERROR)
    is_allowed |= had_no_figure & meets_limit[:, rows]
    is_allowed |= had_no_figure & _with_norm(is_unchanged | is_allowed[:2])

    had_a_value = is_finite(earlier_results).all(axis=0) & ~np.isnan(before).any(axis=0)
    is_worse, is_better = np.zeros((2, len(places)), bool)
    is_worse[rows] = (
        ~is_allowed[measures].all(axis=0)
        | (had_a_value & errors.has_no_value[rows])
        | (errors.has_wrong_sign[rows] & ~is_unchanged[0])
    )
    is_better[rows] = (~(before <= _allowance(now)) & ~np.isnan(now))[measures].any(axis=0)
    return Comparison(baseline, places, is_worse, is_better & ~is_worse)


def _is_worse_than_reported(report: OldReport, run: Run, errors: Measurements) -> Flags:
    """Hold each row to its region's worst error in a report, and a worst case to its own."""
    results = run.results
    worst, had_mismatches = report.worst_at(run, errors.regions_by_value)
    is_worse = np.where(
        np.isnan(errors.ulps), ~had_mismatches, errors.weighted_ulps > _allowance(worst)
    )
    for index, (x, ulps) in enumerate(report.worst_cases):
        places = places_among(results.x, x)
        rows = np.flatnonzero(places >= 0)
        is_worse[index, rows] |= ~(errors.ulps[index, rows] <= _allowance(ulps[places[rows]]))
    return is_worse


def causes_of_failure(verdict: Verdict) -> Iterator[str]:
    """Explain the rows that fail for a reason other than their error, with the remedy."""
    (function, _, form), x = verdict.run.signature, verdict.run.results.x
    errors, has_failed = verdict.errors, verdict.has_failed
    for name, chosen in (("--domain", is_finite(x)), ("--skip-region special", ~is_finite(x))):
        is_invented = has_failed & errors.has_no_value & errors.is_mismatch & chosen & (x == x)
        if function.reference and is_invented.any():
            yield (
                f"The code gives a number where the reference has no value, "
                f"{span_of(x[is_invented])}. If it is not meant for those arguments, leave them "
                f"out with {name}."
            )
    if (is_lost := has_failed & errors.has_no_value & ~errors.is_wrong_in_kind).any():
        yield (
            f"Rows of the baseline are lost, as the reference no longer has a value "
            f"{span_of(x[is_lost])}."
        )
    if errors.is_undecided.any():
        yield (
            f"The reference does not decide its value {span_of(x[errors.is_undecided])}, within "
            f"{most_bits(form)} bits and its share of --timeout. That says nothing of the code: "
            "leave those rows out with --range, --domain or --skip-region undecided."
        )


def refuse_if_empty(verdict: Verdict) -> None:
    """Refuse a check that shows nothing: one with no result to hold to a true value."""
    run, results = verdict.run, verdict.run.results
    if results.raised and len(results.raised) == len(results.x):
        cause = f"every call failed, the first with: {next(iter(results.raised.values()))}"
    elif verdict.has_failed.any() or verdict.errors.is_measured.any():
        return
    elif len(results.x) and run.signature.function.reference:
        cause = "the reference has no value at any of its arguments"
    elif len(run.x) and not len(results.x) and not len(run.left_out.outside_domain):
        cause = "the range and the skipped regions leave no row"
    else:
        cause = f"no argument is in the domain of {run.signature.function.name}, off its poles"
    raise InputError(f"nothing to judge in {run.source}: {cause}")
