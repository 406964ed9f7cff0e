"""A wire as the converged model takes it, and that model's limits."""

import math

import numpy as np

from tabgen._errors import InputError
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._radio import Reals
from tabgen.antenna._wire import FREE_SPACE_OHM, Wire

SHORTEST, LONGEST = 1e-6, 11
LEAST_RADII, LEAST_GAPS = 20, 10
_THICKEST, _THINNEST_IN_LENGTHS = 1 / 80, 1e-140
_NARROWEST_IN_RADII, _NARROWEST_IN_LENGTHS = 1 / 50, 1e-9
# Past the first the mesh is too coarse, and below the second the wire is no metal.
_MOST_RESISTANCE_OHM, _LEAST_LOSS_TANGENT = 1e5, 100
# The sum of (1.5 + l/λ)² over different wires, which goes as the time: some ten minutes.
MAX_WORK = 600_000
# So that a limit given in decimals falls on the side that the text says.
_SLACK = 1 + 1e-9


def default_gap_m(length_m: Reals, radius_m: Reals, images: int) -> Reals:
    return np.asarray(np.minimum(4 * radius_m / images, length_m / LEAST_GAPS))


def gap_in_m(wire: Wire) -> Reals:
    if wire.gap_m is None:
        return default_gap_m(wire.length_m, wire.radius_m, wire.images)
    return np.broadcast_to(wire.gap_m, wire.length_m.shape)


def shortest(radius: float, gap: float | None) -> float:
    """Give the least l/λ for this radius and gap, which are in wavelengths."""
    return max(radius * LEAST_RADII, (gap or 0) * LEAST_GAPS, SHORTEST)


def check_limits(wire: Wire) -> None:
    """Refuse a wire that the converged model cannot solve."""
    with np.errstate(over="ignore"):
        loss_tangent = wire.conductivity / wire.kappa_per_m * FREE_SPACE_OHM
    _check("l/λ", wire.l_over_lambda, SHORTEST, LONGEST, _of_one_arm(wire.images))
    check_build(wire.length_m, wire.radius_m, gap_in_m(wire), wire.conductivity, wire.images)
    _check("radius/λ", wire.in_wavelengths(wire.radius_m), 0, _THICKEST)
    _check("σ/(ω ε0)", loss_tangent, _LEAST_LOSS_TANGENT, math.inf)


def make_arms(wire: Wire) -> Reals:
    """Check the limits, and give the arms as [element of the wire's arrays, field of `Arm`]."""
    check_limits(wire)
    x = wire.l_over_lambda
    radius, gap = wire.in_wavelengths(wire.radius_m), wire.in_wavelengths(gap_in_m(wire))
    with np.errstate(over="ignore"):
        conductivity = wire.conductivity / wire.kappa_per_m

    # With its image, a monopole's gap is twice as wide.
    sizes = [math.tau * size for size in (x, radius, gap * wire.images)]
    return np.stack([*sizes, conductivity], axis=-1).reshape(-1, len(Arm._fields))


def check_build(
    length_m: Reals, radius_m: Reals, gap_m: Reals, conductivity: Reals, images: int
) -> None:
    """Check the limits that hold at any frequency."""
    note = _of_one_arm(images)
    with np.errstate(all="ignore"):
        _check("length/radius", length_m / radius_m, LEAST_RADII, 1 / _THINNEST_IN_LENGTHS, note)
        _check("gap/length", gap_m / length_m, _NARROWEST_IN_LENGTHS, 1 / LEAST_GAPS, note)
        _check("gap/radius", gap_m / radius_m, _NARROWEST_IN_RADII, math.inf)
        resistance_ohm = length_m / radius_m / (math.pi * radius_m * conductivity)
        _check("an arm's resistance in ohms", resistance_ohm, 0, _MOST_RESISTANCE_OHM)


def _of_one_arm(images: int) -> str:
    return "; the length l is half of the dipole's" if images == 1 else ""


def _check(name: str, values: Reals, least: float, most: float, note: str = "") -> None:
    if (bad := (values * _SLACK < least) | (values > most * _SLACK)).any():
        value = np.asarray(values)[bad][0]
        limit = f"at least {least:g}" if value < least else f"at most {most:g}"
        raise InputError(f"the converged model needs {name} to be {limit}, not {value:.6g}{note}")


def check_work(arms: Reals, weight: int = 1) -> None:
    """Refuse to solve these arms if that would take too long. Each counts `weight` times."""
    if (work := np.sum((1.5 + arms[:, 0] / math.tau) ** 2)) > (most := MAX_WORK // weight):
        raise InputError(
            f"these {len(arms):,} wires are past the converged model's limit of work: "
            f"the sum of (1.5 + l/λ)² is {work:,.0f}, and may be {most:,}; take fewer at a time"
        )
