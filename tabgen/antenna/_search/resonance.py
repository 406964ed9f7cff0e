"""Where the reactance rises through zero."""

from collections.abc import Callable

import numpy as np

from tabgen._errors import InputError
from tabgen._progress import SILENT
from tabgen.antenna._build import Stock
from tabgen.antenna._converged import arms
from tabgen.antenna._problem import Problem, Setup
from tabgen.antenna._radio import Reals, wavelength_in_m

Reactance = Callable[[Reals], Reals]
# In l/λ. No wire resonates below the first, and its first resonance is below the second.
NONE_BELOW, _FIRST_BELOW = 0.1, 0.45
_COARSE_STEP, _FINE_STEP, _LEAST_STEPS = 0.02, 0.001, 200
_MOST_STEPS, _CLOSE_ENOUGH = 30, 1e-10


def first_length_m(geometry: str, hertz: float, stock: Stock) -> float:
    """The length of an arm that is cut to its first resonance."""
    wavelength_m = float(wavelength_in_m(None, hertz))
    setup = Setup(
        radius=stock.radius_m,
        wavelength=wavelength_m,
        geometry=geometry,
        model="converged",
        gap=stock.gap_m,
        conductivity=stock.conductivity,
    )

    def reactance(x: Reals) -> Reals:
        problem = Problem(setup._replace(length=x * wavelength_m))
        return problem.respond(progress=SILENT).impedance_in_ohm().imag

    gap = None if stock.gap_m is None else float(stock.gap_m / wavelength_m)
    shortest = arms.shortest(float(stock.radius_m / wavelength_m), gap)
    if (x := _first(reactance, shortest)) is None:
        raise InputError(
            f"at {hertz:g} Hz this wire has no first resonance within the model's limits: "
            "it is too thick or too lossy, or its gap too wide"
        )
    return x * wavelength_m


def _first(reactance: Reactance, shortest: float) -> float | None:
    """Its l/λ, where each length costs a solution. None if there is none from `shortest` on."""

    def at(x: float) -> float:
        return float(reactance(np.array(x)))

    low = max(shortest, 2 * NONE_BELOW)
    if (below := at(low)) >= 0:
        return None
    while (high := low + _COARSE_STEP) < _FIRST_BELOW:
        if (above := at(high)) >= 0:
            return _by_chords(at, low, below, high, above)
        low, below = high, above
    return None


def _by_chords(at: Callable[[float], float], a: float, at_a: float, b: float, at_b: float) -> float:
    """The Illinois form of the rule of false position, which keeps the root between a and b."""
    for _ in range(_MOST_STEPS):
        step = at_b * (a - b) / (at_b - at_a)
        if abs(step) < _CLOSE_ENOUGH:
            break
        at_next = at(b + step)
        a, at_a = (b, at_b) if at_next * at_b < 0 else (a, at_a / 2)
        b, at_b = b + step, at_next
    return b


def all_between(reactance: Reactance, low: float, high: float) -> Reals:
    """Their l/λ, where a fine grid costs little, as it does across a band."""
    low = max(low, NONE_BELOW)
    if low >= high:
        return np.empty(0)
    x = np.linspace(low, high, max(_LEAST_STEPS, round((high - low) / _FINE_STEP)))
    values = reactance(x)

    before = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    slopes = (values[before + 1] - values[before]) / (x[1] - x[0])
    roots = x[before] - values[before] / slopes
    # One step of Newton's method takes out the error of the chord, and that of the band's fit.
    steps = np.array([reactance(root) for root in roots]) / slopes
    return np.asarray(np.clip(roots - steps, low, high))
