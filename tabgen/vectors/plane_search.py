"""Find a function's zeros, poles and branch points in the complex plane, from its values."""

import numpy as np

from tabgen._common.arrays import Complexes, Doubles
from tabgen.engine.functions import Function
from tabgen.engine.true_values import values_at
from tabgen.vectors.arrays import Flags, Rows, joined
from tabgen.vectors.line_search import bisect, nearest_to_0

# The search covers |Re z| and |Im z| up to _REACH, on a grid of this step.
_REACH, _STEP = 24, 0.5
# ln |f| is the mean of its four neighbours on the grid, except beside a zero or a pole. There it
# lies below or above that mean by about this much, or more.
_STANDING_OUT = 0.08
# Within this circle a singularity at 0 may hide a zero, so every point of the grid is a start.
_BESIDE_THE_ORIGIN = 1.5
_MOST_STARTS, _MOST_STEPS, _MOST_FOUND = 600, 24, 64
_CONVERGED = 2.0**-40
# This share of a step keeps a grid off the axes, on which cuts and poles tend to lie.
_OFFSET = 0.4375
_MOST_BRANCH_POINTS = 8
# Where a part is 0, the points nearest to 0 are taken from each grid, and some of the others.
_NEAREST_ON_CURVES, _OTHERS_ON_CURVES = 100, 50


def _grid(reach: float, step: float) -> Complexes:
    line = np.arange(-reach, reach, step) + step * _OFFSET
    return joined(line[:, None], line[None, :])


def zeros_and_poles(function: Function) -> dict[str, list[complex]]:
    """Give the doubles next to the zeros and the poles that lie nearest to 0, by their region."""
    z = _grid(_REACH, _STEP)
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
        goes_on = ~has_converged & (np.abs(new) < 2 * _REACH) & (np.abs(new) > _CONVERGED)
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


def branch_points(function: Function) -> tuple[list[float], list[float]]:
    """Give the places on the real axis and on the imaginary one at which a cut begins or ends."""
    sizes = np.append(
        np.ldexp(1 + _OFFSET, np.arange(-20, 40, dtype=np.int32)), (np.arange(64) + _OFFSET) / 4
    )
    along = np.sort(np.append(sizes, -sizes))
    return _ends_of_cuts(function, along, is_real=True), _ends_of_cuts(
        function, along, is_real=False
    )


def _ends_of_cuts(function: Function, along: Doubles, is_real: bool) -> list[float]:
    def is_on_a_cut(x: Doubles) -> Flags:
        """Flag the places where the sign of the other part's zero changes the value."""
        one, other = (
            values_at(function, joined(x, zero) if is_real else joined(zero, x))
            for zero in (0.0, -0.0)
        )
        return np.asarray((one != other) & ~np.isnan(one) & ~np.isnan(other))

    flags = is_on_a_cut(along)
    is_end = np.diff(flags) & (along[:-1] * along[1:] > 0)
    rows = nearest_to_0(along, np.flatnonzero(is_end), _MOST_BRANCH_POINTS)
    a, b = along[rows], along[rows + 1]
    bisect(lambda x, which: np.where(is_on_a_cut(x) == flags[rows[which]], 1.0, -1.0), a, b)
    return list(a.tolist())


def zeros_of_a_part(function: Function) -> Complexes:
    """Give points on the curves along which the real or the imaginary part is 0."""
    found = []
    with np.errstate(all="ignore"):
        for z in (_grid(_REACH, _STEP), _grid(_REACH / 8, _STEP / 8)):
            values = values_at(function, z.ravel()).reshape(z.shape)
            for part in ("real", "imag"):
                signs = np.sign(getattr(values, part))
                found.append(_changes_of_sign(function, part, z, signs, "real"))
                found.append(_changes_of_sign(function, part, z.T, signs.T, "imag"))
    return np.concatenate(found)


def _changes_of_sign(
    function: Function, part: str, z: Complexes, signs: Doubles, varying: str
) -> Complexes:
    """Find where a part changes its sign from one row of a grid to the next, but not at an axis."""
    starts, signs_at_starts = z[:-1].ravel(), signs[:-1].ravel()
    a, b = (getattr(each, varying).flatten() for each in (z[:-1], z[1:]))
    is_change = (signs_at_starts * signs[1:].ravel() < 0) & (a * b > 0)
    rows = nearest_to_0(starts, np.flatnonzero(is_change), _NEAREST_ON_CURVES, _OTHERS_ON_CURVES)
    starts, signs_at_starts, a, b = starts[rows], signs_at_starts[rows], a[rows], b[rows]

    def moved_to(x: Doubles, which: Rows | slice) -> Complexes:
        points = starts[which].copy()
        setattr(points, varying, x)
        return points

    def value_at(x: Doubles, which: Rows) -> Doubles:
        values: Doubles = getattr(values_at(function, moved_to(x, which)), part)
        return values * signs_at_starts[which]

    bisect(value_at, a, b)
    return moved_to(a, slice(None))
