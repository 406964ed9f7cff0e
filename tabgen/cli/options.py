"""Options that several commands share."""

from typing import Annotated, Literal

from typer import Context, Option

from tabgen.engine.arguments import check_unit
from tabgen.reader.options import DecimalMark, Options, parse_lines

Jobs = Annotated[
    int | None, Option("--jobs", "-j", metavar="N", help="Processes to use; one a core by default.")
]
Dask = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="Work on the Dask cluster with this scheduler, as tcp://host:8786."
    ),
]
Digits = Annotated[int, Option(metavar="N", help="Significant digits, from 1 to 1000.")]
Precision = Annotated[
    str | None,
    Option(
        metavar="FORMAT",
        help="float64 (the default), float32, float16, bfloat16, float80 or float128.",
    ),
]
Complex = Annotated[
    bool, Option("--complex", help="Complex arguments, for Si, Ci, Cin, Ei, E1, Shi and Chi.")
]
Thorough = Annotated[
    bool,
    Option(
        "--thorough",
        help="Add arguments at every zero and pole up to l/λ = 11, and in every binade.",
    ),
]
Functions = Annotated[str | None, Option(metavar="NAME,...", help="Only these functions.")]
Rows = Annotated[
    str | None,
    Option(
        metavar="FROM:TO[:STEP]",
        help="Only these arguments; within 0:1, a long antenna's offset from n.",
    ),
]
XColumn = Annotated[
    str | None, Option(metavar="COLUMN", help="The file's column of arguments: name or number.")
]
UnitName = Annotated[
    str | None,
    Option(
        metavar="radians|l-over-lambda",
        help="The arguments' unit; radians unless the file's header says otherwise.",
    ),
]
Decimal = Annotated[
    Literal["point", "comma"] | None, Option(help="The file's decimal mark, if it is ambiguous.")
]
Lines = Annotated[
    str | None,
    Option(metavar="A:B", help="Read only these lines, counted from 1; either end is optional."),
]
Sheet = Annotated[
    str | None,
    Option(metavar="NAME", help="The workbook's sheet, JSON key or .npz array, if it has several."),
]


def reader_options(
    x_column: str | None,
    unit: str | None,
    decimal: DecimalMark | None,
    lines: str | None,
    sheet: str | None,
) -> Options:
    stated = None if unit is None else check_unit(unit)
    return Options(x_column, unit=stated, decimal=decimal, lines=parse_lines(lines), sheet=sheet)


def is_given(context: Context, name: str) -> bool:
    """Say whether the user typed this option, even with its default value."""
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"
