"""A JSON report as a baseline: reading it, and the rules that compare its summaries.

These rules are released, and frozen. A summary cannot show every regression, so a new need belongs
to the baselines of rows. On the report's own arguments the comparison is strict, and on others it
allows for chance.
"""

import json
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from tabgen._arrays import Doubles
from tabgen._errors import FileError, quoted
from tabgen.crosscheck import profile
from tabgen.crosscheck.lost_rows import stand_ins
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.report.statistics import by_region, ranked
from tabgen.crosscheck.report.summary import REPORT_VERSION
from tabgen.crosscheck.rows import REGIONS, Flags, Rows, as_doubles
from tabgen.crosscheck.sources import Run
from tabgen.engine.number_formats import to_double
from tabgen.reader.formats.content import read_content, source_name
from tabgen.reader.numerals import parse_real

# An error is measured to a finite resolution, which differs from release to release.
_SLACK = 1e-6
# A change is a regression only if chance would bring it about less often than this.
_CHANCE = 1e-4
# Two samples of arguments are alike if at no decile their shares differ by more than this.
_ALIKE = 0.1
_TITLES = {"re": " of the real part", "im": " of the imaginary part", "norm": " in norm"}


class KnownErrors(NamedTuple):
    """The errors of one measure in one region."""

    max_ulp: float
    # The greatest weighted error and the tenth greatest; none in a report without a profile.
    weighted_ulp: tuple[float, ...]
    correctly_rounded: float
    # Pairs of a share of the rows, and the error that they do not exceed.
    quantiles: tuple[tuple[float, float], ...]
    # One part of a complex result may have fewer than its region has.
    mismatches: int = 0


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


class ReportBaseline(NamedTuple):
    source: str
    regions: dict[str, KnownRegion]
    # All that were given, whether they were judged or not.
    rows: int
    outside_domain: int
    raised: int
    # The function, the unit and the precision.
    signature: tuple[str, ...]
    # None where a report does not say.
    within: tuple[float, ...] | None
    had_stand_ins: bool | None


def read_report(given: str) -> ReportBaseline:
    source, content = source_name(given), read_content(given)
    try:
        # Only a file's name in it could be in another code page.
        report = json.loads(content.decode(json.detect_encoding(content), "replace"))
        if (version := report.get("format_version", 1)) <= REPORT_VERSION:
            return _parse(source, report)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise FileError(f"{source} is not a whole report from tabgen check --json") from None
    raise FileError(f"{source} is a report of format version {quoted(version)}: upgrade tabgen")


def _parse(source: str, report: Any) -> ReportBaseline:
    report = report | report.get("profile", {}).get("summary", {})
    regions = {name: _parse_region(report, name) for name in report["regions"]}
    if not regions or not set(regions) <= set(REGIONS):
        raise ValueError

    within = None
    if "profile" in report:
        low, high = map(float, report["profile"]["range"])
        within = low, high
    elif not report.get("left_out", {}).get("outside_range"):
        within = -math.inf, math.inf
    signature = tuple(str(report[key]) for key in ("function", "unit", "precision"))
    signature += ("complex",) * bool(report.get("complex"))
    had_stand_ins = report.get("account", {}).get("has_stand_ins")
    outside, raised = (int(report[key]["count"]) for key in ("outside_domain", "raised"))
    rows = int(report["rows"])
    return ReportBaseline(source, regions, rows, outside, raised, signature, within, had_stand_ins)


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
    return KnownErrors(worst, _finite(weighted), share, tuple(pairs), int(figures["mismatches"]))


def _finite(numbers: Any) -> tuple[float, ...]:
    found = tuple(map(float, numbers))
    if not all(map(math.isfinite, found)):
        raise ValueError
    return found


class _Match(NamedTuple):
    """How well a region's arguments match the baseline's."""

    # They are the baseline's own, or some of them.
    is_strict: bool
    # They are spread as the baseline's are, so that typical errors can be compared.
    is_alike: bool


