"""Complex arguments: `nearest` beside mpmath's own functions, and the time of a check."""

import time
from functools import partial
from typing import Any

import mpmath
import numpy as np

import tabgen
from benchmarks.timing import best_seconds, command, ratio_cells
from validation.manual import markdown_table

POINTS = 10_000


def _loop(name: str, points: Any) -> list[complex]:
    with mpmath.workdps(30):
        if name == "Cin":
            return [complex(mpmath.euler + mpmath.log(z) - mpmath.ci(z)) for z in points.tolist()]
        return list(map(complex, map(getattr(mpmath, name.lower()), points.tolist())))


def measure() -> str:
    draws, rows = np.random.default_rng(1944), []
    z = 50 * np.sqrt(draws.random(POINTS)) * np.exp(2j * np.pi * draws.random(POINTS))
    for name in ("Si", "Ci", "Cin", "Ei", "E1", "Shi", "Chi"):
        seconds = best_seconds([partial(_loop, name, z), partial(tabgen.nearest, name, z)], 2)
        start = time.perf_counter()
        command(["check", "--library", "scipy", "--function", name, "--complex", "--jobs", "1"])
        rows.append(
            [name, *ratio_cells(seconds, 1e6 / POINTS), f"{time.perf_counter() - start:.1f}"]
        )
    return markdown_table(["function", "mpmath, µs a point", "`nearest`", "`check`, s"], rows)
