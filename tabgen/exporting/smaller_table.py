"""Excerpts as a table of their own, with fewer digits, rows or functions."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from tabgen._common.errors import InputError
from tabgen._common.progress import Progress
from tabgen.exporting.excerpt import Excerpt
from tabgen.tabulation.catalogue.names import NAMES
from tabgen.tabulation.grid import Grid, Segment
from tabgen.tabulation.layout import Table
from tabgen.tabulation.remaking import content_options, table_command


def smaller_table(
    excerpts: Sequence[Excerpt], rows: str | None, digits: int | None, progress: Progress
) -> Table:
    """Describe the table of these rows. It is computed anew, so nothing is rounded twice."""
    layout, functions = excerpts[0].layout, excerpts[0].functions
    if any(each.layout.is_vectors != layout.is_vectors for each in excerpts):
        raise InputError("test vectors and other tables do not go into one table")
    digits = digits or min(each.most_digits for each in excerpts)

    if layout.is_vectors:
        chosen = [row for each in excerpts for row in each.rows(progress)]
        grid = Grid(layout.unit, points=tuple(row.argument for row in chosen))
        table = Table(grid, functions, digits, tuple(row.text("region") or "" for row in chosen))
    else:
        table = Table(_grid_of(excerpts, progress), functions, digits)
    return replace(table, command=table_command(table) or _export_command(excerpts, rows, table))


def _grid_of(excerpts: Sequence[Excerpt], progress: Progress) -> Grid:
    unit, has_period = excerpts[0].layout.unit, all(each.layout.has_period for each in excerpts)
    runs = tuple(run for each in excerpts for run in _runs(each, has_period, progress))
    if has_period or len(runs) == len(excerpts):
        return Grid(unit, segments=runs)
    return Grid(unit, points=tuple(point for run in runs for point in run.points()))


def _runs(excerpt: Excerpt, has_period: bool, progress: Progress) -> Iterator[Segment]:
    """Gather the chosen rows into runs that rise in even steps within one period."""
    run = None
    for row in excerpt.rows(progress):
        n = int(Fraction(row.text("n") or 0)) if has_period else None
        if run and run.n == n and run.rows == 1 and row.argument > run.start:
            run = Segment(run.start, row.argument - run.start, 2, n)
        elif run and run.n == n and row.argument == run.start + run.rows * run.step:
            run = run._replace(rows=run.rows + 1)
        else:
            if run:
                yield run
            run = Segment(row.argument, Fraction(1), 1, n)
    if run:
        yield run


def _export_command(excerpts: Sequence[Excerpt], rows: str | None, table: Table) -> str:
    names = [each.name if each.name in NAMES else each.table.path.name for each in excerpts]
    words = [*names, *(["--rows", rows] if rows else [])]
    return f"tabgen export {shlex.join(words)} {content_options(table)}"
