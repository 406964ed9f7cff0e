"""What a report keeps so that it can serve as a baseline: its arguments, and weighted errors."""

import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.results import Results
from tabgen.crosscheck.statistics import by_region, ranked
from tabgen.crosscheck.subject import REGIONS, Flags, Subject, as_doubles
from tabgen.crosscheck.summary import Profile, RegionProfile
from tabgen.engine.arguments import RADIANS
from tabgen.engine.dense.nearest import nearest
from tabgen.engine.number_formats import to_double

# Beside the greatest weighted error, a profile has the one of this rank.
TAIL_RANK = 10
DECILES = np.linspace(0, 1, 11)
# In radians. Below these no function has a zero, and above them no double is close to one.
_WITH_ZEROS = 0.1, 2.0**40
_NEARBY = 0.25


def excess_ulps(errors: Measurements) -> Doubles:
    """Give the errors as [measure, row], with 0 for a result that is correctly rounded."""
    return np.where(errors.is_correctly_rounded, 0, errors.ulps)


def weighted_ulps(results: Results, errors: Measurements) -> Doubles:
    """Scale down the errors beside a zero, to ULP of the function's size nearby.

    Such an error is huge in ULP of the value, and depends on how near an argument happens to be.
    """
    subject, ulps = results.subject, excess_ulps(errors)
    unit = 1 if subject.unit == RADIANS else math.tau
    x = np.abs(as_doubles(results.samples.x))
    has_zeros = (x > _WITH_ZEROS[0] / unit) & (x < _WITH_ZEROS[1] / unit)
    rows = np.flatnonzero(has_zeros & errors.is_measured & (ulps > 1).any(axis=0))

    step = np.minimum(x[rows] / 8, _NEARBY / unit)
    # The smaller side, as the other may lie beside a pole.
    nearby = np.fmin(_sizes(subject, x[rows] - step), _sizes(subject, x[rows] + step))
    with np.errstate(all="ignore"):
        sizes = 10.0 ** (errors.log_absolute[:, rows] - errors.log_relative[:, rows])
        scaled = ulps[:, rows] * np.fmin(1, sizes / nearby)
    ulps[:, rows] = np.maximum(scaled, np.minimum(ulps[:, rows], 1))
    return ulps


def _sizes(subject: Subject, x: Doubles) -> Doubles:
    """Give the function's size as [measure, row]."""
    name = subject.function.name
    values = nearest(name, x) if subject.unit == RADIANS else nearest(name, l_over_lambda=x)
    parts = [values.real, values.imag, values] if subject.function.is_complex else [values]
    return np.asarray(np.abs(parts))


def digest(results: Results, region: str) -> str:
    """Hash the arguments that were given in a region, in whatever order, and judged or not."""
    given = results.omissions
    x: NDArray[Any] = given.x[given.regions == REGIONS.index(region)]
    if x.dtype == object:
        return hashlib.sha256(" ".join(sorted(map(str, x))).encode()).hexdigest()
    return hashlib.sha256(np.sort(x[x == x]).astype("<f8").tobytes()).hexdigest()


def has_number(errors: Measurements) -> Flags:
    """Flag the rows that have an error to compare: no exception, mismatch or pole."""
    return errors.is_measured & ~errors.is_mismatch


def profile_of(results: Results, errors: Measurements) -> Profile:
    weighted, x = weighted_ulps(results, errors), as_doubles(results.samples.x)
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
            weighted_ulp={
                measure: tail(ulps[rows & is_compared])
                for measure, ulps in zip(results.subject.measures, weighted, strict=True)
            },
        )
        for name, rows in by_region(results.samples)
    }
    selection = results.omissions.selection
    return Profile(
        range=[repr(to_double(end)) for end in (selection.low, selection.high)], regions=regions
    )


def _quantiles(x: Doubles, shares: Doubles) -> list[float]:
    finite = np.sort(x[np.isfinite(x)])
    return finite[(shares * (len(finite) - 1)).astype(int)].tolist() if len(finite) else []
