import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from tabgen._common.errors import InputError, counted, printable
from tabgen._common.files import check_is_no_input
from tabgen._common.progress import SILENT
from tabgen.cli import options as shared
from tabgen.cli.progress import progress_bar
from tabgen.engine.arguments import check_digits, one_unit
from tabgen.engine.functions import ANTENNA_FUNCTIONS, find_functions, names_of

_GRID = "START:STOP:STEP|X,..."
_STANDARD_OUTPUT = Path("-")


def table(
    out: Annotated[
        Path, Option(metavar="FILE", help="The .parquet or .csv file to write; - prints CSV.")
    ],
    l_over_lambda: Annotated[
        str | None, Option(metavar=_GRID, help="An exact grid in l/λ; STOP is included.")
    ] = None,
    radians: Annotated[
        str | None, Option(metavar=_GRID, help="The same in radians, or in multiples of pi.")
    ] = None,
    per_decade: Annotated[
        int | None, Option(metavar="N", help="Make the grid START:STOP a logarithmic one.")
    ] = None,
    points: Annotated[
        str | None, Option(metavar="FILE", help="A file of exact arguments; - is standard input.")
    ] = None,
    functions: Annotated[
        str, Option(metavar="NAME,...", help="The functions to tabulate.")
    ] = ",".join(names_of(ANTENNA_FUNCTIONS)),
    digits: shared.Digits = 40,
    jobs: shared.Jobs = None,
    dask: shared.Dask = None,
    x_column: shared.XColumn = None,
    unit: shared.UnitName = None,
    decimal: shared.Decimal = None,
    lines: shared.Lines = None,
    sheet: shared.Sheet = None,
) -> None:
    """Write a table on a grid of your own.

    Every value is correctly rounded, and `tabgen verify` proves it.

    \b
    Examples:
      tabgen table --l-over-lambda 4:5:0.0001 --functions G0,Q --out fine.parquet
      tabgen table --radians 0:2pi:pi/100 --functions Si --digits 20 --out -
      tabgen table --l-over-lambda 1e-6:1 --per-decade 10 --out short.csv
    """
    from tabgen._common.workers import Workers, connected
    from tabgen.tabulation.grid import Grid
    from tabgen.tabulation.ranges import make_grid
    from tabgen.tabulation.remaking import own_table
    from tabgen.tabulation.write.streaming import stream, write_file

    if [l_over_lambda, radians, points].count(None) != 2:
        raise InputError("give exactly one of --l-over-lambda, --radians and --points")
    if points is None and (x_column or unit or decimal or lines or sheet):
        raise InputError(
            "--x-column, --unit, --decimal, --lines and --sheet apply only to --points"
        )
    if points is not None and per_decade is not None:
        raise InputError("--per-decade applies only to START:STOP, not to --points")
    check_is_no_input(out, [points])

    declared, digits, remark = find_functions(functions), check_digits(digits), ""
    if points is None:
        grid = make_grid(*one_unit(radians, l_over_lambda), per_decade)
    else:
        options = shared.reader_options(x_column, unit, decimal, lines, sheet)
        with progress_bar() as progress:
            progress.start("reading")
            from tabgen.reader.reading import read_points
            from tabgen.tabulation.read.recognising import OF_A_TABLE

            options = options._replace(own_columns=OF_A_TABLE)
            found = read_points(points, declared, options, progress)
        grid = Grid(found.unit, points=tuple(found.points))
        remark = f", in {found.unit} ({found.summary})"

    content, is_printed = own_table(grid, declared, digits), out == _STANDARD_OUTPUT
    with connected(dask) as client, Workers(jobs, client) as workers, progress_bar() as progress:
        if is_printed:
            # On one terminal, a bar would run through the rows.
            shown = SILENT if sys.stdout.isatty() else progress
            stream(content, ".csv", sys.stdout.buffer, workers, shown)
            sys.stdout.flush()
        else:
            write_file(content, out, workers, progress)

    rows = counted(grid.rows, "row") + remark
    message = f"wrote {rows}" if is_printed else f"wrote {out}: {rows}"
    print(printable(message), file=sys.stderr if is_printed else sys.stdout)
