from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._common.errors import printable
from tabgen._common.files import expand_wildcards
from tabgen.cli.options import Functions, Rows
from tabgen.cli.progress import progress_bar
from tabgen.cli.terminal import print_wrapped


def export(
    out: Annotated[
        Path, Option(metavar="FILE", help="The file to write, whose suffix picks the format.")
    ],
    names: Annotated[
        list[str] | None,
        Argument(metavar="[NAME]...", help="Tables' names or paths; the catalogue by default."),
    ] = None,
    functions: Functions = None,
    rows: Rows = None,
    digits: Annotated[
        int | None, Option(metavar="N", help="Significant digits, up to the table's.")
    ] = None,
    side_by_side: Annotated[
        bool, Option("--side-by-side", help="One row for each offset, and columns for each n.")
    ] = False,
) -> None:
    """Convert stored tables for another tool, print or a browser.

    .dat is for Fortran, gnuplot and Octave, .xlsx for spreadsheets, .md and .tex for print, and
    .html is one page that works offline. .csv and .parquet give a table of fewer digits, rows or
    functions. The name `lookup` gives the lookup as a C header (.h), a C library (.c)
    or a Fortran module (.f90).

    \b
    Examples:
      tabgen export n04 --out n04.dat
      tabgen export n04 n06 n08 --functions G0,Q --rows 0:1:0.05 --digits 5 \\
        --side-by-side --out withheld.tex
      tabgen export n04 --digits 30 --out n04-30.csv
      tabgen export lookup --out tabgen_lookup.h
    """
    from tabgen.exporting.tables import export_tables, header_beside

    with progress_bar() as progress:
        given = expand_wildcards(names or [])
        remarks = export_tables(given, out, functions, rows, digits, progress, side_by_side)
    written = " and ".join(map(str, filter(None, [out, header_beside(out)])))
    print(", without ".join([f"wrote {printable(written)}", *remarks.left_out]))
    for note in remarks.notes:
        print_wrapped(note)
