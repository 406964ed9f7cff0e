"""Leave rows out, by the range, the skipped regions and the domain. Nothing else does.

A row is in a region by its argument, and may be in another by its value, as where that overflows.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._floating_point import in_default_modes
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.rows import (
    BY_ARGUMENT,
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    UNDECIDED,
    Codes,
    Flags,
    Results,
    as_doubles,
    is_special,
)
from tabgen.engine.functions import Ends
from tabgen.engine.number_formats import FLOAT64, Format
from tabgen.vectors.range_ends import BEFORE_AN_END, last_in_range, range_ends
from tabgen.vectors.regions import RANGE_ENDS, size_codes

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

    if options.skipped:
        regions = _in_this_format(signature, x, regions)
    by_value = np.full(len(x), BY_ARGUMENT, np.uint8)
    if set(options.skipped) & set(RANGE_ENDS):
        # They are found before any code is called, which may well crash in a skipped region.
        rows = np.flatnonzero(is_wanted & (regions != OUTSIDE_DOMAIN))
        by_value[rows] = _regions_by_value(signature, x[rows], regions[rows])
    for name in options.skipped:
        is_in_it = (regions == REGIONS.index(name)) | (by_value == REGIONS.index(name))
        is_skipped = is_wanted & (is_special(x) if name == SPECIAL else is_in_it)
        skipped[name] = int(is_skipped.sum())
        is_wanted &= ~is_skipped

    is_outside = is_wanted & (regions == OUTSIDE_DOMAIN)
    return is_wanted & ~is_outside, LeftOut(outside_range, skipped, x[is_outside])


def is_within(ends: Ends, form: Format, x: NDArray[Any]) -> Flags:
    """Flag the arguments in a range, whose ends are first rounded to the format."""
    low, high = form.as_array(list(ends)).tolist()
    sizes = as_doubles(x) if x.dtype == complex else x
    with np.errstate(invalid="ignore"):
        return np.asarray((low <= sizes) & (sizes <= high), bool)


def with_value_regions(signature: Signature, results: Results, errors: Measurements) -> Results:
    """Give each row the region that the report shows."""
    regions, by_value = (
        _in_this_format(signature, results.x, results.regions),
        errors.regions_by_value,
    )
    regions = np.where((by_value == BY_ARGUMENT) | np.isin(regions, _PREVAILING), regions, by_value)
    regions[errors.is_undecided] = REGIONS.index(UNDECIDED)
    return results._replace(regions=regions)


def _in_this_format(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    """Give a region by size to each test vector that lies where another format's range ends."""
    function, unit, form = signature
    rows = np.flatnonzero(np.isin(regions, [REGIONS.index(name) for name in RANGE_ENDS]))
    if not len(rows) or function.takes_complex or function.reference:
        return regions
    doubles, regions = as_doubles(x[rows]), regions.copy()
    is_own = np.zeros(len(rows), bool)
    for name, sign, _ in range_ends(function, [] if form.is_decimal else [form]):
        last = float(last_in_range(function, name, sign, form, FLOAT64))
        is_own |= np.abs(doubles - last) <= BEFORE_AN_END
    by_size = size_codes(np.abs(doubles), unit, form.subnormal_below)
    regions[rows[~is_own]] = np.where(doubles < 0, REGIONS.index("negative"), by_size)[~is_own]
    return regions


def _regions_by_value(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    nothing = signature.format.as_array(np.full((len(signature.function.parts), len(x)), np.nan))
    return measure(signature, Results(x, nothing, regions)).regions_by_value
