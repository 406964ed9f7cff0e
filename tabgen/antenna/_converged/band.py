"""Many wires of one family from few solutions: fit, check the fit, and fall back where it is poor.

A family is one antenna across a band, or one wire at many lengths. The method is in
docs/internals/solver.md.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.antenna._converged import rational
from tabgen.antenna._converged.galerkin import SHORT, Driven
from tabgen.antenna._converged.mesh import Arm, Segments, count_segments
from tabgen.antenna._radio import Complexes, Reals

# The columns of a solution. All from DRIVES on are integrals of the current times a field.
CONDUCTANCE, SUSCEPTANCE, EFFICIENCY, DRIVES = 0, 1, 2, 3
# A stretch takes this many solutions, and more for each radian or, if it is short, each e-fold.
_LEAST_SAMPLES, _SAMPLES_A_UNIT = 9, 1.4
# Each of two trial fits leaves out one in so many of them, from these on, to be checked by.
_CHECK_EVERY, _FIRST_CHECKS = 6, (1, 4)
_SAFETY = 1.5
# A fit that is poor for this share of its rows gets more solutions, so many times at most.
_WIDELY_POOR, _MOST_REFITS = 0.1, 2
# Where the mesh gains a segment, what is fitted jumps by up to this. So few jumps are avoided.
_JUMP, _FEW_JUMPS = 2e-6, 2
# Near the wire's own characteristic impedance, which damps its resonances.
_DAMPING_OHM = 1000


class Estimate(NamedTuple):
    """Values and absolute errors, as [wire, column]. A wire that was solved has no error."""

    values: Complexes
    errors: Reals

    def admittance(self) -> Complexes:
        return np.asarray(self.values[:, CONDUCTANCE] + 1j * self.values[:, SUSCEPTANCE])

    def admittance_error(self) -> Reals:
        return np.asarray(np.hypot(self.errors[:, CONDUCTANCE], self.errors[:, SUSCEPTANCE]))


Solve = Callable[[Arm], Complexes]
# For each wire, its error as a share of what is allowed.
Doubt = Callable[[Estimate], Reals]


def solution(driven: Driven, drives: Complexes) -> Complexes:
    return np.array([driven.admittance.real, driven.admittance.imag, driven.efficiency, *drives])


def estimate(arms: Reals, solve: Solve, doubt: Doubt, progress: Progress) -> Estimate:
    """Estimate the columns that `solve` gives for arms[wire, field of Arm], sorted by length."""
    progress.start("solving", len(arms))
    band = _Band(arms, solve, doubt, progress)
    first_long = int(np.searchsorted(arms[:, 0], SHORT))
    band.fill(0, first_long, _Logarithms())
    band.fill(first_long, len(arms), _Damped())
    return Estimate(band.values, band.errors)


class _Damped:
    """What is fitted for a long wire: its response with a load, which has no sharp peaks."""

    def variable(self, lengths: Reals) -> Reals:
        return lengths

    def encode(self, values: Complexes) -> Complexes:
        share = 1 / (1 + _DAMPING_OHM * (values[:, [CONDUCTANCE]] + 1j * values[:, [SUSCEPTANCE]]))
        drives = _DAMPING_OHM * share * values[:, DRIVES:]
        return np.hstack([share, np.log(values[:, [EFFICIENCY]]), drives])

    def decode(self, fitted: Complexes, errors: Reals) -> Estimate:
        share, share_error = fitted[:, :1], errors[:, :1]
        admittance = (1 / share - 1) / _DAMPING_OHM
        efficiency = np.exp(fitted[:, 1:2].real)
        drives = fitted[:, 2:] / share / _DAMPING_OHM

        size = np.abs(share)
        admittance_error = share_error / size**2 / _DAMPING_OHM
        drive_errors = (errors[:, 2:] / _DAMPING_OHM + np.abs(drives) * share_error) / size
        return Estimate(
            np.hstack([admittance.real, admittance.imag, efficiency, drives]),
            np.hstack(
                [admittance_error, admittance_error, efficiency * errors[:, 1:2], drive_errors]
            ),
        )


class _Logarithms:
    """What is fitted for a short wire, whose columns go as different powers of its length."""

    def variable(self, lengths: Reals) -> Reals:
        # This also gives more room to the lengths that near the first resonance.
        return np.log(lengths / (math.pi / 2 - lengths))

    def encode(self, values: Complexes) -> Complexes:
        return np.log(values)

    def decode(self, fitted: Complexes, errors: Reals) -> Estimate:
        values = np.exp(fitted)
        values[:, :DRIVES] = values[:, :DRIVES].real
        return Estimate(values, np.abs(values) * errors)


class _Band:
    def __init__(self, arms: Reals, solve: Solve, doubt: Doubt, progress: Progress) -> None:
        self._arms, self._solve_one, self._doubt = arms, solve, doubt
        self.values = np.tile(solve(self._arm(0)), (len(arms), 1))
        self.errors = np.zeros(self.values.shape)
        self._is_solved = np.arange(len(arms)) == 0
        self._progress = progress
        progress.advance()

    def fill(self, start: int, stop: int, form: _Damped | _Logarithms) -> None:
        x = form.variable(self._arms[start:stop, 0])
        samples = _sample_rows(x)
        if 3 * len(samples) >= 2 * len(x):
            self._solve(np.arange(start, stop))
            return

        first_mesh, last_mesh = (count_segments(self._arm(row)) for row in (start, stop - 1))
        if jump := self._jump_to_avoid(start, stop, first_mesh, last_mesh):
            self.fill(start, jump, form)
            self.fill(jump, stop, form)
            return
        least_error = 0 if first_mesh == last_mesh else _JUMP

        for _ in range(1 + _MOST_REFITS):
            self._solve(start + samples)
            is_solved = self._is_solved[start:stop].copy()
            with np.errstate(all="ignore"):
                solutions = form.encode(self.values[start:stop][is_solved])
                fitted, errors = _checked_fit(x, is_solved, solutions)
                found = form.decode(fitted, np.maximum(errors, least_error))
                doubts = np.nan_to_num(self._doubt(found), nan=np.inf)
            is_poor = doubts > 1
            if (is_poor & ~is_solved).mean() < _WIDELY_POOR:
                break
            samples = _poorest_rows(doubts, is_solved)

        rows = np.flatnonzero(~is_poor & ~is_solved)
        self.values[start + rows], self.errors[start + rows] = (
            found.values[rows],
            found.errors[rows],
        )
        self._progress.advance(len(rows))
        for first, last in _poor_stretches(is_poor):
            self.fill(start + first, start + last, form)

    def _jump_to_avoid(self, start: int, stop: int, first: Segments, last: Segments) -> int | None:
        """Find the first row of a new mesh, if a fit should not cross to it from the old one.

        A fit can imitate a lone jump, and pass its checks. A new segment in the gap is a large one.
        """

        def first_row(is_new: Callable[[Segments], bool]) -> int:
            rows = range(stop)
            return bisect_left(
                rows, True, start, key=lambda r: is_new(count_segments(self._arm(r)))
            )

        if first.in_gap != last.in_gap:
            return first_row(lambda mesh: mesh.in_gap != first.in_gap)
        if 0 < abs(last.in_all - first.in_all) <= _FEW_JUMPS:
            return first_row(lambda mesh: mesh != first)
        return None

    def _arm(self, row: int) -> Arm:
        return Arm(*self._arms[row].tolist())

    def _solve(self, rows: NDArray[np.intp]) -> None:
        for row in rows[~self._is_solved[rows]].tolist():
            self.values[row] = self._solve_one(self._arm(row))
            self._progress.advance()
        self._is_solved[rows] = True


def _sample_rows(x: Reals) -> NDArray[np.intp]:
    """Choose the rows to solve: those near Chebyshev's points, or all if there are few."""
    if len(x) <= _LEAST_SAMPLES:
        return np.arange(len(x))
    count = min(math.ceil(_LEAST_SAMPLES + _SAMPLES_A_UNIT * (x[-1] - x[0])), len(x))

    # A rational fit needs the ends less than a polynomial does, so this is halfway to even steps.
    steps = np.linspace(0, 1, count)
    places = x[0] + (x[-1] - x[0]) * (steps + np.sin(steps * math.pi / 2) ** 2) / 2
    rows = np.rint(np.interp(places, x, np.arange(len(x)))).astype(np.intp)

    # Where the rows are sparser than the points, the next free row is taken.
    order = np.arange(count)
    return np.minimum(np.maximum.accumulate(rows - order), len(x) - count) + order


