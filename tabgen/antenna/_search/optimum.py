"""The length of greatest current in each period."""

import numbers
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from tabgen._common import arrays
from tabgen._common.errors import InputError, LimitError, quoted
from tabgen._common.progress import SILENT, Progress
from tabgen.antenna import _validity
from tabgen.antenna._converged import arms
from tabgen.antenna._problem import Problem, Setup
from tabgen.antenna._radio import Reals, positive, real_numbers
from tabgen.antenna._search import peaks
from tabgen.antenna._search.periods import STEPS_A_PERIOD, magnitudes
from tabgen.antenna._sweep import Sweep
from tabgen.antenna._wire import Wire

MAX_PERIOD = 1_000_000
MAX_PERIODS = 1000
# Keeps a search clear of the shortest length allowed.
_ABOVE = 1 + 1e-9
_ONLY_ONE = "optimum takes one wire, load and field, not arrays of them"


class Optimum(NamedTuple):
    """The best length for n ≤ l/λ ≤ n + 1, which `optimum` returns.

    Attributes:
        n, offset: The period, and l/λ − n.
        length: In metres.
        current: In the load, in amperes.
        power: In the load, in watts.
    """

    n: int
    offset: float
    length: float
    current: complex
    power: float


def optimum(
    *,
    radius: float | None = None,
    wavelength: float | None = None,
    frequency: float | None = None,
    load: complex,
    field: complex | tuple[complex, complex, complex] = 1.0,
    periods: int | Iterable[int] = range(11),
    geometry: str = "dipole",
    model: str = "converged",
    gap: float | None = None,
    angle: float | None = None,
    omega: float | None = None,
) -> list[Optimum]:
    """For one wire and load, the length of greatest |I| in each period.

    Args:
        radius, omega: One of the two. With `omega`, which is the paper's Ω = 2 ln(2l/ϱ), the radius
            grows with the length, as in the paper's curves.
        periods: One n, or up to 1000 of them, for n ≤ l/λ ≤ n + 1. The converged model goes up to
            n = 10, and takes a few seconds for them all.

    The other arguments, the errors and the warnings are those of `current`, but none is an array.

    Returns:
        An `Optimum` for each period.

    >>> from tabgen import antenna
    >>> [best] = antenna.optimum(radius=0.001, wavelength=40, load=2000, periods=0)
    >>> print(f"{best.offset:.3f}")
    0.477
    """
    setup = Setup(None, radius, wavelength, frequency, load, field, geometry, model, gap, angle)
    chosen = check_periods(periods)
    lengths_m = best_lengths_m(setup, omega, chosen, SILENT)

    sweep = Sweep(setup.at_lengths(lengths_m, omega))
    _validity.warn(sweep.current_cautions())
    columns = sweep.wire.l_over_lambda - chosen, lengths_m, sweep.current_a, sweep.power_w
    return [Optimum(*row) for row in zip(chosen, *(c.tolist() for c in columns), strict=True)]


def _check_wire(setup: Setup, omega: float | None, first_period: int) -> None:
    wavelength_m = setup.wavelength_in_m()
    if (setup.radius is None) == (omega is None):
        raise InputError("give exactly one of radius and omega")
    if omega is not None:
        if real_numbers("omega", omega).ndim or wavelength_m.ndim:
            raise InputError(_ONLY_ONE)
        return

    radius_m = positive("radius", arrays.in_unit("radius", setup.radius, "m"))
    if radius_m.ndim or wavelength_m.ndim:
        raise InputError(_ONLY_ONE)
    if (first_period + 1) * wavelength_m <= radius_m * _ABOVE:
        raise LimitError(
            f"the radius {radius_m} m is not below any length of period {first_period}"
        )


def best_lengths_m(
    setup: Setup, omega: float | None, chosen: list[int], progress: Progress
) -> Reals:
    """Find the length of greatest current in each chosen period. The setup's own is not used."""
    _check_wire(setup, omega, min(chosen))
    wavelength_m = setup.wavelength_in_m()

    def problem_at(x: Any) -> Sweep:
        return Sweep(setup.at_lengths(x * wavelength_m, omega))

    longest = problem_at(max(chosen) + 1)
    if longest.shape:
        raise InputError(_ONLY_ONE)
    if not any(longest.field) or longest.wire.angle in (0, 180):
        raise InputError("the field along the wire is zero, so no length is better than another")

    def magnitude(x: Reals) -> Reals:
        # The paper's model is NaN on its poles.
        return np.nan_to_num(np.abs(problem_at(x).current_a))

    wire, shortest = longest.wire, _shortest(longest.wire, omega is None) * _ABOVE
    best: dict[int, float] = {}
    find = peaks.by_grids
    if wire.model == "converged":
        # What is past the model's limits is refused before any search.
        problem_at(np.array([min(chosen) + 1, max(chosen) + 1])).check_limits()
        # A negative resistance can make a peak of any sharpness, and so can a coil on a short wire.
        if longest.load_ohm.real >= 0:
            best = _best_by_fits({n for n in chosen if n >= shortest}, problem_at, progress)
        find = peaks.by_parabolas

    others = set(chosen) - set(best)
    progress.start("periods", len(others))
    for n in others:
        best[n] = find(magnitude, min(max(n, shortest), n + 1), n + 1)
        progress.advance()
    return np.asarray(np.array([best[n] for n in chosen]) * wavelength_m)


def _shortest(wire: Wire, is_radius_fixed: bool) -> float:
    """Give the least l/λ that the model allows for this radius and gap."""
    radius = max(float(wire.in_wavelengths(wire.radius_m)) if is_radius_fixed else 0, 1e-29)
    if wire.model != "converged":
        return radius
    gap = None if wire.gap_m is None else float(wire.in_wavelengths(wire.gap_m))
    return arms.shortest(radius, gap)


def _best_by_fits(
    periods: set[int], problem_at: Callable[[Reals], Problem], progress: Progress
) -> dict[int, float]:
    """Find the best l/λ of each period from a fit. Neighbouring periods are fitted together."""
    steps, best = STEPS_A_PERIOD, {}
    firsts = sorted(n for n in periods if n - 1 not in periods)
    lasts = sorted(n for n in periods if n + 1 not in periods)
    for first, last in zip(firsts, lasts, strict=True):
        x = np.arange(first * steps, (last + 1) * steps + 1) / steps
        sizes = magnitudes(problem_at(x), progress)
        for n in range(first, last + 1):
            rows = slice((n - first) * steps, (n - first + 1) * steps + 1)
            best[n] = peaks.on_grid(x[rows], sizes[rows])
    return best


def check_periods(periods: int | Iterable[int]) -> list[int]:
    chosen = list(islice(periods, MAX_PERIODS + 1)) if isinstance(periods, Iterable) else [periods]
    if not 1 <= len(chosen) <= MAX_PERIODS:
        raise InputError(f"give from 1 to {MAX_PERIODS} periods")
    for n in chosen:
        if not isinstance(n, numbers.Integral) or not 0 <= n <= MAX_PERIOD:
            raise InputError(f"a period is an integer from 0 to {MAX_PERIOD}, not {quoted(n)}")
    return list(map(int, chosen))
