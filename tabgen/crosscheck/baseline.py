"""An earlier report, read back so that new results can be held to it."""

import json
import math
from typing import Any, NamedTuple

from tabgen._errors import FileError, quoted
from tabgen.crosscheck.subject import REGIONS, Subject
from tabgen.crosscheck.summary import REPORT_VERSION
from tabgen.reader.formats.content import read_content, source_name


class KnownErrors(NamedTuple):
    """The errors of one measure in one region."""

    max_ulp: float
    # The greatest weighted error and the tenth greatest; none in a report without a profile.
    weighted_ulp: tuple[float, ...]
    correctly_rounded: float
    # Pairs of a share of the rows, and the error that they do not exceed.
    quantiles: tuple[tuple[float, float], ...]


class KnownRegion(NamedTuple):
    # Those that were measured, which leaves out exceptions and poles.
    rows: int
    mismatches: int
    errors: dict[str, KnownErrors]
    # The arguments that the report names among its worst cases.
    examples: tuple[str, ...] = ()
    # These three are as in `summary.RegionProfile`, if the report has a profile.
    arguments_sha256: str | None = None
    deciles: tuple[float, ...] = ()
    stretches_without_number: tuple[tuple[float, ...], ...] = ()


class Baseline(NamedTuple):
    source: str
    regions: dict[str, KnownRegion]
    # All that were given, whether they were judged or not.
    rows: int
    outside_domain: int
    raised: int
    # The function, the unit and the precision.
    subject: tuple[str, ...]
    # None where a report does not say.
    within: tuple[float, ...] | None
    had_stand_ins: bool | None

    def check_subject(self, subject: Subject) -> None:
        now: tuple[str, ...] = (subject.function.name, subject.unit, subject.format.name)
        now += ("complex",) * subject.function.takes_complex
        measures = set(subject.measures)
        if self.subject != now or any(set(x.errors) != measures for x in self.regions.values()):
            raise FileError(
                f"{self.source} is a report on {quoted(', '.join(self.subject))}, "
                f"and this check is on {quoted(', '.join(now))}"
            )


def read_baseline(given: str) -> Baseline:
    source, content = source_name(given), read_content(given)
    try:
        # Only a file's name in it could be in another code page.
        report = json.loads(content.decode(json.detect_encoding(content), "replace"))
        if (version := report.get("format_version", 1)) <= REPORT_VERSION:
            return _parse(source, report)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise FileError(f"{source} is not a whole report from tabgen check --json") from None
    raise FileError(f"{source} is a report of format version {quoted(version)}: upgrade tabgen")


def _parse(source: str, report: Any) -> Baseline:
    regions = {name: _parse_region(report, name) for name in report["regions"]}
    if not regions or not set(regions) <= set(REGIONS):
        raise ValueError

    within = None
    if "profile" in report:
        low, high = map(float, report["profile"]["range"])
        within = low, high
    elif not report.get("left_out", {}).get("outside_range"):
        within = -math.inf, math.inf
    subject = tuple(str(report[key]) for key in ("function", "unit", "precision"))
    subject += ("complex",) * bool(report.get("complex"))
    had_stand_ins = report.get("account", {}).get("has_stand_ins")
    outside, raised = (int(report[key]["count"]) for key in ("outside_domain", "raised"))
    rows = int(report["rows"])
    return Baseline(source, regions, rows, outside, raised, subject, within, had_stand_ins)


def _parse_region(report: Any, name: str) -> KnownRegion:
    profile = report["profile"]["regions"][name] if "profile" in report else {}
    percentiles = report.get("percentiles", {}).get(name, {})
    by_measure = report["regions"][name]
    errors = {
        measure: _parse_errors(
            figures, percentiles.get(measure, {}), profile.get("weighted_ulp", {}).get(measure, ())
        )
        for measure, figures in by_measure.items()
    }

    rows = min(int(figures["count"]) for figures in by_measure.values())
    mismatches = max(int(figures["mismatches"]) for figures in by_measure.values())
    cases = (case for listed in report["worst"].values() for case in listed)
    examples = tuple(str(case["x"]) for case in cases if case["region"] == name)
    deciles, span = (_finite(profile.get(key, ())) for key in ("deciles", "without_number"))
    # Release 1.3.0 recorded the whole span alone.
    broken = tuple(map(_finite, profile.get("stretches_without_number", [span] if span else [])))
    if not 0 <= mismatches <= rows or len(deciles) not in (0, 11):
        raise ValueError
    if any(len(each) != 2 for each in broken) or len(span) not in (0, 2):
        raise ValueError
    digest = profile.get("arguments_sha256")
    return KnownRegion(rows, mismatches, errors, examples, digest, deciles, tuple(sorted(broken)))


def _parse_errors(figures: Any, percentiles: Any, weighted: Any) -> KnownErrors:
    quantiles = {int(percent) / 100: error for percent, error in percentiles.items()}
    if figures["median_ulp"] is not None:
        quantiles = {0.5: figures["median_ulp"]} | quantiles
    worst, share = _finite([figures["max_ulp"] or 0, figures["correctly_rounded"] or 0])
    if not all(0 <= each <= 1 for each in (share, *quantiles)) or len(weighted) not in (0, 2):
        raise ValueError
    pairs = zip(quantiles, _finite(quantiles.values()), strict=True)
    return KnownErrors(worst, _finite(weighted), share, tuple(pairs))


def _finite(numbers: Any) -> tuple[float, ...]:
    found = tuple(map(float, numbers))
    if not all(map(math.isfinite, found)):
        raise ValueError
    return found
