"""One whole check, as the command and `assert_accurate` ask for it."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, cast, get_args

import numpy as np

from tabgen._errors import InputError, counted
from tabgen._files import PathLike, check_is_no_input, is_same_file, to_path
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck import baseline as baseline_file
from tabgen.crosscheck import exhaustive, pipeline
from tabgen.crosscheck import sources as results
from tabgen.crosscheck.arguments import Request
from tabgen.crosscheck.baseline import RowBaseline
from tabgen.crosscheck.regions import Selection
from tabgen.crosscheck.report.building import Report
from tabgen.crosscheck.report.summary import Summary
from tabgen.crosscheck.report_baseline import ReportBaseline, read_report
from tabgen.crosscheck.rows import Signature, places_among
from tabgen.crosscheck.sources import ResultsFile, Run
from tabgen.crosscheck.verdict import Standard
from tabgen.engine.arguments import Unit
from tabgen.engine.number_formats import Format


class Check(NamedTuple):
    # Of a file, the unit is the one that it turns out to have.
    signature: Signature
    request: Request
    selection: Selection
    standard: Standard
    is_exhaustive: bool = False
    # Where to write the rows as a baseline.
    save_to: Path | None = None
    # The number of worst cases, and whether the summary is to have its profile.
    worst: int | None = None
    as_json: bool = False
    jobs: int | None = 1

    @property
    def keeps_rows(self) -> bool:
        has_rows = isinstance(self.standard.baseline, RowBaseline)
        return not self.is_exhaustive or has_rows or self.save_to is not None


def read_baseline(given: PathLike | None, form: Format) -> RowBaseline | ReportBaseline | None:
    if given is None:
        return None
    name = str(to_path(given))
    return (
        baseline_file.read_rows(name, form) if baseline_file.holds_rows(name) else read_report(name)
    )


def run_check(
    check: Check,
    source: ResultsFile | exhaustive.OpenCaller,
    progress: Progress = SILENT,
    on_report: Callable[[Report], None] | None = None,
) -> Summary:
    """Judge a file or some code. `on_report` is given all the rows, if the check keeps them."""
    signature, request, selection, standard = check[:4]
    if check.save_to is not None:
        baseline_file.check_target(check.save_to)
    if isinstance(standard.baseline, ReportBaseline):
        check_is_no_input(check.save_to, [standard.baseline.source])
    if isinstance(standard.baseline, RowBaseline):
        request = request._replace(of_baseline=(standard.baseline.x, standard.baseline.regions))

    if isinstance(source, ResultsFile):
        if standard.baseline and standard.baseline.signature[1] in get_args(Unit):
            # The unit is held to the baseline's once the file has been read.
            unit = cast(Unit, standard.baseline.signature[1])
            standard.check_subject(signature._replace(unit=unit))
        found = results.from_file(
            source, signature.function, signature.format, request, selection, progress
        )
    elif check.keeps_rows:
        found = _from_code(check._replace(request=request), source, progress)
    else:
        return exhaustive.check_all(
            source, signature, request, selection, standard, check.jobs, progress, check.worst
        )

    report = pipeline.check(found, standard, check.jobs, progress)
    summary = report.as_json(check.worst) if check.as_json else report.summary(check.worst)
    if check.save_to is not None:
        summary["notes"].append(_save(report, check.save_to))
    if on_report:
        on_report(report)
    return summary


def _from_code(check: Check, open_caller: exhaustive.OpenCaller, progress: Progress) -> Run:
    signature, request, selection, standard = check[:4]
    standard.check_subject(signature)
    if check.is_exhaustive:
        indices = exhaustive.every_index(signature, request, selection, standard)
        baseline_file.check_row_count(len(indices))
        every = np.arange(indices.start, indices.stop, dtype=np.int64)
        request = request._replace(arguments=exhaustive.numbers_at(signature.format, every))
    with open_caller() as call:
        return results.from_calls(call, signature, request, selection, progress)


def _save(report: Report, path: Path) -> str:
    """Save the rows, unless that would make a bad baseline. Say which in a sentence."""
    found, verdict, baseline = report.results, report.verdict, report.standard.baseline
    if verdict.unanswered or found.faults or report.measurements.is_undecided.any():
        return f"The baseline {path.name} was not written, as some rows could not be measured."
    if isinstance(baseline, RowBaseline) and is_same_file(path, baseline.source):
        if not verdict.passed:
            return f"The baseline {path.name} was left as it is, as the check has failed."
        if lost := int(np.sum(places_among(baseline.x, found.samples.x) < 0)):
            raise InputError(
                f"renewing the baseline {path} would lose {counted(lost, 'row')} that this check "
                "leaves out: judge all its rows, or save these under another name"
            )
    baseline_file.save_rows(path, found.signature, found.samples, report.measurements)
    return f"The {len(found.samples.x)} rows are saved as the baseline {path.name}."
