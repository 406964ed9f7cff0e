"""Find a function's zeros and poles in the complex plane."""

from functools import cache

import numpy as np

from tabgen._arrays import Complexes
from tabgen.engine.functions import Function
from tabgen.engine.true_values import values_at

# The search covers |Re z| and |Im z| up to REACH, on a grid of this step.
REACH, _STEP = 24, 0.5
# ln |f| is the mean of its four neighbours on the grid, except beside a zero or a pole. There it
# lies below or above that mean by about this much, or more.
_STANDING_OUT = 0.08
# Within this circle a singularity at 0 may hide a zero, so every point of the grid is a start.
_BESIDE_THE_ORIGIN = 1.5
_MOST_STARTS, _MOST_STEPS, _MOST_FOUND = 600, 24, 64
_CONVERGED = 2.0**-40


@cache
def zeros_and_poles(function: Function) -> dict[str, list[complex]]:
    """Give the doubles next to the zeros and the poles that lie nearest to 0, by their region."""
    # It avoids the axes, on which cuts and poles tend to lie.
    line = np.arange(-REACH, REACH, _STEP) + _STEP * 0.4375
    z = line[:, None] + 1j * line[None, :]
    with np.errstate(all="ignore"):
        logs = np.log(np.abs(values_at(function, z.ravel()))).reshape(z.shape)
        means = (logs[:-2, 1:-1] + logs[2:, 1:-1] + logs[1:-1, :-2] + logs[1:-1, 2:]) / 4
        depth, z = means - logs[1:-1, 1:-1], z[1:-1, 1:-1]
        is_central = np.abs(z) < _BESIDE_THE_ORIGIN
        return {
            "zero": _roots(function, z[(depth > _STANDING_OUT) | is_central], power=1),
            "pole": _roots(function, z[depth < -_STANDING_OUT], power=-1),
        }


def _roots(function: Function, starts: Complexes, power: int) -> list[complex]:
    """Find zeros of the function, or of its inverse, by the secant method from each start."""
    old = starts[np.argsort(np.abs(starts), kind="stable")[:_MOST_STARTS]]
    new, old_values = old * (1 + 2.0**-10), values_at(function, old) ** power
    roots: list[complex] = []
    for _ in range(_MOST_STEPS):
        values = values_at(function, new) ** power
        step = values * (new - old) / (values - old_values)
        old, old_values, new = new, values, new - step
        has_converged = np.abs(step) < _CONVERGED * np.abs(new)
        roots += new[has_converged].tolist()
        goes_on = ~has_converged & (np.abs(new) < 2 * REACH) & (np.abs(new) > _CONVERGED)
        old, old_values, new = old[goes_on], old_values[goes_on], new[goes_on]

    distinct: list[complex] = []
    for root in sorted(map(_onto_an_axis, roots), key=lambda z: (round(abs(z), 6), z.real, z.imag)):
        if all(abs(root - other) > 1e-9 * abs(root) for other in distinct):
            distinct.append(root)
    return distinct[:_MOST_FOUND]


def _onto_an_axis(z: complex) -> complex:
    """Make a part 0 if it is only the noise of the search."""
    real, imag = (0.0 if abs(part) < _CONVERGED * abs(z) else part for part in (z.real, z.imag))
    return complex(real, imag)
