"""A report as text."""

import math
from collections.abc import Iterator
from decimal import Decimal

from tabgen._common.errors import counted, printable
from tabgen._common.floating_point import in_default_modes
from tabgen._common.text_table import aligned
from tabgen.crosscheck.report.schema import Case, Comparison, Failures, Report, Stretch
from tabgen.reader.line_counts import remarks

_PARTS = {"re": slice(0, 1), "im": slice(1, 2)}
_TITLES = {"re": "Real part", "im": "Imaginary part", "norm": "In norm", "value": "Error"}
_MOST_STRETCHES = 20
_NOT_PROVED = "in mpmath: they agree at two precisions, and are not proved"
_OWN_LIMIT = "To set another limit, give --max-ulp, --max-weighted-ulp, --max-abs or --max-rel"
_NOT_THOROUGH = "--thorough would add many more arguments in every binade."


@in_default_modes
def render(report: Report) -> str:
    return "\n".join(map(printable, _lines(report)))


def _lines(report: Report) -> Iterator[str]:
    units = {"radians": "arguments in radians", "l_over_lambda": "arguments in l/λ"}
    arguments = "complex arguments" if report["complex"] else units.get(report["unit"], "real x")
    yield f"{report['function']} from {report['source']}"
    yield f"{report['rows']} rows, {arguments}, judged at {report['precision']}"
    if reference := report["reference"]:
        proof = "in Arb" if reference["is_proved"] else _NOT_PROVED
        yield f"True values from {reference['source']}, {proof}"
    account = report["account"]
    for remark in remarks(account["other_lines"], account["unread"]):
        yield remark[0].upper() + remark[1:]

    for measure in report["overall"]:
        yield from ("", f"{_TITLES[measure]}, by region")
        yield from _region_table(report, measure)
        if report["worst"][measure]:
            yield from ("", f"{_TITLES[measure]}, worst cases")
            yield from _worst_table(report["worst"][measure], measure)

    for listing, title in (
        (report["mismatches"], "Mismatches of NaN, infinity or the sign of zero"),
        (report["raised"], "Arguments that raised an exception"),
        (report["unanswered"], "Arguments without an answer, as after a crash or a hang"),
        (report["outside_domain"], "Rows outside the domain, not judged"),
    ):
        if listing["count"]:
            yield from ("", f"{title}: {listing['count']}")
            yield from map(_example, listing["examples"])
    if report["poles"]:
        yield from ("", f"Rows at a pole, where only NaN or infinity is right: {report['poles']}")
    if span := report["without_value"]:
        ends = " to ".join(dict.fromkeys(map(_short, (span["least_x"], span["greatest_x"]))))
        yield from (
            "",
            f"Rows without a value, where no number is right: {span['count']}, x = {ends}",
        )

    if report["failures"]:
        yield from ("", *_failure_lines(report["failures"]))
    if report["zeros"]:
        yield from ("", "Zeros beside which the error is large, each as a sum of two doubles")
        yield from (f"  {zero['high']} + ({zero['low']})" for zero in report["zeros"])
    if report["comparison"]:
        yield from ("", *_comparison_lines(report["comparison"]))
    for note in report["notes"]:
        yield from ("", note)
    if report["passed"] and report["thorough"] is False:
        yield from ("", _NOT_THOROUGH)
    if report["objections"]:
        yield from ("", *report["objections"])
    clauses = _outcome(report), _left_out(report), _not_compared(report), _own(report)
    verdict = "; ".join(filter(None, clauses))
    yield from ("", f"{verdict}. {_OWN_LIMIT}" if report["is_default_limit"] else verdict)


def _failure_lines(failures: Failures) -> Iterator[str]:
    span = f"from x = {_short(failures['least_x'])} to {_short(failures['greatest_x'])}"
    yield f"Failing rows: {failures['count']}, {span}"
    rows = [
        [name, str(span["count"]), _short(span["least_x"]), _short(span["greatest_x"])]
        for name, span in failures["regions"].items()
    ]
    yield from aligned([["region", "count", "from x", "to x"], *rows], left=1)
    if len(failures["stretches"]) > 1:
        yield from ("", "Stretches that fail", *_stretch_table(failures["stretches"]))


def _comparison_lines(comparison: Comparison) -> Iterator[str]:
    line = f"Rows compared with the baseline: {comparison['compared']}"
    if comparison["not_compared"]:
        line += f"; not compared, as it lacks them: {comparison['not_compared']}"
    yield line
    if comparison["better"]:
        advice = "" if comparison["worse"] else ". To hold the code to that, give --save-baseline"
        yield f"Rows that are better than the baseline: {comparison['better']}{advice}"
    if comparison["worse"]:
        yield f"Rows that are worse than the baseline: {comparison['worse']}"
        yield from _stretch_table(comparison["stretches"])


