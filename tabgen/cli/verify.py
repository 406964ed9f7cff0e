from functools import partial
from typing import Annotated

from typer import Argument, Exit

from tabgen._errors import printable, require_extra
from tabgen._files import explaining
from tabgen.cli.options import Jobs
from tabgen.cli.progress import progress_bar


def verify(
    paths: Annotated[
        list[str], Argument(metavar="PATH...", help="Tables, directories or catalogue names.")
    ],
    jobs: Jobs = None,
) -> None:
    """Prove every cell of a table in Arb ball arithmetic; exit 1 if one is wrong."""
    require_extra("flint", "verify")
    from tabgen._workers import Workers
    from tabgen.verify import proof

    found = []
    for given in paths:
        with explaining("read", given):
            found.append(proof.find_tables(given))
    missing = [path for _, absent in found for path in absent]
    for path in missing:
        print(printable(f"{path}: listed in datapackage.json, but missing"))
    failed = bool(missing)
    with Workers(jobs) as workers:
        for table in (table for tables, _ in found for table in tables):
            with progress_bar() as show:
                report = proof.prove(table, workers, partial(show, table.path.name))
            for line in report.lines():
                print(printable(f"{table.path}: {line}"), flush=True)
            failed |= bool(report.fault_count)
    raise Exit(1 if failed else 0)
