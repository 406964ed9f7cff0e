"""A checked description of the antenna, its load and the field."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tabgen._common.errors import InputError, LimitError, quoted
from tabgen.antenna._radio import (
    OPEN_CIRCUIT_OHM,
    Complexes,
    Reals,
    numbers_of,
    omega_of,
    positive,
    real_numbers,
)

R0_OHM = 29.9792458
FREE_SPACE_OHM = 4 * math.pi * R0_OHM
GEOMETRIES = ("dipole", "monopole")
MODELS = ("converged", "ratio", "paper")
# Within these l/λ no intermediate result leaves the range of a double.
_SHORTEST, _LONGEST = 1e-30, 1e30
# Even a number that was computed in float32 is this close to what was meant: a position in
# lengths of the arm, and an angle in degrees.
_POSITION_SLACK, _ANGLE_SLACK = 2e-7, 2e-5


class Wire(NamedTuple):
    """Checked sizes in SI units, as arrays that broadcast. The length is that of one arm."""

    l_over_lambda: Reals
    omega: Reals
    kappa_per_m: Reals
    # 2 for a monopole, which with its image is a dipole with twice the load.
    images: int
    model: str
    length_m: Reals
    radius_m: Reals
    wavelength_m: Reals
    # These two are None for their defaults. The angle is in degrees.
    gap_m: Reals | None
    angle: Reals | None
    # In S/m. It is infinite for a perfect wire, which is all that the first-order models know.
    conductivity: Reals

    def in_wavelengths(self, size_m: Reals) -> Reals:
        with np.errstate(over="ignore", under="ignore"):
            return np.asarray(size_m / self.wavelength_m)

    def above_the_horizon(self) -> "Wire":
        """Turn a wave from below the ground to 0°, from where it drives no current."""
        if self.angle is None:
            return self
        return self._replace(angle=np.where(self.angle > 90 + _ANGLE_SLACK, 0, self.angle))


def check_choice(name: str, given: object, choices: tuple[str, ...]) -> str:
    if isinstance(given, str) and given.lower() in choices:
        return given.lower()
    raise InputError(f"unknown {name} {quoted(given)}; choose {' or '.join(choices)}")


def finite(name: str, given: object) -> Complexes:
    array = numbers_of(name, given, complex)
    if (bad := ~np.isfinite(array)).any():
        raise InputError(f"{name} must be finite, not {array[bad][0]}")
    return array


def check_load(given: object, allows_open: bool) -> Complexes:
    load_ohm = numbers_of("load", given, complex)
    if (is_open := np.isinf(load_ohm) & ~np.isnan(load_ohm)).any() and not allows_open:
        first = load_ohm[is_open][0]
        raise InputError(f"load must be finite, not {first}; an open circuit has a voltage instead")
    return finite("load", np.where(is_open, OPEN_CIRCUIT_OHM, load_ohm))


def check_angle(angle: object) -> Reals:
    degrees = real_numbers("angle", angle)
    if (bad := ~((degrees >= -_ANGLE_SLACK) & (degrees <= 180 + _ANGLE_SLACK))).any():
        raise InputError(f"angle must be from 0 to 180 degrees, not {degrees[bad][0]}")
    return np.asarray(degrees.clip(0, 180))


def check_position(position_m: Reals, wire: Wire) -> Reals:
    """Refuse a position that is off the wire by more than a rounding error."""
    positions_m, top_m = np.broadcast_arrays(position_m, wire.length_m)
    bottom_m = -top_m if wire.images == 1 else np.zeros(top_m.shape)
    slack_m = _POSITION_SLACK * top_m
    if (bad := ~((positions_m >= bottom_m - slack_m) & (positions_m <= top_m + slack_m))).any():
        raise InputError(
            f"the position {positions_m[bad][0]} m is off the wire, which runs from "
            f"{bottom_m[bad][0]} to {top_m[bad][0]} m from the feed"
        )
    return position_m


def common_shape(*arrays: NDArray[Any]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays if array.ndim)
        raise InputError(f"arguments of shapes {shapes} do not broadcast together") from None


def make_wire(
    length: ArrayLike,
    radius: ArrayLike,
    wavelength_m: Reals,
    geometry: str,
    model: str,
    gap: ArrayLike | None = None,
    angle: ArrayLike | None = None,
    conductivity: ArrayLike | None = None,
) -> Wire:
    length_m, radius_m = positive("length", length), positive("radius", radius)
    model = check_choice("model", model, MODELS)
    if model != "converged" and (gap is not None or angle is not None):
        raise InputError(f"gap and angle are for the converged model, not for the {model} model")
    gap_m = None if gap is None else positive("gap", gap)
    degrees = None if angle is None else check_angle(angle)
    siemens_per_m = np.asarray(math.inf if conductivity is None else conductivity, float)

    sizes = (length_m, radius_m, wavelength_m)
    shape = common_shape(*sizes, siemens_per_m, *(x for x in (gap_m, degrees) if x is not None))
    length_m, radius_m, wavelength_m = (np.broadcast_to(size, shape) for size in sizes)
    if (bad := radius_m >= length_m).any():
        raise LimitError(
            f"the radius {radius_m[bad][0]} m is not below the length {length_m[bad][0]} m"
        )

    with np.errstate(over="ignore", under="ignore"):
        l_over_lambda = np.asarray(length_m / wavelength_m)
    if (bad := (l_over_lambda < _SHORTEST) | (l_over_lambda > _LONGEST)).any():
        raise LimitError(
            f"l/λ = {l_over_lambda[bad][0]} is outside the limits of {_SHORTEST} and {_LONGEST}"
        )

    omega = omega_of(length_m, radius_m)
    images = 2 if check_choice("geometry", geometry, GEOMETRIES) == "monopole" else 1
    kappa_per_m = 2 * np.pi / wavelength_m  # (4)
    return Wire(
        l_over_lambda,
        omega,
        kappa_per_m,
        images,
        model,
        length_m,
        radius_m,
        wavelength_m,
        gap_m,
        degrees,
        np.broadcast_to(siemens_per_m, shape),
    )
