import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._errors import printable


def vectors(
    function: Annotated[str, Argument(help="Si, Ci, Cin, M, G0, G1, G2 or Q.")],
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="A .csv or .parquet file; by default CSV is printed."),
    ] = None,
) -> None:
    """Export a function's test vectors: hard doubles, with their reference values."""
    from tabgen.engine.functions import find_function
    from tabgen.tabulation import catalogue, exporting

    name = catalogue.vectors_name(find_function(function, catalogue.VECTOR_FUNCTIONS))
    if out is None:
        sys.stdout.write(exporting.as_csv(name).decode())
    else:
        exporting.export(name, out)
        print(f"wrote {printable(str(out))}")
