"""Open a table in either format, and stream its rows."""

import contextlib
import csv
import json
import os
from collections.abc import Generator, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._errors import FileError
from tabgen._files import explaining, to_path
from tabgen.tabulation import catalogue, datapackage
from tabgen.tabulation.description import Description, infer_layout, parse_description
from tabgen.tabulation.encoding import PARQUET
from tabgen.tabulation.layout import DIGITS_SUFFIX, METADATA_KEY
from tabgen.tabulation.parquet import schema_of

PARQUET_MAGIC = b"PAR1"
_LONGEST_LINE = 100_000


class Batch(NamedTuple):
    """Some rows, by column. A CSV file has no doubles, and Parquet no text for a plain double."""

    texts: dict[str, list[str | None]]
    doubles: dict[str, list[float | None]]

    @property
    def rows(self) -> int:
        return len(self.texts["pole"])


class StoredTable(NamedTuple):
    path: Path
    description: Description
    is_parquet: bool

    def batches(self, rows: int) -> Iterator[Batch]:
        return self._parquet_batches(rows) if self.is_parquet else self._csv_batches(rows)

    def check_rows(self, found: int) -> None:
        stated = self.description.rows
        if stated not in (None, found):
            raise FileError(f"{self.path} is truncated or changed: {found} rows, not {stated}")

    def _parquet_batches(self, rows: int) -> Iterator[Batch]:
        with open_parquet(self.path) as file:
            for group in range(file.num_row_groups):
                for piece in file.iter_batches(rows, [group], use_threads=False):
                    yield self._normalised(piece.to_pydict())

    def _normalised(self, values: dict[str, list[Any]]) -> Batch:
        batch = Batch({}, {})
        for name, kind, *_ in self.description.layout.columns:
            if kind in ("number", "double"):
                batch.doubles[name] = values[name]
            if kind in ("number", "string"):
                batch.texts[name] = values[name + DIGITS_SUFFIX if kind == "number" else name]
            elif kind != "double":
                batch.texts[name] = [str(value).lower() for value in values[name]]
        return batch

    def _csv_batches(self, rows: int) -> Iterator[Batch]:
        lines = _csv_rows(self.path)
        names = next(lines)
        while piece := list(islice(lines, rows)):
            columns = zip(names, zip(*piece, strict=True), strict=True)
            yield Batch({name: [cell or None for cell in cells] for name, cells in columns}, {})


def locate(name: object) -> list[Path]:
    """The files of a table of the catalogue, of "long", or at a path."""
    if isinstance(name, str) and name.lower() in (*catalogue.NAMES, "long"):
        directory = catalogue.shipped_directory()
        return [directory / (member + PARQUET) for member in catalogue.expand([name])]
    path = to_path(name)
    if not path.suffix and not os.path.isfile(path):  # noqa: PTH113 (this one never raises)
        raise FileError(f"{path} is neither a file nor one of {catalogue.NAMES_IN_BRIEF}")
    return [path]


def open_table(path: Path) -> StoredTable:
    """Check that the file is a tabgen table that this release reads."""
    with explaining("read", path):
        if path.exists() and not path.is_file():
            raise FileError(f"cannot read {path}: it is not a regular file")
        with path.open("rb") as file:
            is_parquet = file.read(4) == PARQUET_MAGIC or path.suffix.lower() == PARQUET
    return StoredTable(path, (_describe_parquet if is_parquet else _describe_csv)(path), is_parquet)


@contextlib.contextmanager
def open_parquet(path: Path) -> Iterator[Any]:
    with explaining("read", path), path.open("rb") as file:
        try:
            yield pq.ParquetFile(file, pre_buffer=False)
        except (OSError, UnicodeError, pa.ArrowException) as error:
            raise FileError(f"{path} is truncated, damaged or not a Parquet file") from error


def _describe_parquet(path: Path) -> Description:
    with open_parquet(path) as file:
        schema = file.schema_arrow
    text = (schema.metadata or {}).get(METADATA_KEY.encode())
    if text is None:
        raise FileError(f"{path} is not a tabgen table: it has no tabgen metadata")
    try:
        stated = json.loads(text)
    except (ValueError, RecursionError):
        raise FileError(f"{path} has damaged tabgen metadata: it is not JSON") from None
    description = parse_description(stated, schema.names, path)
    if not schema.equals(schema_of(description.layout)):
        raise FileError(f"{path} does not have the columns that its metadata describes")
    return description


def _describe_csv(path: Path) -> Description:
    with contextlib.closing(_csv_rows(path)) as lines:
        names = next(lines, [""])
        if resource := datapackage.find_resource(path):
            description = parse_description(resource.get(METADATA_KEY), names, path)
            layout = description.layout
        elif inferred := infer_layout(names, None) and infer_layout(names, _a_value(names, lines)):
            description, layout = Description(inferred), inferred
        else:
            raise FileError(f"{path} is not a tabgen table: line 1 is not a table's header")
    if names != [column.name for column in layout.columns]:
        raise FileError(f"{path} does not have the columns of a tabgen table")
    with explaining("read", path), path.open("rb") as file:
        is_one_line = not file.readline(_LONGEST_LINE).endswith(b"\n") or not file.read(1)
        file.seek(-1, os.SEEK_END)
        if is_one_line or file.read() != b"\n":
            raise FileError(f"{path} is truncated: it has no rows, or its last line has no end")
    return description


def _a_value(names: list[str], lines: Iterator[list[str]]) -> str | None:
    """The first correctly rounded cell, which shows the table's digits."""
    rounded = [
        index
        for index, name in enumerate(names)
        if index and (name == "L" or "pole" in names[:index])
    ]
    return next((row[index] for row in lines for index in rounded if row[index]), None)


def _csv_rows(path: Path) -> Generator[list[str], None, None]:
    """The header, then every row."""
    with explaining("read", path), path.open(encoding="utf-8-sig", newline="") as file:
        reader = csv.reader(iter(lambda: file.readline(_LONGEST_LINE), ""))
        width = 0
        try:
            for row in filter(None, reader):
                width = width or len(row)
                if len(row) != width:
                    raise FileError(
                        f"{path} is truncated or not a tabgen table: "
                        f"line {reader.line_num} has {len(row)} cells, not {width}"
                    )
                yield row
        except (UnicodeError, csv.Error):
            raise FileError(f"{path} is not a tabgen table: it is not UTF-8 CSV") from None
