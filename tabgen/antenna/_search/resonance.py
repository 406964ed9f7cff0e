"""Where the reactance passes through zero: rising at a resonance, falling at an antiresonance."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tabgen._common.errors import LimitError
from tabgen._common.progress import SILENT, Progress
from tabgen.antenna._circuits import Load
from tabgen.antenna._converged import arms
from tabgen.antenna._converged.solving import Drive
from tabgen.antenna._problem import Setup
from tabgen.antenna._radio import SPEED_OF_LIGHT, Complexes, Reals
from tabgen.antenna._search.roots import illinois
from tabgen.antenna._sweep import Sweep

Reactance = Callable[[Reals], Reals]
# In l/λ. No wire resonates below the first, and its first resonance is below the second.
_NONE_BELOW, _FIRST_BELOW = 0.1, 0.45
_COARSE_STEP, _FINE_STEP, _LEAST_STEPS = 0.02, 0.001, 200
_CLOSE_ENOUGH = 1e-10


def first_length_m(setup: Setup) -> float:
    """Find the length of an arm that is cut to its first resonance. The setup has no arrays."""
    wavelength_m = float(setup.wavelength_in_m())

    def reactance(x: Reals) -> Reals:
        return Sweep(setup._replace(length=x * wavelength_m)).impedance_ohm.imag

    gap = None if setup.gap is None else float(setup.gap / wavelength_m)
    radius = float(setup.radius / wavelength_m)
    shortest = arms.shortest(radius, gap)
    if shortest < _FIRST_BELOW and (x := _first(reactance, shortest)) is not None:
        return x * wavelength_m

    if shortest <= 2 * _NONE_BELOW:
        cause = f"its reactance does not rise through zero below l/λ = {_FIRST_BELOW}"
        cause += ", as it is too lossy"
    else:
        size = f"{arms.LEAST_RADII} radii of {setup.radius:g} m"
        if shortest > arms.shortest(radius, None):
            size = f"{arms.LEAST_GAPS} gaps of {setup.gap:g} m"
        least_m = shortest * wavelength_m
        cause = f"an arm must be at least {size}, which is {least_m:.4g} m and too long to resonate"
    raise LimitError(
        f"at {setup.frequency:g} Hz this wire has no first resonance within the model's limits: "
        + cause
    )


def _first(reactance: Reactance, shortest: float) -> float | None:
    """Find the first resonance's l/λ from few solutions; None if there is none from `shortest`."""

    def at(x: float) -> float:
        return float(reactance(np.array(x)))

    low = max(shortest, 2 * _NONE_BELOW)
    if (below := at(low)) >= 0:
        return None
    while (high := low + _COARSE_STEP) < _FIRST_BELOW:
        if (above := at(high)) >= 0:
            return illinois(at, low, below, high, above, _CLOSE_ENOUGH)
        low, below = high, above
    return None


class Tunable(NamedTuple):
    """One antenna, seen through its matching circuit if it has one, as a function of l/λ."""

    setup: Setup
    match: Load | None
    progress: Progress
    drive: Drive

    @property
    def unit_hz(self) -> float:
        """The frequency at which l/λ = 1."""
        return float(SPEED_OF_LIGHT / self.setup.length)

    def impedance_ohm(self, x: Reals | float) -> Complexes:
        hertz = x * self.unit_hz
        match_ohm = 0 if self.match is None else self.match.impedance_ohm(hertz)
        setup = self.setup._replace(frequency=hertz, match=match_ohm)
        return Sweep(setup, self.progress if np.ndim(x) else SILENT, self.drive).matched_ohm

    def grid(self, low_hz: float, high_hz: float) -> Reals:
        """Give the l/λ at which a band is searched. So many cost little, as a band is fitted."""
        low, high = low_hz / self.unit_hz, high_hz / self.unit_hz
        start = max(low, _NONE_BELOW)
        steps = max(_LEAST_STEPS, round((high - start) / _FINE_STEP))
        x = np.linspace(start, high, steps if start < high else 0)
        if self.match is None or low >= _NONE_BELOW:
            return x
        # A circuit can tune a wire of any shortness.
        return np.union1d(np.geomspace(low, min(high, _NONE_BELOW), _LEAST_STEPS), x)


def resonances_hz(antenna: Tunable, low_hz: float, high_hz: float) -> Reals:
    return _crossings_hz(antenna, low_hz, high_hz, 1)


def antiresonances_hz(antenna: Tunable, low_hz: float, high_hz: float) -> Reals:
    return _crossings_hz(antenna, low_hz, high_hz, -1)


def _crossings_hz(antenna: Tunable, low_hz: float, high_hz: float, sign: int) -> Reals:
    """Find the frequencies of a band at which the reactance, times the sign, rises through zero."""
    if high_hz / antenna.unit_hz > _NONE_BELOW:
        # A band that ends past a limit is refused before its grid is made.
        Sweep(antenna.setup._replace(frequency=high_hz)).check_limits()
    if not len(x := antenna.grid(low_hz, high_hz)):
        return x

    def reactance(at: Any) -> Any:
        return sign * antenna.impedance_ohm(at).imag

    values = reactance(x)
    before = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if antenna.match is None:
        slopes = (values[before + 1] - values[before]) / (x[1] - x[0])
        roots = x[before] - values[before] / slopes
        # One step of Newton's method takes out the error of the chord, and that of the band's fit.
        roots -= np.array([reactance(root) for root in roots]) / slopes
    else:
        # A circuit's resonance may be far sharper than a wire's.
        brackets = ((x[k], values[k], x[k + 1], values[k + 1]) for k in before)
        roots = np.array([illinois(reactance, *each, _CLOSE_ENOUGH * each[0]) for each in brackets])
    return np.asarray(np.clip(roots, x[0], x[-1]) * antenna.unit_hz)
