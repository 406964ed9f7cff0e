"""What a table says of itself and of how it was made, for someone who cites it."""

import shlex
from collections.abc import Iterator

from tabgen.engine.functions import names_of
from tabgen.tabulation.catalogue.names import NAMES, name_of, shipped_directory
from tabgen.tabulation.layout import PARQUET
from tabgen.tabulation.read.opening import StoredTable
from tabgen.tabulation.remaking import THIS_TABLE


def about(table: StoredTable) -> Iterator[tuple[str, str]]:
    """Yield labels and their texts."""
    description, path = table.description, table.path
    functions, digits = ",".join(names_of(description.layout.functions)), description.layout.digits
    yield "table", str(path)
    yield "functions", functions
    yield "digits", str(digits)

    name, own_path = name_of(path), shlex.quote(str(path))
    if name in NAMES and path == shipped_directory() / (name + PARQUET):
        yield "written by", "every version of tabgen that has it, with the same content"
        yield "made again by", f"tabgen build {name} --out DIRECTORY"
    elif description.made_by:
        version, command = description.made_by
        yield "written by", f"tabgen {version}"
        yield "made again by", f"{command.replace(THIS_TABLE, own_path)} --out again{PARQUET}"
    else:
        yield "written by", "not recorded; Parquet tables of one's own record it since tabgen 1.4.0"
        options = f"--functions {functions} --digits {digits} --out again{path.suffix}"
        yield "values again by", f"tabgen table --points {own_path} {options}"
