"""The first step: the results to judge, from a file or from a function."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tabgen._progress import Progress
from tabgen.crosscheck import diagnosis
from tabgen.crosscheck.arguments import Request, choose_arguments
from tabgen.crosscheck.calling import call
from tabgen.crosscheck.completeness import missing_rows
from tabgen.crosscheck.selection import Codes, LeftOut, Selection, find_regions
from tabgen.crosscheck.subject import OUTSIDE_DOMAIN, Samples, Subject
from tabgen.crosscheck.user_code import UserFunction
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format
from tabgen.reader.options import Options
from tabgen.reader.reading import read_results
from tabgen.tabulation.read.recognising import is_decimal_table, results_hints


class Omissions(NamedTuple):
    """Of `rows` rows, what is not to be judged."""

    rows: int
    outside_domain: NDArray[Any]
    left_out: LeftOut
    # A sentence on rows that never came.
    missing: str | None = None


class Results(NamedTuple):
    subject: Subject
    source: str
    samples: Samples
    omissions: Omissions
    # These may explain errors, and become notes if there are any and nothing else does.
    caveats: Sequence[str] = ()


def from_file(
    given: str,
    function: Function,
    form: Format,
    options: Options,
    selection: Selection,
    progress: Progress,
) -> Results:
    options = options._replace(hints=results_hints(function))
    file = read_results(given, function, options, form, progress)
    subject = Subject(function, file.unit, form)
    x, got = form.as_array(file.numbers[0], keep_finite=True), form.as_array(file.numbers[1:])

    regions = find_regions(subject, x)
    judged, omissions = _select(subject, x, regions, selection)
    omissions = omissions._replace(missing=missing_rows(subject, x, selection))
    samples = Samples(x[judged], got[:, judged], regions[judged], {})

    caveats = list(diagnosis.too_few_digits(form, file.printed))
    if is_decimal_table(file.names) and not form.is_decimal:
        caveats.append(diagnosis.DECIMAL_TABLE)
    return Results(subject, f"{file.source} ({file.summary})", samples, omissions, caveats)


def from_callable(
    user_function: UserFunction,
    source: str,
    subject: Subject,
    request: Request,
    selection: Selection,
    progress: Progress,
) -> Results:
    x, regions = choose_arguments(subject, request, selection)
    judged, omissions = _select(subject, x, regions, selection)
    x, regions = x[judged], regions[judged]

    called = call(user_function, subject, x, progress)
    if called.returns_pairs:
        source += " (a pair taken as (Si, Ci))"
    return Results(subject, source, Samples(x, called.got, regions, called.raised), omissions)


def _select(
    subject: Subject, x: NDArray[Any], regions: Codes, selection: Selection
) -> tuple[Any, Omissions]:
    """An index of the rows to judge. If that is all of them, it makes no copy."""
    wanted, left_out = selection.apply(subject, x, regions)
    is_outside = wanted & (regions == OUTSIDE_DOMAIN)
    judged = wanted & ~is_outside
    return slice(None) if judged.all() else judged, Omissions(len(x), x[is_outside], left_out)
