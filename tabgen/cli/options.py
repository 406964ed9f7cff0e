"""Options that several commands share."""

from typing import Annotated, Literal

from typer import Option

Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Processes to use; one a core by default.")
]
Digits = Annotated[int, Option(metavar="N", help="Significant digits, from 1 to 1000.")]
XColumn = Annotated[
    str | None, Option(metavar="COLUMN", help="The file's column of arguments: name or number.")
]
UnitName = Annotated[
    str | None,
    Option(
        metavar="radians|l-over-lambda",
        help="The arguments' unit; radians unless the header says l_over_lambda.",
    ),
]
DecimalMark = Annotated[
    Literal["point", "comma"] | None, Option(help="The file's decimal mark, if it is ambiguous.")
]
