"""What stored tables say of themselves: how one was made, and the list of the catalogue."""

import shlex
from collections.abc import Iterator
from typing import NamedTuple

from tabgen import __version__
from tabgen.engine.functions import names_of
from tabgen.tabulation.catalogue import datapackage
from tabgen.tabulation.catalogue.names import NAMES, locate
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.layout import METADATA_KEY, PARQUET
from tabgen.tabulation.read.description import Description, origin_of
from tabgen.tabulation.read.opening import StoredTable, open_table
from tabgen.tabulation.remaking import THIS_TABLE


def about(table: StoredTable) -> Iterator[tuple[str, str]]:
    """Yield labels and their texts."""
    description, path = table.description, table.path
    functions, digits = ",".join(names_of(description.layout.functions)), description.layout.digits
    yield "table", str(path)
    yield "functions", functions
    yield "digits", str(digits)

    listed = datapackage.find_resource(path)
    if listed and listed.get("hash") != datapackage.file_hash(path):
        yield "changed", f"since {datapackage.FILE_NAME} listed it"
        listed = None
    made_by = description.made_by or (listed and origin_of(listed.get(METADATA_KEY)))

    own_path = shlex.quote(str(path))
    if made_by:
        version, command = made_by
        out = "DIRECTORY" if command.startswith("tabgen build") else f"again{PARQUET}"
        yield "written by", f"tabgen {version}"
        yield "made again by", f"{command.replace(THIS_TABLE, own_path)} --out {out}"
    elif name := _name_in_catalogue(description):
        yield "written by", f"tabgen {__version__}, or any other release that has it: all agree"
        yield "made again by", f"tabgen build {name} --out DIRECTORY"
    else:
        yield "written by", "not recorded, as in any lone CSV file or a table of an older release"
        options = f"--functions {functions} --digits {digits} --out again{path.suffix}"
        yield "values again by", f"tabgen table --points {own_path} {options}"


def _name_in_catalogue(description: Description) -> str | None:
    """Find the standard table that has this grid, these functions and these digits."""
    for name in NAMES:
        [path] = locate(name)
        if path.is_file() and open_table(path).description == description:
            return name
    return None


class Entry(NamedTuple):
    name: str
    arguments: str
    functions: str
    rows: int
    digits: int


def list_catalogue() -> list[Entry]:
    entries = []
    for name in NAMES:
        layout, rows, segments, *_ = open_table(locate(name)[0]).description
        span = "hard doubles"
        if segments:
            last = segments[-1].start + (segments[-1].rows - 1) * segments[-1].step
            span = f"{layout.argument} = {exact_text(segments[0].start)} to {exact_text(last)}"
        functions = " ".join(names_of(layout.functions))
        entries.append(Entry(name, span, functions, rows or 0, layout.digits))
    return entries
