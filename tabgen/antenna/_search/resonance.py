"""Where the reactance rises through zero."""

from collections.abc import Callable

import numpy as np

from tabgen._errors import LimitError
from tabgen._progress import Progress
from tabgen._roots import illinois
from tabgen.antenna._converged import arms
from tabgen.antenna._converged.solving import Drive
from tabgen.antenna._problem import Setup
from tabgen.antenna._radio import SPEED_OF_LIGHT, Reals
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


def all_between_hz(
    setup: Setup, low_hz: float, high_hz: float, progress: Progress, drive: Drive
) -> Reals:
    """Find the resonances of one antenna within a band."""
    # The frequency at which l/λ = 1.
    unit_hz = float(SPEED_OF_LIGHT / setup.length)
    if high_hz / unit_hz > _NONE_BELOW:
        # A band that ends past a limit is refused before its grid is made.
        arms.check_limits(Sweep(setup._replace(frequency=high_hz)).wire)

    def reactance(x: Reals) -> Reals:
        return Sweep(setup._replace(frequency=x * unit_hz), progress, drive).impedance_ohm.imag

    return _all_between(reactance, low_hz / unit_hz, high_hz / unit_hz) * unit_hz


def fine_grid(low: float, high: float) -> Reals:
    """Give the l/λ at which a band is searched. So many cost little, as a band is fitted."""
    low = max(low, _NONE_BELOW)
    steps = max(_LEAST_STEPS, round((high - low) / _FINE_STEP))
    return np.linspace(low, high, steps if low < high else 0)


def _all_between(reactance: Reactance, low: float, high: float) -> Reals:
    """Find the resonances' l/λ."""
    x = fine_grid(low, high)
    if not len(x):
        return x
    values = reactance(x)

    before = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    slopes = (values[before + 1] - values[before]) / (x[1] - x[0])
    roots = x[before] - values[before] / slopes
    # One step of Newton's method takes out the error of the chord, and that of the band's fit.
    steps = np.array([reactance(root) for root in roots]) / slopes
    return np.asarray(np.clip(roots - steps, x[0], high))
