"""The region of each argument, and the arguments that are outside the domain."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError
from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import OUTSIDE_DOMAIN, REGIONS, SPECIAL, is_finite
from tabgen.engine.arguments import RADIANS, check_limits
from tabgen.engine.number_formats import FLOAT64
from tabgen.engine.true_values import is_in_domain
from tabgen.vectors.arrays import Flags, as_complex, places_among
from tabgen.vectors.places import regions_by_place
from tabgen.vectors.real_line import THOROUGH_ROWS
from tabgen.vectors.regions import Codes, is_in
from tabgen.vectors.sets import Arguments, Vectors

# With this many of the random test vectors, a file cannot have come by them in another way.
FEWEST_RANDOM = 3


@in_default_modes
def find_regions(signature: Signature, x: NDArray[Any], *known: Arguments) -> Codes:
    """Give each argument the region of its place, unless it is one of these test vectors."""
    function, unit, form = signature
    regions = regions_by_place(function, unit, form, x)
    shipped = Vectors(function, unit=unit).shipped
    if shipped is not None:
        known = (shipped.take(is_in(shipped.regions, "switch", "zero", "pole")), *known)
    for vectors in known:
        held = in_format(signature, vectors.x)
        # A number that rounding has changed is no longer beside its landmark.
        is_exact = held == vectors.x
        places = places_among(x, held[is_exact])
        regions[places >= 0] = vectors.regions[is_exact][places[places >= 0]]
    return marking_the_domain(signature, x, regions)


def marking_the_domain(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    """Mark the special arguments, and those outside the domain."""
    regions = np.where(is_finite(x), regions, np.uint8(REGIONS.index(SPECIAL)))
    is_outside = ~is_in_domain(signature.function, x) | _is_past_the_limits(signature, x)
    regions[is_outside & (x == x)] = OUTSIDE_DOMAIN
    return regions


def in_format(signature: Signature, x: NDArray[Any]) -> NDArray[Any]:
    """Round test vectors to the format that is judged, as a file of results at them is."""
    form = signature.format
    return as_complex(form, x) if x.dtype == complex else form.as_array(x, keep_finite=True)


def vectors_for(signature: Signature, is_thorough: bool) -> Vectors:
    """Give a check's test vectors. Decimal results are judged at those of float64."""
    function, unit, form = signature
    return Vectors(function, FLOAT64 if form.is_decimal else form, None, unit, is_thorough)


def vectors_behind(signature: Signature, x: NDArray[Any], is_thorough: bool) -> Iterator[Vectors]:
    """Yield the sets of test vectors that a file's arguments may have been taken from.

    They are those of the format and of float64. Their random arguments show that without a search.
    """
    if len(x) > 2 * THOROUGH_ROWS:
        return
    function, own = signature.function, vectors_for(signature, is_thorough)
    others = [] if function.reference or function.takes_complex else [own._replace(format=FLOAT64)]
    for vectors in dict.fromkeys([own, *others]):
        if np.sum(places_among(in_format(signature, vectors.drawn()), x) >= 0) >= FEWEST_RANDOM:
            yield vectors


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


def _is_past(x: Fraction, largest: float) -> bool:
    try:
        check_limits(x, "")
    except InputError:
        return True
    return abs(x) > largest
