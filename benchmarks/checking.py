"""The whole `tabgen check` command beside a five-line loop in Arb."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import sici

from benchmarks import arb_loops
from benchmarks.timing import best_seconds, command, ratio_cells, seconds_and_megabytes
from tabgen.reader.sheet import MAX_INPUT_ROWS
from validation.manual import markdown_table

ROWS = 1_000_000


def _write_results(path: Path, rows: int) -> None:
    x = np.random.default_rng(1944).uniform(0, 60, rows)
    with path.open("w") as file:
        file.writelines(
            f"{a!r},{b!r}\n" for a, b in zip(x.tolist(), sici(x)[0].tolist(), strict=True)
        )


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
    )
