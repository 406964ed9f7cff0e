"""The stretches of frequency in which an antenna's SWR is below 2."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tabgen._common.errors import LimitError
from tabgen.antenna._radio import Reals, reflection
from tabgen.antenna._search.resonance import Tunable
from tabgen.antenna._search.roots import illinois

SWR_LIMIT = 2
_REFLECTION_LIMIT = (SWR_LIMIT - 1) / (SWR_LIMIT + 1)
# In l/λ. A stretch is followed past the band's ends by at most this many steps of this size.
_MOST_STEPS, _STEP = 40, 0.005
_CLOSE_ENOUGH = 1e-9


class MatchedStretch(NamedTuple):
    """An end is None if it lies far outside the band, or past the model's limits."""

    low_hz: float | None
    high_hz: float | None

    def holds(self, hertz: float) -> bool:
        return (self.low_hz or 0) <= hertz <= (self.high_hz or np.inf)


def stretches(
    antenna: Tunable, band_hz: Reals, resonances_hz: Reals, z0_ohm: float
) -> list[MatchedStretch]:
    """Find each stretch that reaches into the band. A grid locates it, and the solver its ends."""
    if not len(x := antenna.grid(band_hz[0], band_hz[-1])):
        return []
    unit_hz, step = antenna.unit_hz, min(_STEP, x[0] / 20)

    def excess(x: Reals | float) -> Reals:
        return np.abs(reflection(antenna.impedance_ohm(x), z0_ohm)) - _REFLECTION_LIMIT

    def end_hz(inside: float, outside: float) -> float | None:
        end = _end(lambda x: float(excess(x)), inside, outside, step)
        return None if end is None else end * unit_hz

    # A stretch that is narrower than the grid's step is found by its resonance.
    values = np.concatenate([excess(x), excess(resonances_hz / unit_hz)])
    x, order = np.unique(np.concatenate([x, resonances_hz / unit_hz]), return_index=True)
    x, values = np.r_[x[0] - step, x, x[-1] + step], np.r_[1, values[order], 1]

    found: list[MatchedStretch] = []
    changes = np.flatnonzero(np.diff(values < 0))
    for before, last in changes.reshape(-1, 2):
        best = float(x[before + np.argmin(values[before : last + 1])])
        is_new = not (found and found[-1].holds(best * unit_hz))
        if is_new and excess(best) < 0:
            found.append(MatchedStretch(end_hz(best, x[before]), end_hz(best, x[last + 1])))
    return found


def _end(
    excess: Callable[[float], float], inside: float, outside: float, step: float
) -> float | None:
    """Find the l/λ at which a stretch ends. `outside` moves on while it is still inside."""
    for _ in range(_MOST_STEPS):
        try:
            value = excess(outside)
        except LimitError:
            return None
        if value >= 0:
            tolerance = _CLOSE_ENOUGH * step / _STEP
            return float(illinois(excess, inside, excess(inside), outside, value, tolerance))
        inside, outside = outside, outside + math.copysign(step, outside - inside)
        if outside < step / 2:
            break
    return None
