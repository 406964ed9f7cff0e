"""The converged model's response for any number of wires: fitted across a band, or one by one."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.antenna._converged import band
from tabgen.antenna._converged.arms import check_work, gap_in_m, make_arms
from tabgen.antenna._converged.band import CONDUCTANCE, DRIVES, EFFICIENCY, Estimate
from tabgen.antenna._converged.galerkin import Driven, drive
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._response import Response
from tabgen.antenna._wire import R0_OHM, Wire

Rows = NDArray[np.intp]
Drive = Callable[[Arm], Driven]

# How far any result of a band may be from that of its frequency alone.
_AGREEMENT = 5e-4
# A band has at least so many frequencies. Each angle has nulls of its own, so it has few of those.
_LEAST_FREQUENCIES, _MOST_ANGLES = 15, 8
# However many frequencies a band has, it counts as so many towards the limit of work.
_BAND_WORK = 1000
_LARGE_BLOCK_BYTES = 16_000_000


class _Solved(NamedTuple):
    """The solution for each element of a wire's arrays. The error is 0 where no fit was used."""

    admittance: Complexes
    admittance_error: Reals
    efficiency: Reals
    # [order of the field's term, element]
    integrals: Complexes


class _Task(NamedTuple):
    """One call's work. Its angles are in radians, one for each of the arms."""

    arms: Reals
    angles: Reals
    drive: Drive
    progress: Progress


def respond(
    wire: Wire, orders: int, load_ohm: Complexes, progress: Progress, own_drive: Drive | None
) -> Response:
    """Solve for 1 to 3 terms of the field. The load only sets the accuracy that is needed."""
    shape = wire.l_over_lambda.shape
    degrees = np.broadcast_to(90 if wire.angle is None else wire.angle, shape).ravel()
    # The two arms are alike, so the load cannot tell an angle from its mirror image.
    angles = np.radians(np.minimum(degrees, 180 - degrees))
    task = _Task(make_arms(wire), angles, own_drive or drive, progress)
    solved = _solve_all(wire, task, orders)
    _solve_each(task, _sharply_tuned_rows(wire, load_ohm, solved), solved)

    # By reciprocity, the short-circuit current is 2/κ times an integral.
    scale = -2j * R0_OHM * wire.omega
    drives = [scale * integral.reshape(shape) for integral in solved.integrals]
    opened = scale * solved.admittance.reshape(shape)
    return Response(wire, drives, np.ones(shape, complex), opened, solved.efficiency.reshape(shape))


def _solve_all(wire: Wire, task: _Task, terms: int) -> _Solved:
    # The terms of a field that varies can cancel, so no fit to each would bound their sum.
    bands = list(_bands(wire, task.angles)) if terms == 1 else []
    check_work(_arms_to_count(task.arms, bands))

    # Once glibc has freed a block this large it keeps its heap. Otherwise it gives the heap back
    # after every wire, and fetching the pages again takes a third of the time.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)

    size = len(task.arms)
    solved = _Solved(
        np.empty(size, complex), np.zeros(size), np.empty(size), np.empty((terms, size), complex)
    )
    is_left = np.ones(size, bool)
    for rows in bands:
        _fit_band(task, rows, solved)
        is_left[rows] = False
    _solve_each(task, np.flatnonzero(is_left), solved)
    return solved


def equal_rows(keys: Reals) -> list[Rows]:
    """Group the rows of keys[row, column] that are equal."""
    order = np.lexsort(keys.T)
    is_new = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    return np.split(order, np.flatnonzero(is_new) + 1) if len(order) else []


def _bands(wire: Wire, angles: Reals) -> Iterator[Rows]:
    """Find the rows of each antenna that is asked for at many frequencies."""
    build = [wire.length_m, wire.radius_m, gap_in_m(wire), wire.conductivity]
    x = wire.l_over_lambda.ravel()
    for rows in equal_rows(np.stack(build, axis=-1).reshape(-1, len(build))):
        has_many = len(rows) >= _LEAST_FREQUENCIES and len(np.unique(x[rows])) >= _LEAST_FREQUENCIES
        if has_many and len(np.unique(angles[rows])) <= _MOST_ANGLES:
            yield rows


def _arms_to_count(arms: Reals, bands: list[Rows]) -> Reals:
    is_counted = np.ones(len(arms), bool)
    for rows in bands:
        is_counted[rows] = False
        is_counted[rows[:: math.ceil(len(rows) / _BAND_WORK)]] = True
    return np.unique(arms[is_counted], axis=0)


def _fit_band(task: _Task, rows: Rows, solved: _Solved) -> None:
    arms, angles = task.arms[rows], task.angles[rows]
    _, firsts, arm_of = np.unique(arms[:, 0], return_index=True, return_inverse=True)
    cosines, cosine_of = np.unique(np.cos(angles), return_inverse=True)

    def solve(arm: Arm) -> Complexes:
        driven = task.drive(arm)
        return band.solution(driven, driven.integral(np.cos(cosines[:, None] * driven.places)))

    found = band.estimate(arms[firsts], solve, _doubt, task.progress)
    solved.admittance[rows] = found.admittance()[arm_of]
    solved.admittance_error[rows] = found.admittance_error()[arm_of]
    solved.efficiency[rows] = np.minimum(found.values[arm_of, EFFICIENCY].real, 1)
    solved.integrals[0, rows] = np.sin(angles) * found.values[arm_of, DRIVES + cosine_of]


def _doubt(found: Estimate) -> Reals:
    """Give each row's error as a share of what is allowed.

    The resistance is Re Y/|Y|², and a power or a gain goes as the square of a drive.
    """
    relative = found.errors / np.abs(found.values)
    of_admittance = found.admittance_error() / np.abs(found.admittance())
    total = relative[:, CONDUCTANCE] + 2 * of_admittance + 2 * relative[:, DRIVES:].max(axis=1)
    return np.asarray(np.maximum(total, relative[:, EFFICIENCY]) / _AGREEMENT)


def _sharply_tuned_rows(wire: Wire, load_ohm: Complexes, solved: _Solved) -> Rows:
    """Find the rows where a load resonates so sharply that the fit will not do."""
    shape = wire.l_over_lambda.shape
    admittance, error = solved.admittance.reshape(shape), solved.admittance_error.reshape(shape)
    dipole_load_ohm = wire.images * load_ohm
    # By (W5).
    power_error = 2 * np.abs(dipole_load_ohm) * error / np.abs(1 + dipole_load_ohm * admittance)

    rows = np.broadcast_to(np.arange(error.size).reshape(shape), power_error.shape)
    return np.unique(rows[power_error > _AGREEMENT])


def _solve_each(task: _Task, rows: Rows, solved: _Solved) -> None:
    groups = equal_rows(task.arms[rows])
    if groups:
        task.progress.start("solving", len(groups))

    for group in groups:
        driven = task.drive(Arm(*task.arms[rows[group[0]]].tolist()))
        for row in rows[group]:
            solved.admittance[row], solved.efficiency[row] = driven.admittance, driven.efficiency
            solved.integrals[:, row] = driven.drives(task.angles[row], len(solved.integrals))
        task.progress.advance()
