"""From results to a report, with each step handing its outcome to the next."""

import numpy as np

from tabgen._errors import InputError
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck.limits import blind_spots
from tabgen.crosscheck.measure import measure
from tabgen.crosscheck.report.building import Report
from tabgen.crosscheck.report.notes import explain, spare_digits
from tabgen.crosscheck.rows import Results
from tabgen.crosscheck.selection import with_value_regions
from tabgen.crosscheck.sources import Run, without_lacks
from tabgen.crosscheck.verdict import Standard, Verdict, reach_verdict

_SCALAR_CALLS = 10


@in_default_modes
def check(
    results: Run, standard: Standard, jobs: int | None = 1, progress: Progress = SILENT
) -> Report:
    signature = results.signature
    standard.check_subject(signature)

    measurements = measure(signature, results.samples, jobs, progress)
    results, measurements = without_lacks(results, measurements)
    samples = results.samples
    if not (measurements.is_measured | measurements.is_undecided).any() and not samples.unanswered:
        raise InputError(f"nothing to judge in {results.source}: {_why_nothing(results)}")

    results = results._replace(samples=with_value_regions(signature, samples, measurements))
    verdict = reach_verdict(results, measurements, standard)
    notes = [*explain(signature, samples, measurements, results.caveats), *results.notes]
    notes += spare_digits(signature.format, samples)
    notes += blind_spots(standard.limits, samples, measurements)
    if standard.limits.are_given and _is_right_on_scalars(results, standard, verdict):
        notes.append(
            "Called again at some of the failing arguments, the function is right on scalars. If "
            "it is not meant for arrays, give --scalar, or scalar=True."
        )
    return Report(results, measurements, standard, verdict, notes)


def _is_right_on_scalars(results: Run, standard: Standard, verdict: Verdict) -> bool:
    """Say whether some of the failing rows all meet the limits when they are called one by one."""
    signature, samples = results.signature, results.samples
    rows = np.flatnonzero(verdict.is_beyond_limits)
    if results.call_with_scalars is None or not len(rows) or samples.unanswered:
        return False
    rows = rows[:: len(rows) // _SCALAR_CALLS + 1]
    called = results.call_with_scalars(samples.x[rows])
    again = Results(
        samples.x[rows], called.got, samples.regions[rows], called.raised, called.unanswered
    )
    errors = measure(signature, again, 1, SILENT)
    is_met = standard.limits.are_met(errors, signature.format)[standard.measures]
    return bool(errors.is_measured.all() and is_met.all())


def _why_nothing(results: Run) -> str:
    samples, omissions = results.samples, results.omissions
    if samples.raised:
        return f"every call failed, the first with: {next(iter(samples.raised.values()))}"
    if len(omissions.without_value):
        return "the reference has no value at any of its arguments"
    if omissions.rows and not len(samples.x) and not len(omissions.outside_domain):
        return "the range and the skipped regions leave no row"
    return f"no argument is in the domain of {results.signature.function.name}, off its poles"
