from typing import Annotated

from typer import Argument, Option

from tabgen._errors import InputError
from tabgen.cli.progress import progress_bar
from tabgen.cli.terminal import print_columns


def show(
    name: Annotated[
        str | None,
        Argument(metavar="[NAME]", help="A table's name or path; without it, list the catalogue."),
    ] = None,
    rows: Annotated[
        str | None,
        Option(
            metavar="FROM:TO",
            help="Only these arguments; within 0:1, a long antenna's offset from n.",
        ),
    ] = None,
    functions: Annotated[str | None, Option(metavar="NAME,...", help="Only these.")] = None,
    digits: Annotated[int, Option(metavar="N", help="Digits to show, up to the table's.")] = 6,
) -> None:
    """Print a table's rows.

    \b
    Examples:
      tabgen show
      tabgen show n04 --rows 0.4:0.6 --functions G0,Q --digits 12
    """
    from tabgen.cli import table_rows

    if name is None:
        header, *listed = table_rows.catalogue_rows()
        print_columns(header, [listed], left=3)
        return
    with progress_bar() as progress:
        header, batches = table_rows.table_rows(name, rows, functions, digits, progress)
        if not print_columns(header, batches, left=1):
            raise InputError(f"{name} has no rows in {rows}")
