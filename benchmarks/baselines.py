"""Measure what a baseline of rows finds, and how often it raises a false alarm.

The table goes into docs/internals/check-trials.md. It needs a C compiler, and a processor with FMA.
"""

import json
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tabgen
from benchmarks.timing import best_seconds, command
from tabgen.crosscheck.calling.libraries import library_function
from tabgen.engine.functions import find_function, of_complex
from tabgen.engine.number_formats import FLOAT64
from tabgen.testing import assert_accurate
from validation.manual import markdown_table, write_section

# SciPy has faults of its own in each.
FUNCTIONS = ("Si", "Ci", "Ei", "E1", "Shi", "Chi")
SEEDS = 10
# A row is beside a fault if one of this many rows on either side is so many ULP off, or no number.
BESIDE, FAULTY = 24, 100
Outcome = tuple[str, bool]


def fails(code: Callable[[Any], Any], name: str, path: Path, is_complex: bool) -> bool:
    try:
        assert_accurate(code, name, baseline=path, complex=is_complex)
    except AssertionError:
        return True
    return False


def trials(name: str, is_complex: bool, path: Path) -> Iterator[Outcome]:
    """Hold SciPy, a repair of it, and copies with one worse row to SciPy's own baseline."""
    function = of_complex(find_function(name)) if is_complex else find_function(name)
    code, _ = library_function("scipy", function, FLOAT64)
    assert_accurate(code, name, save_baseline=path, complex=is_complex)
    yield "unchanged code", fails(code, name, path, is_complex)
    yield "a repair", fails(partial(_repaired, code, name), name, path, is_complex)

    rows = pd.read_parquet(path)
    x = (rows["x_re"] + 1j * rows["x_im"] if is_complex else rows["x"]).to_numpy()
    errors = rows["ulp_re" if is_complex else "ulp"]
    is_faulty = ~(errors < FAULTY)
    is_beside = is_faulty.rolling(2 * BESIDE + 1, 1, center=True).max() > 0
    sizes = np.abs(rows["result_re" if is_complex else "result"])
    is_usable = (errors < 1e12) & (sizes > 1e-300) & (sizes < 1e300) & np.isfinite(x)

    draws = np.random.default_rng(1944)
    for place, chosen in (("beside an old fault", is_beside), ("far from one", ~is_beside)):
        for row in draws.permutation(np.flatnonzero(chosen & is_usable))[:SEEDS]:
            worse = partial(_with_one_row_worse, code, name, x[row], 4 * max(errors[row], 1))
            yield f"one row four times worse, {place}", fails(worse, name, path, is_complex)


def _repaired(code: Any, name: str, x: Any) -> Any:
    y, is_ordinary = np.array(code(x)), np.isfinite(x) & (x != 0)
    y[is_ordinary] = tabgen.nearest(name, x[is_ordinary])
    return y


def _with_one_row_worse(code: Any, name: str, where: Any, ulps: float, x: Any) -> Any:
    y, true = np.array(code(x)), tabgen.nearest(name, x[x == where])
    y[x == where] = true + ulps * np.spacing(true.real)
    return y


def with_and_without_fma(directory: Path) -> Iterator[tuple[str, bool, bool]]:
    """Hold each of two builds of one C source to the other's baseline."""
    sources = [("E1", "e1.c", False), ("Si", "si.c", False), ("E1", "e1.c", True)]
    for (name, source, is_complex), switch in product(sources, (1, 2, 4)):
        if name == "Si" and switch != 1:
            continue
        flags = [f"-DSWITCH={switch}", *(["-DCOMPLEX"] if is_complex else []), "-O2", "-lm"]
        builds = [directory / "plain", directory / "fused"]
        for build, fusing in zip(builds, (["-ffp-contract=off"], ["-march=native"]), strict=True):
            line = ["cc", Path(__file__).with_name(source), *flags, *fusing, "-o", build]
            subprocess.run(list(map(str, line)), check=True)

        for arguments, (first, second) in product(
            ([], ["--samples", "5000", "--range", "0:40"]), (builds, builds[::-1])
        ):
            words = ["--function", name, *(["--complex"] if is_complex else []), *arguments]
            baseline = directory / "baseline.parquet"
            _check("--run", first, *words, "--save-baseline", baseline)
            report = _check("--run", second, *words, "--baseline", baseline)
            yield "the same C source, with and without FMA", is_complex, not report["passed"]


def _check(*words: object) -> Any:
    line = [sys.executable, "-m", "tabgen", "check", "--json", *map(str, words)]
    return json.loads(subprocess.run(line, capture_output=True, check=False).stdout)


def slowing(directory: Path) -> float:
    """Give the time of a check against 20,000 rows, as a multiple of that without them."""
    words = shlex.split(
        "check --library scipy --function Ci --range 0:60 --samples 20000 --max-abs 1"
    )
    path = str(directory / "baseline.csv")
    command([*words, "--save-baseline", path])
    runs = [partial(command, each) for each in (words, [*words, "--baseline", path])]
    alone, compared = best_seconds(runs, 10)
    return compared / alone


def main() -> None:
    failed: dict[str, dict[bool, list[bool]]] = defaultdict(lambda: defaultdict(list))
    with tempfile.TemporaryDirectory() as temporary:
        directory = Path(temporary)
        for name, is_complex in product(FUNCTIONS, (False, True)):
            for kind, has_failed in trials(name, is_complex, directory / "baseline.parquet"):
                failed[kind][is_complex].append(has_failed)
        for kind, is_complex, has_failed in with_and_without_fma(directory):
            failed[kind][is_complex].append(has_failed)
        ratio = slowing(directory)

    rows = [
        [kind, *(f"{sum(counts[each])} of {len(counts[each])}" for each in (False, True))]
        for kind, counts in sorted(failed.items())
    ]
    table = markdown_table(["the code", "real checks that fail", "complex checks that fail"], rows)
    timing = f"\nAgainst a baseline of 20,000 rows, the command takes {ratio:.1f} times as long.\n"
    write_section("internals/check-trials.md", "baselines", table + timing)


if __name__ == "__main__":
    main()
