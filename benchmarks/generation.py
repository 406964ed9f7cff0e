"""Writing a table beside a plain loop in Arb. Run as a program, it prints the rows for one job."""

import json
import os
import random
import subprocess
import sys
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

import tabgen
from benchmarks import arb_loops
from benchmarks.timing import afresh, best_seconds, command, ratio_cells
from tabgen.tabulation.ranges import make_grid
from validation.manual import markdown_table

_DENSE = "4:5:0.00001"


def table_words(grid: str, jobs: int, out: Path) -> list[str]:
    return ["table", "--l-over-lambda", grid, "--jobs", str(jobs), "--out", str(out)]


def points_of(grid: object) -> list[Fraction]:
    made = make_grid(grid, "l_over_lambda")
    return list(made.points or made.segments[0].points())


def scattered_points(count: int) -> list[str]:
    draws = random.Random(1944)
    return [f"{draws.uniform(0, 11):.9f}" for _ in range(count)]


def _rows_for_one_job() -> list[list[str]]:
    cases: dict[str, tuple[str | list[str], int]] = {
        "the catalogue's grid, 2:11:0.001": ("2:11:0.001", 40),
        "10,000 scattered points up to 11": (scattered_points(10_000), 40),
        "4:4.02:0.00001 at 1000 digits": ("4:4.02:0.00001", 1000),
    }
    rows = []
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        for title, (grid, digits) in cases.items():
            points = points_of(grid)
            write = partial(tabgen.write_table, out, l_over_lambda=grid, digits=digits, jobs=1)
            seconds = best_seconds([partial(arb_loops.table, points, digits), afresh(write)], 5)
            rows.append([title, *ratio_cells(seconds, 1e6 / len(points)), ""])
    return rows


def _rows_without_gmpy2() -> list[list[str]]:
    """mpmath chooses its integers when it is imported, so this takes a process of its own."""
    environment = os.environ | {"MPMATH_NOGMPY": "1"}
    printed = subprocess.check_output([sys.executable, "-m", __name__], env=environment)
    return [[f"without gmpy2: {title}", *cells] for title, *cells in json.loads(printed)]


def measure() -> str:
    rows = _rows_for_one_job() + _rows_without_gmpy2()
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        points = points_of(_DENSE)
        commands = (partial(command, table_words(_DENSE, jobs, out)) for jobs in (1, 2))
        seconds = best_seconds([partial(arb_loops.table, points, 40), *commands], 3)
    rows.append([f"{_DENSE}, the whole command", *ratio_cells(seconds, 1e6 / len(points))])
    table = markdown_table(["µs a row", "Arb loop", "one job", "two jobs"], rows)
    return f"{table}\nTwo jobs are {seconds[1] / seconds[2]:.2f}× as fast as one.\n"


if __name__ == "__main__":
    print(json.dumps(_rows_for_one_job()))
