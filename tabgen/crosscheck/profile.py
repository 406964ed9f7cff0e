"""What a report keeps so that it can serve as a baseline: its arguments, and weighted errors."""

import hashlib
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.report.statistics import (
    by_region,
    percentiles,
    ranked,
    statistics,
    stretches,
)
from tabgen.crosscheck.report.summary import Profile, RegionProfile
from tabgen.crosscheck.rows import REGIONS, Flags, as_doubles, places_among
from tabgen.crosscheck.sources import Run
from tabgen.engine.number_formats import to_double
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.vectors.complex_plane import keys_of

# Beside the greatest weighted error, a profile has the one of this rank.
TAIL_RANK = 10
DECILES = np.linspace(0, 1, 11)
# A region's stretches without a number are joined across their narrowest gaps, down to this many.
_MOST_STRETCHES = 2000


def excess(ulps: Doubles, errors: Measurements) -> Doubles:
    """Give these errors [measure, row] with 0 for each result that is correctly rounded."""
    return np.where(errors.is_correctly_rounded, 0, ulps)


def digest(results: Run, region: str) -> str:
    """Hash the arguments that were given in a region, in whatever order, and judged or not."""
    given = results.omissions
    x: NDArray[Any] = given.x[given.regions == REGIONS.index(region)]
    if x.dtype == complex:
        return hashlib.sha256(b"".join(sorted(keys_of(x.astype("<c16"))))).hexdigest()
    if x.dtype == object:
        return hashlib.sha256(" ".join(sorted(map(str, x))).encode()).hexdigest()
    return hashlib.sha256(np.sort(x[x == x]).astype("<f8").tobytes()).hexdigest()


def has_number(errors: Measurements) -> Flags:
    """Flag the rows that have an error to compare: no exception, mismatch or pole."""
    return errors.is_measured & ~errors.is_mismatch


def as_released(results: Run, errors: Measurements) -> tuple[Run, Measurements]:
    """Give the rows as release 1.4.0 knew them, which is how reports are compared.

    Their regions follow from the arguments alone, and a thorough check lacks its supplement.
    """
    given = results.omissions
    is_kept = np.ones(given.rows, bool)
    if results.request.thorough:
        function, unit, form = results.signature
        is_kept = places_among(given.x, Vectors(function, form, None, unit).supplement()) < 0
    wanted, _ = given.selection.apply(
        results.signature, given.x, given.regions, results.request.special
    )
    rows = np.flatnonzero((is_kept & wanted)[given.is_judged])
    samples = results.samples._replace(regions=given.regions[given.is_judged]).take(rows)
    omissions = given._replace(
        x=given.x[is_kept], regions=given.regions[is_kept], is_judged=given.is_judged[is_kept]
    )
    return results._replace(samples=samples, omissions=omissions), errors.take(rows)


def profile_of(results: Run, errors: Measurements) -> Profile:
    results, errors = as_released(results, errors)
    weighted, x = excess(errors.weighted_ulps, errors), as_doubles(results.samples.x)
    is_broken = errors.is_mismatch | errors.flag_off_the_poles(results.samples.raised)
    is_compared = has_number(errors)

    def tail(ulps: Doubles) -> list[float]:
        ranks = (1, min(TAIL_RANK, len(ulps))) if len(ulps) else ()
        return [ranked(ulps, len(ulps) - rank) for rank in ranks]

    regions = {
        name: RegionProfile(
            arguments_sha256=digest(results, name),
            deciles=_quantiles(x[rows], DECILES),
            without_number=_quantiles(x[rows & is_broken], DECILES[::10]),
            stretches_without_number=_stretches(x[rows], is_broken[rows]),
            weighted_ulp={
                measure: tail(ulps[rows & is_compared])
                for measure, ulps in zip(results.signature.measures, weighted, strict=True)
            },
        )
        for name, rows in by_region(results.samples)
    }
    selection = results.omissions.selection
    signature, rows_by_region = results.signature, dict(by_region(results.samples))
    return Profile(
        range=[repr(to_double(end)) for end in (selection.low, selection.high)],
        regions=regions,
        summary={
            "rows": results.omissions.rows,
            "raised": {"count": len(errors.off_the_poles(results.samples.raised))},
            "regions": {k: statistics(signature, errors, v) for k, v in rows_by_region.items()},
            "percentiles": {
                k: percentiles(signature, errors, v) for k, v in rows_by_region.items()
            },
        },
    )


def _stretches(x: Doubles, flags: Flags) -> list[list[float]]:
    found = stretches(x[np.isfinite(x)], flags[np.isfinite(x)])
    if len(found) <= _MOST_STRETCHES:
        return found
    lows, highs = np.transpose(found)
    kept = np.sort(np.argsort(highs[:-1] - lows[1:])[: _MOST_STRETCHES - 1])
    return [[lows[a + 1], highs[b]] for a, b in pairwise([-1, *kept, len(found) - 1])]


def _quantiles(x: Doubles, shares: Doubles) -> list[float]:
    finite = np.sort(x[np.isfinite(x)])
    return finite[(shares * (len(finite) - 1)).astype(int)].tolist() if len(finite) else []
