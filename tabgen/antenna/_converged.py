"""The converged model: its limits, and its response for any number of wires."""

import math

import numpy as np

from tabgen._errors import InputError
from tabgen._progress import Progress
from tabgen.antenna._galerkin import drive
from tabgen.antenna._mesh import Arm
from tabgen.antenna._response import Response
from tabgen.antenna._wire import R0_OHM, Reals, Wire

SHORTEST, LONGEST = 1e-6, 11
LEAST_RADII, LEAST_GAPS = 20, 10
_THICKEST, _THINNEST_IN_LENGTHS = 1 / 80, 1e-140
_NARROWEST_IN_RADII, _NARROWEST_IN_LENGTHS = 1 / 50, 1e-9
# The sum of (1.5 + l/λ)² over different wires, which goes as the time: some ten minutes.
MAX_WORK = 600_000
# So that a limit given in decimals falls on the side that the text says.
_SLACK = 1 + 1e-9
_LARGE_BLOCK_BYTES = 16_000_000


def respond(wire: Wire, orders: int, progress: Progress) -> Response:
    """`orders` counts the field's terms, from 0 to 3."""
    x, radius = wire.l_over_lambda, wire.radius_over_lambda
    gap = wire.gap_over_lambda
    if gap is None:
        gap = np.minimum(4 * radius / wire.images, x / LEAST_GAPS)
    _check_limits(x, radius, gap)

    # With its image, a monopole's gap is twice as wide.
    shapes = math.tau * np.stack([x, radius, gap * wire.images], axis=-1).reshape(-1, 3)
    arms, arm_of = np.unique(shapes, axis=0, return_inverse=True)
    _check_work(arms[:, 0] / math.tau)
    rows_by_arm = np.split(np.argsort(arm_of.ravel()), np.bincount(arm_of.ravel()).cumsum())
    angles = np.radians(np.broadcast_to(90 if wire.angle is None else wire.angle, x.shape)).ravel()
    admittance, integrals = np.empty(x.size, complex), np.empty((orders, x.size), complex)

    # Once glibc has freed a block this large it keeps its heap. Otherwise it gives the heap back
    # after every wire, and fetching the pages again takes a third of the time.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)

    progress.start("solving", len(arms))
    for arm, rows in zip(arms.tolist(), rows_by_arm[:-1], strict=True):
        driven = drive(Arm(*arm))
        admittance[rows], X = driven.admittance, driven.places
        for row in rows if orders else ():
            wave = math.sin(angles[row]) * np.cos(X * math.cos(angles[row]))
            integrals[:, row] = driven.integral(np.array([wave, X, X * X][:orders]))
        progress.advance()

    # By reciprocity, the short-circuit current is 2/κ times an integral.
    scale = -2j * R0_OHM * wire.omega
    drives = [scale * integral.reshape(x.shape) for integral in integrals]
    return Response(wire, drives, np.ones(x.shape, complex), scale * admittance.reshape(x.shape))


def _check_limits(x: Reals, radius: Reals, gap: Reals) -> None:
    with np.errstate(all="ignore"):
        slenderness, gap_in_radii = x / radius, gap / radius
    limits = (
        ("l/λ", x, SHORTEST, LONGEST),
        ("length/radius", slenderness, LEAST_RADII, 1 / _THINNEST_IN_LENGTHS),
        ("radius/λ", radius, 0, _THICKEST),
        ("gap/length", gap / x, _NARROWEST_IN_LENGTHS, 1 / LEAST_GAPS),
        ("gap/radius", gap_in_radii, _NARROWEST_IN_RADII, math.inf),
    )
    for name, values, least, most in limits:
        if (bad := (values * _SLACK < least) | (values > most * _SLACK)).any():
            value = np.asarray(values)[bad][0]
            limit = f"at least {least:g}" if value < least else f"at most {most:g}"
            raise InputError(f"the converged model needs {name} to be {limit}, not {value:.6g}")


def _check_work(l_over_lambda: Reals) -> None:
    if (work := np.sum((1.5 + l_over_lambda) ** 2)) > MAX_WORK:
        raise InputError(
            f"these {len(l_over_lambda):,} wires are past the converged model's limit of work: "
            f"the sum of (1.5 + l/λ)² is {work:,.0f}, and may be {MAX_WORK:,}; take fewer at a time"
        )
