"""The converged model's response for any number of wires: fitted across a band, or one by one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._progress import Progress
from tabgen.antenna import _band
from tabgen.antenna._arms import check_work, gap_in_m, make_arms
from tabgen.antenna._band import CONDUCTANCE, DRIVES, Estimate
from tabgen.antenna._galerkin import drive
from tabgen.antenna._mesh import Arm
from tabgen.antenna._response import Response
from tabgen.antenna._wire import R0_OHM, Complexes, Reals, Wire

Rows = NDArray[np.intp]

# How far any result of a band may be from that of its frequency alone.
_AGREEMENT = 5e-4
# A band has at least so many frequencies. Each angle has nulls of its own, so it has few of those.
_LEAST_FREQUENCIES, _MOST_ANGLES = 15, 8
# However many frequencies a band has, it counts as so many towards the limit of work.
_BAND_WORK = 1000
_LARGE_BLOCK_BYTES = 16_000_000


class _Solved(NamedTuple):
    """For each element of a wire's arrays. An error is infinite until there is a value."""

    admittance: Complexes
    admittance_error: Reals
    # [order of the field's term, element]
    integrals: Complexes


def respond(wire: Wire, orders: int, load_ohm: Complexes, progress: Progress) -> Response:
    """`orders` counts the field's terms, from 0 to 3. The load only sets the accuracy needed."""
    shape, arms = wire.l_over_lambda.shape, make_arms(wire)
    angles = np.radians(np.broadcast_to(90 if wire.angle is None else wire.angle, shape)).ravel()
    # The terms of a field that varies can cancel, so no fit to each would bound their sum.
    bands = list(_bands(wire, angles)) if orders <= 1 else []
    check_work(_arms_to_count(arms, bands))

    # Once glibc has freed a block this large it keeps its heap. Otherwise it gives the heap back
    # after every wire, and fetching the pages again takes a third of the time.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)

    size = len(arms)
    solved = _Solved(
        np.zeros(size, complex), np.full(size, np.inf), np.zeros((max(orders, 1), size), complex)
    )
    for rows in bands:
        _fit_band(arms, angles, rows, solved, progress)
    _solve_each(arms, angles, _doubtful_rows(wire, load_ohm, solved), solved, progress)

    # By reciprocity, the short-circuit current is 2/κ times an integral.
    scale = -2j * R0_OHM * wire.omega
    drives = [scale * integral.reshape(shape) for integral in solved.integrals[:orders]]
    return Response(wire, drives, np.ones(shape, complex), scale * solved.admittance.reshape(shape))


def _groups(keys: Reals) -> list[Rows]:
    """The rows of keys[row, column], with equal ones together."""
    order = np.lexsort(keys.T)
    is_new = np.diff(keys[order], axis=0).any(axis=1)
    return np.split(order, np.flatnonzero(is_new) + 1) if len(order) else []


def _bands(wire: Wire, angles: Reals) -> Iterator[Rows]:
    """The rows of each antenna that is asked for at many frequencies."""
    sizes_m = np.stack([wire.length_m, wire.radius_m, gap_in_m(wire)], axis=-1).reshape(-1, 3)
    x = wire.l_over_lambda.ravel()
    for rows in _groups(sizes_m):
        has_many = len(rows) >= _LEAST_FREQUENCIES and len(np.unique(x[rows])) >= _LEAST_FREQUENCIES
        if has_many and len(np.unique(angles[rows])) <= _MOST_ANGLES:
            yield rows


def _arms_to_count(arms: Reals, bands: list[Rows]) -> Reals:
    is_counted = np.ones(len(arms), bool)
    for rows in bands:
        is_counted[rows] = False
        is_counted[rows[:: math.ceil(len(rows) / _BAND_WORK)]] = True
    return np.unique(arms[is_counted], axis=0)


def _fit_band(arms: Reals, angles: Reals, rows: Rows, solved: _Solved, progress: Progress) -> None:
    _, firsts, arm_of = np.unique(arms[rows, 0], return_index=True, return_inverse=True)
    cosines, cosine_of = np.unique(np.cos(angles[rows]), return_inverse=True)

    def solve(arm: Arm) -> Complexes:
        driven = drive(arm)
        waves = np.cos(cosines[:, None] * driven.places)
        return _band.solution(driven, driven.integral(waves))

    found = _band.estimate(arms[rows[firsts]], solve, _doubt, progress)
    solved.admittance[rows] = found.admittance()[arm_of]
    solved.admittance_error[rows] = found.admittance_error()[arm_of]
    solved.integrals[0, rows] = np.sin(angles[rows]) * found.values[arm_of, DRIVES + cosine_of]


def _doubt(found: Estimate) -> Reals:
    """The resistance is Re Y/|Y|², and a power or a gain goes as the square of a drive."""
    relative = found.errors / np.abs(found.values)
    of_admittance = found.admittance_error() / np.abs(found.admittance())
    total = relative[:, CONDUCTANCE] + 2 * of_admittance + 2 * relative[:, DRIVES:].max(axis=1)
    return np.asarray(total / _AGREEMENT)


def _doubtful_rows(wire: Wire, load_ohm: Complexes, solved: _Solved) -> Rows:
    """Those not fitted, and those where a load resonates so sharply that the fit will not do."""
    shape = wire.l_over_lambda.shape
    admittance, error = solved.admittance.reshape(shape), solved.admittance_error.reshape(shape)
    dipole_load_ohm = wire.images * load_ohm
    with np.errstate(invalid="ignore"):
        # Of the power, by (W5).
        power_error = 2 * np.abs(dipole_load_ohm) * error / np.abs(1 + dipole_load_ohm * admittance)

    rows = np.broadcast_to(np.arange(error.size).reshape(shape), power_error.shape)
    return np.unique(rows[~(power_error <= _AGREEMENT)])


def _solve_each(
    arms: Reals, angles: Reals, rows: Rows, solved: _Solved, progress: Progress
) -> None:
    groups = _groups(arms[rows])
    if groups:
        progress.start("solving", len(groups))
    for group in groups:
        driven = drive(Arm(*arms[rows[group[0]]].tolist()))
        X = driven.places
        for row in rows[group]:
            wave = math.sin(angles[row]) * np.cos(X * math.cos(angles[row]))
            fields = np.array([wave, X, X * X][: len(solved.integrals)])
            solved.admittance[row] = driven.admittance
            solved.integrals[:, row] = driven.integral(fields)
        progress.advance()
