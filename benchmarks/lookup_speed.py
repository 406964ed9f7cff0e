"""The lookup beside the SciPy formula."""

import math
from functools import partial

import numpy as np

from benchmarks import scipy_formulas
from benchmarks.timing import best_seconds, ratio_cells
from tabgen import lookup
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
