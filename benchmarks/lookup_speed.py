"""The lookup beside the SciPy formula."""

import math
from functools import partial
from typing import Any

import numpy as np

from benchmarks import scipy_formulas
from benchmarks.nearest_speed import spread
from benchmarks.timing import best_seconds, ratio_cells
from tabgen import lookup
from tabgen.lookup import ufuncs
from validation.manual import markdown_table

POINTS, SCALARS = 1_000_000, 2000
RANGES = {"L < 0.7": (0, 0.7), "l/λ up to 11": (0, 11 * math.tau), "70 < L < 1e4": (70, 1e4)}


def measure() -> str:
    draws, rows = np.random.default_rng(1944), []
    for title, (low, high) in RANGES.items():
        L = draws.uniform(low, high, POINTS)
        ours = (partial(lookup.evaluate, L, backend=backend) for backend in ("numpy", "numba"))
        seconds = best_seconds([partial(scipy_formulas.m_g0_q, L), *ours], rounds=20)
        rows.append([f"M, G0 and Q, {title}", *ratio_cells(seconds, 1e9 / POINTS)])
    scalars = draws.uniform(0, 11 * math.tau, SCALARS).tolist()
    loops = (lambda: list(map(scipy_formulas.g0, scalars)), lambda: list(map(lookup.g0, scalars)))
    rows.append(["G0, one scalar", *ratio_cells(best_seconds(loops, 20), 1e9 / SCALARS), ""])
    return markdown_table(["ns a point", "SciPy formula", "lookup", "with numba"], rows)


def _speeds(name: str, L: Any) -> list[float]:
    """Give the speed of both backends and of the ufunc, beside the SciPy formula."""
    function, calls = getattr(lookup, name), max(1, 20_000 // (100 + len(L)))

    def repeated(each: Any) -> None:
        for _ in range(calls):
            each(L)

    ways = [getattr(scipy_formulas, name), function, partial(function, backend="numba")]
    rivals = [partial(repeated, each) for each in (*ways, getattr(ufuncs, name))]
    peer, *ours = best_seconds(rivals, rounds=10)
    return [peer / seconds for seconds in ours]


def measure_by_size() -> str:
    draws = np.random.default_rng(1944)
    cases = {
        f"{size:,} up to l/λ = 11": draws.uniform(0, 11 * math.tau, size)
        for size in (1, 10, 100, 1000, POINTS)
    }
    cases["200 from L = 0.01 to 20"] = np.linspace(0.01, 20, 200)
    cases["200 from L = 0.01 to 100"] = np.linspace(0.01, 100, 200)
    rows = [
        [title, *map(spread, zip(_speeds("g0", L), _speeds("q", L), strict=True))]
        for title, L in cases.items()
    ]
    return markdown_table(["points of G0 or of Q", "lookup", "with numba", "ufunc"], rows)
