"""Tell the files that `build` has written, even damaged ones, from a user's of the same name."""

import json
from collections.abc import Container
from pathlib import Path

from tabgen._common.files import check_is_ours
from tabgen.tabulation.layout import CSV, METADATA_KEY, PARQUET, Layout
from tabgen.tabulation.write.encoding import csv_header


def check_replaceable(directory: Path, name: str, layout: Layout, listed: Container[str]) -> None:
    """Refuse to build a table over a user's file. `listed` has the paths in datapackage.json."""
    parquet, csv = directory / (name + PARQUET), directory / (name + CSV)
    check_is_ours(parquet, lambda path: _is_built_parquet(path, layout, name + PARQUET in listed))
    # A CSV file does not say who wrote it, but `build` never writes one alone.
    may_be_built = name + CSV in listed or parquet.is_file()
    check_is_ours(csv, lambda path: may_be_built and _begins_as(path, csv_header(layout)))


def _is_built_parquet(path: Path, layout: Layout, is_listed: bool) -> bool:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from tabgen.reader.formats.parquet import MAGIC
    from tabgen.tabulation.write.parquet import schema_of

    try:
        with path.open("rb") as file:
            schema = pq.read_schema(file)
    except (OSError, pa.ArrowException):
        return is_listed and _begins_as(path, MAGIC)
    try:
        command = json.loads(schema.metadata[METADATA_KEY.encode()]).get("command", "tabgen build")
        return bool(command.startswith("tabgen build") and schema.equals(schema_of(layout)))
    except (LookupError, TypeError, ValueError, AttributeError):
        return False


def _begins_as(path: Path, start: bytes) -> bool:
    """Say whether a file begins with these bytes, or was cut off within them."""
    with path.open("rb") as file:
        return start.startswith(file.read(len(start)))
