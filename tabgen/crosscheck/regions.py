"""The region of each argument, and the arguments that are outside the domain."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._errors import InputError
from tabgen._floating_point import in_default_modes
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import OUTSIDE_DOMAIN, REGIONS, SPECIAL, Codes, Flags
from tabgen.engine.arguments import RADIANS, check_limits
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT64, Format, Held, to_double
from tabgen.engine.true_values import is_in_domain
from tabgen.vectors.complex_plane import complex_codes
from tabgen.vectors.regions import RANGE_ENDS, SIZES, Regions, size_codes
from tabgen.vectors.sets import Vectors


@cache
def vectors_of(function: Function, form: Format = FLOAT64) -> Regions:
    return Vectors(function, form).arguments()


def formats_of_vectors(signature: Signature) -> list[Format]:
    """List the formats whose test vectors these results may be at: their own, and float64."""
    function, _, form = signature
    if form == FLOAT64 or form.is_decimal:
        return [FLOAT64]
    return [form] if function.reference or function.takes_complex else [FLOAT64, form]


@in_default_modes
def find_regions(signature: Signature, x: NDArray[Any], is_thorough: bool = False) -> Codes:
    """Give each argument a region by its size. A test vector keeps its own."""
    function, _, form = signature
    if function.takes_complex:
        regions = complex_codes(function, form, x, is_thorough)
    else:
        regions = _real_regions(signature, x, is_thorough)
    regions[~is_in_domain(function, x) | _is_past_the_limits(signature, x)] = OUTSIDE_DOMAIN
    regions[x != x] = REGIONS.index(SPECIAL)
    return regions


def _real_regions(signature: Signature, x: NDArray[Any], is_thorough: bool) -> Codes:
    function, unit, form = signature
    doubles = x if form.fits_a_double else np.array([_stand_in(held) for held in x], float)
    regions = size_codes(doubles, unit, form.subnormal_below)
    if is_thorough:
        _label_landmarks(Vectors(function, form, None, unit, True).arguments(), doubles, regions)
    if unit == RADIANS:
        for each in formats_of_vectors(signature):
            _label_landmarks(vectors_of(function, each), doubles, regions)
    regions[doubles == 0] = REGIONS.index("zero")
    is_kept = np.isin(regions, list(map(REGIONS.index, RANGE_ENDS)))
    if function.reference:
        is_kept = regions >= len(SIZES)
    regions[(doubles < 0) & ~is_kept] = REGIONS.index("negative")
    regions[~np.isfinite(doubles)] = REGIONS.index(SPECIAL)
    return regions


def _is_past_the_limits(signature: Signature, x: NDArray[Any]) -> Flags:
    """Flag the finite arguments that the format cannot hold, or the engine cannot take."""
    function, unit, form = signature
    if function.takes_complex:
        return np.asarray(np.maximum(np.abs(x.real), np.abs(x.imag)) > float(form.largest))
    if form.fits_a_double:
        return np.asarray(np.isfinite(x) & (np.abs(x) > float(form.largest)))
    limit = function.largest_for_digits / (1 if unit == RADIANS else math.tau)
    largest = limit if form.is_decimal else math.inf
    return np.array([isinstance(each, Fraction) and _is_past(each, largest) for each in x], bool)


def _label_landmarks(vectors: Regions, doubles: Doubles, regions: Codes) -> None:
    """Give the arguments that are test vectors at a switch, a zero or a pole that region."""
    if not vectors:
        return
    points = np.array(list(map(to_double, vectors)))
    labels = np.array([REGIONS.index(region) for region in vectors.values()])
    places = np.searchsorted(points, doubles).clip(max=len(points) - 1)
    is_landmark = (points[places] == doubles) & (labels[places] >= len(SIZES))
    regions[is_landmark] = labels[places[is_landmark]]


def _stand_in(x: Held) -> float:
    """Give the nearest double that is, like x, finite and not 0."""
    if not isinstance(x, Fraction) or not x:
        return float(x)
    size = min(max(float(FLOAT64.nearest(abs(x))), math.ulp(0.0)), math.nextafter(math.inf, 0))
    return size if x > 0 else -size


def _is_past(x: Fraction, largest: float) -> bool:
    try:
        check_limits(x, "")
    except InputError:
        return True
    return abs(x) > largest
