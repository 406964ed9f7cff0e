"""Write the catalogue's tables and their datapackage.json."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from tabgen._errors import InputError
from tabgen._files import make_directory
from tabgen._progress import Progress
from tabgen._workers import Workers
from tabgen.tabulation.catalogue import datapackage
from tabgen.tabulation.catalogue.contents import Density, table_named
from tabgen.tabulation.catalogue.names import NAMES, expand, shipped_directory
from tabgen.tabulation.layout import CSV, METADATA_KEY, PARQUET
from tabgen.tabulation.write.streaming import write_files

_SUFFIXES = (PARQUET, CSV)


def build(
    names: Sequence[str],
    directory: Path,
    density: Density,
    jobs: int | None,
    progress: Progress,
    *,
    only_outdated: bool = False,
) -> Iterator[tuple[str, int]]:
    """Build the named tables, or all, and yield the name and rows of each one built."""
    chosen = expand(names) or NAMES
    with Workers(jobs) as workers:
        make_directory(directory)
        listed = datapackage.own_resources(directory)
        if density != Density():
            _spare_the_standard_tables(chosen, directory, density, listed)

        for name in chosen:
            table = table_named(name, density)
            paths = [directory / (name + suffix) for suffix in _SUFFIXES]
            describe = partial(datapackage.describe_file, directory, name, table=table)
            if only_outdated and all(
                name + suffix in listed and listed[name + suffix] == describe(suffix)
                for suffix in _SUFFIXES
            ):
                continue

            make_directory(paths[0].parent)
            write_files(table, paths, workers, progress, keep_unchanged=True)
            datapackage.add_resources(directory, list(map(describe, _SUFFIXES)))
            yield name, table.grid.rows


def _spare_the_standard_tables(
    names: Sequence[str], directory: Path, density: Density, listed: dict[str, datapackage.Resource]
) -> None:
    is_shipped = directory.resolve() == shipped_directory().resolve()
    for name in (name for name in names if is_shipped or name + PARQUET in listed):
        usual = table_named(name, Density()).description
        is_standard = is_shipped or listed[name + PARQUET].get(METADATA_KEY) == usual
        if is_standard and table_named(name, density).description != usual:
            raise InputError(
                f"{directory} holds the standard table {name}, which --digits and --step never "
                "replace: give --out another directory"
            )
