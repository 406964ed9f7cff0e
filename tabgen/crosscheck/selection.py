"""The regions that follow from a row's true value, as where it underflows or overflows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._progress import SILENT
from tabgen.crosscheck.measure import Measurements, measure
from tabgen.crosscheck.regions import LeftOut, Selection
from tabgen.crosscheck.rows import (
    BY_ARGUMENT,
    OUTSIDE_DOMAIN,
    REGIONS,
    SPECIAL,
    WITHOUT_VALUE,
    Codes,
    Flags,
    Results,
    Signature,
    as_doubles,
)
from tabgen.engine.external import External
from tabgen.engine.number_formats import FLOAT64
from tabgen.tabulation.vectors.range_ends import BEFORE_AN_END, last_in_range, range_ends
from tabgen.tabulation.vectors.regions import RANGE_ENDS, size_codes

# These say more of a row than that its value is out of range.
_PREVAILING = [REGIONS.index(name) for name in ("subnormal", "zero", "pole", "cut", SPECIAL)]


def with_value_regions(signature: Signature, samples: Results, errors: Measurements) -> Results:
    codes, regions = errors.regions_by_value, _in_this_format(signature, samples.x, samples.regions)
    is_kept = np.isin(codes, (BY_ARGUMENT, WITHOUT_VALUE)) | (
        np.isin(regions, _PREVAILING) & ~errors.is_undecided
    )
    return samples._replace(regions=np.where(is_kept, regions, codes))


def _in_this_format(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    """Give a region by size to each test vector that lies where another format's range ends."""
    function, unit, form = signature
    rows = np.flatnonzero(np.isin(regions, [REGIONS.index(name) for name in RANGE_ENDS]))
    if not len(rows) or function.takes_complex or isinstance(function, External):
        return regions
    doubles, regions = as_doubles(x[rows]), regions.copy()
    is_own = np.zeros(len(rows), bool)
    for name, sign, _ in range_ends(function, [] if form.is_decimal else [form]):
        last = float(last_in_range(function, name, sign, form, FLOAT64))
        is_own |= np.abs(doubles - last) <= BEFORE_AN_END
    by_size = size_codes(np.abs(doubles), unit, form.subnormal_below)
    regions[rows[~is_own]] = np.where(doubles < 0, REGIONS.index("negative"), by_size)[~is_own]
    return regions


def wanted_rows(
    signature: Signature,
    x: NDArray[Any],
    regions: Codes,
    selection: Selection,
    special: bool = False,
) -> tuple[Flags, LeftOut]:
    """Apply a selection. A row is skipped if either its argument or its value is in the region."""
    regions = _in_this_format(signature, x, regions)
    wanted, left_out = selection.apply(signature, x, regions, special)
    if names := [name for name in selection.skipped if name in RANGE_ENDS]:
        rows = np.flatnonzero(wanted & (regions != OUTSIDE_DOMAIN))
        codes = _regions_by_value(signature, x[rows], regions[rows])
        for name in names:
            skipped = rows[codes == REGIONS.index(name)]
            left_out["skipped_regions"][name] += len(skipped)
            wanted[skipped] = False
    return wanted, left_out


def _regions_by_value(signature: Signature, x: NDArray[Any], regions: Codes) -> Codes:
    """Find them before any code is called, which may well crash in a region that is skipped."""
    zeros = signature.format.as_array(np.zeros((len(signature.function.parts), len(x))))
    return measure(signature, Results(x, zeros, regions, {}, {}), 1, SILENT).regions_by_value
