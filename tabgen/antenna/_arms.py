"""A wire as the converged model takes it, and that model's limits."""

import math

import numpy as np

from tabgen._errors import InputError
from tabgen.antenna._wire import Reals, Wire

SHORTEST, LONGEST = 1e-6, 11
LEAST_RADII, LEAST_GAPS = 20, 10
_THICKEST, _THINNEST_IN_LENGTHS = 1 / 80, 1e-140
_NARROWEST_IN_RADII, _NARROWEST_IN_LENGTHS = 1 / 50, 1e-9
# The sum of (1.5 + l/λ)² over different wires, which goes as the time: some ten minutes.
MAX_WORK = 600_000
# So that a limit given in decimals falls on the side that the text says.
_SLACK = 1 + 1e-9


def gap_in_m(wire: Wire) -> Reals:
    if wire.gap_m is not None:
        return np.broadcast_to(wire.gap_m, wire.length_m.shape)
    return np.asarray(np.minimum(4 * wire.radius_m / wire.images, wire.length_m / LEAST_GAPS))


def make_arms(wire: Wire) -> Reals:
    """[element of the wire's arrays, field of `Arm`], if they are within the limits."""
    x = wire.l_over_lambda
    radius, gap = wire.in_wavelengths(wire.radius_m), wire.in_wavelengths(gap_in_m(wire))
    _check_limits(x, radius, gap)

    # With its image, a monopole's gap is twice as wide.
    sizes: Reals = np.stack([x, radius, gap * wire.images], axis=-1)
    return math.tau * sizes.reshape(-1, 3)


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


def check_work(arms: Reals) -> None:
    """Refuse to solve these arms, if that would take too long."""
    if (work := np.sum((1.5 + arms[:, 0] / math.tau) ** 2)) > MAX_WORK:
        raise InputError(
            f"these {len(arms):,} wires are past the converged model's limit of work: "
            f"the sum of (1.5 + l/λ)² is {work:,.0f}, and may be {MAX_WORK:,}; take fewer at a time"
        )
