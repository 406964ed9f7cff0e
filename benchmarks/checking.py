"""The whole `tabgen check` command beside a five-line loop in Arb."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from flint import arb, ctx
from scipy.special import sici

from benchmarks import arb_loops
from benchmarks.timing import best_seconds, command, ratio_cells, seconds_and_megabytes
from tabgen.reader.options import MAX_INPUT_ROWS
from tabgen.testing import assert_accurate
from validation.manual import markdown_table

ROWS = 1_000_000


def _write_results(path: Path, rows: int) -> None:
    x = np.random.default_rng(1944).uniform(0, 60, rows)
    with path.open("w") as file:
        file.writelines(
            f"{a!r},{b!r}\n" for a, b in zip(x.tolist(), sici(x)[0].tolist(), strict=True)
        )


def _arguments_a_second() -> float:
    """Time an exhaustive check of SciPy's Si from 1 to 16, without SciPy's own time."""
    own = []

    def timed(x: Any) -> Any:
        start, values = time.perf_counter(), sici(x)
        own.append(time.perf_counter() - start)
        return values

    start = time.perf_counter()
    options: dict[str, Any] = {"precision": "float32", "exhaustive": True, "within": (1, 16)}
    rows: int = assert_accurate(timed, "Si", max_ulp=1, **options)["rows"]
    return rows / (time.perf_counter() - start - sum(own))


def _with_references() -> str:
    """Time checks against a reference in Arb, beside one of our own and beside a bare loop."""
    default = "check --callable scipy.special:{} --jobs 1"
    own = f"{default.format('sici')} --function Ci".split()
    erf = f"{default.format('erf')} --reference flint:arb.erf".split()
    k0 = f"{default.format('k0')} --reference benchmarks.arb_loops:k0".split()
    cases: dict[str, list[Callable[[], object]]] = {
        "a default check of erf, beside that of our own Ci": [
            partial(command, own),
            partial(command, erf),
        ],
        "`--thorough` of erf, beside the default": [
            partial(command, erf),
            partial(command, [*erf, "--thorough"]),
        ],
        "K0 without `--domain`, beside the same with it": [
            partial(command, [*k0, "--domain", "0:"]),
            partial(command, k0),
        ],
    }

    x = np.random.default_rng(1944).uniform(0, 6, ROWS).tolist()
    for name, code in (("erf", "scipy.special:erf"), ("log", "numpy:log")):
        words = f"check --callable {code} --reference flint:arb.{name} --range 0:6 --jobs 1"
        cases[f"{ROWS:,} samples of {name} from 0 to 6, beside a bare loop in Arb"] = [
            partial(_bare_loop, name, x),
            partial(command, [*words.split(), "--samples", str(ROWS)]),
        ]
    rows = [[case, *ratio_cells(best_seconds(rivals, 2), 1)] for case, rivals in cases.items()]
    return markdown_table(["seconds, with `--reference`", "peer", "`tabgen check`"], rows)


def _bare_loop(name: str, x: list[float]) -> list[float]:
    reference = getattr(arb, name)
    with ctx.workprec(80):
        return [float(reference(arb(each))) for each in x]


def measure() -> str:
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "si.csv")
        words = ["check", str(path), "--function", "Si", "--jobs", "1"]
        _write_results(path, ROWS)
        seconds = best_seconds(
            [partial(arb_loops.worst_error_of_si, path), partial(command, words)], 3
        )
        _write_results(path, MAX_INPUT_ROWS)
        longest, megabytes = seconds_and_megabytes(words)
    samples = f"check --library scipy --function Si --range 0:60 --samples {ROWS}"
    sampling, _ = seconds_and_megabytes(samples.split())
    rows = [[f"a file of {ROWS:,} results of Si", *ratio_cells(seconds, 1e6 / ROWS)]]
    return markdown_table(["µs a row", "Arb loop", "`tabgen check`"], rows) + (
        f"\nAt the limit of {MAX_INPUT_ROWS:,} rows it takes {longest:.1f} s "
        f"and {megabytes:.0f} MB.\n"
        f"`tabgen {samples}` takes {sampling:.1f} s.\n"
        f"`--all` judges {_arguments_a_second() / 1e6:.1f} million float32 results of Si a second, "
        "from 1 to 16, on one core with numba, and the function's own time aside.\n\n"
        + _with_references()
    )
