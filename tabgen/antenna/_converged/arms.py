"""A wire as the converged model takes it, and that model's limits."""

import math

import numpy as np

from tabgen._common.errors import LimitError
from tabgen.antenna._converged.mesh import Arm
from tabgen.antenna._radio import SPEED_OF_LIGHT, Reals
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


def within_limits_m(gap_m: Reals, length_m: Reals) -> Reals:
    return np.asarray(np.clip(gap_m, length_m * _NARROWEST_IN_LENGTHS, length_m / LEAST_GAPS))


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
        hertz = SPEED_OF_LIGHT / wire.wavelength_m
    gap_m, wavelength_m, note = gap_in_m(wire), wire.wavelength_m, _of_one_arm(wire.images)
    waves = {"wavelength": (wavelength_m, "m"), "frequency": (hertz, "Hz")}
    length, radius = {"length": (wire.length_m, "m")}, {"radius": (wire.radius_m, "m")}

    _check("l/λ", wire.l_over_lambda, SHORTEST, LONGEST, length | waves, note)
    check_build(wire.length_m, wire.radius_m, gap_m, wire.conductivity, wire.images)
    _check("radius/λ", wire.in_wavelengths(wire.radius_m), 0, _THICKEST, radius | waves)
    metal = {"conductivity": (wire.conductivity, "S/m")}
    _check("σ/(ω ε0)", loss_tangent, _LEAST_LOSS_TANGENT, math.inf, metal | waves)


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
    sizes = {"length": (length_m, "m"), "radius": (radius_m, "m")}
    with_gap, note = sizes | {"gap": (gap_m, "m")}, _of_one_arm(images)
    with np.errstate(all="ignore"):
        radii = length_m / radius_m
        resistance_ohm = radii / (math.pi * radius_m * conductivity)
        _check("length/radius", radii, LEAST_RADII, 1 / _THINNEST_IN_LENGTHS, sizes, note)
        _check(
            "gap/length", gap_m / length_m, _NARROWEST_IN_LENGTHS, 1 / LEAST_GAPS, with_gap, note
        )
        _check("gap/radius", gap_m / radius_m, _NARROWEST_IN_RADII, math.inf, with_gap, note)
    sizes["conductivity"] = conductivity, "S/m"
    _check("an arm's resistance in ohms", resistance_ohm, 0, _MOST_RESISTANCE_OHM, sizes, note)


def _of_one_arm(images: int) -> str:
    return "; the length l is half of the dipole's" if images == 1 else ""


def _check(
    name: str,
    values: Reals,
    least: float,
    most: float,
    sizes: dict[str, tuple[Reals, str]],
    note: str = "",
) -> None:
    """Refuse a value past a limit. The error gives the sizes that led to it, with their units."""
    with np.errstate(over="ignore"):
        is_bad = (values * _SLACK < least) | (values > most * _SLACK)
    if not is_bad.any():
        return
    is_bad = np.broadcast_arrays(is_bad, *(size for size, _ in sizes.values()))[0]

    def first(array: Reals) -> float:
        return float(np.broadcast_to(array, is_bad.shape)[is_bad][0])

    limit = f"at least {least:g}" if first(values) < least else f"at most {most:g}"
    given = ", ".join(f"{what} {first(size):.6g} {unit}" for what, (size, unit) in sizes.items())
    raise LimitError(
        f"the converged model needs {name} to be {limit}, not {first(values):.6g} ({given}){note}"
    )


def check_work(arms: Reals, weight: int = 1) -> None:
    """Refuse to solve these arms if that would take too long. Each counts `weight` times."""
    if (work := np.sum((1.5 + arms[:, 0] / math.tau) ** 2)) > (most := MAX_WORK // weight):
        raise LimitError(
            f"these {len(arms):,} wires are past the converged model's limit of work: "
            f"the sum of (1.5 + l/λ)² is {work:,.0f}, and may be {most:,}; take fewer at a time"
        )
