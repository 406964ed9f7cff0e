"""Cross-check a file of results, or a callable."""

import math
import numbers
from collections.abc import Callable, Sequence
from fractions import Fraction

from tabgen._errors import InputError, quoted
from tabgen._workers import Workers
from tabgen.crosscheck import diagnosis
from tabgen.crosscheck.calling import UserFunction, call
from tabgen.crosscheck.formats import FLOAT64, Format, Held, hold
from tabgen.crosscheck.judging import Sample, Subject, Verdict, is_in_domain, judge_batch
from tabgen.crosscheck.reader.decoding import source_name
from tabgen.crosscheck.reader.numerals import Numeral
from tabgen.crosscheck.reader.reading import Options, read_results
from tabgen.crosscheck.report import Report
from tabgen.crosscheck.vectors import hard_arguments, region_by_size
from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.functions import Function

Progress = Callable[[int, int], object]
_BATCH_ROWS = 100


def check_limit(max_ulp: object) -> float:
    if isinstance(max_ulp, numbers.Real) and 0 <= float(max_ulp) < math.inf:
        return float(max_ulp)
    raise InputError(f"the limit in ULP must be a finite number from 0 up, not {quoted(max_ulp)}")


def check_file(
    given: str,
    function: Function,
    form: Format,
    options: Options,
    jobs: int | None,
    progress: Progress | None = None,
) -> Report:
    reading = read_results(given, function, options, exact=form.is_decimal)
    subject = Subject(function, reading.unit, form)
    samples = []
    for x, *got in reading.rows:
        held = _in_format(form, x)
        parts = tuple(_in_format(form, part) for part in got)
        samples.append(Sample(held, parts, _region(subject, held)))
    source = f"{source_name(given)} ({reading.summary})"
    caveats = list(
        diagnosis.too_few_digits(form, [part for row in reading.rows for part in row[1:]])
    )
    if reading.is_decimal_table and not form.is_decimal:
        caveats.append(diagnosis.DECIMAL_TABLE)
    return _check(subject, source, samples, caveats, jobs, progress)


def check_callable(
    user_function: UserFunction,
    source: str,
    subject: Subject,
    jobs: int | None,
    arguments: Sequence[float] | None = None,
    progress: Progress | None = None,
) -> Report:
    """At the given arguments, or else at the test vectors."""
    binary = FLOAT64 if subject.format.is_decimal else subject.format
    if arguments is None:
        regions: dict[Held, str] = {}
        for x, region in hard_arguments(subject.function).items():
            held = _in_format(binary, x)
            # In float32 the smallest and the largest have no place.
            if isinstance(held, Fraction) and (held or not x):
                regions.setdefault(held, region if subject.unit == RADIANS else "")
        if binary != FLOAT64:
            least = binary.ulp(Fraction(0))
            regions |= {(2**power - 1) * least: "subnormal" for power in range(1, binary.places)}
        points = [(x, region or _region(subject, x)) for x, region in regions.items()]
    else:
        points = [(x, _region(subject, x)) for x in (_in_format(binary, x) for x in arguments)]
    outcomes = call(user_function, subject, [float(x) for x, _ in points])
    samples = [
        Sample(x, (), region, outcome)
        if isinstance(outcome, str)
        else Sample(x, tuple(_in_format(subject.format, part) for part in outcome), region)
        for (x, region), outcome in zip(points, outcomes, strict=True)
    ]
    return _check(subject, source, samples, (), jobs, progress)


def _in_format(form: Format, numeral: Numeral) -> Held:
    """The binary number that a numeral stands for. Decimals are judged as they are."""
    return hold(numeral) if form.is_decimal else form.nearest(hold(numeral))


def _region(subject: Subject, x: Held) -> str:
    if not is_in_domain(subject, x):
        return ""
    double = FLOAT64.nearest(x)
    if subject.unit == RADIANS and (label := hard_arguments(subject.function).get(float(double))):
        return label if double or not x else "subnormal"
    return region_by_size(Argument(Fraction(x), subject.unit))


def _check(
    subject: Subject,
    source: str,
    samples: Sequence[Sample],
    caveats: Sequence[str],
    jobs: int | None,
    progress: Progress | None,
) -> Report:
    """`caveats` may explain errors, and become notes if there are any."""
    inside = [sample for sample in samples if sample.region]
    batches = (inside[first : first + _BATCH_ROWS] for first in range(0, len(inside), _BATCH_ROWS))
    verdicts: list[Verdict] = []
    with Workers(jobs) as workers:
        for judged in workers.map(judge_batch, ((subject, batch) for batch in batches)):
            verdicts += judged
            if progress:
                progress(len(verdicts), len(inside))
    if not any(verdict.errors for verdict in verdicts):
        failure = next((sample.raised for sample in inside if sample.raised), None)
        cause = f"every call failed, the first with: {failure}" if failure else None
        cause = cause or f"no argument is in the domain of {subject.function.name}, off its poles"
        raise InputError(f"nothing to judge in {source}: {cause}")
    notes = list(diagnosis.mistaken_formula(subject, verdicts))
    if not all(error.is_correctly_rounded for verdict in verdicts for error in verdict.errors):
        notes += caveats
    outside = [sample.x for sample in samples if not sample.region]
    return Report(subject, source, verdicts, outside, notes)
