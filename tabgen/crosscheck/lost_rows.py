"""Notice the rows that a file should have and lacks. Each test is a difference of two sets."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import counted
from tabgen.crosscheck.arguments import is_worth_a_search
from tabgen.crosscheck.baseline import Baseline
from tabgen.crosscheck.migration import OldReport
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.regions import find_regions, formats_of_vectors
from tabgen.crosscheck.rows import (
    Flags,
    as_doubles,
    count_different,
    is_special,
    places_among,
    span_of,
)
from tabgen.crosscheck.selection import select
from tabgen.crosscheck.sources import Run
from tabgen.vectors.regions import LANDMARKS, by_priority
from tabgen.vectors.sets import Vectors

# With this many of the random test vectors, a file cannot have come by them in another way.
_FEWEST_RANDOM = 3
# A number of more bits than this is not a round one.
_ROUND_BITS = 16
# So many rows at one argument show that input was not read. For 0 and NaN, which a program is left
# with then, fewer are enough.
_MANY_REPEATS, _MANY_ZEROS = 64, 8


def lost_rows(run: Run, options: Options, baseline: Baseline | OldReport | None) -> Iterator[str]:
    """Yield a sentence on each way in which rows are missing."""
    if options.expected_rows is not None:
        yield from _miscount(run, options.expected_rows)
    if run.file is None:
        # Code has been called at every argument.
        return

    if (placed := len(run.results.x) + run.left_out.total) != run.file.account.rows:
        yield f"Of the file's {run.file.account.rows} rows, {placed} are accounted for."
    if options.expected_rows is None:
        yield from _one_argument_throughout(run.x)
    if options.special and not is_special(run.x).any():
        yield "The file has none of the arguments that --special asks for."

    if isinstance(baseline, Baseline) and len(lost := lost_of_baseline(run, options, baseline)):
        yield (
            f"The results lack {counted(len(lost), 'row')} of the baseline, {span_of(lost)}. If "
            "that is meant, give --range or --skip-region."
        )
    if options.thorough:
        vectors, _ = _listed(run.signature, _thorough(run.signature))
        if len(lost := _lost_of(vectors, run, options)):
            yield f"Of the arguments of `tabgen vectors --thorough`, {len(lost)} are missing."
    elif not isinstance(baseline, Baseline):
        yield from _lost_test_vectors(run, options)


def _lost_of(expected: NDArray[Any], run: Run, options: Options) -> NDArray[Any]:
    """Give the expected arguments that the file lacks, and that no option leaves out."""
    absent = expected[places_among(expected, run.x) < 0]
    regions = find_regions(run.signature, absent, options.thorough)
    return np.asarray(absent[select(run.signature, absent, regions, options)[0]])


def lost_of_baseline(run: Run, options: Options, baseline: Baseline) -> NDArray[Any]:
    # The baseline has the region of a row's value, and an option may name that too.
    is_wanted, _ = select(run.signature, baseline.x, baseline.regions, options)
    return _lost_of(baseline.x[is_wanted], run, options)


def _miscount(run: Run, expected: int) -> Iterator[str]:
    found, sizes = count_different(run.x), as_doubles(run.x)
    if np.isnan(sizes).any() and not np.isinf(sizes).any() and run.file:
        # It may be a row that was blanked, unless the other special arguments are tested too.
        found -= 1
    if found != expected:
        gap = (
            f"{expected - found} are missing"
            if found < expected
            else f"{found - expected} too many"
        )
        rows = "" if found == len(run.x) else f" in the {len(run.x)} rows"
        yield f"There are {found} different arguments{rows}, not {expected}: {gap}."


def _one_argument_throughout(x: NDArray[Any]) -> Iterator[str]:
    """Object if nine tenths of the rows are at one argument, as when input cannot be read."""
    # An argument that most rows have is their median.
    middle = np.argpartition(as_doubles(x), len(x) // 2)[len(x) // 2 :][:1]
    usual = x[middle]
    alike = int(np.count_nonzero(x == usual if usual == usual else x != x))
    if alike >= max(0.9 * len(x), _MANY_ZEROS if is_special(usual).all() else _MANY_REPEATS):
        yield (
            f"Of the {len(x)} rows, {alike} are {span_of(usual)}, which shows too little. Does "
            "the program read its arguments correctly?"
        )


def _lost_test_vectors(run: Run, options: Options) -> Iterator[str]:
    """Require a file of results at the test vectors to have a whole set of them."""
    if not is_worth_a_search(run.x):
        return
    function, _, form = run.signature
    plain = [Vectors(function, each) for each in formats_of_vectors(run.signature)]
    for vectors in plain if form.is_decimal else [*plain, _thorough(run.signature)]:
        x, regions = _listed(run.signature, vectors)
        is_present = places_among(x, run.x) >= 0
        if not _is_made_from(run.x, x, regions, is_present):
            continue
        # `vectors --count` writes the first of them in this order.
        order = np.array(by_priority(dict(enumerate(regions))))
        whole = x[order[: np.flatnonzero(_first_of_each(x[order]) & is_present[order])[-1] + 1]]
        is_thinned = (options.expected_rows or len(whole)) < count_different(whole)
        if not is_thinned and len(lost := _lost_of(whole, run, options)):
            yield (
                f"The results are at the test vectors, but at least {len(lost)} are missing, "
                f"{span_of(lost)}. If that is meant, give --range, --skip-region or "
                f"--expect-rows {count_different(run.x)}."
            )
        return


def _is_made_from(
    given: NDArray[Any], vectors: NDArray[Any], regions: list[str], is_present: Flags
) -> bool:
    """Say whether most of a file's arguments are these vectors, and not by chance.

    Round numbers, zeros and poles are in many files. So the file must have some of the random
    vectors, or else more than half of all.
    """
    if not len(vectors) or np.mean(places_among(given, vectors) >= 0) < 0.9:
        return False
    mantissas = np.frexp(as_doubles(vectors))[0] * 2**_ROUND_BITS
    with np.errstate(invalid="ignore"):
        is_random = (mantissas % 1 > 0) & ~np.isin(regions, LANDMARKS)
    return bool(np.sum(is_random & is_present) >= _FEWEST_RANDOM or is_present.mean() > 0.5)


def _first_of_each(x: NDArray[Any]) -> Flags:
    """Flag the first of the vectors that round to one number of the format."""
    return np.asarray(places_among(x, x[::-1]) == np.arange(len(x))[::-1])


def _thorough(signature: Signature) -> Vectors:
    return Vectors(signature.function, signature.format, None, signature.unit, is_thorough=True)


def _listed(signature: Signature, vectors: Vectors) -> tuple[NDArray[Any], list[str]]:
    """Give the vectors in the format that is judged, and their regions."""
    listed = vectors.listed()
    x, regions = [each for each, _ in listed], [region for _, region in listed]
    if signature.function.takes_complex:
        return np.array(x, complex), regions
    return signature.format.as_array(x, keep_finite=True), regions
