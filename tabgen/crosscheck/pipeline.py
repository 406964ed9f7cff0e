"""Cross-check a file of results, or a callable."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import InputError
from tabgen._progress import SILENT, Progress
from tabgen.crosscheck import diagnosis
from tabgen.crosscheck.arguments import Request, choose_arguments
from tabgen.crosscheck.calling import call
from tabgen.crosscheck.completeness import missing_rows
from tabgen.crosscheck.measure import judge_rows
from tabgen.crosscheck.passing import Gate
from tabgen.crosscheck.report import Omissions, Report
from tabgen.crosscheck.selection import Codes, Selection, find_regions
from tabgen.crosscheck.subject import OUTSIDE_DOMAIN, Samples, Subject
from tabgen.crosscheck.user_code import UserFunction
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format
from tabgen.reader.options import Options
from tabgen.reader.reading import read_results
from tabgen.tabulation.read.recognising import is_decimal_table, results_hints


class Check(NamedTuple):
    """How to run a check."""

    gate: Gate = Gate()
    selection: Selection = Selection()
    jobs: int | None = 1
    progress: Progress = SILENT


def check_file(
    given: str, function: Function, form: Format, options: Options, check: Check
) -> Report:
    options = options._replace(hints=results_hints(function))
    results = read_results(given, function, options, form, check.progress)
    subject = Subject(function, results.unit, form)
    x, got = form.as_array(results.numbers[0], keep_finite=True), form.as_array(results.numbers[1:])
    regions = find_regions(subject, x)
    judged, omissions = _select(subject, x, regions, check)
    if check.gate.expected_rows is None:
        omissions = omissions._replace(missing=missing_rows(subject, x, check.selection))
    caveats = list(diagnosis.too_few_digits(form, results.printed))
    if is_decimal_table(results.names) and not form.is_decimal:
        caveats.append(diagnosis.DECIMAL_TABLE)
    samples = Samples(x[judged], got[:, judged], regions[judged], {})
    return _judge(
        subject, f"{results.source} ({results.summary})", samples, omissions, caveats, check
    )


def check_callable(
    user_function: UserFunction, source: str, subject: Subject, request: Request, check: Check
) -> Report:
    x, regions = choose_arguments(subject, request, check.selection)
    judged, omissions = _select(subject, x, regions, check)
    x, regions = x[judged], regions[judged]
    called = call(user_function, subject, x, check.progress)
    source += " (a pair taken as (Si, Ci))" * called.returns_pairs
    return _judge(
        subject, source, Samples(x, called.got, regions, called.raised), omissions, (), check
    )


def _select(
    subject: Subject, x: NDArray[Any], regions: Codes, check: Check
) -> tuple[Any, Omissions]:
    """An index of the rows to judge. If that is all of them, it makes no copy."""
    if check.gate.baseline:
        check.gate.baseline.check_subject(subject)
    wanted, left_out = check.selection.apply(subject, x, regions)
    is_outside = wanted & (regions == OUTSIDE_DOMAIN)
    judged = wanted & ~is_outside
    return slice(None) if judged.all() else judged, Omissions(len(x), x[is_outside], left_out)


def _judge(
    subject: Subject,
    source: str,
    samples: Samples,
    omissions: Omissions,
    caveats: Sequence[str],
    check: Check,
) -> Report:
    """`caveats` may explain errors, and become notes if there are any and nothing else does."""
    verdicts = judge_rows(subject, samples, check.gate.limits, check.jobs, check.progress)
    if not verdicts.is_measured.any():
        cause = f"no argument is in the domain of {subject.function.name}, off its poles"
        if samples.raised:
            cause = f"every call failed, the first with: {next(iter(samples.raised.values()))}"
        elif omissions.rows and not len(samples.x) + len(omissions.outside_domain):
            cause = "the range and the skipped regions leave no row"
        raise InputError(f"nothing to judge in {source}: {cause}")
    notes: Sequence[str] = ()
    if not np.all(verdicts.is_correctly_rounded | ~verdicts.is_measured):
        notes = diagnosis.diagnose(subject, samples, verdicts) or caveats
    return Report(subject, source, samples, verdicts, omissions, notes, check.gate)
