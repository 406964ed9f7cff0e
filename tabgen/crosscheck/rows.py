"""The rows of a check as arrays, and the names of their regions.

The numbers are doubles if the format fits them, and else `Held` objects. The arguments may also be
complex doubles.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.vectors.arrays import Flags, Rows, as_doubles
from tabgen.vectors.regions import VECTOR_REGIONS, Codes

# Exact decimals that no double holds; ±∞ and NaN; and rows that a reference does not decide.
DECIMAL, SPECIAL, UNDECIDED = "decimal", "special", "undecided"
REGIONS = (*VECTOR_REGIONS, DECIMAL, SPECIAL, UNDECIDED)
# A row's region is its index in REGIONS, or this.
OUTSIDE_DOMAIN = len(REGIONS)
# Of a row whose true value does not put it into a region.
BY_ARGUMENT = 255


class Results(NamedTuple):
    x: NDArray[Any]
    # [part, row], with NaN where there is no result.
    got: NDArray[Any]
    regions: Codes
    # By row, the exception that took a result's place.
    raised: Mapping[int, str] = {}
    # By row, why there is neither a result nor an exception: a crash, a hang or a mask.
    unanswered: Mapping[int, str] = {}

    def take(self, rows: Rows) -> "Results":
        places = dict(zip(rows.tolist(), count())) if self.raised or self.unanswered else {}
        raised, unanswered = (
            {places[row]: cause for row, cause in causes.items() if row in places}
            for causes in (self.raised, self.unanswered)
        )
        return Results(self.x[rows], self.got[:, rows], self.regions[rows], raised, unanswered)

    def by_region(self, chosen: Flags | bool = True) -> Iterator[tuple[str, Flags]]:
        """Yield each region that has some of the chosen rows, with those rows."""
        for code, name in enumerate(REGIONS):
            if (flags := (self.regions == code) & chosen).any():
                yield name, flags


def is_finite(numbers: NDArray[Any]) -> Flags:
    if numbers.dtype != object:
        return np.asarray(np.isfinite(numbers))
    with np.errstate(invalid="ignore"):
        return np.asarray(abs(numbers) < math.inf, bool)


def is_special(x: NDArray[Any]) -> Flags:
    """Flag ±∞, NaN and the real ±0."""
    return np.asarray(~is_finite(x) | ((x == 0) & (x.dtype != complex)))


def span_of(x: NDArray[Any]) -> str:
    """Say where some arguments lie, as "at x = 1" or "from x = 1 to 2"."""
    sizes, name = as_doubles(x), "|z|" if x.dtype == complex else "x"
    low, high = f"{np.fmin.reduce(sizes):.6g}", f"{np.fmax.reduce(sizes):.6g}"
    return f"at {name} = {low}" if low == high else f"from {name} = {low} to {high}"
