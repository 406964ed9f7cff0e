"""Notice the rows that a file should have and lacks. Each test is a difference of two sets."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import counted
from tabgen.crosscheck.baseline import Baseline
from tabgen.crosscheck.migration import OldReport
from tabgen.crosscheck.options import Options
from tabgen.crosscheck.regions import (
    FEWEST_RANDOM,
    in_format,
    marking_the_domain,
    vectors_behind,
    vectors_for,
)
from tabgen.crosscheck.rows import is_special, span_of
from tabgen.crosscheck.selection import select
from tabgen.crosscheck.sources import Run
from tabgen.vectors.arrays import Flags, as_doubles, count_different, is_first, places_among
from tabgen.vectors.sets import Arguments, Vectors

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

    if (placed := len(run.results.x) + run.left_out.total) != run.file.line_counts.rows:
        yield f"Of the file's {run.file.line_counts.rows} rows, {placed} are accounted for."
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
        vectors = vectors_for(run.signature, is_thorough=True).with_values()
        if len(lost := _lost_of(vectors, run, options)):
            yield f"Of the arguments of `tabgen vectors --thorough`, {len(lost)} are missing."
    elif not isinstance(baseline, Baseline):
        yield from _lost_test_vectors(run, options)


def _lost_of(expected: Arguments, run: Run, options: Options) -> NDArray[Any]:
    """Give the expected arguments that the file lacks, and that no option leaves out."""
    x = in_format(run.signature, expected.x)
    absent, regions = Arguments(x, expected.regions).take(places_among(x, run.x) < 0)
    regions = marking_the_domain(run.signature, absent, regions)
    return np.asarray(absent[select(run.signature, absent, regions, options)[0]])


def lost_of_baseline(run: Run, options: Options, baseline: Baseline) -> NDArray[Any]:
    return _lost_of(Arguments(baseline.x, baseline.regions), run, options)


def _miscount(run: Run, expected: int) -> Iterator[str]:
    found, sizes = count_different(run.x), as_doubles(run.x)
    if np.isnan(sizes).any() and not np.isinf(sizes).any() and run.file:
        # It may be a row that was blanked, unless the other special arguments are tested too.
        found -= 1
    if found != expected:
        gap = f"{abs(found - expected)} {'are missing' if found < expected else 'too many'}"
        rows = "" if found == len(run.x) else f" in the {len(run.x)} rows"
        yield f"There are {found} different arguments{rows}, not {expected}: {gap}."


def _one_argument_throughout(x: NDArray[Any]) -> Iterator[str]:
    """Object if nine tenths of the rows are at one argument, as when input cannot be read."""
    # An argument that most rows have is their median.
    middle = np.argpartition(as_doubles(x), len(x) // 2)[len(x) // 2 :][:1]
    usual = x[middle]
    # Python 3.15 raises the processor's invalid flag when it compares NaN with a Fraction.
    with np.errstate(invalid="ignore"):
        alike = int(np.count_nonzero(x == usual if usual == usual else x != x))
    if alike >= max(0.9 * len(x), _MANY_ZEROS if is_special(usual).all() else _MANY_REPEATS):
        yield (
            f"Of the {len(x)} rows, {alike} are {span_of(usual)}, which shows too little. Does "
            "the program read its arguments correctly?"
        )


def _lost_test_vectors(run: Run, options: Options) -> Iterator[str]:
    """Require a file of results at the test vectors to have a whole set of them."""
    form = run.signature.format
    plain = list(vectors_behind(run.signature, run.x, is_thorough=False))
    # A format of 16 bits has no number that is not among the thorough vectors.
    thorough = (each._replace(is_thorough=True) for each in plain if form.bits > 16)
    for vectors in (*plain, *thorough):
        x = in_format(run.signature, vectors.of_a_check().x)
        if np.mean(places_among(run.x, x) >= 0) < 0.9:
            continue
        # `vectors --count` writes the first of them in this order.
        ordered = vectors.with_values().take(vectors.by_priority())
        x = in_format(run.signature, ordered.x)
        is_present = is_first(x) & (places_among(x, run.x) >= 0)
        random = np.flatnonzero(is_present & _is_random(vectors, ordered.x, form.bits))
        if len(random) < FEWEST_RANDOM:
            continue
        whole = slice(random[-1] + 1)
        is_thinned = (options.expected_rows or len(x)) < count_different(x[whole])
        if not is_thinned and len(lost := _lost_of(ordered.take(whole), run, options)):
            yield (
                f"The results are at the test vectors, but at least {len(lost)} are missing, "
                f"{span_of(lost)}. If that is meant, give --range, --skip-region or "
                f"--expect-rows {count_different(run.x)}."
            )
        return


def _is_random(vectors: Vectors, x: NDArray[Any], bits: int) -> Flags:
    """Flag those of the vectors that nobody would choose for a file of their own.

    Round numbers, zeros and poles are in many files. In a format of 16 bits, so are all numbers of
    a moderate size.
    """
    is_drawn = places_among(x, vectors.drawn()) >= 0
    is_drawn |= places_among(x, vectors._replace(is_thorough=False).of_a_check().x) < 0
    sizes = np.abs(as_doubles(x))
    with np.errstate(invalid="ignore"):
        is_round = np.frexp(sizes)[0] * 2 ** min(bits // 2, 16) % 1 == 0
    is_common = (bits <= 16) & (sizes > 1 / 16) & (sizes <= 128)
    return np.asarray(is_drawn & ~is_round & ~is_common)
