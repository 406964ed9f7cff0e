"""Proving a table beside a plain loop in Arb."""

import contextlib
import io
import tempfile
from functools import partial
from pathlib import Path

import tabgen
from benchmarks import arb_loops
from benchmarks.generation import points_of, scattered_points
from benchmarks.timing import best_seconds, ratio_cells
from tabgen.cli.main import run
from validation.manual import markdown_table


def _prove(path: Path) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        if run(["verify", "--jobs", "1", str(path)]):
            raise SystemExit(f"{path} was not proved")


def measure() -> str:
    cases: dict[str, str | list[str]] = {
        "proving steps of 0.00001, 4:4.5": "4:4.5:0.00001",
        "proving steps of 0.001, 2:11": "2:11:0.001",
        "proving 10,000 scattered points": scattered_points(10_000),
        "proving a table of 11 rows": "4:5:0.1",
    }
    rows = []
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        for title, grid in cases.items():
            tabgen.write_table(out, l_over_lambda=grid, digits=40, jobs=1)
            points = points_of(grid)
            seconds = best_seconds([partial(arb_loops.table, points, 40), partial(_prove, out)], 3)
            rows.append([title, *ratio_cells(seconds, 1e6 / len(points))])
    return markdown_table(["µs a row", "Arb loop", "`verify`"], rows)
