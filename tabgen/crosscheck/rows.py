"""The rows of a check as arrays, and the names of their regions.

The numbers are doubles if the format fits them, and else `Held` objects. The arguments may also be
complex doubles.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.number_formats import to_double
from tabgen.vectors.complex_plane import keys_of
from tabgen.vectors.regions import VECTOR_REGIONS

# Exact decimals that no double holds; ±∞ and NaN; and rows that a reference does not decide.
DECIMAL, SPECIAL, UNDECIDED = "decimal", "special", "undecided"
REGIONS = (*VECTOR_REGIONS, DECIMAL, SPECIAL, UNDECIDED)
# A row's region is its index in REGIONS, or this.
OUTSIDE_DOMAIN = len(REGIONS)
# Of a row whose true value does not put it into a region.
BY_ARGUMENT = 255

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]
Codes = NDArray[np.uint8]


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


def as_doubles(x: NDArray[Any]) -> NDArray[np.float64]:
    """Give the nearest doubles to arguments; for complex ones, |z|."""
    if x.dtype == complex:
        with np.errstate(over="ignore"):
            return np.asarray(np.abs(x))
    return np.array(list(map(to_double, x)), float) if x.dtype == object else x


def span_of(x: NDArray[Any]) -> str:
    """Say where some arguments lie, as "at x = 1" or "from x = 1 to 2"."""
    sizes, name = as_doubles(x), "|z|" if x.dtype == complex else "x"
    low, high = f"{np.fmin.reduce(sizes):.6g}", f"{np.fmax.reduce(sizes):.6g}"
    return f"at {name} = {low}" if low == high else f"from {name} = {low} to {high}"


def _keys(x: NDArray[Any]) -> list[Any]:
    """Give each number a key for a set. The two zeros differ, and every NaN is the same."""
    if x.dtype == complex:
        return keys_of(np.where(np.isnan(x), complex(math.nan, math.nan), x))
    if x.dtype == object:
        return [repr(each) if isinstance(each, float) else each for each in x]
    return list(_bit_patterns(x).tolist())


def _bit_patterns(x: NDArray[Any]) -> NDArray[np.int64]:
    return np.where(np.isnan(x), np.nan, x).view(np.int64)


def are_same(a: NDArray[Any], b: NDArray[Any]) -> Flags:
    """Compare two rows of real numbers. The two zeros differ, and every NaN is the same."""
    if a.dtype != object:
        return np.asarray(_bit_patterns(a) == _bit_patterns(b))
    return np.array([one == other for one, other in zip(_keys(a), _keys(b), strict=True)], bool)


def count_different(x: NDArray[Any]) -> int:
    if x.dtype != float:
        return len(set(_keys(x)))
    # np.unique hashes integers, which takes many times as long as sorting them.
    patterns = np.sort(_bit_patterns(x))
    return len(x) - int(np.count_nonzero(patterns[1:] == patterns[:-1]))


def places_among(x: NDArray[Any], others: NDArray[Any]) -> Rows:
    """Give the place of each argument among the others, or −1."""
    places = dict(zip(_keys(others), count()))
    return np.fromiter(map(places.get, _keys(x), repeat(-1)), np.intp, len(x))


def in_order(x: NDArray[Any]) -> Rows:
    """Order real arguments by value, with NaN last, and complex ones by |z|."""
    if x.dtype == object:
        return np.array(sorted(range(len(x)), key=lambda row: (x[row] != x[row], x[row])), np.intp)
    return np.argsort(as_doubles(x), kind="stable")
