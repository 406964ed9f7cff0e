"""From results to a report, with each step handing its outcome to the next."""

from tabgen._errors import InputError
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck.diagnosis import explain
from tabgen.crosscheck.measure import measure
from tabgen.crosscheck.passing import Standard, decide
from tabgen.crosscheck.report import Report
from tabgen.crosscheck.results import Results


@in_default_modes
def check(
    results: Results, standard: Standard, jobs: int | None = 1, progress: Progress = SILENT
) -> Report:
    subject, samples = results.subject, results.samples
    if standard.baseline:
        standard.baseline.check_subject(subject)

    measurements = measure(subject, samples, jobs, progress)
    if not measurements.is_measured.any() and not samples.unanswered:
        raise InputError(f"nothing to judge in {results.source}: {_why_nothing(results)}")

    verdict = decide(results, measurements, standard)
    notes = [*explain(subject, samples, measurements, results.caveats), *results.notes]
    return Report(results, measurements, standard, verdict, notes)


def _why_nothing(results: Results) -> str:
    samples, omissions = results.samples, results.omissions
    if samples.raised:
        return f"every call failed, the first with: {next(iter(samples.raised.values()))}"
    if omissions.rows and not len(samples.x) and not len(omissions.outside_domain):
        return "the range and the skipped regions leave no row"
    return f"no argument is in the domain of {results.subject.function.name}, off its poles"