def _poorest_rows(doubts: Reals, is_solved: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Choose more rows to solve: the middles of the gaps where the fit is most in doubt."""
    solved = np.flatnonzero(is_solved)
    middles = ((solved[:-1] + solved[1:]) // 2)[np.diff(solved) > 1]
    return middles[np.argsort(-doubts[middles])[: math.ceil(len(solved) / 8)]]


def _checked_fit(
    x: Reals, is_solved: NDArray[np.bool_], solutions: Complexes
) -> tuple[Complexes, Reals]:
    """Fit the solutions at every x, and estimate the error from trial fits to fewer of them."""
    known = x[is_solved]
    fitted = rational.fit(known, solutions).at(x)
    differences = np.zeros(fitted.shape)
    for first_check in _FIRST_CHECKS:
        is_used = np.arange(len(known)) % _CHECK_EVERY != first_check
        trial = rational.fit(known[is_used], solutions[is_used]).at(x)
        differences = np.maximum(differences, np.abs(trial - fitted))

    # The fits may agree by chance, so each row also answers for the misses at solutions nearby.
    misses = differences[is_solved] + np.abs(fitted[is_solved] - solutions)
    reach = _CHECK_EVERY // 2
    padded = np.pad(misses, [(reach, reach), (0, 0)])
    nearby = sliding_window_view(padded, 2 * reach, axis=0).max(axis=-1)
    return fitted, _SAFETY * (differences + nearby[np.searchsorted(known, x)])


def _poor_stretches(is_poor: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Give the start and stop of each stretch of poor rows.

    Long ones are halved, so that the search ends.
    """
    edges = np.flatnonzero(np.diff(is_poor, prepend=False, append=False)).reshape(-1, 2)
    stretches: list[tuple[int, int]] = []
    for start, stop in edges.tolist():
        if 2 * (stop - start) > len(is_poor):
            stretches += pairwise([start, (start + stop) // 2, stop])
        else:
            stretches.append((start, stop))
    return stretches
