"""Check every number of a short format, a chunk at a time, in memory that does not grow.

Each chunk goes through the usual steps. Its counts are added up, and the few rows that a report
could show are kept. The report is that of those rows, with the counts of all.
"""

import bisect
import math
from collections.abc import Iterator

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.errors import InputError
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import SILENT, Progress
from tabgen._common.workers import Workers
from tabgen.crosscheck.arguments import special_arguments, vectors_of
from tabgen.crosscheck.options import Options, Signature
from tabgen.crosscheck.regions import find_regions
from tabgen.crosscheck.report.summary import Summary
from tabgen.crosscheck.selection import is_within
from tabgen.crosscheck.sources import Code, from_calls
from tabgen.crosscheck.totals import Totals
from tabgen.engine.number_formats import Format

_CHUNK_ROWS = 1 << 18
# Each task starts the user's code anew.
_MOST_CHUNKS_A_TASK = 128


@in_default_modes
def numbers_at(form: Format, indices: np.ndarray) -> Doubles:
    """Number a format's finite numbers in rising order: 0 stands for +0, and −1 for −0."""
    binades, fractions = np.divmod(np.where(indices < 0, ~indices, indices), 1 << form.places - 1)
    significands = fractions + (np.minimum(binades, 1) << form.places - 1)
    exponents = np.maximum(binades, 1) + (form.least_exponent - form.places)
    sizes = np.ldexp(significands.astype(float), exponents.astype(np.int32))
    return np.asarray(np.where(indices < 0, -sizes, sizes))


@in_default_modes
def every_index(signature: Signature, options: Options) -> range:
    """Give the finite arguments within the range and the domain, by the indices of `numbers_at`."""
    function, _, form = signature
    if function.takes_complex:
        raise InputError("there are too many complex arguments to try them all")
    if not form.is_narrow:
        raise InputError(
            f"{form.name} has too many numbers to try them all: an exhaustive check needs the "
            "precision float32, float16 or bfloat16"
        )
    count = (form.overflow_exponent - form.least_exponent + 1) << form.places - 1
    every = range(-count, count)
    lows, highs = zip(options.within, function.domain, strict=True)
    low, high = form.as_array([max(lows), min(highs)]).tolist()

    def number(index: int) -> float:
        return float(numbers_at(form, np.array(index)))

    first, last = bisect.bisect_left(every, low, key=number), bisect.bisect(every, high, key=number)
    if first >= last:
        raise InputError(f"the range has no argument of {function.name}")
    return every[first:last]


@in_default_modes
def arguments_at(
    signature: Signature, options: Options, indices: range, with_special: bool = True
) -> Doubles:
    """Give the numbers at these indices, and after them the special arguments that have none."""
    x = numbers_at(signature.format, np.arange(indices.start, indices.stop, dtype=np.int64))
    if not with_special:
        return x
    special = special_arguments(signature)
    is_in_range = is_within(options.within, signature.format, special) | (not options.has_range)
    return np.append(x, special[np.where(is_in_range, special != 0, options.special)])


def check_all(code: Code, signature: Signature, options: Options, progress: Progress) -> Summary:
    every = every_index(signature, options)
    progress.start(signature.function.name, len(every))
    totals = Totals(signature, options)
    with Workers(options.jobs) as workers:
        chunks = min(math.ceil(len(every) / _CHUNK_ROWS / workers.jobs), _MOST_CHUNKS_A_TASK)
        parts = list(_parts(every, chunks * _CHUNK_ROWS))
        tasks = [(code, signature, options, every, part) for part in parts]
        for part, found in zip(parts, workers.map(_check_part, tasks), strict=True):
            totals.merge(found)
            progress.advance(len(part))
            if totals.is_cut_short:
                break
    return totals.summary(len(every))


def _parts(indices: range, size: int) -> Iterator[range]:
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _check_part(task: tuple[Code, Signature, Options, range, range]) -> Totals:
    code, signature, options, every, part = task
    totals = Totals(signature, options)
    with code() as call:
        for chunk in _parts(part, _CHUNK_ROWS):
            x = arguments_at(signature, options, chunk, with_special=chunk.stop == every.stop)
            regions = find_regions(signature, x, vectors_of(signature, options))
            totals.add(from_calls(call, signature, x, regions, options, SILENT), len(every))
            if totals.is_cut_short:
                break
    totals.shorten()
    return totals
