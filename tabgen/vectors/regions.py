"""The regions that arguments lie in, by which a report sorts its rows."""

import math

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import RADIANS, Unit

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


def size_codes(x: Doubles, unit: Unit, subnormal_below: float | None) -> Codes:
    """Give the place in SIZES of each positive argument's region. The sizes are those of L."""
    ends = np.exp2(list(SIZES.values())[:-1]) / (1 if unit == RADIANS else math.tau)
    if subnormal_below is not None:
        ends[0] = subnormal_below
    # In float16, the subnormal numbers take the place of the tiny ones.
    return np.searchsorted(np.maximum.accumulate(ends), x, "right").astype(np.uint8)


def is_in(codes: Codes, *names: str) -> NDArray[np.bool_]:
    """Flag the rows that are in any of these regions."""
    return np.isin(codes, list(map(VECTOR_REGIONS.index, names)))