class SummaryComparison:
    def __init__(self, baseline: ReportBaseline, results: Run, errors: Measurements) -> None:
        if any(
            set(each.errors) != set(results.signature.measures)
            for each in baseline.regions.values()
        ):
            raise FileError(f"{baseline.source} is not a whole report from tabgen check --json")
        results, errors = profile.as_released(results, errors)
        self._baseline, self._results, self._errors = baseline, results, errors
        self._x = as_doubles(results.samples.x)
        self._regions = dict(by_region(results.samples))
        self._is_raised = errors.flag_off_the_poles(results.samples.raised)
        self._matches = {name: self._match(name) for name in self._regions}

    def notes(self) -> Iterator[str]:
        if others := [name for name, match in self._matches.items() if not match.is_strict]:
            yield (
                f"The arguments are not the baseline's in the region(s) {', '.join(others)}, so "
                "the comparison there allows for chance."
            )

    def objections(self, limited: slice) -> Iterator[str]:
        """Give a sentence for each regression. `limited` chooses the measures."""
        if not self._results.request.samples:
            yield from self._rows_gone()

        excess = profile.excess(self._errors.ulps, self._errors)
        weighted = profile.excess(self._errors.weighted_ulps, self._errors)
        for name, rows in self._regions.items():
            known, match = self._known(name), self._matches[name]
            for index, measure in list(enumerate(self._results.signature.measures))[limited]:
                kept = self._without_repairs(known, rows, weighted[index])
                errors = _Errors(excess[index][kept], weighted[index][kept])
                if growth := _growth(known, measure, errors, match):
                    yield f"In the region {name}, the {growth}."
            yield from self._new_mismatches(name)
        yield from list(self._new_exceptions()) or self._moved_exceptions()

    def _known(self, name: str) -> KnownRegion:
        """Give the baseline's figures for a region, or else its greatest errors."""
        regions = self._baseline.regions
        if name in regions:
            return regions[name]
        worst = {
            measure: KnownErrors(
                max(x.errors[measure].max_ulp for x in regions.values()), (), 0, ()
            )
            for measure in self._results.signature.measures
        }
        return KnownRegion(0, 0, worst)

    def _match(self, name: str) -> _Match:
        known, rows = self._known(name), self._regions[name]
        count = int(np.sum(rows & (self._errors.is_measured | self._is_raised)))
        if known.arguments_sha256 is None:
            is_given = known.rows > 0 and self._has_the_old_arguments
        else:
            is_given = known.arguments_sha256 == profile.digest(self._results, name)

        if within := self._baseline.within:
            low, high = self._range
            is_strict = is_given and within[0] <= low and high <= within[1]
        else:
            is_strict = is_given and count == known.rows
        is_same = is_strict and count >= known.rows
        return _Match(is_strict, is_same or _are_alike(known, self._x[rows]))

    @cached_property
    def _range(self) -> tuple[float, float]:
        selection = self._results.omissions.selection
        return to_double(selection.low), to_double(selection.high)

    @cached_property
    def _has_the_old_arguments(self) -> bool:
        """Whether these are the arguments of a report that has no profile, by its worst cases."""
        given, form = self._results.omissions, self._results.signature.format
        texts = (text for known in self._baseline.regions.values() for text in known.examples)
        examples = as_doubles(form.as_array([parse_real(text) or 0.0 for text in texts]))
        is_found = np.isin(examples, as_doubles(given.x))
        return given.rows == self._baseline.rows and bool(is_found.all())

    def _where_broken(self, known: KnownRegion) -> Flags:
        """Flag the arguments at which the baseline may have had a mismatch or an exception."""
        if known.arguments_sha256 is None:
            return np.ones(len(self._x), bool)
        lows, highs = np.transpose([(-math.inf, -math.inf), *known.stretches_without_number])
        is_within = self._x <= highs[np.searchsorted(lows, self._x, "right") - 1]
        return np.asarray(is_within | ~np.isfinite(self._x))

    def _has_moved(self, name: str, is_broken: Flags) -> bool:
        """Say whether a region lacks a number at an argument where the baseline had one."""
        known, rows = self._known(name), self._regions[name]
        elsewhere = int(np.sum(is_broken & rows & ~self._where_broken(known)))
        # Other arguments may fall just beyond either end of a stretch.
        ends = min(2 * len(known.stretches_without_number), known.rows) or 1
        if self._matches[name].is_strict:
            return elsewhere > 0
        return _has_grown(ends, known.rows, elsewhere, int(rows.sum()))

    def _without_repairs(self, known: KnownRegion, rows: Flags, ulps: Doubles) -> Rows:
        """Index the rows to compare. Any number is better than the baseline's NaN or exception."""
        has_number = rows & profile.has_number(self._errors)
        now = int(np.sum(rows & (self._errors.is_mismatch | self._is_raised)))
        count, before = now + int(has_number.sum()), known.mismatches
        may_have_raised = known.stretches_without_number or known.arguments_sha256 is None
        if self._baseline.raised and may_have_raised:
            before += min(self._baseline.raised, max(0, count - known.rows))
        # The report does not say which rows had no number. Give the code the benefit of the doubt,
        # and take the repaired rows to be those with the greatest errors.
        suspects = np.flatnonzero(has_number & self._where_broken(known))
        has_number[suspects[np.argsort(-ulps[suspects])[: max(0, before - now)]]] = False
        return np.flatnonzero(has_number)

    def _new_mismatches(self, name: str) -> Iterator[str]:
        known, rows = self._known(name), self._regions[name] & self._errors.is_measured
        is_mismatch = rows & self._errors.is_mismatch
        count, is_strict = int(is_mismatch.sum()), self._matches[name].is_strict
        # Code that had none is not excused by other arguments.
        is_exact = is_strict or not known.mismatches
        if _has_grown(known.mismatches, known.rows, count, int(rows.sum()), is_exact):
            change = f"from {known.mismatches} to {count}"
            yield f"In the region {name}, the mismatches have grown {change}."
        elif self._has_moved(name, is_mismatch):
            yield f"In the region {name}, there are mismatches where the baseline has none."

    def _new_exceptions(self) -> Iterator[str]:
        before, now = self._baseline.raised, int(self._is_raised.sum())
        rows = before + sum(known.rows for known in self._baseline.regions.values())
        is_strict = all(match.is_strict for match in self._matches.values())
        if _has_grown(before, rows, now, len(self._x), is_strict or not before):
            yield f"The exceptions have grown from {before} to {now}."

    def _moved_exceptions(self) -> Iterator[str]:
        for name in self._regions:
            if self._has_moved(name, self._is_raised):
                yield f"In the region {name}, there are exceptions where the baseline has none."

    def _rows_in_range(self, known: KnownRegion) -> int:
        """Count the baseline's rows of a region that surely lie within this run's range."""
        low, high = self._range
        if self._range in ((-math.inf, math.inf), self._baseline.within):
            return known.rows
        inside = sum(low <= decile <= high for decile in known.deciles)
        return known.rows * max(inside - 1, 0) // 10

    def _rows_gone(self) -> Iterator[str]:
        baseline, given, errors = self._baseline, self._results.omissions, self._errors
        skipped = given.left_out["skipped_regions"]
        kept = {name: known for name, known in baseline.regions.items() if name not in skipped}
        before = {name: self._rows_in_range(known) for name, known in kept.items()}
        # Those that are skipped for their value have not gone.
        special = self._results.request.special
        wanted, _ = given.selection.apply(self._results.signature, given.x, given.regions, special)
        now = {name: int(np.sum(wanted & (given.regions == i))) for i, name in enumerate(REGIONS)}

        for name, rows in before.items():
            found = now.get(name, 0)
            evidence = sum(_deviance(count, (rows + found) / 2) for count in (rows, found))
            if found < rows and evidence > -math.log(_CHANCE):
                have = f"{found}" if found else "none"
                yield f"The baseline has {rows} rows in the region {name}, and these have {have}."

        # The baseline counts the rows that were measured, and not those at a pole.
        found = sum(now.values()) - int(np.sum(errors.is_pole & ~errors.is_measured))
        rows, outside = sum(before.values()), len(given.outside_domain)
        if found < rows and given.rows - outside < baseline.rows - baseline.outside_domain:
            yield f"There are {found} rows, where the baseline has {rows}."
        elif self._results.file and baseline.had_stand_ins is False:
            yield from filter(None, [stand_ins(self._results.signature, given.x)])


