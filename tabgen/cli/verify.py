from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from tabgen._errors import printable, quoted, require_extra
from tabgen._files import expand_wildcards, explaining
from tabgen.cli.options import Dask, Jobs
from tabgen.cli.progress import progress_bar

if TYPE_CHECKING:
    from tabgen.verify.proof import Proof


def verify(
    paths: Annotated[
        list[str], Argument(metavar="PATH...", help="Tables, directories or catalogue names.")
    ],
    jobs: Jobs = None,
    dask: Dask = None,
) -> None:
    """Prove that every digit of a tabgen table is right.

    The proof is in Arb's ball arithmetic. Exit 1 if a cell is wrong.

    \b
    Examples:
      tabgen verify n04 fine.parquet
      tabgen verify dense --dask tcp://127.0.0.1:8786
    """
    require_extra("flint", "verify")
    from tabgen._workers import Workers, connected
    from tabgen.verify import proof

    found = []
    for given in expand_wildcards(paths):
        with explaining("read", given):
            found.append(proof.find_tables(given))

    with connected(dask) as client, Workers(jobs, client) as workers:
        missing = [path for _, absent in found for path in absent]
        for path in missing:
            print(printable(f"{path}: listed in datapackage.json, but missing"))
        failed = bool(missing)
        for table in (table for tables, _ in found for table in tables):
            with progress_bar() as progress:
                proved = proof.prove(table, workers, progress)
            for line in _lines(proved):
                print(printable(f"{table.path}: {line}"), flush=True)
            failed |= bool(proved.fault_count)
    raise Exit(1 if failed else 0)


def _lines(proved: "Proof") -> list[str]:
    from tabgen.tabulation.read.opening import StoredTable

    if proved.fault_count:
        return [*proved.faults, f"FAILED with {proved.fault_count} fault(s)"]
    if not isinstance(proved.table, StoredTable):
        remark = "the regions are labels, and not proved; the file states no number of rows"
        return [f"proved {proved.rows} rows at {proved.table.layout.digits} digits ({remark})"]
    layout, stated_rows, *_ = proved.table.description
    caveats = [] if stated_rows else ["a lone CSV file states no grid to check"]
    if layout.is_vectors:
        caveats.append("regions such as switch and zero are labels, and not proved")
    if added := proved.table.added_columns:
        caveats.append(f"not proved are the added columns {quoted(', '.join(added))}")
    remark = f" ({'; '.join(caveats)})" if caveats else ""
    return [f"proved {proved.rows} rows at {layout.digits} digits{remark}"]
