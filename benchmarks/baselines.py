"""Measure how often a baseline fails unchanged code, and a worse one.

The table goes into docs/internals/check-trials.md.
"""

import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import sici

from tabgen._progress import SILENT
from tabgen.crosscheck import pipeline, results
from tabgen.crosscheck.arguments import Request
from tabgen.crosscheck.baseline import Baseline, read_baseline
from tabgen.crosscheck.calling import strategy
from tabgen.crosscheck.calling.hosts import ThisProcess
from tabgen.crosscheck.passing import Standard, decide
from tabgen.crosscheck.report import Report
from tabgen.crosscheck.selection import make_selection
from tabgen.crosscheck.subject import Subject
from tabgen.engine.arguments import RADIANS
from tabgen.engine.functions import CI, SI, Function
from tabgen.engine.number_formats import FLOAT64
from validation.manual import markdown_table, write_section

# The range, the samples, and the number of seeds. Each is held to the next ones' baselines.
SETTINGS = [("0:60", 100, 100), ("0:60", 3000, 100), ("1e-3:1e3", 1000, 50), ("0:60", 100_000, 10)]
BASELINES_A_SEED = 5


def worse(x: Any) -> Any:
    """Give SciPy's Si and Ci, but 1000 ULP off for 4 < x < 5."""
    return tuple(y + 1000 * np.spacing(y) * ((x > 4) & (x < 5)) for y in sici(x))


def _check(
    code: Callable[[Any], Any], function: Function, within: str, samples: int, seed: int
) -> Report:
    call = partial(strategy.call, ThisProcess(code, function))
    subject, request = Subject(function, RADIANS, FLOAT64), Request(samples=samples, seed=seed)
    found = results.from_calls(call, subject, request, make_selection(within, ()), SILENT)
    return pipeline.check(found, Standard())


def _as_baseline(report: Report) -> Baseline:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "baseline.json")
        path.write_text(json.dumps(report.as_json(worst=0)))
        return read_baseline(str(path))


def _fails(report: Report, baseline: Baseline) -> bool:
    return not decide(report.results, report.measurements, Standard(baseline=baseline)).passed


def main() -> None:
    rows = []
    for within, samples, seeds in SETTINGS:
        alarms, caught = [], []
        for function in (SI, CI):
            reports = [_check(sici, function, within, samples, seed) for seed in range(seeds)]
            baselines = list(map(_as_baseline, reports))
            for seed, report in enumerate(reports):
                others = [baselines[seed - 1 - back] for back in range(BASELINES_A_SEED)]
                alarms += [_fails(report, baseline) for baseline in others]
                caught.append(_fails(_check(worse, function, within, samples, seed), others[0]))
        counts = (f"{sum(each)} of {len(each)}" for each in (alarms, caught))
        rows.append([within, f"{samples:,}", *counts])
    table = markdown_table(["range", "samples", "false alarms", "regressions found"], rows)
    write_section("internals/check-trials.md", "baselines", table)


if __name__ == "__main__":
    main()
