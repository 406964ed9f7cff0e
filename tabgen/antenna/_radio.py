"""What the antenna's models and its commands must agree on."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tabgen._common import arrays
from tabgen._common.errors import InputError, quoted

Reals = arrays.Doubles
Complexes = arrays.Complexes

SPEED_OF_LIGHT = 299_792_458.0
# No impedance that the models give comes near this.
OPEN_CIRCUIT_OHM = np.array(1e100, complex)
# Up to this Ω a radius is far from underflowing.
MAX_OMEGA = 1000
# A frequency below this is more likely meant in megahertz.
LEAST_LIKELY_HERTZ = 3000
_ABSURD_L_OVER_LAMBDA = 1e-4
CAUTIONS = {
    "thick": "the wire is too thick for first-order theory, which needs Ω = 2 ln(2l/ϱ) ≥ 12",
    "near_null": "first-order theory is poor within 0.1 of l/λ = 1, 2, …, where I nearly vanishes",
    "near_pole": "the paper's model fails within 0.05 of l/λ = ¼ + k/2",
    "sensitive": "the first-order current or voltage may be more than 25 % off",
    "impedance": "the first-order resistance or impedance may be more than 25 % off",
}


def numbers_of(name: str, given: object, kind: type) -> NDArray[Any]:
    try:
        array = np.asarray(given)
        if given is not None and array.dtype.kind in ("iufO" if kind is float else "iufcO"):
            return array.astype(kind)
    except (TypeError, ValueError, OverflowError):
        pass
    wanted = "a real number" if kind is float else "a number"
    raise InputError(f"{name} must be {wanted}, not {quoted(given)}")


def real_numbers(name: str, given: object) -> Reals:
    return numbers_of(name, given, float)


def positive(name: str, given: object) -> Reals:
    array = real_numbers(name, given)
    if (bad := ~((array > 0) & np.isfinite(array))).any():
        raise InputError(f"{name} must be positive and finite, not {array[bad][0]}")
    return array


def wavelength_in_m(wavelength: ArrayLike | None, frequency: ArrayLike | None) -> Reals:
    if (wavelength is None) == (frequency is None):
        raise InputError("give exactly one of wavelength and frequency")
    if wavelength is None:
        with np.errstate(over="ignore"):
            wavelength = SPEED_OF_LIGHT / positive("frequency", frequency)
    return positive("wavelength", wavelength)


def omega_of(length_m: Any, radius_m: Any) -> Any:
    return 2 * (np.log(2) + np.log(length_m) - np.log(radius_m))  # (1)


def seems_meant_in_megahertz(hertz: Any, length_m: Any) -> bool:
    """Say whether this frequency is so low that the wire would be absurdly short."""
    is_low = 0 < hertz < LEAST_LIKELY_HERTZ
    return bool(is_low and length_m / SPEED_OF_LIGHT * hertz < _ABSURD_L_OVER_LAMBDA)


def radius_for(omega: float, length_m: Any) -> Any:
    """Give the radius in metres that has this Ω, by (1)."""
    if not 2 * math.log(2) < omega <= MAX_OMEGA:
        raise InputError(f"omega must be above 2 ln 2 and at most {MAX_OMEGA}, not {omega}")
    return 2 * length_m * math.exp(-omega / 2)


def power_in_w(current_a: Any, load_ohm: Any) -> Reals:
    """Give the mean power, for a peak current."""
    return np.asarray(np.abs(current_a) ** 2 * load_ohm.real / 2)


def reflection(impedance_ohm: Complexes, z0_ohm: float) -> Complexes:
    with np.errstate(invalid="ignore"):
        return np.asarray((impedance_ohm - z0_ohm) / (impedance_ohm + z0_ohm))


def standing_wave_ratio(impedance_ohm: Complexes, z0_ohm: Reals | float) -> Reals:
    """Give (1 + |Γ|)/(1 − |Γ|), in a form that does not cancel on a short wire."""
    total = np.abs(impedance_ohm + z0_ohm) + np.abs(impedance_ohm - z0_ohm)
    with np.errstate(all="ignore"):
        return np.asarray(total**2 / (4 * z0_ohm * impedance_ohm.real))


def decibels(ratio: Reals) -> Reals:
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(ratio))
