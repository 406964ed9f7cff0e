"""The region that follows from an argument's place alone, on the line or in the plane."""

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Complexes
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, Format, Held, to_double
from tabgen.vectors.arrays import Flags
from tabgen.vectors.regions import VECTOR_REGIONS, Codes, size_codes

# Libraries change their method on the circles of these radii.
RINGS = (0.8, 1, 2, 4, 5, 10, 18, 20, 40, 50)
# An argument is on a ring within this share of its radius, and by an axis within this angle.
RING_WIDTH, _BY_AN_AXIS = 0.003, 2.0**-20
# Between these sizes of the part in which one of our functions grows, its value leaves the format.
LEAVING_THE_FORMAT = {FLOAT64: (700, 750), FLOAT32: (85, 105)}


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
