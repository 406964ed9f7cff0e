"""The authors' (25), on the best length, and (26), on the nulls, tested with the true current."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tabgen import antenna
from validation.manual import markdown_table

WIRE: dict[str, Any] = {"radius": 0.001, "wavelength": 40, "model": "converged"}
PERIODS = (0, 2, 10)
LOADS = (73, 300, 600, 800, 1000, 2000, 100_000, 73 + 500j, 73 - 500j)


def best_offsets(load: complex) -> list[str]:
    return [f"{best.offset:.3f}" for best in antenna.optimum(load=load, periods=PERIODS, **WIRE)]


def null_of(omega: float, n: int) -> list[str]:
    """Find where the short-circuit current is least, and its share of the period's greatest."""
    x = n + np.arange(-999, 100, 2) / 1000
    x = x[x > 0.05]
    radius = 2 * x * np.exp(-omega / 2)
    size = np.abs(antenna.current(length=x, radius=radius, wavelength=1, load=0, model="converged"))
    row = np.argmin(np.where(x > n - 0.25, size, np.inf))
    return [f"{x[row] - n:+.3f}", f"{100 * size[row] / size.max():.2f} %"]


def sections() -> Iterator[tuple[str, str]]:
    rows = [[str(load).strip("()"), *best_offsets(load)] for load in LOADS]
    yield "best", markdown_table(["load, ohms", *(f"n = {n}" for n in PERIODS)], rows)
    header = ["Ω", *(text for n in (1, 2) for text in (f"offset from {n}", "depth"))]
    rows = [[str(omega), *null_of(omega, 1), *null_of(omega, 2)] for omega in (12, 15, 20, 30)]
    yield "nulls", markdown_table(header, rows)
