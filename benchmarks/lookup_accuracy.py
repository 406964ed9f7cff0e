"""The lookup's greatest error against Arb, beside the SciPy formula's."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import ctx

from benchmarks import scipy_formulas
from tabgen import lookup
from tabgen.verify.arb_formulas import Point
from validation.manual import markdown_table, write_section

NAMES = ("M", "G0", "Q", "G1", "G2")
POINTS = 20_000


def true_values(x: Any, in_wavelengths: bool) -> tuple[Any, Any]:
    """Give the nearest doubles [function, point], and what those leave over."""
    high, low = [], []
    with ctx.workprec(500):
        for value in x:
            point = Point(Fraction(value), in_wavelengths)
            balls = [getattr(point, name) for name in NAMES]
            high.append([complex(ball) for ball in balls])
            low.append([complex(ball - complex(ball)) for ball in balls])
    return np.transpose(high), np.transpose(low)


def worst(values: Any, high: Any, low: Any, by_part: bool) -> float:
    count = len(values)
    error = (np.asarray(values) - high[:count]) - low[:count]
    sizes = (np.real, np.imag) if by_part else (np.abs,)
    return max(float(np.max(np.abs(size(error) / size(high[:count])))) for size in sizes)


def main() -> None:
    random = np.random.default_rng(1)
    offsets = random.choice([-1, 1], POINTS) * 10 ** random.uniform(-14, -2, POINTS)
    ranges = {
        "0 ≤ l/λ ≤ 11": random.uniform(0, 11, POINTS),
        "1e-14 to 1e-2 from a pole": random.integers(0, 22, POINTS) / 2 + 0.25 + offsets,
        "1e-10 ≤ L ≤ 0.4, each part": 10 ** random.uniform(-10, -0.398, POINTS) / math.tau,
        "11 < l/λ ≤ 1e6": 11 * (1e6 / 11) ** random.uniform(0, 1, POINTS),
    }
    rows = []
    for title, x in ranges.items():
        by_part, ours, theirs = "part" in title, 0.0, 0.0
        for key, points in (("l_over_lambda", x), ("L", math.tau * x)):
            true = true_values(points, key != "L")
            for backend in ("numpy", "numba"):
                values = lookup.evaluate(functions=NAMES, backend=backend, **{key: points})
                ours = max(ours, worst(list(values.values()), *true, by_part))
            theirs = max(theirs, worst(scipy_formulas.m_g0_q(math.tau * x), *true, by_part))
        rows.append([title, f"{ours:.1e}", f"{theirs:.1e}"])
    write_section(
        "internals/lookup.md",
        "accuracy",
        markdown_table(["where", "lookup", "SciPy formula"], rows),
    )


if __name__ == "__main__":
    main()
