"""Write the catalogue's tables and their datapackage.json."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tabgen._common.errors import InputError
from tabgen._common.files import explaining, make_directory, replacing, same_bytes
from tabgen._common.progress import Progress
from tabgen._common.workers import Workers
from tabgen.tabulation.catalogue import datapackage
from tabgen.tabulation.catalogue.contents import Density, table_named
from tabgen.tabulation.catalogue.names import NAMES, expand, shipped_directory
from tabgen.tabulation.catalogue.ownership import check_replaceable
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.layout import CSV, METADATA_KEY, PARQUET, Table
from tabgen.tabulation.write import chunks
from tabgen.tabulation.write.encoding import Encoded
from tabgen.tabulation.write.streaming import open_sink, write_chunks

_SUFFIXES = (PARQUET, CSV)
# The entries of datapackage.json, by path.
_Listing = dict[str, datapackage.Resource]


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

        tables = {name: table_named(name, density) for name in chosen}
        for name, table in tables.items():
            check_replaceable(directory, name, table.layout, listed)

        if only_outdated:
            tables = {
                name: table
                for name, table in tables.items()
                if not _is_listed(directory, name, table, listed)
            }

        # One stream of chunks keeps the workers busy from each table to the next.
        tasks = (chunk for table in tables.values() for chunk in chunks.split(table, _SUFFIXES))
        computed = workers.map(chunks.compute, tasks)
        for name, table in tables.items():
            # A standard table's files record no release, so that their bytes outlast it.
            is_standard = density == Density() or table == table_named(name, Density())
            recorded = replace(table, command=build_command(name, density))
            _write(table if is_standard else recorded, directory / name, computed, progress)

            is_unchanged = is_standard and _is_listed(directory, name, table, listed)
            if not is_unchanged:
                described = table if is_standard and _is_shipped(directory) else recorded
                datapackage.add_resources(directory, _entries(directory, name, described))
            yield name, table.grid.rows


def _write(table: Table, stem: Path, computed: Iterator[Encoded], progress: Progress) -> None:
    """Write a table in both formats. A file whose content would not change is left alone."""
    # Imported here, so that the workers start while pyarrow loads.
    from tabgen.tabulation.write.parquet import same_content

    make_directory(stem.parent)
    progress.start(stem.name, table.grid.rows)
    parquet, csv = stem.with_suffix(PARQUET), stem.with_suffix(CSV)
    with (
        replacing(parquet, same_content) as parquet_file,
        replacing(csv, same_bytes) as csv_file,
        open_sink(PARQUET, parquet_file, table) as to_parquet,
        open_sink(CSV, csv_file, table) as to_csv,
    ):
        # The inner `replacing` would blame the CSV file for either's error.
        sinks = [explaining("write", parquet)(to_parquet), to_csv]
        write_chunks(table, computed, sinks, progress)


def build_command(name: str, density: Density) -> str:
    """Spell the command that builds this table, without --out."""
    command = f"tabgen build {name}"
    if density.digits is not None:
        command += f" --digits {density.digits}"
    if density.step != Density().step:
        command += f" --step {exact_text(density.step)}"
    return command


def _entries(directory: Path, name: str, table: Table) -> list[datapackage.Resource]:
    return [datapackage.describe_file(directory, name, suffix, table) for suffix in _SUFFIXES]


def _is_listed(directory: Path, name: str, table: Table, listed: _Listing) -> bool:
    """Say whether datapackage.json describes this very table, and its files as they are now."""
    if any(name + suffix not in listed for suffix in _SUFFIXES):
        return False
    return all(
        _without_origin(listed[entry["path"]]) == entry
        for entry in _entries(directory, name, table)
    )


def _without_origin(entry: datapackage.Resource) -> dict[str, object]:
    """Copy an entry without the release and the command, which are no part of the content."""
    stated: object = entry.get(METADATA_KEY)
    if isinstance(stated, dict):
        stated = {key: stated[key] for key in stated if key not in ("tabgen_version", "command")}
    return {**entry, METADATA_KEY: stated}


def _is_shipped(directory: Path) -> bool:
    return directory.resolve() == shipped_directory().resolve()


def _spare_the_standard_tables(
    names: Sequence[str], directory: Path, density: Density, listed: _Listing
) -> None:
    is_shipped = _is_shipped(directory)
    for name in (name for name in names if is_shipped or name + PARQUET in listed):
        usual = table_named(name, Density()).description
        # Only the committed tables, in this clone or another, record no command.
        is_standard = is_shipped or listed[name + PARQUET].get(METADATA_KEY) == usual
        if is_standard and table_named(name, density).description != usual:
            raise InputError(
                f"{directory} holds the standard table {name}, which --digits and --step never "
                "replace: give --out another directory"
            )
