"""Leave rows out, by the range, the skipped regions and the domain. Nothing else does.

A row is in a region by its argument, and may be in another by its value, as where that overflows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.rows import (
    BY_ARGUMENT,
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    UNDECIDED,
    Results,
    is_special,
)
from tabgen.engine.functions import Ends
from tabgen.engine.number_formats import Format
from tabgen.vectors.arrays import Flags, as_doubles
from tabgen.vectors.places import regions_by_place
from tabgen.vectors.regions import RANGE_ENDS, Codes, is_in

# These say more of a row than that its value is out of range.
_PREVAILING = [REGIONS.index(name) for name in ("subnormal", "zero", "pole", "cut", SPECIAL)]


class LeftOut(NamedTuple):
    outside_range: int
    skipped_regions: dict[str, int]
    # The arguments themselves.
    outside_domain: NDArray[Any]

    @property
    def total(self) -> int:
        return self.outside_range + sum(self.skipped_regions.values()) + len(self.outside_domain)


@in_default_modes
def select(
    signature: Signature, x: NDArray[Any], regions: Codes, options: Options
) -> tuple[Flags, LeftOut]:
    """Flag the rows to judge, and count the others by the first reason that leaves them out."""
    is_wanted = np.ones(len(x), bool)
    if options.has_range:
        is_wanted = is_within(options.within, signature.format, x)
    if options.special:
        is_wanted |= is_special(x)
    outside_range, skipped = int(np.sum(~is_wanted)), {}

    by_value = np.full(len(x), BY_ARGUMENT, np.uint8)
    if set(options.skipped) & set(RANGE_ENDS):
        # They are found before any code is called, which may well crash in a skipped region.
        rows = np.flatnonzero(is_wanted & (regions != OUTSIDE_DOMAIN))
        by_value[rows] = _regions_by_value(signature, x[rows], regions[rows])
    memberships = (
        [regions, by_value, *_other_regions(signature, x, regions)] if options.skipped else []
    )
    for name in options.skipped:
        is_in_it = np.any([codes == REGIONS.index(name) for codes in memberships], axis=0)
        is_skipped = is_wanted & (is_special(x) if name == SPECIAL else is_in_it)
        skipped[name] = int(is_skipped.sum())
        is_wanted &= ~is_skipped

    is_outside = is_wanted & (regions == OUTSIDE_DOMAIN)
    return is_wanted & ~is_outside, LeftOut(outside_range, skipped, x[is_outside])


def _other_regions(signature: Signature, x: NDArray[Any], regions: Codes) -> list[Codes]:
    """Give the regions of sign and of size to the rows that are negative or at a range end."""
    has_others = is_in(regions, "negative", *RANGE_ENDS)
    places = [x] if signature.function.takes_complex else [x, abs(x)]
    return [np.where(has_others, regions_by_place(*signature, each), regions) for each in places]


def is_within(ends: Ends, form: Format, x: NDArray[Any]) -> Flags:
    """Flag the arguments in a range, whose ends are first rounded to the format."""
    low, high = form.as_array(list(ends)).tolist()
    sizes = as_doubles(x) if x.dtype == complex else x
    with np.errstate(invalid="ignore"):
        return np.asarray((low <= sizes) & (sizes <= high), bool)


def with_value_regions(results: Results, errors: Measurements) -> Results:
    """Give each row the region that the report shows."""
    regions, by_value = results.regions, errors.regions_by_value
    regions = np.where((by_value == BY_ARGUMENT) | np.isin(regions, _PREVAILING), regions, by_value)
    regions[errors.is_undecided] = REGIONS.index(UNDECIDED)
    return results._replace(regions=regions)


def _regions_by_value(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    nothing = signature.format.as_array(np.full((len(signature.function.parts), len(x)), np.nan))
    return measure(signature, Results(x, nothing, regions)).regions_by_value
