"""Compute a table chunk by chunk, and stream it to its files."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from pathlib import Path

from tabgen._files import PathLike, check_suffix, explaining, replacing, same_bytes, to_path
from tabgen._workers import Workers
from tabgen.engine.arguments import Exact, check_digits, one_unit
from tabgen.engine.functions import find_functions
from tabgen.tabulation import chunks
from tabgen.tabulation.encoding import CSV, PARQUET, csv_header
from tabgen.tabulation.grid import make_grid
from tabgen.tabulation.layout import Table

Progress = Callable[[int, int], object]


def write_table(
    out: PathLike,
    *,
    l_over_lambda: str | Iterable[Exact] | None = None,
    radians: str | Iterable[Exact] | None = None,
    functions: str | Iterable[str] = ("M", "G0", "G1", "G2", "Q"),
    digits: int = 40,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Path:
    """Write a correctly rounded table to `out`, a .parquet or .csv file, and return its path.

    The grid is `"START:STOP:STEP"`, STOP included, or a list of exact points. The chunks run in
    `jobs` processes (one a core by default), or in `executor`, which is left open.
    `progress(rows_done, rows)` is called after each. An earlier file stays whole until the new
    one is complete.
    """
    path = to_path(out)
    declared, digits = find_functions(functions), check_digits(digits)
    table = Table(make_grid(*one_unit(radians, l_over_lambda)), declared, digits)
    with Workers(jobs, executor) as workers:
        write_files(table, [path], workers, progress)
    return path


def write_files(
    table: Table,
    paths: Sequence[Path],
    workers: Workers,
    progress: Progress | None = None,
    *,
    keep_unchanged: bool = False,
) -> None:
    """Compute the table once for all the paths, of which there is at most one a format."""
    by_suffix = {check_suffix(path, PARQUET, CSV): path for path in paths}
    with ExitStack() as stack:
        files = {
            suffix: stack.enter_context(replacing(path, _is_same if keep_unchanged else None))
            for suffix, path in by_suffix.items()
        }
        results = workers.map(chunks.compute, chunks.split(table, tuple(files)))
        if PARQUET in files:
            # Imported while the workers are already busy.
            from tabgen.tabulation.parquet import parquet_sink

            append_to_parquet = stack.enter_context(parquet_sink(files[PARQUET], table))
        if CSV in files:
            files[CSV].write(csv_header(table.layout))
        done = 0
        for chunk in results:
            for suffix, path in by_suffix.items():
                with explaining("write", path):
                    if suffix == CSV:
                        files[CSV].write(chunk.csv)
                    else:
                        append_to_parquet(chunk)
            done += chunk.rows
            if progress:
                progress(done, table.grid.rows)


def _is_same(old: Path, new: Path) -> bool:
    from tabgen.tabulation.parquet import same_content

    return same_content(old, new) if old.suffix == PARQUET else same_bytes(old, new)
