"""The command that makes a table again, which a table of one's own records.

See docs/reference/format.md.
"""

from dataclasses import replace

from tabgen.engine.arguments import RADIANS
from tabgen.engine.functions import Function, names_of
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.grid import Grid
from tabgen.tabulation.layout import Table

# A longer list of points is not repeated: the table itself, which has them, stands for it.
_MOST_LISTED = 100
THIS_TABLE = "THIS_TABLE"


def own_table(grid: Grid, functions: tuple[Function, ...], digits: int) -> Table:
    table = Table(grid, functions, digits)
    return replace(table, command=table_command(table))


def table_command(table: Table) -> str | None:
    """Give the one spelling of this table's call, without --out. None if `table` cannot make it."""
    grid = table.grid
    if table.regions or table.layout.has_period or len(grid.segments) > 1:
        return None

    option = "--radians" if grid.unit == RADIANS else "--l-over-lambda"
    ends = f"{exact_text(grid.least)}:{exact_text(grid.greatest)}"
    if grid.segments:
        arguments = f"{option} {ends}:{exact_text(grid.segments[0].step)}"
    elif grid.per_decade:
        arguments = f"{option} {ends} --per-decade {grid.per_decade}"
    elif grid.rows <= _MOST_LISTED:
        arguments = f"{option} {','.join(map(exact_text, grid.points))}"
    else:
        arguments = f"--points {THIS_TABLE}"
    return f"tabgen table {arguments} {content_options(table)}"


def content_options(table: Table) -> str:
    return f"--functions {','.join(names_of(table.functions))} --digits {table.digits}"
