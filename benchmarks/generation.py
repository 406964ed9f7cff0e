"""Writing a table beside a plain loop in Arb. Run as a program, it prints two rows as JSON."""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path

import tabgen
from benchmarks import arb_loops
from benchmarks.timing import afresh, best_seconds, command, ratio_cells
from tabgen.tabulation.ranges import make_grid
from validation.manual import markdown_table

_DENSE = "4:5:0.00001"
_CATALOGUE, _MANY_DIGITS = "the catalogue's grid, 2:11:0.001", "4:4.02:0.00001 at 1000 digits"


def table_words(grid: str, jobs: int, out: Path) -> list[str]:
    return ["table", "--l-over-lambda", grid, "--jobs", str(jobs), "--out", str(out)]


def points_of(grid: object) -> list[Fraction]:
    made = make_grid(grid, "l_over_lambda")
    return list(made.points or made.segments[0].points())


def scattered_points(count: int) -> list[str]:
    draws = random.Random(1944)
    return [f"{draws.uniform(0, 11):.9f}" for _ in range(count)]


# The grid, the digits and the file's suffix, by title.
_CASES: dict[str, tuple[str | list[str], int, str]] = {
    _CATALOGUE: ("2:11:0.001", 40, ".parquet"),
    "the same to CSV": ("2:11:0.001", 40, ".csv"),
    "10,000 scattered points up to 11": (scattered_points(10_000), 40, ".parquet"),
    "4:4.02:0.00001 at 100 digits": ("4:4.02:0.00001", 100, ".parquet"),
    _MANY_DIGITS: ("4:4.02:0.00001", 1000, ".parquet"),
    "a table of ten rows": ("4:4.9:0.1", 40, ".parquet"),
}


def _row(title: str) -> list[str]:
    grid, digits, suffix = _CASES[title]
    with tempfile.TemporaryDirectory() as directory:
        points, out = points_of(grid), Path(directory, "table" + suffix)
        write = partial(tabgen.write_table, out, l_over_lambda=grid, digits=digits, jobs=1)
        seconds = best_seconds([partial(arb_loops.table, points, digits), afresh(write)], 5)
    return [title, *ratio_cells(seconds, 1e6 / len(points)), ""]


def _rows() -> list[list[str]]:
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        return [*map(_row, _CASES), *_rows_of_other_grids(out), _row_of_the_whole_command(out)]


def _rows_of_other_grids(out: Path) -> Iterator[list[str]]:
    write = partial(tabgen.write_table, out, jobs=1)
    points = make_grid("1e-20:1e20", "l_over_lambda", 50).points
    ours = partial(write, l_over_lambda="1e-20:1e20", per_decade=50)
    seconds = best_seconds([partial(arb_loops.table, points, 40), afresh(ours)], 5)
    yield [
        "2000 rows, logarithmic from 1e-20 to 1e20",
        *ratio_cells(seconds, 1e6 / len(points)),
        "",
    ]

    grid = "0.001:20:0.001"
    ours = partial(write, radians=grid, functions="Ei,E1,Shi,Chi")
    peer = partial(arb_loops.table_of_exponentials, points := tuple(points_of(grid)), 40)
    seconds = best_seconds([peer, afresh(ours)], 3)
    yield [f"Ei, E1, Shi and Chi, {grid}", *ratio_cells(seconds, 1e6 / len(points)), ""]


def _row_of_the_whole_command(out: Path) -> list[str]:
    points = points_of(_DENSE)
    commands = (partial(command, table_words(_DENSE, jobs, out)) for jobs in (1, 2))
    seconds = best_seconds([partial(arb_loops.table, points, 40), *commands], 3)
    return [f"{_DENSE}, the whole command", *ratio_cells(seconds, 1e6 / len(points))]


def _rows_without_gmpy2() -> list[list[str]]:
    """Measure again in a process of its own, as mpmath chooses its integers when imported."""
    environment = os.environ | {"MPMATH_NOGMPY": "1"}
    printed = subprocess.check_output([sys.executable, "-m", __name__], env=environment)
    return [[f"without gmpy2: {title}", *cells] for title, *cells in json.loads(printed)]


def measure() -> str:
    header = ["µs a row", "Arb loop", "one job", "two jobs"]
    return markdown_table(header, _rows() + _rows_without_gmpy2())


if __name__ == "__main__":
    # At 40 digits gmpy2 matters no more than the runs differ, so one such row stands for all.
    print(json.dumps([_row(_CATALOGUE), _row(_MANY_DIGITS)]))
