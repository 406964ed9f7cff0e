"""The length of greatest current in each period."""

import numbers
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from tabgen._errors import InputError, quoted
from tabgen.antenna import _theory, _validity
from tabgen.antenna._wire import (
    Complexes,
    Reals,
    Wire,
    field_terms,
    finite,
    make_wire,
    positive,
    wavelength_in_m,
)

MAX_PERIOD = 1_000_000
MAX_PERIODS = 1000
_SAMPLES = 1001
_PEAKS_REFINED = 8


class Optimum(NamedTuple):
    """The best length for n ≤ l/λ ≤ n + 1, in metres, with its current and the load's power."""

    n: int
    offset: float
    length: float
    current: complex
    power: float


def optimum(
    *,
    radius: float,
    wavelength: float | None = None,
    frequency: float | None = None,
    load: complex,
    field: complex | Sequence[complex] = 1.0,
    periods: int | Iterable[int] = range(11),
    geometry: str = "dipole",
    model: str = "ratio",
) -> list[Optimum]:
    """For one wire and load, the length of greatest |I| in each period n. Ω varies with it."""
    radius_m, wavelength_m = positive("radius", radius), wavelength_in_m(wavelength, frequency)
    load_ohm, terms = finite("load", load), field_terms(field)
    if any(array.ndim for array in (radius_m, wavelength_m, load_ohm, *terms)):
        raise InputError("optimum takes one wire, load and field, not arrays of them")
    if not any(terms):
        raise InputError("the field is zero, so no length is better than another")
    chosen = _check_periods(periods)

    def wire_of(x: Reals) -> Wire:
        return make_wire(x * wavelength_m, radius_m, wavelength_m, geometry, model)

    def current_at(x: Reals) -> Complexes:
        wire = wire_of(x)
        return _theory.current_in_a(wire, _theory.respond(wire, len(terms)), load_ohm, terms)

    def magnitude(x: Reals) -> Reals:
        # The paper's model is NaN on its poles.
        return np.nan_to_num(np.abs(current_at(x)))

    shortest = max(float(radius_m / wavelength_m), 1e-29) * (1 + 1e-9)
    if shortest >= min(chosen) + 1:
        raise InputError(f"the radius {radius_m} is not below any length of period {min(chosen)}")
    best = np.array([_greatest(magnitude, max(n, shortest), n + 1) for n in chosen])
    currents = current_at(best)
    _validity.warn(wire_of(best))
    columns = best - chosen, best * wavelength_m, currents, _theory.power_in_w(currents, load_ohm)
    return [Optimum(*row) for row in zip(chosen, *(c.tolist() for c in columns), strict=True)]


def _check_periods(periods: int | Iterable[int]) -> list[int]:
    chosen = list(islice(periods, MAX_PERIODS + 1)) if isinstance(periods, Iterable) else [periods]
    if not 1 <= len(chosen) <= MAX_PERIODS:
        raise InputError(f"give from 1 to {MAX_PERIODS} periods")
    for n in chosen:
        if not isinstance(n, numbers.Integral) or not 0 <= n <= MAX_PERIOD:
            raise InputError(f"a period is a whole number from 0 to {MAX_PERIOD}, not {quoted(n)}")
    return list(map(int, chosen))


def _greatest(magnitude: Callable[[Reals], Reals], low: float, high: float) -> float:
    """Sample, then close in on the highest few peaks; a sharp one may be sampled on its flank."""
    x = np.linspace(low, high, _SAMPLES)
    if low < 0.1:
        # A coil tunes a very short wire.
        x = np.union1d(x, np.geomspace(low, 0.1, _SAMPLES))
    values = np.pad(magnitude(x), 1, constant_values=-1)
    peaks = np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:]))
    peaks = peaks[np.argsort(-values[peaks + 1])[:_PEAKS_REFINED]]
    left, right = x[np.maximum(peaks - 1, 0)], x[np.minimum(peaks + 1, len(x) - 1)]
    each = np.arange(len(peaks))
    for _ in range(8):
        grid = np.linspace(left, right, 65)
        values = magnitude(grid)
        top = values.argmax(axis=0)
        left, right = grid[np.maximum(top - 1, 0), each], grid[np.minimum(top + 1, 64), each]
    return float(grid.flat[values.argmax()])
