"""Complex arguments: `nearest` and a check, beside a loop in Arb and beside SciPy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks import arb_loops
from benchmarks.nearest_speed import POINTS, seconds_a_point, spread
from benchmarks.timing import best_seconds, command
from validation.manual import markdown_table

_NAMES = ("Si", "Ci", "Cin", "Ei", "E1", "Shi", "Chi")
_SAMPLES, _ARB_POINTS = 1_000_000, 5000


def _arguments() -> Iterator[tuple[str, Any]]:
    draws = np.random.default_rng(1944)
    directions = np.exp(2j * np.pi * draws.random(POINTS))
    yield "the disc of radius 50", 50 * np.sqrt(draws.random(POINTS)) * directions
    sizes = np.exp(draws.uniform(np.log(1e-10), np.log(700), POINTS))
    yield "sizes logarithmic from 1e-10 to 700", sizes * directions
    angles = draws.uniform(-1e-12, 1e-12, POINTS) * draws.integers(0, 2, POINTS)
    axes = draws.choice([1, 1j, -1, -1j], POINTS)
    yield "the same sizes, on an axis or within 1e-12 of it", sizes * (1 + 1j * angles) * axes


def _check(name: str) -> tuple[float, float]:
    """Give the seconds of the whole command, and its speed beside Arb on like points."""
    draws = np.random.default_rng(1944)
    z = 50 * draws.random(_ARB_POINTS) * np.exp(2j * np.pi * draws.random(_ARB_POINTS))
    words = f"check --library scipy --function {name} --complex --range 0:50 --jobs 1"
    ours = partial(command, [*words.split(), "--samples", str(_SAMPLES)])
    peer, seconds = best_seconds([partial(arb_loops.doubles, name, z.tolist(), False), ours], 1)
    return seconds, peer * _SAMPLES / _ARB_POINTS / seconds


def measure() -> str:
    rows = []
    for title, z in _arguments():
        arb, plain, compiled, scipy = np.transpose(
            [seconds_a_point(n, z, rounds=3) for n in _NAMES]
        )
        beside_arb = (f"**{spread(arb / ours)}**" for ours in (plain, compiled))
        rows.append([title, *beside_arb, spread(scipy / compiled)])
    seconds, speeds = zip(*map(_check, _NAMES), strict=True)
    times = f"{min(seconds):.1f} to {max(seconds):.1f} s"
    title = f"`check` of SciPy on {_SAMPLES:,} samples in that disc, which takes {times}"
    header = ["complex arguments", "NumPy beside Arb", "numba beside Arb", "numba beside SciPy"]
    return markdown_table(header, [*rows, [title, "", f"**{spread(speeds)}**", ""]])
