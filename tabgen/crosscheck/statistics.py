"""The errors in figures, overall and by region."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.measure import Measurements
from tabgen.crosscheck.subject import REGIONS, Flags, Samples, Subject
from tabgen.crosscheck.summary import ByMeasure, Percentiles, Statistics


def by_region(samples: Samples, chosen: Flags | None = None) -> Iterator[tuple[str, Flags]]:
    """Yield each region that has some of the chosen rows, with those rows.

    By default all are chosen.
    """
    for code, name in enumerate(REGIONS):
        flags = samples.regions == code
        if chosen is not None:
            flags &= chosen
        if flags.any():
            yield name, flags


def stretches(x: Doubles, flags: Flags) -> list[list[float]]:
    """Give the least and the greatest argument of each run of flagged rows, in the order of x."""
    if not flags.any():
        return []
    order = np.argsort(x)
    edges = np.flatnonzero(np.diff(flags[order], prepend=False, append=False))
    edges[1::2] -= 1
    found: list[list[float]] = x[order[edges]].reshape(-1, 2).tolist()
    return found


def statistics(subject: Subject, errors: Measurements, chosen: Flags) -> ByMeasure:
    """Summarise the errors of the chosen rows that were measured."""
    flags = chosen & errors.is_measured
    count, figures = int(flags.sum()), {}
    for index, measure in enumerate(subject.measures):
        has_number = flags & ~np.isnan(errors.ulps[index])
        ulps, weighted = errors.ulps[index][has_number], errors.weighted_ulps[index][has_number]
        right = int(np.sum(errors.is_correctly_rounded[index] & flags))
        figures[measure] = Statistics(
            count=count,
            correctly_rounded=right / count if count else None,
            median_ulp=ranked(ulps, len(ulps) // 2) if len(ulps) else None,
            max_ulp=float(ulps.max()) if len(ulps) else None,
            max_weighted_ulp=float(weighted.max()) if len(ulps) else None,
            mismatches=count - len(ulps),
        )

        if subject.format.is_decimal:
            digits = errors.digits[index][flags] if count else np.zeros(1, int)
            figures[measure]["median_digits"] = ranked(digits, (len(digits) - 1) // 2)
            figures[measure]["min_digits"] = int(digits.min())
    return figures


def ranked(values: NDArray[Any], rank: int) -> Any:
    return np.partition(values, rank)[rank].item()


def percentiles(subject: Subject, errors: Measurements, chosen: Flags) -> Percentiles:
    """Give the errors that nine tenths and 99 hundredths of the rows do not exceed."""
    figures: Percentiles = {}
    for measure, ulps in zip(subject.measures, errors.ulps, strict=True):
        numbers = ulps[chosen & errors.is_measured & ~np.isnan(ulps)]
        figures[measure] = {
            str(percent): ranked(numbers, len(numbers) * percent // 100)
            for percent in (90, 99)
            if len(numbers)
        }
    return figures
