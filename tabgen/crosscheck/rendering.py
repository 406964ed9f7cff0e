"""A report's summary as text."""

from collections.abc import Iterator
from typing import Any

from tabgen._errors import printable
from tabgen._text_table import aligned

_PARTS = {"re": slice(0, 1), "im": slice(1, 2)}
_TITLES = {"re": "Real part", "im": "Imaginary part", "norm": "In norm", "value": "Error"}


def render(summary: dict[str, Any]) -> str:
    return "\n".join(map(printable, _lines(summary)))


def _lines(summary: dict[str, Any]) -> Iterator[str]:
    unit = "radians" if summary["unit"] == "radians" else "l/λ"
    yield f"{summary['function']} from {summary['source']}"
    yield f"{summary['rows']} rows, arguments in {unit}, judged at {summary['precision']}"
    for measure in summary["overall"]:
        yield from ("", f"{_TITLES[measure]}, by region")
        yield from _region_table(summary, measure)
        if summary["worst"][measure]:
            yield from ("", f"{_TITLES[measure]}, worst cases")
            yield from _worst_table(summary["worst"][measure], measure)
    for key, title in (
        ("mismatches", "NaN or infinity mismatches"),
        ("raised", "Arguments that raised an exception"),
        ("outside_domain", "Rows outside the domain, not judged"),
    ):
        if summary[key]["count"]:
            yield from ("", f"{title}: {summary[key]['count']}")
            yield from map(_example, summary[key]["examples"])
    if summary["poles"]:
        yield from ("", f"Rows at a pole, where only NaN or infinity is right: {summary['poles']}")
    for note in summary["notes"]:
        yield from ("", note)
    if summary["passed"] is not None:
        outcome = "Passed" if summary["passed"] else "FAILED"
        yield from ("", f"{outcome} at a limit of {summary['max_ulp_allowed']:g} ULP")


def _figure(number: float | None) -> str:
    return "-" if number is None else f"{number:.3g}"


def _region_table(summary: dict[str, Any], measure: str) -> Iterator[str]:
    in_digits = "min_digits" in summary["overall"][measure]
    rows = [["region", "count", "correctly rounded", "median ULP", "max ULP", "NaN/inf"]]
    rows[0] += ["median digits", "least digits"] * in_digits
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
                str(figures["mismatches"]),
                *(str(figures[key]) for key in ("median_digits", "min_digits") if in_digits),
            ]
        )
    return aligned(rows, left=1)


def _worst_table(cases: list[dict[str, Any]], measure: str) -> Iterator[str]:
    part = _PARTS.get(measure, slice(None))
    rows = [["region", "x", "got", "expected", "ULP", "abs. error", "condition"]]
    for case in cases:
        values = (", ".join(case[key][part]) for key in ("got", "expected"))
        figures = (_figure(case[key]) for key in ("ulp", "absolute_error", "condition"))
        x = case["x"] if len(case["x"]) <= 70 else f"{case['x'][:55]}…{case['x'][-8:]}"
        rows.append([case["region"], x, *values, *figures])
    return aligned(rows, left=1)


def _example(case: dict[str, Any]) -> str:
    if "got" in case:
        got, expected = ", ".join(case["got"]), ", ".join(case["expected"])
        return f"  x = {case['x']}: got {got}, expected {expected}"
    return f"  x = {case['x']}" + (f": {case['error']}" if "error" in case else "")
