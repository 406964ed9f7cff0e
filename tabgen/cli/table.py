from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from tabgen._errors import InputError, printable
from tabgen.cli.options import DecimalMark, Digits, Jobs, UnitName, XColumn
from tabgen.cli.progress import progress_bar

_RANGE = "START:STOP:STEP"


def table(
    out: Annotated[Path, Option(metavar="FILE", help="The .parquet or .csv file to write.")],
    l_over_lambda: Annotated[
        str | None, Option(metavar=_RANGE, help="An exact grid in l/λ; STOP is included.")
    ] = None,
    radians: Annotated[str | None, Option(metavar=_RANGE, help="The same in radians.")] = None,
    points: Annotated[
        str | None, Option(metavar="FILE", help="A file of exact arguments; - is standard input.")
    ] = None,
    functions: Annotated[str, Option(metavar="NAME,...")] = "M,G0,G1,G2,Q",
    digits: Digits = 40,
    jobs: Jobs = None,
    x_column: XColumn = None,
    unit: UnitName = None,
    decimal: DecimalMark = None,
) -> None:
    """Write a correctly rounded table on a grid of your own."""
    from tabgen.engine.arguments import check_digits, check_unit
    from tabgen.engine.functions import find_functions
    from tabgen.tabulation.writing import write_table

    if [l_over_lambda, radians, points].count(None) != 2:
        raise InputError("give exactly one of --l-over-lambda, --radians and --points")
    grid: dict[str, Any] = {"l_over_lambda": l_over_lambda, "radians": radians}
    remark = ""
    if points is not None:
        from tabgen.crosscheck.reader.reading import Options, read_points

        check_digits(digits)
        if out.exists() and Path(points).exists() and out.samefile(points):
            raise InputError(f"--out would replace the points in {points}")
        options = Options(x_column, (), None if unit is None else check_unit(unit), decimal)
        values, found_unit, summary = read_points(points, find_functions(functions), options)
        grid[found_unit] = values
        remark = f": {len(values)} points in {found_unit} ({printable(summary)})"
    elif x_column or unit or decimal:
        raise InputError("--x-column, --unit and --decimal apply only to --points")
    with progress_bar() as show:
        progress = partial(show, out.name)
        write_table(out, functions=functions, digits=digits, jobs=jobs, progress=progress, **grid)
    print(f"wrote {printable(str(out))}{remark}")
