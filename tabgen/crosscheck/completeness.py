"""Notice rows that are missing, also where others have taken their place."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.crosscheck.selection import Selection, find_regions, formats_of_vectors, vectors_of
from tabgen.crosscheck.subject import Subject
from tabgen.engine.number_formats import FLOAT64, Format, to_double
from tabgen.tabulation.vectors.regions import ROWS, by_priority

# Arguments that were printed with six digits still follow the vectors.
_PRINTED = 1e-5
# A random sample may repeat this share of its arguments, as when it is printed with few digits.
_RARE = 0.01
# In a grid, a gap is within this ratio of the one before it. In a random sample, one in nine is.
_EVEN, _SHARE_EVEN = 1.25, 0.6


def missing_rows(subject: Subject, x: NDArray[Any], selection: Selection) -> str | None:
    """A sentence, if the arguments begin as the test vectors or a subset do, and then stop."""
    if len(x) >= ROWS:
        return None
    doubles = _as_doubles(x)
    if len(x) < 3 and not doubles.any():
        # A file may well hold the one argument 0.
        return None

    for form in formats_of_vectors(subject.format):
        vectors = vectors_of(subject.function, form)
        whole = list(vectors)
        places = np.searchsorted(_as_doubles(whole), doubles).clip(max=len(whole) - 1)
        # The smallest subset that could hold these arguments.
        ranks = {point: rank for rank, point in enumerate(by_priority(vectors), 1)}
        size = max(len(set(vectors.values())), *(ranks[whole[place]] for place in places))
        least = [point for point in whole if ranks[point] <= size]

        for listed, what in ((whole, "the test vectors"), (least, "a subset of the test vectors")):
            points = subject.format.as_array(listed, keep_finite=True)
            first, rest = _as_doubles(points[: len(x)]), points[len(x) :]
            if len(rest) and np.allclose(doubles, first, _PRINTED, 0):
                wanted, _ = selection.apply(subject, rest, find_regions(subject, rest))
                if not wanted.any():
                    return None
                count = f"at least {wanted.sum()}" if len(points) < len(whole) else wanted.sum()
                return (
                    f"The results follow {what} but stop after {len(x)} rows: {count} are "
                    f"missing. If that is meant, give --expect-rows {len(x)}."
                )
    return None


def stand_ins(subject: Subject, x: NDArray[Any]) -> str | None:
    """A sentence, if some rows only make up the number: they repeat others, or replace vectors."""
    for whole, expected in _vector_sets(subject, len(x)):
        found = Counter(x.tolist())
        absent, strangers = (expected - found).total(), (found - whole).total()
        if not strangers:
            return None
        if 0 < absent <= len(x) // 2:
            return (
                f"The rows follow the test vectors, but other rows stand in for {absent} of them."
            )

    doubles = _as_doubles(x)
    if np.isnan(doubles).any() and not np.isinf(doubles).any():
        return (
            "A row whose argument is NaN may be one that was blanked, so it does not count, "
            "unless infinity is tested too."
        )

    repeats = count_repeats(x)
    if repeats and repeats > _harmless_repeats(subject.format, x):
        distinct = len(x) - repeats
        return f"The {len(x)} rows repeat their arguments, of which only {distinct} differ."
    return None


def count_repeats(x: NDArray[Any]) -> int:
    """The two zeros are different arguments, and every NaN is the same."""
    if x.dtype == object:
        return len(x) - len({repr(each) if isinstance(each, float) else each for each in x})
    # np.unique hashes integers, which takes many times as long as sorting them.
    patterns = np.sort(np.where(np.isnan(x), np.nan, x).view(np.int64))
    return int(np.count_nonzero(patterns[1:] == patterns[:-1]))


def _vector_sets(subject: Subject, count: int) -> Iterator[tuple[Counter[Any], Counter[Any]]]:
    """The test vectors, and the subset of this size, rounded to the format that is judged."""
    for form in formats_of_vectors(subject.format) if count <= ROWS else ():
        points = by_priority(vectors_of(subject.function, form))
        rounded = subject.format.as_array(points, keep_finite=True).tolist()
        yield Counter(rounded), Counter(rounded[:count])


def _harmless_repeats(form: Format, x: NDArray[Any]) -> float:
    doubles = _as_doubles(x)
    distinct = np.unique(doubles[np.isfinite(doubles)])
    with np.errstate(all="ignore"):
        gaps = np.diff(distinct)
        growth = gaps[1:] / gaps[:-1]
    if not len(growth):
        return 0

    is_grid = np.mean((growth < _EVEN) & (growth > 1 / _EVEN)) > _SHARE_EVEN
    has_hole = np.any((growth[:-1] > _EVEN) & (growth[1:] < 1 / _EVEN))
    if is_grid and has_hole:
        return 0
    # By chance, two draws are neighbours in the format twice as often as they are equal.
    ulps = (form if form.fits_a_double else FLOAT64).ulps(distinct[1:])
    return _RARE * len(x) + (0 if is_grid else np.count_nonzero(gaps <= ulps))


def _as_doubles(x: Any) -> Doubles:
    if isinstance(x, np.ndarray) and x.dtype != object:
        return x
    return np.array(list(map(to_double, x)), float)
