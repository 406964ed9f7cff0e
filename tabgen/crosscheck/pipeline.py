"""From results to a report, with each step handing its outcome to the next."""

import numpy as np

from tabgen._errors import InputError
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck.diagnosis import explain, spare_digits
from tabgen.crosscheck.limits import blind_spots
from tabgen.crosscheck.measure import measure
from tabgen.crosscheck.passing import Standard, Verdict, reach_verdict
from tabgen.crosscheck.report import Report
from tabgen.crosscheck.results import Results, without_lacks
from tabgen.crosscheck.subject import Samples
from tabgen.crosscheck.value_regions import with_value_regions

_SCALAR_CALLS = 10


@in_default_modes
def check(
    results: Results, standard: Standard, jobs: int | None = 1, progress: Progress = SILENT
) -> Report:
    subject = results.subject
    standard.check_subject(subject)

    measurements = measure(subject, results.samples, jobs, progress)
    results, measurements = without_lacks(results, measurements)
    samples = results.samples
    if not (measurements.is_measured | measurements.is_undecided).any() and not samples.unanswered:
        raise InputError(f"nothing to judge in {results.source}: {_why_nothing(results)}")

    results = results._replace(samples=with_value_regions(subject, samples, measurements))
    verdict = reach_verdict(results, measurements, standard)
    notes = [*explain(subject, samples, measurements, results.caveats), *results.notes]
    notes += spare_digits(subject.format, samples)
    notes += blind_spots(standard.limits, samples, measurements)
    if standard.limits.are_given and _is_right_on_scalars(results, standard, verdict):
        notes.append(
            "Called again at some of the failing arguments, the function is right on scalars. If "
            "it is not meant for arrays, give --scalar, or scalar=True."
        )
    return Report(results, measurements, standard, verdict, notes)


def _is_right_on_scalars(results: Results, standard: Standard, verdict: Verdict) -> bool:
    """Say whether some of the failing rows all meet the limits when they are called one by one."""
    subject, samples = results.subject, results.samples
    rows = np.flatnonzero(verdict.is_beyond_limits)
    if results.call_with_scalars is None or not len(rows) or samples.unanswered:
        return False
    rows = rows[:: len(rows) // _SCALAR_CALLS + 1]
    called = results.call_with_scalars(samples.x[rows])
    again = Samples(
        samples.x[rows], called.got, samples.regions[rows], called.raised, called.unanswered
    )
    errors = measure(subject, again, 1, SILENT)
    is_met = standard.limits.are_met(errors, subject.format)[standard.measures]
    return bool(errors.is_measured.all() and is_met.all())


def _why_nothing(results: Results) -> str:
    samples, omissions = results.samples, results.omissions
    if samples.raised:
        return f"every call failed, the first with: {next(iter(samples.raised.values()))}"
    if len(omissions.without_value):
        return "the reference has no value at any of its arguments"
    if omissions.rows and not len(samples.x) and not len(omissions.outside_domain):
        return "the range and the skipped regions leave no row"
    return f"no argument is in the domain of {results.subject.function.name}, off its poles"
