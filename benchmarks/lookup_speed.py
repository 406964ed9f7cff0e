"""The lookup beside the SciPy formula and a spline through the tables' rows."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

import tabgen
from benchmarks import scipy_formulas
from benchmarks.timing import best_seconds, hardware, print_table
from tabgen import lookup

POINTS = 1_000_000
SCALARS = 2000


def spline() -> CubicSpline:
    rows = pd.concat([tabgen.load("small"), tabgen.load("long")]).dropna(subset="G0_re")
    rows = rows.drop_duplicates("L")
    values = [rows[f"{name}_re"] + 1j * rows[f"{name}_im"] for name in ("M", "G0", "Q")]
    return CubicSpline(rows["L"], np.stack(values, axis=1))


def compare(title: str, rivals: dict[str, Callable[[], object]], count: int) -> None:
    """The first rival is the peer."""
    seconds = best_seconds(rivals, rounds=20)
    peer = next(iter(seconds.values()))
    rows = [[name, f"{t / count * 1e9:.0f}", f"{peer / t:.1f}×"] for name, t in seconds.items()]
    print_table([title, "ns a point", "speed"], rows)


def main() -> None:
    print(hardware(), end="\n\n")
    L = np.random.default_rng(1944).uniform(0, 11 * math.tau, POINTS)
    arrays: dict[str, Callable[[], object]] = {
        "SciPy formula": partial(scipy_formulas.m_g0_q, L),
        "SciPy `CubicSpline`": partial(spline(), L),
        "lookup, NumPy": partial(lookup.evaluate, L),
        "lookup, numba": partial(lookup.evaluate, L, backend="numba"),
    }
    compare("M, G0 and Q, a million points", arrays, POINTS)

    scalars = L[:SCALARS].tolist()
    one_by_one: dict[str, Callable[[], object]] = {
        "SciPy formula": lambda: list(map(scipy_formulas.g0, scalars)),
        "lookup": lambda: list(map(lookup.g0, scalars)),
    }
    compare("G0, one scalar", one_by_one, SCALARS)


if __name__ == "__main__":
    main()
