"""Write the catalogue's tables and their datapackage.json."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from tabgen._errors import FileError
from tabgen._files import make_directory
from tabgen._workers import Workers
from tabgen.tabulation import catalogue, datapackage
from tabgen.tabulation.encoding import CSV, PARQUET
from tabgen.tabulation.writing import write_files

_SUFFIXES = (PARQUET, CSV)


def build(
    names: Sequence[str],
    directory: Path,
    jobs: int | None,
    progress: Callable[[str, int, int], object],
    *,
    only_outdated: bool = False,
) -> Iterator[tuple[str, int]]:
    """Build the named tables, or all, and yield the name and rows of each one built."""
    chosen = catalogue.expand(names) or catalogue.NAMES
    with Workers(jobs) as workers:
        make_directory(directory)
        listed = datapackage.read_resources(directory)
        if listed is None:
            raise FileError(f"{directory} has another program's {datapackage.FILE_NAME}")
        resources = {path: entry for path, entry in listed.items() if (directory / path).is_file()}
        for name in chosen:
            table = catalogue.table_named(name)
            paths = [directory / (name + suffix) for suffix in _SUFFIXES]
            describe = partial(datapackage.describe_file, directory, name, table=table)
            if only_outdated and all(
                name + suffix in resources and resources[name + suffix] == describe(suffix)
                for suffix in _SUFFIXES
            ):
                continue
            make_directory(paths[0].parent)
            write_files(table, paths, workers, partial(progress, name), keep_unchanged=True)
            resources |= {name + suffix: describe(suffix) for suffix in _SUFFIXES}
            datapackage.write_resources(directory, resources)
            yield name, table.grid.rows
