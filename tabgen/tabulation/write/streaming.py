"""Compute a table chunk by chunk, and stream it to its files."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from tabgen._common.files import PathLike, check_suffix, replacing, to_path
from tabgen._common.floating_point import in_default_modes
from tabgen._common.progress import SILENT, CallingBack, Progress
from tabgen._common.workers import Workers
from tabgen.engine.arguments import Exact, check_digits, one_unit
from tabgen.engine.functions import ANTENNA_FUNCTIONS, find_functions, names_of
from tabgen.engine.self_test import warn_once
from tabgen.tabulation.layout import CSV, PARQUET, Table
from tabgen.tabulation.ranges import make_grid
from tabgen.tabulation.remaking import own_table
from tabgen.tabulation.write import chunks
from tabgen.tabulation.write.encoding import Encoded, csv_header

Append = Callable[[Encoded], object]
DEFAULT_FUNCTIONS = names_of(ANTENNA_FUNCTIONS)
_FAULTY_BLAS = (
    "NumPy's BLAS returned a wrong matrix product, so those rows were computed again without it. "
    "The table is right, but other matrix products in this process may not be"
)


@in_default_modes
def write_table(
    out: PathLike,
    *,
    l_over_lambda: str | Iterable[Exact] | None = None,
    radians: str | Iterable[Exact] | None = None,
    functions: str | Iterable[str] = DEFAULT_FUNCTIONS,
    digits: int = 40,
    jobs: int | None = None,
    executor: Any = None,
    progress: Callable[[int, int], object] | None = None,
    per_decade: int | None = None,
) -> Path:
    """Write a table of correctly rounded values.

    An earlier file stays whole until the new one is complete.

    Args:
        out: The .parquet or .csv file to write.
        l_over_lambda: The grid in wavelengths: "START:STOP:STEP" with STOP included, a comma list
            such as "0.1,4.37", or a list of exact numbers as `reference` takes them.
        radians: The grid in radians instead. Multiples of π, as in "0:2pi:pi/100", are exact, and
            give a table in l/λ.
        functions: Their names, as a list or as "M,G0".
        digits: The significant digits, from 1 to 1000.
        jobs: How many processes to start; one for each core by default. With an executor, four
            times this many chunks are in flight.
        executor: A `concurrent.futures.Executor` or a `distributed.Client` to do the work. It is
            left open.
        progress: Called with the rows done and all the rows, after each chunk.
        per_decade: Make the grid "START:STOP" logarithmic, with this many points a decade.

    Returns:
        The file's path.

    Raises:
        InputError: For a grid that is malformed, outside the domain or past a limit.
        FileError: If the file cannot be written.
        WorkerError: If a worker dies, or the executor cancels the work.

    Warns:
        RuntimeWarning: If NumPy's BLAS gives a wrong product, or a fast path fails its self-test.
            The table is right all the same.

    >>> import tabgen
    >>> path = tabgen.write_table("si.csv", radians="1:2:1", functions="Si", digits=4)
    >>> path.read_text().split()
    ['L,pole,Si', '1.0,false,9.461e-01', '2.0,false,1.605e+00']
    """
    path = to_path(out)
    declared, digits = find_functions(functions), check_digits(digits)
    table = own_table(make_grid(*one_unit(radians, l_over_lambda), per_decade), declared, digits)
    with Workers(jobs, executor) as workers:
        write_file(table, path, workers, CallingBack(progress) if progress else SILENT)
    return path


def write_file(table: Table, path: Path, workers: Workers, progress: Progress = SILENT) -> None:
    suffix = check_suffix(path, PARQUET, CSV)
    with replacing(path) as file:
        stream(table, suffix, file, workers, progress, path.name)


def stream(
    table: Table,
    suffix: str,
    file: BinaryIO,
    workers: Workers,
    progress: Progress,
    label: str = "rows",
) -> None:
    """Compute a table, and write it to an open file in the format of this suffix."""
    progress.start(label, table.grid.rows)
    # The workers start here, and are busy while the sink loads its library.
    computed = workers.map(chunks.compute, chunks.split(table, (suffix,)))
    with open_sink(suffix, file, table) as append:
        write_chunks(table, computed, [append], progress)


def write_chunks(
    table: Table, computed: Iterator[Encoded], sinks: Sequence[Append], progress: Progress
) -> None:
    """Pass one table's chunks to each sink, and take no more chunks than it has."""
    rows_left = table.grid.rows
    for chunk in _warning_once(computed):
        for append in sinks:
            append(chunk)
        progress.advance(chunk.rows)
        rows_left -= chunk.rows
        if not rows_left:
            return


def _warning_once(computed: Iterable[Encoded]) -> Iterator[Encoded]:
    """Pass the chunks on, and warn at the first in which the BLAS or a self-test has failed."""
    has_warned = False
    for chunk in computed:
        if chunk.has_blas_failed and not has_warned:
            has_warned = True
            warnings.warn(_FAULTY_BLAS, RuntimeWarning, stacklevel=1)
        if chunk.fault:
            warn_once(chunk.fault)
        yield chunk


def open_sink(suffix: str, file: BinaryIO, table: Table) -> AbstractContextManager[Append]:
    if suffix == CSV:
        return _csv_sink(file, table)
    from tabgen.tabulation.write.parquet import parquet_sink

    return parquet_sink(file, table)


@contextmanager
def _csv_sink(file: BinaryIO, table: Table) -> Iterator[Append]:
    file.write(csv_header(table.layout))
    yield lambda chunk: file.write(chunk.csv)
