"""Read the worst errors from a JSON report, which releases before 2.0 took as a baseline.

Code is held to them once, while its rows are saved as a baseline.
"""

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import webencodings
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.errors import FileError, quoted
from tabgen.crosscheck.baseline import check_signature
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import BY_ARGUMENT, REGIONS, is_finite
from tabgen.crosscheck.sources import Run
from tabgen.crosscheck.user_numbers import exact_number
from tabgen.reader.formats.content import read_content
from tabgen.vectors.arrays import Flags, places_among
from tabgen.vectors.places import regions_by_place
from tabgen.vectors.regions import Codes
from tabgen.vectors.sets import Vectors

_KNOWN_VERSION, _SHIPPED_ROWS = 1, 1500


class OldReport(NamedTuple):
    # For each measure, the arguments of its worst cases and their errors in ULP.
    worst_cases: list[tuple[NDArray[Any], Doubles]]
    # [measure, region]: the worst error, weighted if the report has that; NaN if it has no rows.
    worst: Doubles
    had_mismatches: Flags
    rows: int
    was_at_vectors: bool

    def worst_at(self, run: Run, by_value: Codes) -> tuple[Doubles, Flags]:
        """Give each row's worst error in the report, and flag where that had mismatches.

        A row is in a region as a test vector, by its place and by its value, and releases differ in
        which they report. So the worst of the three counts. It is ∞ for a row that is new.
        """
        x, labels = run.results.x, run.results.regions
        by_place = np.where(is_finite(x), regions_by_place(*run.signature, x), labels)
        regions = [labels, by_place, by_value]
        worst = np.fmax.reduce(self.worst[:, regions], axis=1)
        is_new = np.isnan(worst) | ~self._had(run)
        had_mismatches = self.had_mismatches[:, regions].any(axis=1)
        return np.where(is_new, math.inf, worst), is_new | had_mismatches

    def _had(self, run: Run) -> Flags:
        """Flag the rows that the report was on. Today's test vectors find faults that it missed."""
        function, unit, form = run.signature
        x, shipped = run.results.x, Vectors(function, form, unit=unit).shipped
        if len(run.x) != self.rows and self.was_at_vectors and shipped is not None:
            return np.asarray(places_among(x, shipped.x) >= 0)
        return np.full(len(x), len(run.x) == self.rows)


def is_report(path: Path) -> bool:
    """Say whether a file begins as JSON does."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _decoded(file.read(100)).lstrip().startswith("{")


def _decoded(content: bytes) -> str:
    return str(webencodings.decode(content, "utf-8")[0])


def read_report(path: Path, signature: Signature) -> OldReport:
    try:
        report = json.loads(_decoded(read_content(str(path))))
        if (version := report.get("format_version", 1)) > _KNOWN_VERSION:
            raise FileError(
                f"{path} is a report of format version {quoted(version)}: upgrade tabgen"
            )
        names = tuple(str(report[key]) for key in ("function", "unit", "precision"))
        check_signature(path, names + ("complex",) * bool(report.get("complex")), signature)
        return _parse(report, signature)
    except FileError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise FileError(f"{path} is not a whole report from tabgen check --json") from None


def _parse(report: Any, signature: Signature) -> OldReport:
    shape = len(signature.measures), BY_ARGUMENT + 1
    # The report does not say in which regions its exceptions were.
    worst, had_mismatches = np.full(shape, math.nan), np.full(shape, report["raised"]["count"] > 0)
    worst_cases = []
    for index, measure in enumerate(signature.measures):
        for name, by_measure in report["regions"].items():
            figures, place = by_measure[measure], (index, REGIONS.index(name))
            worst[place] = float(figures.get("max_weighted_ulp", figures["max_ulp"]) or 0)
            had_mismatches[place] |= figures["mismatches"] > 0

        cases = report["worst"][measure]
        texts = [case["x"] for case in cases]
        if signature.function.takes_complex:
            z = np.array(list(map(complex, texts)), complex)
            x = signature.format.as_array(z.view(float)).view(complex)
        else:
            x = signature.format.as_array(list(map(exact_number, texts)))
        worst_cases.append((x, np.array([float(case["ulp"]) for case in cases])))
    # Reports before 1.4.0 do not say at which arguments they were made.
    was_at_vectors = report.get("thorough") is not None or report["rows"] == _SHIPPED_ROWS
    return OldReport(worst_cases, worst, had_mismatches, int(report["rows"]), was_at_vectors)
