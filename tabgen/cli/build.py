from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tabgen._errors import printable
from tabgen.cli.options import Jobs
from tabgen.cli.progress import progress_bar


def build(
    names: Annotated[
        list[str] | None, Argument(metavar="[NAME]...", help="Tables to build; all by default.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The directory to write.")] = Path("tables"),
    jobs: Jobs = None,
    outdated: Annotated[
        bool, Option("--outdated", help="Skip tables that still match datapackage.json.")
    ] = False,
) -> None:
    """Write the catalogue's tables as Parquet and CSV, with datapackage.json."""
    from tabgen.tabulation import building

    with progress_bar() as show:
        for name, rows in building.build(names or [], out, jobs, show, only_outdated=outdated):
            print(f"{printable(str(out / name))}: {rows} rows", flush=True)
