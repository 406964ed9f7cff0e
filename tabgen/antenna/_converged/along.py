"""How the current is spread along the wire, by (W13) and (W14) of docs/internals/solver.md.

The current in the feed is not found here, so that it is the same as in every other result.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.antenna._converged import linear
from tabgen.antenna._converged.arms import check_work, make_arms
from tabgen.antenna._converged.galerkin import System, extrapolated, systems
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._converged.solving import Rows, equal_rows
from tabgen.antenna._radio import Complexes, Reals
from tabgen.antenna._wire import Wire

# A value between two nodes needs a finer mesh than an integral over them does.
SPLITS = 2
# The slope of the current is infinite at the gap's edge.
_FINER_AT_EDGE = 8
# For memory, one arm is solved for this many angles at a time.
_MOST_ANGLES = 200
# An arm takes about this many times as long as it does for its impedance.
_WORK = 10


class _Points(NamedTuple):
    """Places on one arm, in radians from the feed, and the field at each."""

    X: Reals
    # The different cosines of the waves' angles, and which of them each place has.
    cosines: Reals
    columns: Rows
    # [order of the field's term, place], in volts a radian.
    strengths: Complexes


def spread(
    wire: Wire, position_m: Reals, field: Sequence[Complexes], progress: Progress, splits: int
) -> tuple[Complexes, Complexes]:
    """Give two currents, in the shape of `position_m`.

    The first is that of a driven wire with 1 A in its feed. The second is what the field's terms
    drive in a wire whose feed is open.
    """

    def flat(values: Any) -> NDArray[Any]:
        return np.broadcast_to(values, position_m.shape).ravel()

    X, degrees = flat(wire.kappa_per_m * position_m), flat(90 if wire.angle is None else wire.angle)
    # In these forms, the sine is exactly 0 along the wire, and the cosine across it.
    sines = np.sin(np.radians(np.minimum(degrees, 180 - degrees)))
    cosines, cosine_of = np.unique(np.sin(np.radians(90 - degrees)), return_inverse=True)
    strengths = np.zeros((3, len(X)), complex)
    for order, term in enumerate(field):
        strengths[order] = sines * flat(term / wire.kappa_per_m)

    arms, arm_of = np.unique(make_arms(wire), axis=0, return_inverse=True)
    check_work(arms, _WORK)
    arm_of = flat(arm_of.reshape(wire.l_over_lambda.shape))
    groups = equal_rows(np.column_stack([arm_of, cosine_of // _MOST_ANGLES]))

    found = np.empty((2, len(X)), complex)
    progress.start("solving", len(groups))
    for rows in groups:
        arm = Arm(*arms[arm_of[rows[0]]].tolist())
        used, columns = np.unique(cosine_of[rows], return_inverse=True)
        points = _Points(np.abs(X[rows]), cosines[used], columns, strengths[:, rows])
        even = systems(arm, splits, 1, _FINER_AT_EDGE)
        coarse, fine = (_even_currents(system, points) for system in even)
        driven, admittance, shorted, shorted_in_feed = extrapolated(coarse, fine)
        found[:, rows] = driven / admittance, shorted - shorted_in_feed * driven / admittance

        # Over ground, the reflected wave cancels the odd part of the field.
        if wire.images == 1 and points.cosines.any():
            coarse, fine = (_odd_current(system, points) for system in systems(arm, splits, -1))
            found[1, rows] += np.sign(X[rows]) * extrapolated(coarse, fine)
        progress.advance()
    return found[0].reshape(position_m.shape), found[1].reshape(position_m.shape)


def _even_currents(system: System, points: _Points) -> Complexes:
    """Give the driven and the short-circuit current, each followed by its mean over the gap."""
    places, waves = system.places, len(points.cosines)
    fields = np.concatenate([np.cos(points.cosines[:, None, None] * places), [places, places**2]])
    currents = system.currents(np.vstack([system.tested(fields), system.voltages]).T)
    means = linear.product(2 * system.voltages, currents)

    found = np.zeros((4, len(points.X)), complex)
    found[0], found[1] = _between_nodes(system, currents, -1, points.X), means[-1]
    columns: list[Rows | int] = [points.columns, waves, waves + 1]
    for strength, column in zip(points.strengths, columns, strict=True):
        found[2] += strength * _between_nodes(system, currents, column, points.X)
        found[3] += strength * means[column]
    return found


def _odd_current(system: System, points: _Points) -> Complexes:
    fields = 1j * np.sin(points.cosines[:, None, None] * system.places)  # (W14)
    currents = system.currents(system.tested(fields).T)
    along = _between_nodes(system, currents, points.columns, points.X)
    return np.asarray(points.strengths[0] * along)


def _between_nodes(system: System, currents: Complexes, columns: Rows | int, X: Reals) -> Complexes:
    """Sum the tents of currents[node, column] at X."""
    nodes, with_the_end = system.nodes, np.pad(currents, [(0, 1), (0, 0)])
    X = np.minimum(X, nodes[-1])
    after = np.searchsorted(nodes, X).clip(1)
    falling, rising = np.sin(nodes[after] - X), np.sin(X - nodes[after - 1])
    total = with_the_end[after - 1, columns] * falling + with_the_end[after, columns] * rising
    return np.asarray(total / np.sin(nodes[after] - nodes[after - 1]))
