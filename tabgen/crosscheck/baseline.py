"""Hold results to an earlier report: to its rows, its worst errors and its typical ones."""

import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tabgen._arrays import Doubles
from tabgen._errors import FileError, quoted
from tabgen.crosscheck.completeness import stand_ins
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.statistics import by_region, ranked
from tabgen.crosscheck.subject import REGIONS, Flags, Subject
from tabgen.crosscheck.summary import REPORT_VERSION
from tabgen.reader.formats.content import read_content, source_name

# An error is measured to a finite resolution, which differs from release to release.
_SLACK = 1e-6
# A share or a count has changed beyond noise if it has moved by this many standard deviations.
_DEVIATIONS = 4
_TITLES = {"re": " of the real part", "im": " of the imaginary part", "norm": " in norm"}


class _Known(NamedTuple):
    """Of one measure in one region."""

    max_ulp: float
    mismatches: int
    rows: int = 0
    correctly_rounded: float = 0
    # Pairs of a share of the rows, and the error that they do not exceed.
    quantiles: tuple[tuple[float, float], ...] = ()


class Baseline(NamedTuple):
    source: str
    # By region, and then by measure.
    regions: dict[str, dict[str, _Known]]
    raised: int
    # The function, the unit and the precision.
    subject: tuple[str, ...]
    # Whether its own rows only made up the number. Releases before 1.2.0 do not say.
    had_stand_ins: bool | None

    def check_subject(self, subject: Subject) -> None:
        now = (subject.function.name, subject.unit, subject.format.name)
        measures = set(subject.measures)
        if self.subject != now or any(set(known) != measures for known in self.regions.values()):
            raise FileError(
                f"{self.source} is a report on {quoted(', '.join(self.subject))}, "
                f"and this check is on {quoted(', '.join(now))}"
            )

    def objections(self, results: Results, errors: Measurements, limited: slice) -> Iterator[str]:
        yield from self._rows_gone(results, errors)

        measures = list(enumerate(results.subject.measures))[limited]
        for region, flags in by_region(results.samples, errors.is_measured):
            for index, measure in measures:
                before = self._known(region, measure)
                ulps, is_right = (
                    errors.ulps[index][flags],
                    errors.is_correctly_rounded[index][flags],
                )
                if growth := _growth(before, ulps, is_right, _TITLES.get(measure, "")):
                    yield f"In the region {region}, the {growth}."

            mismatches = int(np.isnan(ulps).sum())
            if mismatches > before.mismatches:
                change = f"from {before.mismatches} to {mismatches}"
                yield f"In the region {region}, the mismatches have grown {change}."

        if (raised := len(errors.off_the_poles(results.samples.raised))) > self.raised:
            yield f"The exceptions have grown from {self.raised} to {raised}."

    def _known(self, region: str, measure: str) -> _Known:
        if region in self.regions:
            return self.regions[region][measure]
        # A region that is new may be as bad as the worst was, but have no mismatch.
        return _Known(max(known[measure].max_ulp for known in self.regions.values()), 0)

    def _rows_gone(self, results: Results, errors: Measurements) -> Iterator[str]:
        left_out = results.omissions.left_out
        before = {
            region: next(iter(known.values())).rows
            for region, known in self.regions.items()
            if region not in left_out["skipped_regions"]
        }
        now = {region: int(flags.sum()) for region, flags in by_region(results.samples)}

        # Which regions the rows outside the range belonged to is not known.
        for region in [] if left_out["outside_range"] else before:
            rows, found = before[region], now.get(region, 0)
            if not found:
                yield f"The baseline has rows in the region {region}, and these results have none."
            elif rows - found > _DEVIATIONS * math.sqrt(rows + found):
                yield f"The region {region} has {found} rows, where the baseline has {rows}."

        # The baseline counts the rows that were measured, and not those at a pole.
        at_poles = int(np.sum(errors.is_pole & ~errors.is_measured))
        found, rows = sum(now.values()) - at_poles + left_out["outside_range"], sum(before.values())
        if found < rows:
            yield f"There are {found} rows, where the baseline has {rows}."
        elif results.file and self.had_stand_ins is False:
            yield from filter(None, [stand_ins(results.subject, results.file.x)])


def _growth(before: _Known, ulps: Doubles, is_right: Flags, title: str) -> str | None:
    """The first way in which these errors are worse than those before."""
    numbers = ulps[~np.isnan(ulps)]
    if not len(numbers):
        return None
    if numbers.max() > _with_slack(before.max_ulp):
        return f"worst error{title} has grown from {before.max_ulp:.7g} to {numbers.max():.7g} ULP"

    for share, error in before.quantiles:
        # Among correctly rounded results, none is worse than another.
        within = np.mean(numbers <= _with_slack(max(error, 0.5)))
        if _has_fallen(share, before.rows, float(within), len(numbers)):
            name = "median" if share == 0.5 else f"{100 * share:g}th percentile of the"
            now = ranked(numbers, int(share * len(numbers)))
            return f"{name} error{title} has grown from {error:.3g} to {now:.3g} ULP"

    share = float(is_right.mean())
    if _has_fallen(before.correctly_rounded, before.rows, share, len(is_right)):
        change = f"from {100 * before.correctly_rounded:.1f} to {100 * share:.1f} %"
        return f"share of correctly rounded results{title} has fallen {change}"
    return None


def _with_slack(ulps: float) -> float:
    return ulps * (1 + _SLACK) + _SLACK


def _has_fallen(before: float, rows_before: int, now: float, rows_now: int) -> bool:
    """Whether a share has fallen by more than two random samples of one population would differ."""
    if not rows_before:
        return False
    pooled = (before * rows_before + now * rows_now) / (rows_before + rows_now)
    deviation = math.sqrt(pooled * (1 - pooled) * (1 / rows_before + 1 / rows_now))
    return before - now > _DEVIATIONS * deviation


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
    percentiles = report.get("percentiles", {})
    regions = {
        name: {
            measure: _parse_known(figures, percentiles.get(name, {}).get(measure, {}))
            for measure, figures in by_measure.items()
        }
        for name, by_measure in report["regions"].items()
    }
    if not regions or not set(regions) <= set(REGIONS) or not all(regions.values()):
        raise ValueError

    subject = tuple(str(report[key]) for key in ("function", "unit", "precision"))
    had_stand_ins = report.get("account", {}).get("has_stand_ins")
    return Baseline(source, regions, int(report["raised"]["count"]), subject, had_stand_ins)


def _parse_known(figures: Any, percentiles: Any) -> _Known:
    quantiles = [(0.5, figures["median_ulp"])]
    quantiles += [(int(percent) / 100, error) for percent, error in percentiles.items()]
    known = _Known(
        max_ulp=float(figures["max_ulp"] or 0),
        mismatches=int(figures["mismatches"]),
        rows=int(figures["count"]),
        correctly_rounded=float(figures["correctly_rounded"] or 0),
        quantiles=tuple((share, float(error)) for share, error in quantiles if error is not None),
    )

    shares = [known.correctly_rounded, *(share for share, _ in known.quantiles)]
    errors = [known.max_ulp, *(error for _, error in known.quantiles)]
    if (
        known.rows < 0
        or not all(0 <= x <= 1 for x in shares)
        or not all(map(math.isfinite, errors))
    ):
        raise ValueError
    return known
