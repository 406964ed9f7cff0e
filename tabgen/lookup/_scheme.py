"""How the range is divided, and where the fitted coefficients are (docs/internals/lookup.md)."""

import math
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Domain
from tabgen.engine.coefficients import ArrayForm, load_coefficients
from tabgen.engine.functions import ANTENNA_FUNCTIONS, Function

DATA = Path(__file__).with_name("data")
LARGEST = 1e100
DOMAIN = Domain(0, LARGEST)
NAN = complex("nan+nanj")

# Up to this l/λ, each part is its leading power times a polynomial in L².
SHORT_END = 0.125
SHORT_TERMS = 16
# The largest terms are added last, by Horner's rule, so the order of the others matters little.
SHORT_HORNER_STEPS = 3
# Smaller squares change no sum, and their powers would be subnormal, which is slow.
LEAST_SQUARE = 1e-19
# From there to this l/λ, tile k is centred on k/256. Beyond it the asymptotic series is exact.
TILES_END = 11
TILES_PER_WAVELENGTH = 256
TILE_TERMS = 8
FIRST_TILE = 32
LAST_TILE = TILES_END * TILES_PER_WAVELENGTH
# Tile k is nearest to pole k >> 7, which lies at l/λ = ¼ + (k >> 7)/2.
POLE_SHIFT = 7
FORMS = {
    "tiles": ArrayForm(
        np.complex128, (len(ANTENNA_FUNCTIONS), LAST_TILE - FIRST_TILE + 1, TILE_TERMS)
    ),
    "short": ArrayForm(np.complex128, (2, len(ANTENNA_FUNCTIONS), SHORT_TERMS)),
    "poles": ArrayForm(np.float64, (2, 2, (LAST_TILE >> POLE_SHIFT) + 1)),
}

# A tile's width 2π/256 in two parts. The first is short enough for its multiples to be exact.
_TAU_HIGH = math.ldexp(round(math.ldexp(math.tau, 37)), -37)
_TAU_LOW = (math.tau - _TAU_HIGH) + 2.4492935982947064e-16


class Scale(NamedTuple):
    """The constants for one kind of argument."""

    in_wavelengths: bool
    short_end: float
    tiles_end: float
    tiles_per_unit: float
    width_high: float
    width_low: float
    radians_per_unit: float
    # Divided by the square of the distance to a pole, this gives 1/w² with w in radians.
    pole_weight: float


RADIANS = Scale(
    False,
    SHORT_END * math.tau,
    TILES_END * math.tau,
    TILES_PER_WAVELENGTH / math.tau,
    _TAU_HIGH / TILES_PER_WAVELENGTH,
    _TAU_LOW / TILES_PER_WAVELENGTH,
    1.0,
    1.0,
)
WAVELENGTHS = Scale(
    True,
    SHORT_END,
    float(TILES_END),
    float(TILES_PER_WAVELENGTH),
    1 / TILES_PER_WAVELENGTH,
    0.0,
    math.tau,
    0.025330295910584444,  # 1/(2π)²
)


@cache
def _array(name: str) -> NDArray[Any]:
    return load_coefficients(DATA / f"{name}.npy", FORMS[name])


def _unit_index(scale: Scale) -> int:
    """Give a unit's index in the stored arrays, which have radians first and then wavelengths."""
    return 1 if scale.in_wavelengths else 0


def tile_coefficients(function: Function) -> NDArray[np.complex128]:
    """Give [tile − FIRST_TILE, power] of M, or of w²·f, in the radians from the tile's centre."""
    table: NDArray[np.complex128] = _array("tiles")[ANTENNA_FUNCTIONS.index(function)]
    return table


def short_coefficients(function: Function, scale: Scale) -> NDArray[np.complex128]:
    """Give the series for short antennas, from the highest power of the argument's square down."""
    series: NDArray[np.complex128] = _array("short")[_unit_index(scale)]
    return series[ANTENNA_FUNCTIONS.index(function)]  # type: ignore[no-any-return]


def poles(scale: Scale) -> NDArray[np.float64]:
    """Give two rows: the double nearest to each pole, and the remainder."""
    table: NDArray[np.float64] = _array("poles")[_unit_index(scale)]
    return table