class _Errors(NamedTuple):
    excess: Doubles
    weighted: Doubles


def _are_alike(known: KnownRegion, x: Doubles) -> bool:
    """Say whether these arguments could have been drawn as the baseline's were."""
    x = x[np.isfinite(x)]
    if not known.deciles or not len(x):
        return False
    shares = np.array([np.mean(x <= decile) for decile in known.deciles])
    noise = 2 * math.sqrt(1 / len(x) + 1 / max(known.rows, 1))
    return bool(np.abs(shares - profile.DECILES).max() <= min(noise, _ALIKE))


def _growth(region: KnownRegion, measure: str, errors: _Errors, match: _Match) -> str | None:
    """Name the first way in which these errors are worse than those before."""
    known, title = region.errors[measure], _TITLES.get(measure, "")
    rows, (excess, weighted) = region.rows - region.mismatches, errors
    if not len(excess):
        return None
    if match.is_strict and excess.max() > _with_slack(known.max_ulp):
        return f"worst error{title} has grown from {known.max_ulp:.7g} to {excess.max():.7g} ULP"

    worst, tenth = known.weighted_ulp or (known.max_ulp, known.max_ulp)
    allowed = worst if match.is_strict else _by_chance(worst, tenth, rows if match.is_alike else 1)
    if weighted.max() > _with_slack(allowed):
        change = f"from {worst:.7g} to {weighted.max():.7g} ULP"
        return f"worst error{title}, with those beside a zero scaled down, has grown {change}"
    if not match.is_alike or not rows:
        return None

    for share, error in known.quantiles:
        worse = int(np.sum(excess > _with_slack(error)))
        if _has_grown((1 - share) * rows, rows, worse, len(excess)):
            name = "median" if share == 0.5 else f"{100 * share:g}th percentile of the"
            now = ranked(excess, int(share * len(excess)))
            return f"{name} error{title} has grown from {error:.3g} to {now:.3g} ULP"

    for rank, error in zip((1, profile.TAIL_RANK), known.weighted_ulp, strict=False):
        worse = int(np.sum(weighted > _with_slack(error)))
        if _has_grown(min(rank, rows), rows, worse, len(excess)):
            return f"number of errors{title} above {error:.3g} ULP has grown to {worse}"

    # Only the rows with a number in every part are compared, and at most so many were not right.
    before = min(max((1 - known.correctly_rounded) * region.rows - known.mismatches, 0), rows)
    wrong = int(np.count_nonzero(excess))
    if _has_grown(before, rows, wrong, len(excess)):
        change = f"from {100 - 100 * before / rows:.1f} to {100 - 100 * wrong / len(excess):.1f} %"
        return f"share of correctly rounded results{title} has fallen {change}"
    return None


