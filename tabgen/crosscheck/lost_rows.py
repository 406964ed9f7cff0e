"""Notice rows that are missing, also where others have taken their place."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Complexes, Doubles
from tabgen.crosscheck.regions import Selection, find_regions, formats_of_vectors, vectors_of
from tabgen.crosscheck.rows import (
    OUTSIDE_DOMAIN,
    Flags,
    Signature,
    argument_keys,
    as_doubles,
    places_among,
)
from tabgen.crosscheck.selection import wanted_rows
from tabgen.engine.number_formats import FLOAT64, Format, to_double
from tabgen.tabulation.catalogue.vector_sets import Vectors
from tabgen.tabulation.vectors.complex_plane import are_among, complex_vectors
from tabgen.tabulation.vectors.regions import ROWS, by_priority

# Arguments that were printed with six digits still begin as the vectors do.
_PRINTED = 1e-5
# This many test vectors are in no file by chance.
_FEWEST_VECTORS = 8
_NEARLY_ALL, _NEAR_THE_START = 0.9, 0.05
# From this many rows on, a file needs more than one argument. A program that cannot read its input
# prints 0 or NaN, so for those fewer rows are telling.
_MANY_ROWS, _MANY_UNREAD_ROWS = 64, 8
# The thorough vectors of every format begin beyond this size or its inverse.
_FAR_OUT, _MOST_THOROUGH_ROWS = 2.0**15, 50_000
# A random sample may repeat this share of its arguments, as when it is printed with few digits.
_RARE = 0.01
# In a grid, a gap is within this ratio of the one before it. In a random sample, one in nine is.
_EVEN, _SHARE_EVEN = 1.25, 0.6


def lack_of_evidence(x: NDArray[Any]) -> str | None:
    """Say so if there are many rows, and nearly all are at one argument or at NaN."""
    if len(x) < _MANY_UNREAD_ROWS:
        return None
    numbers = (as_doubles(x) if x.dtype == complex else x)[x == x]
    if x.dtype == complex and count_repeats(x) < len(x) / 2:
        # Arguments on one circle are no repeats.
        return None
    # An argument that most of them have is their median.
    usual = np.partition(numbers, len(numbers) // 2)[len(numbers) // 2] if len(numbers) else 0
    alike = len(x) - int(np.count_nonzero(numbers != usual))
    is_unread = usual == 0 or len(numbers) < len(x) / 2
    if alike < _NEARLY_ALL * len(x) or (len(x) < _MANY_ROWS and not is_unread):
        return None
    places = [f"x = {to_double(usual)!r}"] if len(numbers) else []
    if len(numbers) < len(x):
        places.append("NaN")
    return (
        f"Of the {len(x)} rows, {alike} are at {' or '.join(places)}, which shows too little. Does "
        "the program read its arguments correctly?"
    )


def missing_rows(
    signature: Signature, x: NDArray[Any], selection: Selection, is_thorough: bool
) -> str | None:
    """Say so if the arguments follow some set of test vectors, but lack some of them."""
    find = _missing_complex_rows if signature.function.takes_complex else _missing_real_rows
    if sentence := find(signature, x, selection):
        return sentence
    if is_thorough or not _follow_thorough_vectors(signature, x):
        return None
    if sentence := missing_thorough_rows(signature, x, selection):
        return (
            f"{sentence} If that is meant, give --range, --skip-region or --expect-rows {len(x)}."
        )
    return None


def may_be_vectors(x: NDArray[Any]) -> bool:
    """Say whether arguments reach as far out as test vectors, or lie as close together.

    Choosing the vectors takes a while, which most files can thus be spared.
    """
    if not _FEWEST_VECTORS <= len(x) <= _MOST_THOROUGH_ROWS:
        return False
    sizes = np.unique(np.abs(as_doubles(x)))
    sizes = sizes[(sizes > 0) & np.isfinite(sizes)]
    is_far_out = (sizes < 1 / _FAR_OUT) | (sizes > _FAR_OUT)
    return bool(is_far_out.any() or np.any(np.diff(sizes) < sizes[1:] / _FAR_OUT) or not len(sizes))


def _follow_thorough_vectors(signature: Signature, x: NDArray[Any]) -> bool:
    """Say whether the arguments are thorough vectors, as a program that lost rows leaves them."""
    if signature.format.is_decimal or not may_be_vectors(x):
        return False
    if any(
        np.mean(places_among(x, each) >= 0) >= _NEARLY_ALL for each in _plain_vectors(signature)
    ):
        return False
    places = places_among(x, thorough := _listed(_thorough_vectors(signature)))
    if np.mean(places >= 0) < _NEARLY_ALL:
        return False
    is_present = np.isin(np.arange(len(thorough)), places)
    return _is_followed(is_present) and not _is_a_range(is_present)


def _plain_vectors(signature: Signature) -> Iterator[NDArray[Any]]:
    for form in (
        [signature.format] if signature.function.takes_complex else formats_of_vectors(signature)
    ):
        listed = _listed(Vectors(signature.function, form))
        yield (
            listed
            if form == signature.format
            else signature.format.as_array(listed, keep_finite=True)
        )


def _thorough_vectors(signature: Signature) -> Vectors:
    return Vectors(signature.function, signature.format, None, signature.unit, is_thorough=True)


def _listed(vectors: Vectors) -> NDArray[Any]:
    arguments = [x for x, _ in vectors.listed()]
    return (
        np.array(arguments)
        if vectors.function.takes_complex
        else vectors.format.as_array(arguments)
    )


def _missing_real_rows(signature: Signature, x: NDArray[Any], selection: Selection) -> str | None:
    if len(x) > 2 * ROWS or (len(x) < 3 and not as_doubles(x).any()):
        # A file may well hold the one argument 0.
        return None

    doubles, sentences = as_doubles(x), []
    for form in formats_of_vectors(signature):
        vectors = vectors_of(signature.function, form)
        if not (whole := list(vectors)):
            continue
        held = as_doubles(signature.format.as_array(whole, keep_finite=True))
        if (is_present := _present(held, doubles)) is None:
            continue
        # The smallest subset that could hold these arguments.
        rank_of = {point: rank for rank, point in enumerate(by_priority(vectors), 1)}
        ranks = np.array([rank_of[point] for point in whole])
        # Where several vectors round to one number, the first of them is enough.
        least = {held[row]: ranks[row] for row in np.argsort(-ranks) if is_present[row]}
        size = max(len(set(vectors.values())), *least.values())

        for is_listed, what in ((ranks > 0, "the"), (ranks <= size, "a subset of the")):
            if _is_a_range(is_present[is_listed]):
                return None
            if not _is_followed(is_present[is_listed]):
                continue
            absent = [
                point for point, flag in zip(whole, is_listed & ~is_present, strict=True) if flag
            ]
            if not (count := _count_wanted(signature, absent, selection)):
                return None
            bound = "" if is_listed.all() else "at least "
            sentences.append(
                f"The results follow {what} test vectors, but have only {len(x)} rows of them: "
                f"{bound}{count} are missing. If that is meant, give --range, --skip-region or "
                f"--expect-rows {len(x)}."
            )
    return next(iter(sentences), None)


def missing_thorough_rows(
    signature: Signature, x: NDArray[Any], selection: Selection
) -> str | None:
    """Say so if the arguments lack some of those of a thorough check."""
    vectors = _thorough_vectors(signature)
    wanted, supplement = _listed(vectors), vectors.supplement()
    is_absent = places_among(wanted, x) < 0
    if np.all(places_among(supplement, x) < 0):
        # These are results at the vectors of release 1.4.0.
        is_absent &= places_among(wanted, supplement) < 0
    absent = wanted[is_absent]
    if count := _count_wanted(signature, absent, selection, is_thorough=True):
        return f"Of the arguments that `tabgen vectors --thorough` writes, {count} are missing."
    return None


def _missing_complex_rows(signature: Signature, x: Complexes, selection: Selection) -> str | None:
    """Say so if nearly all the arguments are test vectors, but not all those of any subset."""
    function, _, form = signature
    if not _FEWEST_VECTORS <= len(x) <= ROWS:
        return None
    if are_among(x, complex_vectors(function, form)).mean() < _NEARLY_ALL:
        return None
    z = _listed(Vectors(function, form))
    is_present = are_among(z, x)
    order = by_priority(dict(enumerate(map(str, find_regions(signature, z)))))
    count = _count_wanted(signature, z[~is_present], selection)
    if not count or is_present[order[: len(x)]].all():
        return None
    return (
        f"The results follow the test vectors, but {count} are missing. If that is meant, give "
        f"--range, --skip-region or --expect-rows {len(x)}."
    )


def _present(vectors: Doubles, x: Doubles) -> Flags | None:
    """Flag the vectors among the arguments; None unless nearly all arguments are vectors."""
    if len(x) <= len(vectors) and np.allclose(x, vectors[: len(x)], _PRINTED, 0):
        return np.arange(len(vectors)) < len(x)
    distinct = np.unique(x[np.isfinite(x)])
    if not len(distinct) or np.isin(distinct, vectors).mean() < _NEARLY_ALL:
        return None
    return np.isin(vectors, distinct)


def _is_a_range(is_present: Flags) -> bool:
    """Say whether the vectors present are an unbroken stretch that begins well after the first.

    A program that keeps to its own domain gives such a stretch, and one that fails does not.
    """
    places = np.flatnonzero(is_present)
    is_unbroken = places[-1] - places[0] == len(places) - 1
    return bool(is_unbroken and places[0] > max(2, _NEAR_THE_START * len(is_present)))


def _is_followed(is_present: Flags) -> bool:
    """Say whether the vectors present are the first ones, or most of a stretch.

    A program that lost rows leaves such a file. A sample that was thinned on purpose, such as every
    tenth vector, does not.
    """
    places = np.flatnonzero(is_present)
    is_beginning = places[-1] == len(places) - 1
    is_dense = 2 * len(places) > places[-1] - places[0] + 2
    return bool(is_beginning or (is_dense and len(places) >= _FEWEST_VECTORS))


def _count_wanted(
    signature: Signature, points: Any, selection: Selection, is_thorough: bool = False
) -> int:
    x = (
        points
        if signature.function.takes_complex
        else signature.format.as_array(points, keep_finite=True)
    )
    regions = find_regions(signature, x, is_thorough)
    return int(
        np.sum(wanted_rows(signature, x, regions, selection)[0] & (regions != OUTSIDE_DOMAIN))
    )


def stand_ins(signature: Signature, x: NDArray[Any]) -> str | None:
    """Object if the count of rows is right only because some are repeated or replaced."""
    if signature.function.takes_complex:
        repeats = count_repeats(x) + int(np.isnan(x).any())
        return (
            f"Of the {len(x)} rows, {repeats} repeat an argument or are at NaN."
            if repeats
            else None
        )
    for whole, expected in _vector_sets(signature, len(x)):
        found = Counter(x.tolist())
        absent, strangers = (expected - found).total(), (found - whole).total()
        if not strangers:
            return None
        if 0 < absent <= len(x) // 2:
            return (
                f"The rows follow the test vectors, but other rows stand in for {absent} of them."
            )

    doubles = as_doubles(x)
    if np.isnan(doubles).any() and not np.isinf(doubles).any():
        return (
            "A row whose argument is NaN may be one that was blanked, so it does not count, "
            "unless infinity is tested too."
        )

    repeats = count_repeats(x)
    if repeats and repeats > _joints(doubles) + _harmless_repeats(signature.format, doubles):
        distinct = len(x) - repeats
        return f"The {len(x)} rows repeat their arguments, of which only {distinct} differ."
    return None


def count_repeats(x: NDArray[Any]) -> int:
    """Count the repeated arguments. The two zeros differ, and every NaN is the same."""
    if x.dtype != float:
        return len(x) - len(set(argument_keys(x)))
    # np.unique hashes integers, which takes many times as long as sorting them.
    patterns = np.sort(np.where(np.isnan(x), np.nan, x).view(np.int64))
    return int(np.count_nonzero(patterns[1:] == patterns[:-1]))


def _vector_sets(signature: Signature, count: int) -> Iterator[tuple[Counter[Any], Counter[Any]]]:
    """Give the test vectors and the subset of this size, rounded to the format that is judged."""
    for form in formats_of_vectors(signature) if count <= ROWS else ():
        vectors = vectors_of(signature.function, form)
        points = by_priority(vectors) if vectors else []
        rounded = signature.format.as_array(points, keep_finite=True).tolist()
        yield Counter(rounded), Counter(rounded[:count])


def _joints(x: Doubles) -> int:
    """Count the places where one even grid ends on the argument with which the next begins."""
    with np.errstate(all="ignore"):
        gaps = np.diff(x)
        growth = gaps[1:] / gaps[:-1]
    is_even = (growth < _EVEN) & (growth > 1 / _EVEN)
    return int(np.count_nonzero(is_even[:-3] & (gaps[2:-2] == 0) & is_even[3:]))


def _harmless_repeats(form: Format, doubles: Doubles) -> float:
    """Estimate how many repeats an honest file with these arguments may have."""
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
    # Of a binary format's bit patterns, fewer than this share are NaN.
    nans = min(int(np.isnan(doubles).sum()), len(doubles) / form.overflow_exponent)
    return nans + _RARE * len(doubles) + (0 if is_grid else np.count_nonzero(gaps <= ulps))
