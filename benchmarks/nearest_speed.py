"""`tabgen.nearest` beside a loop in Arb and beside SciPy, over several ranges."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

import tabgen
from benchmarks import arb_loops
from benchmarks.timing import best_seconds
from validation.manual import markdown_table

POINTS = 200_000
BACKENDS = ("numpy", "numba")
# The Arb loop is timed on this many of the points.
_ARB_POINTS = 2000
_TRIGONOMETRIC, _EXPONENTIAL, _ANTENNA = "Si Ci Cin", "Ei E1 Shi Chi", "M G0 G1 G2 Q"
_SCIPY = dict.fromkeys(("Si", "Ci", "Cin"), special.sici) | {"Ei": special.expi, "E1": special.exp1}
_SCIPY |= dict.fromkeys(("Shi", "Chi"), special.shichi)


class Span(NamedTuple):
    low: float
    high: float
    is_logarithmic: bool = False

    def draw(self, count: int) -> Any:
        draws = np.random.default_rng(1944)
        if self.is_logarithmic:
            return np.exp(draws.uniform(np.log(self.low), np.log(self.high), count))
        return draws.uniform(self.low, self.high, count)

    def __str__(self) -> str:
        ends = f"{self.low:.3g} to {self.high:.3g}".replace("e+0", "e").replace("e+", "e")
        return f"logarithmic from {ends}" if self.is_logarithmic else f"from {ends}"


_CASES = [
    (_TRIGONOMETRIC, Span(0, 60), POINTS),
    (_TRIGONOMETRIC, Span(1e5, 1e6), POINTS),
    (_TRIGONOMETRIC, Span(100, 1e9), POINTS),
    (_TRIGONOMETRIC, Span(1e-300, 1e300, True), POINTS),
    (_EXPONENTIAL, Span(0, 700), POINTS),
    (_EXPONENTIAL, Span(1e-300, 700, True), POINTS),
    (_ANTENNA, Span(0, 69), POINTS),
    (_ANTENNA, Span(1e-30, 1e30, True), POINTS),
    ("Ci", Span(0, 60), 100),
]


def seconds_a_point(name: str, x: Any, unit: str = "L", rounds: int = 5) -> list[float]:
    """Time the Arb loop, both backends, and SciPy if it has the function."""
    few = x[:: max(1, len(x) // _ARB_POINTS)].tolist()
    rivals: list[Any] = [partial(arb_loops.doubles, name, few, unit != "L")]
    for backend in BACKENDS:
        tabgen.nearest(name, backend=backend, **{unit: x[:50]})
        rivals.append(partial(tabgen.nearest, name, backend=backend, **{unit: x}))
    rivals += [partial(_SCIPY[name], x)] if name in _SCIPY else []
    peer, *others = best_seconds(rivals, rounds)
    return [peer / len(few), *(seconds / len(x) for seconds in others)]


def spread(ratios: Any) -> str:
    """Give the worst and the best of some ratios."""
    ends = (f"{x:.0f}" if x >= 10 else f"{x:.2g}" for x in (min(ratios), max(ratios)))
    return " to ".join(dict.fromkeys(ends)) + "×"


def _rows() -> Iterator[list[str]]:
    for names, span, count in _CASES:
        units = ("L", "l_over_lambda") if names == _ANTENNA else ("L",)
        x, rounds = span.draw(count), 5 if count == POINTS else 100
        found = [seconds_a_point(name, x, unit, rounds) for name in names.split() for unit in units]
        arb, plain, compiled, *scipy = np.transpose(found)
        few = "" if count == POINTS else f"{count} values of "
        yield [
            f"{few}{names.replace(' ', ', ')}, {span}",
            *(f"**{spread(arb / ours)}**" for ours in (plain, compiled)),
            spread(scipy[0] / compiled) if scipy else "",
        ]


def measure() -> str:
    header = ["work", "NumPy beside Arb", "numba beside Arb", "numba beside SciPy"]
    return markdown_table(header, _rows())
