"""A report's summary as text."""

from collections.abc import Iterator

from tabgen._errors import printable
from tabgen._floating_point import in_default_modes
from tabgen._text_table import aligned
from tabgen.crosscheck.summary import Case, Failures, Summary
from tabgen.reader.account import remarks

_PARTS = {"re": slice(0, 1), "im": slice(1, 2)}
_TITLES = {"re": "Real part", "im": "Imaginary part", "norm": "In norm", "value": "Error"}
_NOT_EVERY_QUADRANT = "--thorough would add every binade of |z|, in each quadrant and on each axis."
_NOT_THOROUGH = (
    "--thorough would add every zero and pole up to l/λ = 11, and every binade of either sign."
)


@in_default_modes
def render(summary: Summary) -> str:
    return "\n".join(map(printable, _lines(summary)))


def _lines(summary: Summary) -> Iterator[str]:
    unit = "radians" if summary["unit"] == "radians" else "l/λ"
    arguments = "complex arguments" if summary["complex"] else f"arguments in {unit}"
    yield f"{summary['function']} from {summary['source']}"
    yield f"{summary['rows']} rows, {arguments}, judged at {summary['precision']}"
    account = summary["account"]
    for remark in remarks(account["other_lines"], account["unread"]):
        yield remark[0].upper() + remark[1:]

    for measure in summary["overall"]:
        yield from ("", f"{_TITLES[measure]}, by region")
        yield from _region_table(summary, measure)
        if summary["worst"][measure]:
            yield from ("", f"{_TITLES[measure]}, worst cases")
            yield from _worst_table(summary["worst"][measure], measure)

    for listing, title in (
        (summary["mismatches"], "Mismatches of NaN, infinity or the sign of zero"),
        (summary["raised"], "Arguments that raised an exception"),
        (summary["unanswered"], "Arguments without an answer, as after a crash or a hang"),
        (summary["outside_domain"], "Rows outside the domain, not judged"),
    ):
        if listing["count"]:
            yield from ("", f"{title}: {listing['count']}")
            yield from map(_example, listing["examples"])
    if summary["poles"]:
        yield from ("", f"Rows at a pole, where only NaN or infinity is right: {summary['poles']}")

    if summary["failures"]:
        yield from ("", *_failure_lines(summary["failures"]))
    for note in summary["notes"]:
        yield from ("", note)
    if summary["passed"] and summary["thorough"] is False:
        yield from ("", _NOT_EVERY_QUADRANT if summary["complex"] else _NOT_THOROUGH)
    if summary["objections"]:
        yield from ("", *summary["objections"])
    if verdict := "; ".join(filter(None, (_outcome(summary), _left_out(summary), _own(summary)))):
        yield from ("", verdict)


def _failure_lines(failures: Failures) -> Iterator[str]:
    span = f"from x = {_short(failures['least_x'])} to {_short(failures['greatest_x'])}"
    yield f"Failing rows: {failures['count']}, {span}"
    rows = [
        [name, str(span["count"]), _short(span["least_x"]), _short(span["greatest_x"])]
        for name, span in failures["regions"].items()
    ]
    yield from aligned([["region", "count", "from x", "to x"], *rows], left=1)


def _outcome(summary: Summary) -> str:
    if summary["passed"] is None:
        return ""
    limits = {
        "ULP": summary["max_ulp_allowed"],
        "weighted ULP": summary["max_weighted_ulp_allowed"],
        "absolute": summary["max_abs_allowed"],
        "relative": summary["max_rel_allowed"],
    }
    given = " or ".join(f"{limit:g} {kind}" for kind, limit in limits.items() if limit is not None)
    standards = []
    if given:
        standards.append(f"at a limit of {given}")
    if summary["baseline"]:
        standards.append(f"against the baseline {summary['baseline']}")
    if not standards and summary["expected_rows"] is not None:
        standards.append(
            f"on the count of {summary['expected_rows']} rows, with no limit on errors"
        )

    outcome = "Passed" if summary["passed"] else "FAILED"
    return f"{outcome} {' and '.join(standards)}".rstrip()


def _own(summary: Summary) -> str:
    if not summary["account"]["is_own_vectors"] or summary["passed"] is False:
        return ""
    return (
        "these are tabgen's own test vectors and reference values, and no other program's results"
    )


def _left_out(summary: Summary) -> str:
    left_out = summary["left_out"]
    counts = {
        "outside the range": left_out["outside_range"],
        **{f"in the skipped region {name}": n for name, n in left_out["skipped_regions"].items()},
        "outside the domain": summary["outside_domain"]["count"],
    }
    reasons = ", ".join(f"{count} {why}" for why, count in counts.items() if count)
    if not reasons:
        return ""
    return f"{sum(counts.values())} of {summary['rows']} rows left out: {reasons}"


def _short(x: str) -> str:
    return x if len(x) <= 70 else f"{x[:55]}…{x[-8:]}"


def _figure(number: float | None) -> str:
    return "-" if number is None else f"{number:.3g}"


def _region_table(summary: Summary, measure: str) -> Iterator[str]:
    in_digits = "min_digits" in summary["overall"][measure]
    rows = [
        ["region", "count", "correctly rounded", "median ULP", "max ULP", "max weighted", "NaN/inf"]
    ]
    if in_digits:
        rows[0] += ["median digits", "least digits"]

    for region, by_measure in (*summary["regions"].items(), ("overall", summary["overall"])):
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
