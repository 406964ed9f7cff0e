from typing import Annotated

from typer import Argument, Option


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
    """Print a table's rows."""
    from tabgen._errors import printable
    from tabgen.tabulation import showing

    if name is None:
        lines = showing.catalogue_lines()
    else:
        lines = showing.table_lines(name, rows, functions, digits)
    for line in lines:
        print(printable(line))
