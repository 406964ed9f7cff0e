import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._errors import printable
from tabgen.cli.options import Complex, Precision, Thorough
from tabgen.engine.arguments import RADIANS, check_unit
from tabgen.engine.functions import FUNCTIONS, find_function, names_of


def vectors(
    function: Annotated[str, Argument(help=f"One of {', '.join(names_of(FUNCTIONS))}.")],
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE", help="A .csv, .parquet, .json or .h file; by default CSV is printed."
        ),
    ] = None,
    precision: Precision = None,
    count: Annotated[
        int | None, Option(metavar="N", help="Only this many, with some of every region.")
    ] = None,
    thorough: Thorough = False,
    unit: Annotated[
        str, Option(metavar="radians|l-over-lambda", help="The arguments' unit.")
    ] = RADIANS,
    is_complex: Complex = False,
) -> None:
    """Write hard arguments and their true values, for your own tests.

    With --thorough, these test vectors are the arguments of `tabgen check --thorough`.

    \b
    Examples:
      tabgen vectors Si --thorough --out si.csv
      tabgen vectors Ci --precision float32 --count 200 --out ci_vectors.h
    """
    from tabgen.engine.number_formats import choose_format
    from tabgen.tabulation.catalogue.vector_sets import Vectors
    from tabgen.tabulation.export.vectors import as_csv, export
    from tabgen.tabulation.vectors.complex_plane import complex_subject

    declared, form = find_function(function), choose_format(precision, None)
    if is_complex:
        declared = complex_subject(declared, check_unit(unit), form)
    chosen = Vectors(declared, form, count, check_unit(unit), thorough)
    if out is None:
        # As bytes, so that Windows leaves the line ends alone.
        sys.stdout.buffer.write(as_csv(chosen))
    else:
        export(chosen, out)
        print(f"wrote {printable(str(out))}")