def _by_chance(worst: float, tenth: float, rows: int) -> float:
    """Estimate the greatest weighted error that unchanged code may show at other arguments.

    A baseline of few rows has probably missed the code's worst arguments, and so has one whose
    worst error stands far above its tenth worst. The constants 4 and 200 are empirical:
    `python -m benchmarks.baselines` shows that they raise no false alarm on SciPy's Si and Ci.
    """
    worst, tenth = max(worst, 1), max(tenth, 1)
    standing_out = min(worst / tenth, 1e3)
    return worst * standing_out**2 * (4 + 200 / math.sqrt(max(rows, 1)))


def _with_slack(ulps: float) -> float:
    return ulps * (1 + _SLACK) + _SLACK


def _has_grown(before: float, rows_before: int, now: int, rows: int, strict: bool = False) -> bool:
    """Say whether a count has grown: at all if `strict`, and else by more than chance explains."""
    if strict or not rows_before:
        return now > before
    if now * rows_before <= before * rows:
        return False
    # The likelihood ratio of one common share against two.
    share = (before + now) / (rows_before + rows)
    cells = [(before, rows_before * share), (rows_before - before, rows_before * (1 - share))]
    cells += [(now, rows * share), (rows - now, rows * (1 - share))]
    return sum(_deviance(*cell) for cell in cells) > -math.log(_CHANCE)


def _deviance(found: float, expected: float) -> float:
    return found * math.log(found / expected) if found > 0 else 0
