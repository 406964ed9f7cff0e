"""Arrays of arguments: doubles, complex doubles, or `Held` objects for a format that is wider.

As members of a set the two zeros differ, and every NaN is the same.
"""

import math
from itertools import count, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Complexes, Doubles
from tabgen.engine.number_formats import Format, to_double

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]


def joined(real: Any, imag: Any) -> Complexes:
    """Make complex numbers, and keep the signs of their zeros."""
    z = np.empty(np.broadcast(real, imag).shape, np.complex128)
    z.real, z.imag = real, imag
    return z


def as_complex(form: Format, z: Complexes) -> Complexes:
    """Round each part to the format, unless it is too large for that."""
    return joined(*(form.as_array(part, keep_finite=True) for part in (z.real, z.imag)))


def as_doubles(x: NDArray[Any]) -> Doubles:
    """Give the nearest doubles; for complex arguments, |z|."""
    if x.dtype == complex:
        with np.errstate(over="ignore"):
            return np.asarray(np.abs(x))
    return np.array(list(map(to_double, x)), float) if x.dtype == object else x


def in_order(x: NDArray[Any]) -> Rows:
    """Order real arguments by value, with NaN last, and complex ones by their larger part."""
    if x.dtype == object:
        return np.array(sorted(range(len(x)), key=lambda row: (x[row] != x[row], x[row])), np.intp)
    return np.argsort(
        np.maximum(abs(x.real), abs(x.imag)) if x.dtype == complex else x, kind="stable"
    )


def _keys(x: NDArray[Any]) -> list[Any]:
    if x.dtype == object:
        return [repr(each) if isinstance(each, float) else each for each in x]
    return list(_bits(x).tolist())


def _bits(x: NDArray[Any]) -> NDArray[Any]:
    if x.dtype == complex:
        return np.where(np.isnan(x), complex(math.nan, math.nan), x).view("V16")
    return np.where(np.isnan(x), math.nan, x).view(np.int64)


def are_same(a: NDArray[Any], b: NDArray[Any]) -> Flags:
    if a.dtype == float:
        return np.asarray(_bits(a) == _bits(b))
    return np.array([one == other for one, other in zip(_keys(a), _keys(b), strict=True)], bool)


def count_different(x: NDArray[Any]) -> int:
    if x.dtype != float:
        return len(set(_keys(x)))
    # np.unique hashes integers, which takes many times as long as sorting them.
    patterns = np.sort(_bits(x))
    return len(x) - int(np.count_nonzero(patterns[1:] == patterns[:-1]))


def places_among(x: NDArray[Any], others: NDArray[Any]) -> Rows:
    """Give the last place of each argument among the others, or −1."""
    if x.dtype != float or not len(others):
        places = dict(zip(_keys(others), count()))
        return np.fromiter(map(places.get, _keys(x), repeat(-1)), np.intp, len(x))
    ours, theirs = _bits(x), _bits(others)
    order = np.argsort(theirs, kind="stable")
    # The last 16 bits rule out most of a million arguments, in a tenth of a search's time.
    has_ending = np.zeros(1 << 16, bool)
    has_ending[theirs.astype(np.uint16)] = True
    rows = np.flatnonzero(has_ending[ours.astype(np.uint16)])
    nearest = order[np.searchsorted(theirs[order], ours[rows], "right") - 1]
    found = np.full(len(x), -1)
    found[rows] = np.where(theirs[nearest] == ours[rows], nearest, -1)
    return found


def is_first(x: NDArray[Any]) -> Flags:
    """Flag each argument where it comes for the first time."""
    return np.asarray(places_among(x, x[::-1]) == np.arange(len(x))[::-1])
