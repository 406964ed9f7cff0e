from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._common.errors import InputError, printable
from tabgen.cli.options import Jobs
from tabgen.cli.progress import progress_bar


def build(
    names: Annotated[
        list[str] | None, Argument(metavar="[NAME]...", help="Tables to build; all by default.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The directory to write; tables by default.")
    ] = None,
    digits: Annotated[
        int | None, Option(metavar="N", help="Digits other than the catalogue's; needs --out.")
    ] = None,
    step: Annotated[
        str | None, Option(metavar="X", help="A step in l/λ other than 0.001; needs --out.")
    ] = None,
    jobs: Jobs = None,
    outdated: Annotated[
        bool, Option("--outdated", help="Skip tables that still match datapackage.json.")
    ] = False,
) -> None:
    """Write the standard tables again.

    Each is written as Parquet and as CSV, and listed in datapackage.json.

    \b
    Examples:
      tabgen build n04 vectors --out built
      tabgen build --digits 60 --step 0.0001 --out dense
    """
    from tabgen.tabulation.catalogue import building, contents

    density = contents.choose_density(digits, step)
    if out is None and density != contents.Density():
        raise InputError("--digits and --step need --out, a directory of their own")
    out = out or Path("tables")
    if out.suffix.lower() in (".csv", ".parquet") and not out.exists():
        raise InputError(f"--out names a directory, and not {out}: `tabgen table` writes one file")
    with progress_bar() as progress:
        built = building.build(names or [], out, density, jobs, progress, only_outdated=outdated)
        for name, rows in built:
            print(f"{printable(str(out / name))}: {rows} rows", flush=True)
