from decimal import ROUND_CEILING, Context
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from tabgen._common.errors import printable, quoted, require_extra
from tabgen._common.files import expand_wildcards, explaining
from tabgen.cli.options import Dask, Jobs
from tabgen.cli.progress import progress_bar

if TYPE_CHECKING:
    from tabgen._common.workers import Workers
    from tabgen.verify.proof import Proof

_LOOKUP = "lookup"


def verify(
    paths: Annotated[
        list[str],
        Argument(metavar="PATH...", help="Tables, directories, catalogue names, or `lookup`."),
    ],
    jobs: Jobs = None,
    dask: Dask = None,
) -> None:
    """Prove that every digit of a tabgen table is right.

    The proof is in Arb's ball arithmetic. Exit 1 if a cell is wrong.
    The name `lookup` proves the bound on the lookup's error.

    \b
    Examples:
      tabgen verify n04 fine.parquet
      tabgen verify lookup
      tabgen verify dense --dask tcp://127.0.0.1:8786
    """
    require_extra("flint", "verify")
    from tabgen._common.workers import Workers, connected
    from tabgen.verify import proof

    found, has_lookup = [], _LOOKUP in paths and not Path(_LOOKUP).is_file()
    for given in expand_wildcards(each for each in paths if not (has_lookup and each == _LOOKUP)):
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
        if has_lookup:
            failed |= not _prove_lookup(workers)
    raise Exit(1 if failed else 0)


def _prove_lookup(workers: "Workers") -> bool:
    from tabgen.verify.lookup_bound import BOUND, prove_lookup
    from tabgen.verify.proof import MOST_FAULTS_SHOWN

    with progress_bar() as progress:
        worst, failures, damage = prove_lookup(workers, progress)
    for function, place, bound in failures[:MOST_FAULTS_SHOWN]:
        print(f"lookup: {function}, {place}: its bound is {_rounded_up(bound)}, not below {BOUND}")
    for sentence in damage:
        print(f"lookup: {printable(sentence)}")
    if failures or damage:
        print(f"lookup: FAILED with {len(failures) + len(damage)} fault(s)")
        return False
    for function, _, bound in worst:
        limit = _rounded_up(bound)
        print(
            f"lookup: proved a relative error below {limit} for {function}, up to l/λ = 11, "
            "wherever the value is a normal number"
        )
    return True


def _rounded_up(bound: float) -> str:
    return f"{Context(3, ROUND_CEILING).create_decimal_from_float(bound):g}"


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
