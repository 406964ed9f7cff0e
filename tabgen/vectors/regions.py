"""The regions of the test vectors, and subsets that keep them all."""

import math
import random
from collections import defaultdict
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._errors import InputError
from tabgen.engine.arguments import RADIANS, Unit

ROWS = 1500
# Each argument with its region. It is a Fraction in a format that is wider than a double.
Regions = dict[Any, str]

# Each region of size, with the power of two at which it ends.
SIZES = {"subnormal": -1022, "tiny": -27, "small": -1, "bulk": 6, "large": 30, "huge": math.inf}
# These say what lies nearby, which an argument's size does not show.
LANDMARKS = ("switch", "zero", "pole", "overflow", "underflow")
# Negative arguments keep these regions too.
RANGE_ENDS = LANDMARKS[-2:]
# "cut" and "axis" are of complex arguments, and "edge" is where a user's domain ends.
VECTOR_REGIONS = (*SIZES, "negative", *LANDMARKS, "cut", "axis", "edge")


def region_by_size(exponent: int, least_normal_exponent: int) -> str:
    """Name the region of a positive number from 2**exponent up to twice that."""
    if exponent < least_normal_exponent:
        return "subnormal"
    return next(name for name, end in SIZES.items() if exponent < end and name != "subnormal")


def size_codes(x: Doubles, unit: Unit, subnormal_below: float | None) -> NDArray[np.uint8]:
    """Give the place in SIZES of each positive argument's region. The sizes are those of L."""
    ends = np.exp2(list(SIZES.values())[:-1]) / (1 if unit == RADIANS else math.tau)
    if subnormal_below is not None:
        ends[0] = subnormal_below
    # In float16, the subnormal numbers take the place of the tiny ones.
    return np.searchsorted(np.maximum.accumulate(ends), x, "right").astype(np.uint8)


def by_priority(vectors: Regions) -> list[Any]:
    """Order the vectors so that the regions take turns.

    The least and the greatest lead their regions.

    Every subset thus ends as the whole does, so results that stop early can be told from one.
    """
    draws, ends = random.Random(1944), (min(vectors), max(vectors))
    by_region = defaultdict(list)
    for x in sorted(vectors, key=lambda x: (x not in ends, draws.random())):
        by_region[vectors[x]].append(x)
    return [x for turn in zip_longest(*by_region.values()) for x in turn if x is not None]


def subset(vectors: Regions, count: int) -> Regions:
    least = len(set(vectors.values()))
    if not least <= count <= len(vectors):
        raise InputError(
            f"the count must be from {least}, one for each region, to {len(vectors)}, not {count}"
        )
    return {x: vectors[x] for x in sorted(by_priority(vectors)[:count])}
