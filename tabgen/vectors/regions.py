"""The regions that arguments lie in, by which a report sorts its rows."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Complexes, Doubles
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, Format, Held, to_double
from tabgen.vectors.arrays import Flags

# Each region of size, with the power of two at which it ends.
SIZES = {"subnormal": -1022, "tiny": -27, "small": -1, "bulk": 6, "large": 30, "huge": math.inf}
# These say what lies nearby, which an argument's size does not show.
LANDMARKS = ("switch", "zero", "pole", "overflow", "underflow")
# Negative arguments of our own functions keep only these two.
RANGE_ENDS = LANDMARKS[-2:]
# "cut" and "axis" are of complex arguments, and "edge" is where a user's domain ends.
VECTOR_REGIONS = (*SIZES, "negative", *LANDMARKS, "cut", "axis", "edge")
# Regions by their places in VECTOR_REGIONS.
Codes = NDArray[np.uint8]

# Libraries change their method on the circles of these radii.
RINGS = (0.8, 1, 2, 4, 5, 10, 18, 20, 40, 50)
# An argument is on a ring within this share of its radius, and by an axis within this angle.
RING_WIDTH, _BY_AN_AXIS = 0.003, 2.0**-20
# Between these sizes of the part in which one of our functions grows, its value leaves the format.
LEAVING_THE_FORMAT = {FLOAT64: (700, 750), FLOAT32: (85, 105)}


def size_codes(x: Doubles, unit: Unit, subnormal_below: float | None) -> Codes:
    """Give the place in SIZES of each positive argument's region. The sizes are those of L."""
    ends = np.exp2(list(SIZES.values())[:-1]) / (1 if unit == RADIANS else math.tau)
    if subnormal_below is not None:
        ends[0] = subnormal_below
    # In float16, the subnormal numbers take the place of the tiny ones.
    return np.searchsorted(np.maximum.accumulate(ends), x, "right").astype(np.uint8)


def regions_by_place(function: Function, unit: Unit, form: Format, x: NDArray[Any]) -> Codes:
    """Give each argument the region that follows from the argument alone."""
    if function.takes_complex:
        return _regions_in_the_plane(function, form, x)
    doubles = x if x.dtype == float else np.array(list(map(_stand_in, x)), float)
    codes = size_codes(doubles, unit, form.subnormal_below)
    codes[doubles == 0] = VECTOR_REGIONS.index("zero")
    codes[doubles < 0] = VECTOR_REGIONS.index("negative")
    return codes


def _stand_in(x: Held) -> float:
    """Give the nearest double that is, like x, finite and not 0."""
    if not isinstance(x, Fraction) or not x:
        return float(x)
    size = min(max(to_double(abs(x)), math.ulp(0.0)), sys.float_info.max)
    return size if x > 0 else -size


def _regions_in_the_plane(function: Function, form: Format, z: Complexes) -> Codes:
    x, y = np.abs(z.real), np.abs(z.imag)
    with np.errstate(over="ignore", under="ignore"):
        sizes, by_an_axis = np.abs(z), is_by_an_axis(z)
        on_a_ring = np.any([np.abs(sizes - r) <= RING_WIDTH * r for r in RINGS], axis=0)
    (low, high), growing = LEAVING_THE_FORMAT[form], y if function.grows_in_imag else x

    codes = size_codes(sizes, RADIANS, form.subnormal_below)
    # A later region prevails.
    for region, flags in {
        "switch": on_a_ring,
        "axis": by_an_axis,
        "overflow": (low <= growing) & (growing <= high) & (function.reference is None),
        "cut": by_an_axis & (z.real < -y),
        "zero": sizes == 0,
    }.items():
        codes[flags] = VECTOR_REGIONS.index(region)
    return codes


def is_by_an_axis(z: Complexes) -> Flags:
    x, y = np.abs(z.real), np.abs(z.imag)
    with np.errstate(under="ignore"):
        return np.asarray(np.minimum(x, y) <= _BY_AN_AXIS * np.maximum(x, y))
