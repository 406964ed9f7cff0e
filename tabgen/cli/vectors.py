import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._errors import printable
from tabgen.cli.options import Precision
from tabgen.engine.functions import VECTOR_FUNCTIONS, find_function, names_of


def vectors(
    function: Annotated[str, Argument(help=f"One of {', '.join(names_of(VECTOR_FUNCTIONS))}.")],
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
) -> None:
    """Write hard arguments and their true values, for your own tests.

    These test vectors are the arguments that `tabgen check` uses by default.

    \b
    Examples:
      tabgen vectors Si --out si.csv
      tabgen vectors Ci --precision float32 --count 200 --out ci_vectors.h
    """
    from tabgen.engine.number_formats import choose_format
    from tabgen.tabulation.catalogue.vector_sets import Vectors
    from tabgen.tabulation.export.vectors import as_csv, export

    chosen = Vectors(
        find_function(function, VECTOR_FUNCTIONS), choose_format(precision, None), count
    )
    if out is None:
        # As bytes, so that Windows leaves the line ends alone.
        sys.stdout.buffer.write(as_csv(chosen))
    else:
        export(chosen, out)
        print(f"wrote {printable(str(out))}")
