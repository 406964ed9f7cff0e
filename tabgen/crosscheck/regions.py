"""Which region each argument is in, and which arguments are left out."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._errors import InputError, quoted
from tabgen._ranges import parse_ends
from tabgen.crosscheck.rows import (
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    Codes,
    Flags,
    Signature,
    as_doubles,
)
from tabgen.crosscheck.user_numbers import typed_number
from tabgen.engine.arguments import RADIANS, check_limits
from tabgen.engine.external import External
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import FLOAT64, Format, Held, to_double
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.vectors.complex_plane import complex_codes
from tabgen.tabulation.vectors.regions import RANGE_ENDS, SIZES, Regions, size_codes

_RANGE = "A:B such as 0:60"


class LeftOut(TypedDict):
    outside_range: int
    skipped_regions: dict[str, int]


class Selection(NamedTuple):
    low: Held = -math.inf
    high: Held = math.inf
    skipped: tuple[str, ...] = ()

    @property
    def has_range(self) -> bool:
        return (self.low, self.high) != (-math.inf, math.inf)

    def apply(
        self, signature: Signature, x: NDArray[Any], regions: Codes, special: bool = False
    ) -> tuple[Flags, LeftOut]:
        """Say which rows are wanted, and why the others are not.

        With `special`, the special arguments were asked for, and no range leaves them out.
        """
        wanted = np.ones(len(x), bool)
        if self.has_range:
            form = signature.format
            low, high = form.as_array([self.low, self.high]).tolist()
            x = as_doubles(x) if signature.function.takes_complex else x
            with np.errstate(invalid="ignore"):
                wanted = np.asarray((low <= x) & (x <= high), bool)
            wanted |= special & (regions == REGIONS.index(SPECIAL))
        left_out = LeftOut(outside_range=int(np.sum(~wanted)), skipped_regions={})
        for name in self.skipped:
            is_skipped = wanted & (regions == REGIONS.index(name))
            left_out["skipped_regions"][name] = int(is_skipped.sum())
            wanted &= ~is_skipped
        return wanted, left_out


def make_selection(within: object, skipped: str | Iterable[str]) -> Selection:
    """Choose the rows to judge, by a range and by the regions to leave out."""
    low, high = parse_range(within)
    listed = skipped.split(",") if isinstance(skipped, str) else skipped
    names = tuple(dict.fromkeys(str(name).strip().lower() for name in listed))
    for name in names:
        if name not in REGIONS:
            raise InputError(f"unknown region {quoted(name)}; choose from {', '.join(REGIONS)}")
    return Selection(low, high, names)


def parse_range(within: object) -> tuple[Held, Held]:
    """Read None, "A:B" or a pair. An empty or None end is open."""
    if within is None:
        low = high = None
    elif isinstance(within, str):
        low, high = parse_ends(within, typed_number, _RANGE)
    elif isinstance(within, Iterable) and len(pair := list(within)) == 2:
        low, high = (None if end is None or end == "" else typed_number(end) for end in pair)
    else:
        raise InputError(f"{quoted(within)} is not a range {_RANGE}")

    low = -math.inf if low is None else low
    high = math.inf if high is None else high
    if not low <= high:
        raise InputError(f"the range {quoted(within)} is reversed or not one of numbers")
    return low, high


@cache
def vectors_of(function: Function, form: Format = FLOAT64) -> Regions:
    return Vectors(function, form).arguments()


def formats_of_vectors(signature: Signature) -> list[Format]:
    """List the formats whose test vectors these results may be at: their own, and float64."""
    form = signature.format
    if form == FLOAT64 or form.is_decimal:
        return [FLOAT64]
    return [form] if isinstance(signature.function, External) else [FLOAT64, form]


def find_regions(signature: Signature, x: NDArray[Any], is_thorough: bool = False) -> Codes:
    """Give each argument a region by its size. A test vector keeps its own."""
    function, unit, form = signature
    if function.takes_complex:
        regions = complex_codes(function, form, x, is_thorough)
        regions[np.isnan(x)] = REGIONS.index(SPECIAL)
        regions[np.maximum(np.abs(x.real), np.abs(x.imag)) > float(form.largest)] = OUTSIDE_DOMAIN
        return _within_domain(function, x, regions)

    doubles = x if form.fits_a_double else np.array([_stand_in(held) for held in x], float)

    regions = size_codes(doubles, unit, form.subnormal_below)
    if is_thorough:
        _label_landmarks(Vectors(function, form, None, unit, True).arguments(), doubles, regions)
    if unit == RADIANS:
        for each in formats_of_vectors(signature):
            _label_landmarks(vectors_of(function, each), doubles, regions)
    regions[doubles == 0] = REGIONS.index("zero")
    is_kept = np.isin(regions, list(map(REGIONS.index, RANGE_ENDS)))
    if isinstance(function, External):
        is_kept = regions >= len(SIZES)
    regions[(doubles < 0) & ~is_kept] = REGIONS.index("negative")
    regions[~np.isfinite(doubles)] = REGIONS.index(SPECIAL)

    if not function.takes_negative:
        regions[doubles < 0] = OUTSIDE_DOMAIN
    if function.limit_over_pi is None:
        regions[doubles == math.inf] = OUTSIDE_DOMAIN
    if function.negative_limit_over_pi is None:
        regions[doubles == -math.inf] = OUTSIDE_DOMAIN
    if form.fits_a_double:
        regions[np.isfinite(x) & (np.abs(x) > float(form.largest))] = OUTSIDE_DOMAIN
    else:
        regions[~np.array([_is_within_limits(held) for held in x], bool)] = OUTSIDE_DOMAIN
    if form.is_decimal:
        limit = function.largest_for_digits / (1 if unit == RADIANS else math.tau)
        regions[np.isfinite(doubles) & (np.abs(doubles) > limit)] = OUTSIDE_DOMAIN
    return _within_domain(function, x, regions)


def _within_domain(function: Function, x: NDArray[Any], regions: Codes) -> Codes:
    if isinstance(function, External):
        regions[~function.is_in_domain(x) & np.asarray(x == x, bool)] = OUTSIDE_DOMAIN
    return regions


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


def _is_within_limits(x: Held) -> bool:
    try:
        check_limits(x if isinstance(x, Fraction) else Fraction(0), "")
    except InputError:
        return False
    return True
