"""Hold results to an earlier report."""

import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from tabgen._errors import FileError, quoted
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.statistics import by_region, statistics
from tabgen.crosscheck.subject import REGIONS, Subject
from tabgen.reader.formats.content import read_content, source_name

# An error is measured to a finite resolution, which differs from release to release.
_SLACK = 1e-6
_TITLES = {"re": " of the real part", "im": " of the imaginary part", "norm": " in norm"}


class _Known(NamedTuple):
    max_ulp: float
    mismatches: int


class Baseline(NamedTuple):
    source: str
    # By region, and then by measure.
    regions: dict[str, dict[str, _Known]]
    raised: int
    # The function, the unit and the precision.
    subject: tuple[str, ...]

    def check_subject(self, subject: Subject) -> None:
        now = (subject.function.name, subject.unit, subject.format.name)
        measures = set(subject.measures)
        if self.subject != now or any(set(known) != measures for known in self.regions.values()):
            raise FileError(
                f"{self.source} is a report on {quoted(', '.join(self.subject))}, "
                f"and this check is on {quoted(', '.join(now))}"
            )

    def objections(self, results: Results, errors: Measurements, limited: slice) -> Iterator[str]:
        subject, samples, left_out = results.subject, results.samples, results.omissions.left_out
        measures = subject.measures[limited]
        now = {name: statistics(subject, errors, flags) for name, flags in by_region(samples)}

        for region in self.regions:
            is_excused = region in left_out["skipped_regions"] or left_out["outside_range"]
            if region not in now and not is_excused:
                yield f"The baseline has rows in the region {region}, and these results have none."

        for region, by_measure in now.items():
            for measure in measures:
                # A region that is new may be as bad as the worst was, but have no mismatch.
                worst = max(known[measure].max_ulp for known in self.regions.values())
                before = self.regions.get(region, {measure: _Known(worst, 0)})[measure]
                ulp, mismatches = by_measure[measure]["max_ulp"], by_measure[measure]["mismatches"]
                where = f"In the region {region}, the"
                if (ulp or 0) > before.max_ulp * (1 + _SLACK) + _SLACK:
                    change = f"from {before.max_ulp:.7g} to {ulp:.7g} ULP"
                    yield f"{where} worst error{_TITLES.get(measure, '')} has grown {change}."
                if mismatches > before.mismatches and measure == measures[-1]:
                    yield f"{where} mismatches have grown from {before.mismatches} to {mismatches}."

        if (raised := len(errors.off_the_poles(samples.raised))) > self.raised:
            yield f"The exceptions have grown from {self.raised} to {raised}."


def read_baseline(given: str) -> Baseline:
    source, content = source_name(given), read_content(given)
    try:
        # Only a file's name in it could be in another code page.
        report = json.loads(content.decode(json.detect_encoding(content), "replace"))
        regions = {
            name: {key: _known(figures) for key, figures in by_measure.items()}
            for name, by_measure in report["regions"].items()
        }
        if not regions or not set(regions) <= set(REGIONS):
            raise ValueError
        subject = tuple(str(report[key]) for key in ("function", "unit", "precision"))
        return Baseline(source, regions, int(report["raised"]["count"]), subject)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise FileError(f"{source} is not a whole report from tabgen check --json") from None


def _known(figures: Any) -> _Known:
    known = _Known(float(figures["max_ulp"] or 0), int(figures["mismatches"]))
    if not math.isfinite(known.max_ulp):
        raise ValueError
    return known