def _stretch_table(stretches: list[Stretch]) -> Iterator[str]:
    """List the stretches in their order, or the worst of them if they are many."""

    def in_ulp(error: float | None) -> str:
        return "no number" if error is None else _figure(error)

    by_size = sorted(stretches, key=lambda each: -(each["max_ulp"] or math.inf))
    rows = [["from x", "to x", "count", "max ULP"]]
    if "baseline_max_ulp" in stretches[0]:
        rows[0].append("in the baseline")
    for each in (each for each in stretches if each in by_size[:_MOST_STRETCHES]):
        ends = map(_short, (each["least_x"], each["greatest_x"]))
        rows.append([*ends, str(each["count"]), in_ulp(each["max_ulp"])])
        if "baseline_max_ulp" in each:
            rows[-1].append(in_ulp(each["baseline_max_ulp"]))
    yield from aligned(rows, left=0)
    if len(stretches) > _MOST_STRETCHES:
        yield f"These are the {_MOST_STRETCHES} worst stretches; --json lists up to 1000."


def _outcome(report: Report) -> str:
    if report["passed"] is None:
        return "Recorded, with no limit on the errors"
    limits = {
        "ULP": report["max_ulp_allowed"],
        "weighted ULP": report["max_weighted_ulp_allowed"],
        "absolute": report["max_abs_allowed"],
        "relative": report["max_rel_allowed"],
    }
    given = " or ".join(f"{limit:g} {kind}" for kind, limit in limits.items() if limit is not None)
    standards = []
    if given:
        standards.append(
            f"at {'the default' if report['is_default_limit'] else 'a'} limit of {given}"
        )
    if report["baseline"]:
        kind = "the baseline" if report["comparison"] else "the worst cases of the report"
        standards.append(f"against {kind} {report['baseline']}")
    if report["reference"] and not report["reference"]["is_proved"] and standards:
        standards[-1] += ", by values that are not proved"

    outcome = "Passed" if report["passed"] else "FAILED"
    return f"{outcome} {' and '.join(standards)}".rstrip()


def _not_compared(report: Report) -> str:
    count = report["comparison"]["not_compared"] if report["comparison"] else 0
    return f"{counted(count, 'row')} not in the baseline, and held to the limit" if count else ""


def _own(report: Report) -> str:
    if not report["account"]["is_own_vectors"] or report["passed"] is False:
        return ""
    return (
        "these are tabgen's own test vectors and reference values, and no other program's results"
    )


def _left_out(report: Report) -> str:
    left_out = report["left_out"]
    counts = {
        "outside the range": left_out["outside_range"],
        **{f"in the skipped region {name}": n for name, n in left_out["skipped_regions"].items()},
        "outside the domain": report["outside_domain"]["count"],
    }
    reasons = ", ".join(f"{count} {why}" for why, count in counts.items() if count)
    if not reasons:
        return ""
    return f"{sum(counts.values())} of {report['rows']} rows left out: {reasons}"


def _short(x: str) -> str:
    return x if len(x) <= 70 else f"{x[:55]}…{x[-8:]}"


def _figure(number: float | str | None) -> str:
    if isinstance(number, str):
        return f"{Decimal(number):.2e}"
    return "-" if number is None else f"{number:.3g}"


def _region_table(report: Report, measure: str) -> Iterator[str]:
    in_digits = "min_digits" in report["overall"][measure]
    rows = [
        ["region", "count", "correctly rounded", "median ULP", "max ULP", "max weighted", "NaN/inf"]
    ]
    if in_digits:
        rows[0] += ["median digits", "least digits"]

    for region, by_measure in (*report["regions"].items(), ("overall", report["overall"])):
        figures = by_measure[measure]
        share = figures["correctly_rounded"]
        rows.append(
            [
                region,
                str(figures["count"]),
                # Rounded down, so that 100 % means all.
                "-" if share is None else f"{int(1000 * share) / 10:.1f} %",
                _figure(figures["median_ulp"]),
                _figure(figures["max_ulp"]),
                _figure(figures["max_weighted_ulp"]),
                str(figures["mismatches"]),
                *(map(str, (figures["median_digits"], figures["min_digits"])) if in_digits else ()),
            ]
        )
    return aligned(rows, left=1)


def _worst_table(cases: list[Case], measure: str) -> Iterator[str]:
    part = _PARTS.get(measure, slice(None))
    rows = [["region", "x", "got", "expected", "ULP", "weighted", "abs. error", "condition"]]
    for case in cases:
        values = (", ".join(parts[part]) for parts in (case["got"], case["expected"]))
        errors = case["ulp"], case["weighted_ulp"], case["absolute_error"]
        figures = map(_figure, (*errors, case["condition"]))
        rows.append([case["region"], _short(case["x"]), *values, *figures])
    return aligned(rows, left=1)


def _example(case: Case) -> str:
    if "got" in case:
        got, expected = ", ".join(case["got"]), ", ".join(case["expected"])
        return f"  x = {case['x']}: got {got}, expected {expected}"
    return f"  x = {case['x']}" + (f": {case['error']}" if "error" in case else "")
