"""Check every number of a short format, a chunk at a time, in memory that does not grow.

Each chunk goes through the usual steps. Its counts are added up, and the few rows that a report
could show are kept. The report is that of those rows, with the counts of all.
"""

import bisect
import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import NamedTuple

import numpy as np

from tabgen._arrays import Doubles
from tabgen._errors import InputError
from tabgen._floating_point import in_default_modes
from tabgen._progress import SILENT, Progress
from tabgen._workers import Workers
from tabgen.crosscheck import pipeline
from tabgen.crosscheck.arguments import Request
from tabgen.crosscheck.calling.ledger import Caller
from tabgen.crosscheck.regions import Selection
from tabgen.crosscheck.report.summary import Summary
from tabgen.crosscheck.report_baseline import ReportBaseline
from tabgen.crosscheck.rows import Signature
from tabgen.crosscheck.sources import from_calls
from tabgen.crosscheck.totals import Totals
from tabgen.crosscheck.verdict import Standard
from tabgen.engine.external import External
from tabgen.engine.number_formats import Format

_CHUNK_ROWS = 1 << 18
# Each task starts the user's code anew.
_MOST_CHUNKS_A_TASK = 128
OpenCaller = Callable[[], AbstractContextManager[Caller]]


class _Job(NamedTuple):
    open_caller: OpenCaller
    signature: Signature
    request: Request
    selection: Selection
    standard: Standard
    # All the arguments, by the indices of `numbers_at`.
    indices: range


def every_index(
    signature: Signature, request: Request, selection: Selection, standard: Standard
) -> range:
    """Give the arguments by the indices of `numbers_at`, or refuse what such a check cannot do."""
    if signature.function.takes_complex:
        raise InputError("there are too many complex arguments to try them all")
    if not (form := signature.format).is_narrow:
        raise InputError(
            f"{form.name} has too many numbers to try them all: an exhaustive check needs the "
            "precision float32, float16 or bfloat16"
        )
    if not request.is_at_vectors or request.thorough or request.seed is not None:
        raise InputError("an exhaustive check has its own arguments, and takes no others")
    if isinstance(standard.baseline, ReportBaseline) or standard.expected_rows is not None:
        raise InputError(
            "an exhaustive check takes no report as its baseline, and no count of rows"
        )
    if not (indices := _indices_within(signature, selection)):
        raise InputError(f"the range has no argument of {signature.function.name}")
    return indices


@in_default_modes
def numbers_at(form: Format, indices: np.ndarray) -> Doubles:
    """Number a format's finite numbers in rising order: 0 stands for +0, and −1 for −0."""
    binades, fractions = np.divmod(np.where(indices < 0, ~indices, indices), 1 << form.places - 1)
    significands = fractions + (np.minimum(binades, 1) << form.places - 1)
    exponents = np.maximum(binades, 1) + (form.least_exponent - form.places)
    sizes = np.ldexp(significands.astype(float), exponents.astype(np.int32))
    return np.asarray(np.where(indices < 0, -sizes, sizes))


@in_default_modes
def _indices_within(signature: Signature, selection: Selection) -> range:
    form = signature.format
    count = (form.overflow_exponent - form.least_exponent + 1) << form.places - 1
    every = range(-count if signature.function.takes_negative else 0, count)
    low, high = selection.low, selection.high
    if isinstance(signature.function, External):
        low, high = (
            max(low, signature.function.domain.low),
            min(high, signature.function.domain.high),
        )
    low, high = form.as_array([low, high]).tolist()

    def number(index: int) -> float:
        return float(numbers_at(form, np.array(index)))

    first, last = bisect.bisect_left(every, low, key=number), bisect.bisect(every, high, key=number)
    return every[first:last]


def check_all(
    open_caller: OpenCaller,
    signature: Signature,
    request: Request,
    selection: Selection,
    standard: Standard,
    jobs: int | None = 1,
    progress: Progress = SILENT,
    worst: int | None = None,
) -> Summary:
    indices = every_index(signature, request, selection, standard)
    job = _Job(open_caller, signature, request, selection, standard, indices)

    progress.start(signature.function.name, len(indices))
    totals = Totals(signature, standard)
    with Workers(jobs) as workers:
        chunks = min(math.ceil(len(indices) / _CHUNK_ROWS / workers.jobs), _MOST_CHUNKS_A_TASK)
        tasks = [(job, part) for part in _parts(indices, chunks * _CHUNK_ROWS)]
        for (_, part), found in zip(tasks, workers.map(_check_task, tasks), strict=True):
            totals.merge(found)
            progress.advance(len(part))
            if totals.is_cut_short:
                break

    report = pipeline.check(totals.kept_results(), standard)
    return totals.completed(report.summary(worst), len(indices))


def _parts(indices: range, size: int) -> Iterator[range]:
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _check_task(task: tuple[_Job, range]) -> Totals:
    (open_caller, signature, request, selection, standard, every), indices = task
    totals = Totals(signature, standard)
    with open_caller() as call:
        for part in _parts(indices, _CHUNK_ROWS):
            own = request._replace(
                arguments=numbers_at(
                    signature.format, np.arange(part.start, part.stop, dtype=np.int64)
                ),
                special=request.special and part.start == every.start,
            )
            results = from_calls(call, signature, own, selection, SILENT)
            totals.add(results, job_rows=len(every))
            if totals.is_cut_short:
                break
    totals.shorten()
    return totals
