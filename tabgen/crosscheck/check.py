"""One whole check, as the command and `assert_accurate` ask for it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from tabgen._common.errors import InputError, counted
from tabgen._common.files import check_is_no_input, is_same_file
from tabgen._common.progress import SILENT, Progress
from tabgen.crosscheck import exhaustive
from tabgen.crosscheck.arguments import choose_arguments, with_more
from tabgen.crosscheck.baseline import Baseline, check_row_count, check_target, read_rows, save_rows
from tabgen.crosscheck.migration import OldReport, is_report, read_report
from tabgen.crosscheck.options import Options, Signature, refuse_contradictions
from tabgen.crosscheck.report.building import build_report
from tabgen.crosscheck.report.schema import Report
from tabgen.crosscheck.sources import Code, ResultsFile, Run, from_calls, from_file
from tabgen.crosscheck.verdict import Verdict, is_unknown, judge, refuse_if_empty
from tabgen.vectors.arrays import places_among


def run_check(
    signature: Signature,
    source: ResultsFile | Code,
    options: Options,
    progress: Progress = SILENT,
    on_verdict: Callable[[Verdict], None] | None = None,
) -> Report:
    """Judge a file or some code. `on_verdict` is given all the rows, if the check keeps them."""
    refuse_contradictions(signature, options)
    if options.save_baseline is not None:
        check_target(options.save_baseline)

    if isinstance(source, ResultsFile):
        run = from_file(source, signature, options, progress)
        baseline = _read_baseline(run.signature, options)
    elif options.exhaustive and options.baseline is None and options.save_baseline is None:
        return exhaustive.check_all(source, signature, options, progress)
    else:
        baseline = _read_baseline(signature, options)
        run = _call(source, signature, options, baseline, progress)

    verdict = judge(run, options, baseline, progress)
    refuse_if_empty(verdict)
    report = build_report(verdict)
    if options.save_baseline is not None:
        report["notes"].append(_save(verdict, options.save_baseline))
    if on_verdict:
        on_verdict(verdict)
    return report


def _read_baseline(signature: Signature, options: Options) -> Baseline | OldReport | None:
    if (path := options.baseline) is None:
        return None
    if not is_report(path):
        return read_rows(path, signature)

    old_report = read_report(path, signature)
    if options.save_baseline is None:
        new = path.with_name(f"{path.stem}-rows.csv")
        raise InputError(
            f"{path} is a report, which does not have the rows that a baseline needs. Run the same "
            f"check once with --baseline {path} --save-baseline {new} (in Python, save_baseline=), "
            f"which holds the code to the report's worst cases, and then use --baseline {new}"
        )
    check_is_no_input(options.save_baseline, [path])
    return old_report


def _call(
    code: Code,
    signature: Signature,
    options: Options,
    baseline: Baseline | OldReport | None,
    progress: Progress,
) -> Run:
    progress.start("choosing arguments")
    chosen = options
    if options.exhaustive:
        check_row_count(len(indices := exhaustive.every_index(signature, options)))
        chosen = options._replace(arguments=exhaustive.arguments_at(signature, options, indices))
    x, regions = choose_arguments(
        signature, chosen, baseline if isinstance(baseline, Baseline) else None
    )
    for worst_x, _ in baseline.worst_cases if isinstance(baseline, OldReport) else ():
        x, regions = with_more(signature, x, regions, worst_x)
    with code() as call:
        return from_calls(call, signature, x, regions, options, progress)


def _save(verdict: Verdict, path: Path) -> str:
    """Save the rows, unless that would make a bad baseline. Say which in a sentence."""
    run, given, comparison = verdict.run, verdict.options.baseline, verdict.comparison
    if verdict.objections or is_unknown(run.results, verdict.errors).any():
        return f"The baseline {path.name} was not written, as some rows could not be measured."
    if given is not None and comparison is None and not verdict.passed:
        return f"The baseline {path.name} was not written, as the check has failed."
    if given is not None and comparison and is_same_file(path, given):
        if not verdict.passed:
            return f"The baseline {path.name} was left as it is, as the check has failed."
        if lost := int(np.sum(places_among(comparison.baseline.x, run.results.x) < 0)):
            raise InputError(
                f"renewing the baseline {path} would lose {counted(lost, 'row')} that this check "
                "leaves out: judge all its rows, or save these under another name"
            )
    save_rows(path, run.signature, run.results, verdict.errors)
    return f"The {len(run.results.x)} rows are saved as the baseline {path.name}."
