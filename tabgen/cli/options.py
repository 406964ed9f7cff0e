"""Options that several commands share."""

from typing import Annotated, Literal

from typer import Context, Option

from tabgen._common.errors import InputError
from tabgen.engine.arguments import check_unit, parse_exact_or_infinite
from tabgen.reader.options import DecimalMark, Options, parse_lines


def number(text: str) -> float:
    """Read the value of an option that is one number. Give this to Typer as its `parser`."""
    from tabgen.engine.number_formats import to_double

    return to_double(parse_exact_or_infinite(text))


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
    bool,
    Option("--complex", help="Complex arguments, for Si, Ei and their family, or a reference."),
]
Thorough = Annotated[
    bool,
    Option(
        "--thorough",
        help="Use some 200,000 arguments, over every binade.",
    ),
]
ReferenceName = Annotated[
    str | None,
    Option(metavar="MODULE:NAME", help="Your own true values: a Python function of an arb."),
]
ReferenceUses = Annotated[
    str | None,
    Option(metavar="arb|mpmath", help="What the reference computes with; arb by default."),
]
Domain = Annotated[
    str | None, Option(metavar="A:B", help="The reference's domain; either end is optional.")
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
    str | None,
    Option(metavar="COLUMN", help="The arguments' column, by name or number; A,B if complex."),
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


def check_choice_of_function(function: str | None, reference: str | None, *others: object) -> None:
    """Refuse anything but a function or a reference. `others` are the options of a reference."""
    if (function is None) == (reference is None):
        raise InputError("name one of tabgen's functions or give --reference, but not both")
    if reference is None and any(each is not None for each in others):
        raise InputError("--domain and --reference-uses apply only to a --reference")
