"""Sum up the verdicts. The summary is what `--json` prints (docs/crosscheck.md)."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from tabgen.crosscheck.formats import Held
from tabgen.crosscheck.judging import Error, Subject, Verdict, log_condition
from tabgen.crosscheck.vectors import REGIONS
from tabgen.tabulation.exact_text import exact_text

_EXAMPLES = 5
Item = TypeVar("Item")


@dataclass(frozen=True)
class Report:
    subject: Subject
    source: str
    verdicts: Sequence[Verdict]
    outside_domain: Sequence[Held]
    notes: Sequence[str]

    def summary(self, max_ulp: float | None, norm_only: bool, worst: int) -> dict[str, Any]:
        subject = self.subject
        by_region = {
            region: [verdict for verdict in self.verdicts if verdict.sample.region == region]
            for region in REGIONS
        }
        mismatches = [verdict for verdict in self.verdicts if verdict.is_mismatch]
        raised = [v for v in self.verdicts if v.sample.raised and v.expected]
        overall = self._statistics(self.verdicts)
        limited = subject.measures[-1:] if norm_only else subject.measures
        largest = max(overall[measure]["max_ulp"] or 0 for measure in limited)
        return {
            "function": subject.function.name,
            "source": self.source,
            "unit": subject.unit,
            "precision": subject.format.name,
            "rows": len(self.verdicts) + len(self.outside_domain),
            "overall": overall,
            "regions": {name: self._statistics(part) for name, part in by_region.items() if part},
            "worst": {name: self._worst(i, worst) for i, name in enumerate(subject.measures)},
            "mismatches": _listing(mismatches, self._case),
            "raised": _listing(
                raised, lambda v: {"x": self._x(v.sample.x), "error": v.sample.raised}
            ),
            "outside_domain": _listing(self.outside_domain, lambda x: {"x": self._x(x)}),
            "poles": sum(not verdict.expected for verdict in self.verdicts),
            "notes": list(self.notes),
            "max_ulp_allowed": max_ulp,
            "passed": None if max_ulp is None else not (mismatches or raised or largest > max_ulp),
        }

    def _statistics(self, verdicts: Sequence[Verdict]) -> dict[str, Any]:
        figures = {}
        for index, measure in enumerate(self.subject.measures):
            errors = [verdict.errors[index] for verdict in verdicts if verdict.errors]
            ulps = [error.ulps for error in errors if error.ulps is not None]
            right = sum(error.is_correctly_rounded for error in errors)
            figures[measure] = {
                "count": len(errors),
                "correctly_rounded": right / len(errors) if errors else None,
                "median_ulp": statistics.median_high(ulps) if ulps else None,
                "max_ulp": max(ulps, default=None),
                "mismatches": len(errors) - len(ulps),
            }
            if self.subject.format.is_decimal:
                digits = list(map(self._correct_digits, errors))
                figures[measure]["median_digits"] = statistics.median_low(digits or [0])
                figures[measure]["min_digits"] = min(digits, default=0)
        return figures

    def _correct_digits(self, error: Error) -> int:
        most = self.subject.format.digits
        if error.is_correctly_rounded or (error.ulps is not None and error.ulps <= 0.5):
            return most
        return 0 if error.ulps is None else math.floor(min(max(-error.log_relative, 0), most - 1))

    def _worst(self, index: int, count: int) -> list[dict[str, Any]]:
        measured = [v for v in self.verdicts if v.errors and v.errors[index].ulps]
        measured.sort(key=lambda verdict: -(verdict.errors[index].ulps or 0))
        cases = []
        for verdict in measured[:count]:
            error, measure = verdict.errors[index], self.subject.measures[index]
            condition = log_condition(self.subject, Fraction(verdict.sample.x), measure)
            case = self._case(verdict) | {
                "ulp": error.ulps,
                "absolute_error": _from_log(error.log_absolute),
                "condition": None if condition is None else _from_log(condition),
            }
            if self.subject.format.is_decimal:
                case["digits"] = self._correct_digits(error)
            cases.append(case)
        return cases

    def _case(self, verdict: Verdict) -> dict[str, Any]:
        text = self.subject.format.text
        return {
            "x": self._x(verdict.sample.x),
            "region": verdict.sample.region,
            "got": list(map(text, verdict.sample.got)),
            "expected": list(map(text, verdict.expected)) or ["pole"],
        }

    def _x(self, x: Held) -> str:
        form = self.subject.format
        return exact_text(x) if form.is_decimal and isinstance(x, Fraction) else form.text(x)


def _listing(items: Sequence[Item], describe: Callable[[Item], dict[str, Any]]) -> dict[str, Any]:
    return {"count": len(items), "examples": list(map(describe, items[:_EXAMPLES]))}


def _from_log(logarithm: float) -> float:
    """The number, held within the range that JSON readers accept."""
    return float(f"{10 ** min(logarithm, 308.0):.6g}")
