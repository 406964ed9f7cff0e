"""The stretches of frequency in which an antenna's SWR is below 2."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tabgen._errors import LimitError
from tabgen._progress import SILENT, Progress
from tabgen._roots import illinois
from tabgen.antenna._converged.solving import Drive
from tabgen.antenna._problem import Setup
from tabgen.antenna._radio import SPEED_OF_LIGHT, Reals, reflection
from tabgen.antenna._search.resonance import fine_grid
from tabgen.antenna._sweep import Sweep

SWR_LIMIT = 2
_REFLECTION_LIMIT = (SWR_LIMIT - 1) / (SWR_LIMIT + 1)
# In l/λ. A stretch is followed past the band's ends by at most this many steps of this size.
_MOST_STEPS, _STEP = 40, 0.005
_CLOSE_ENOUGH = 1e-9


class Stretch(NamedTuple):
    """An end is None if it lies far outside the band, or past the model's limits."""

    low_hz: float | None
    high_hz: float | None

    def holds(self, hertz: float) -> bool:
        return (self.low_hz or 0) <= hertz <= (self.high_hz or np.inf)


def stretches(
    setup: Setup, band_hz: Reals, resonances_hz: Reals, progress: Progress, drive: Drive
) -> list[Stretch]:
    """Find each stretch that reaches into the band. A grid locates it, and the solver its ends."""
    # The frequency at which l/λ = 1.
    unit_hz = float(SPEED_OF_LIGHT / setup.length)

    def excess(x: Reals | float, shown: Progress = SILENT) -> Reals:
        sweep = Sweep(setup._replace(frequency=x * unit_hz), shown, drive)
        return np.abs(reflection(sweep.impedance_ohm, setup.z0)) - _REFLECTION_LIMIT

    def end_hz(inside: float, outside: float) -> float | None:
        end = _end(lambda x: float(excess(x)), inside, outside)
        return None if end is None else end * unit_hz

    x = fine_grid(band_hz[0] / unit_hz, band_hz[-1] / unit_hz)
    if not len(x):
        return []
    # A stretch that is narrower than the grid's step is found by its resonance.
    values = np.concatenate([excess(x, progress), excess(resonances_hz / unit_hz)])
    x, order = np.unique(np.concatenate([x, resonances_hz / unit_hz]), return_index=True)
    x, values = np.r_[x[0] - _STEP, x, x[-1] + _STEP], np.r_[1, values[order], 1]

    found: list[Stretch] = []
    changes = np.flatnonzero(np.diff(values < 0))
    for before, last in changes.reshape(-1, 2):
        best = float(x[before + np.argmin(values[before : last + 1])])
        is_new = not (found and found[-1].holds(best * unit_hz))
        if is_new and excess(best) < 0:
            found.append(Stretch(end_hz(best, x[before]), end_hz(best, x[last + 1])))
    return found


def _end(excess: Callable[[float], float], inside: float, outside: float) -> float | None:
    """Find the l/λ at which a stretch ends. `outside` moves on while it is still inside."""
    step = _STEP if outside > inside else -_STEP
    for _ in range(_MOST_STEPS):
        try:
            value = excess(max(outside, _STEP))
        except LimitError:
            return None
        if value >= 0:
            return float(illinois(excess, inside, excess(inside), outside, value, _CLOSE_ENOUGH))
        inside, outside = outside, outside + step
    return None
