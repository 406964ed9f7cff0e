"""Find where results are worse than a baseline's: in their rows, or in their errors.

On the baseline's own arguments the comparison is strict. On others it allows for chance.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tabgen._arrays import Doubles
from tabgen.crosscheck import profile
from tabgen.crosscheck.baseline import Baseline, KnownErrors, KnownRegion
from tabgen.crosscheck.completeness import stand_ins
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.statistics import by_region, ranked
from tabgen.crosscheck.subject import Flags, Rows, as_doubles
from tabgen.engine.number_formats import to_double
from tabgen.reader.numerals import parse_real

# An error is measured to a finite resolution, which differs from release to release.
_SLACK = 1e-6
# A change is a regression only if chance would bring it about less often than this.
_CHANCE = 1e-4
# Two samples of arguments are alike if at no decile their shares differ by more than this.
_ALIKE = 0.1
_TITLES = {"re": " of the real part", "im": " of the imaginary part", "norm": " in norm"}


class _Match(NamedTuple):
    """How a region's arguments stand to the baseline's."""

    # They are the baseline's own, or some of them.
    is_strict: bool
    # They are spread as the baseline's are, so that typical errors can be compared.
    is_alike: bool


class BaselineComparison:
    def __init__(self, baseline: Baseline, results: Results, errors: Measurements) -> None:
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
            for index, measure in list(enumerate(self._results.subject.measures))[limited]:
                kept = self._without_repairs(known, rows, weighted[index])
                errors = _Errors(excess[index][kept], weighted[index][kept])
                if growth := _growth(known, measure, errors, match):
                    yield f"In the region {name}, the {growth}."
            yield from self._new_mismatches(name)
        yield from list(self._new_exceptions()) or self._moved_exceptions()

    def _known(self, name: str) -> KnownRegion:
        """Look up a region. One that the baseline lacks may be as bad as its worst."""
        regions = self._baseline.regions
        if name in regions:
            return regions[name]
        worst = {
            measure: KnownErrors(
                max(x.errors[measure].max_ulp for x in regions.values()), (), 0, ()
            )
            for measure in self._results.subject.measures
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
        given, form = self._results.omissions, self._results.subject.format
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
        """Say whether some of these rows of a region lie where the baseline has numbers."""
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
        # The worst of the rows that these may have been are taken.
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
        now = {name: int(rows.sum()) for name, rows in self._regions.items()}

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
            yield from filter(None, [stand_ins(self._results.subject, given.x)])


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

    right, wrong = known.correctly_rounded * region.rows, int(np.count_nonzero(excess))
    if _has_grown(rows - right, rows, wrong, len(excess)):
        change = f"from {100 * right / rows:.1f} to {100 - 100 * wrong / len(excess):.1f} %"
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
