"""Open a table in either format, and stream its rows."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from tabgen._common.errors import FileError
from tabgen._common.files import explaining
from tabgen.engine.arguments import MAX_CHARACTERS
from tabgen.reader.arrow import matches, with_points
from tabgen.reader.formats import own_sheet
from tabgen.reader.formats.content import MAX_BYTES
from tabgen.reader.formats.parquet import MAGIC, shares_text, unpacked_sizes
from tabgen.reader.header import NoRowsError, find_table
from tabgen.reader.names import key_of
from tabgen.reader.numerals import MAY_BE_THOUSANDS
from tabgen.reader.sheet import SAMPLE_LINES, Block
from tabgen.reader.table import Table
from tabgen.tabulation.catalogue import datapackage
from tabgen.tabulation.exact_text import MAX_EXACT_CHARACTERS
from tabgen.tabulation.layout import (
    DIGITS_SUFFIX,
    METADATA_KEY,
    PARQUET,
    WIDE_COLUMN,
    WITHOUT_DIGITS,
    Layout,
)
from tabgen.tabulation.read import resaved
from tabgen.tabulation.read.description import (
    Description,
    infer_layout,
    known_name,
    parse_description,
)
from tabgen.tabulation.write.parquet import schema_of

_MOST_PACKING = 100
# A spreadsheet translates the flags.
_FLAGS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "vero", "waar", "1"), "true"),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "0"), "false"),
}
_NO_VALUE = ("", "NA", "NaN", "nan", "#N/A")


class Batch(NamedTuple):
    """Some rows, by column. A CSV file has no doubles, and Parquet no text for a plain double."""

    texts: dict[str, list[str | None]]
    doubles: dict[str, list[float | None]]
    # The column in whose last cell the file ends, without a line end.
    open_column: str | None = None

    @property
    def rows(self) -> int:
        return len(self.texts["pole"])


class StoredTable(NamedTuple):
    path: Path
    description: Description
    # A CSV file's columns as they stand; None for Parquet.
    names: list[str] | None = None
    # Another program has written its numbers anew, so their digits are not tabgen's.
    is_resaved: bool = False

    @property
    def layout(self) -> Layout:
        return self.description.layout

    @property
    def is_parquet(self) -> bool:
        return self.names is None

    @property
    def added_columns(self) -> list[str]:
        ours = [column.name for column in self.layout.columns]
        return [name or "unnamed" for name in self.names or () if name not in ours]

    def batches(self, rows: int) -> Iterator[Batch]:
        for batch in self._parquet_batches(rows) if self.is_parquet else self._csv_batches(rows):
            _check_lengths(self.path, self.layout, batch)
            yield batch

    def check_rows(self, found: int) -> None:
        stated = self.description.rows
        if stated not in (None, found):
            raise FileError(f"{self.path} is truncated or changed: {found} rows, not {stated}")

    def _parquet_batches(self, rows: int) -> Iterator[Batch]:
        with open_parquet(self.path) as file:
            for group in range(file.num_row_groups):
                for piece in file.iter_batches(rows, [group], use_threads=False):
                    yield parquet_batch(self.layout, piece)

    def _csv_batches(self, rows: int) -> Iterator[Batch]:
        with _csv_table(self.path) as table:
            for batch in _csv_batches(table, self.layout, rows):
                self._check_end(batch)
                yield batch

    def _check_end(self, batch: Batch) -> None:
        layout, name = self.layout, batch.open_column
        if name in layout.rounded_names and not self.is_resaved:
            text = batch.texts[name][-1] or ""
            has_digits = text not in ("", *WITHOUT_DIGITS)
            if has_digits and resaved.digits_as_written(text) != layout.digits:
                raise FileError(f"{self.path} is truncated: its last value, in {name}, is cut off")


def _check_lengths(path: Path, layout: Layout, batch: Batch) -> None:
    for name, cells in batch.texts.items():
        # An exact argument may be a ratio, or a decimal, of many digits.
        is_exact = name in (layout.argument, layout.ratio_name)
        limit = MAX_EXACT_CHARACTERS if is_exact else MAX_CHARACTERS
        if max(map(len, filter(None, cells)), default=0) > limit:
            raise FileError(f"{path}, column {name} is past the limit of {limit} characters a cell")


def parquet_batch(layout: Layout, piece: Any) -> Batch:
    """Make a batch from a piece of Parquet. Digits that were not read are empty lists."""
    values = {name: _as_list(piece[name]) for name in piece.schema.names}
    batch = Batch({}, {})
    for name, kind, *_ in layout.columns:
        if kind in ("number", "double"):
            batch.doubles[name] = values[name]
        if kind == "number":
            batch.texts[name] = values.get(name + DIGITS_SUFFIX, [])
        elif kind == "string":
            batch.texts[name] = values[name]
        elif kind != "double":
            batch.texts[name] = [str(value).lower() for value in values[name]]
    return batch


def _as_list(cells: Any) -> list[Any]:
    """Convert a column to a list, through the quicker NumPy unless it has nulls."""
    if cells.null_count and cells.type != pa.string():
        return list(cells.to_pylist())
    return list(cells.to_numpy(zero_copy_only=False).tolist())


def _csv_batches(table: Table, layout: Layout, rows: int) -> Iterator[Batch]:
    names = list(map(known_name, table.names))
    numeric = [name for name, kind, *_ in layout.columns if kind not in ("string", "boolean")]
    for block in (piece for whole in table.blocks() for piece in whole.pieces(rows)):
        for column in table.sheet.line_counts.unread:
            raise FileError(f"{table.sheet.source} has cells in {column}, which has no name")
        cells = dict(zip(names, block.columns, strict=True))
        texts = {
            name: _texts(cells[name], ("",)) for name, *_ in layout.columns if name not in numeric
        }
        for name in numeric:
            texts[name] = _texts(_numbers(cells[name], table.sheet.source), _NO_VALUE)
        texts["pole"] = [flag and _FLAGS.get(flag.lower(), flag) for flag in texts["pole"]]
        yield Batch(texts, {}, _open_column(block, names))


def _texts(column: Any, no_value: Sequence[str]) -> list[str | None]:
    return [None if cell in no_value else cell for cell in column.to_pylist()]


def _numbers(cells: Any, source: str) -> Any:
    if matches(cells, MAY_BE_THOUSANDS.pattern).any() and matches(cells, r"\.").any():
        raise FileError(f"{source} has both points and commas in a column; save it with one mark")
    return with_points(cells)


def _open_column(block: Block, names: list[str]) -> str | None:
    [last] = block.sliced(slice(-1, None)).lines()
    return names[len(last.cells) - 1] if last.number == block.open_line else None


def open_table(path: Path) -> StoredTable:
    """Check that the file is a tabgen table that this release reads."""
    with explaining("read", path):
        if path.exists() and not path.is_file():
            raise FileError(f"cannot read {path}: it is not a regular file")
        with path.open("rb") as file:
            is_parquet = file.read(4) == MAGIC or path.suffix.lower() == PARQUET
    if is_parquet:
        return StoredTable(path, _describe_parquet(path))
    with _csv_table(path) as table:
        return _describe_csv(path, table)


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
        _check_unpacked_size(path, file.metadata)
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


def _check_unpacked_size(path: Path, footer: Any) -> None:
    """Refuse a file that unpacks to far more than its size, as a true table's digits do not.

    A list that repeats its points packs well too. But tabgen writes it in small row groups whose
    cells share no text, so then each group need only be below the limit by itself.
    """
    limit = max(MAX_BYTES, _MOST_PACKING * path.stat().st_size)
    groups = [footer.row_group(index) for index in range(footer.num_row_groups)]
    chunks = (group.column(index) for group in groups for index in range(group.num_columns))
    with path.open("rb") as file:
        if any(map(shares_text, chunks)):
            sizes: Iterable[int] = accumulate(unpacked_sizes(file))
        else:
            sizes = (group.total_byte_size for group in groups)
        if any(size > limit for size in sizes):
            raise FileError(
                f"{path}, unpacked, is past the limit of {MAX_BYTES // 10**6} MB and of "
                f"{_MOST_PACKING} times its own size"
            )


def _is_header(cells: Sequence[str]) -> bool:
    keys = set(map(key_of, cells))
    return "pole" in keys and bool(keys & {"l", "x", "loverlambdahex"})


@contextlib.contextmanager
def _csv_table(path: Path) -> Iterator[Table]:
    with own_sheet(path) as sheet:
        foreign = f"{path} is not a tabgen table: it is neither Parquet nor CSV with its header"
        try:
            table = find_table(sheet)
        except NoRowsError:
            has_header = "pole" in "".join((sheet.first_lines or {}).values())
            raise FileError(
                f"{path} is truncated: it has no rows" if has_header else foreign
            ) from None
        if _is_header(table.names):
            yield table
        elif any(_is_header(line.cells) for line in table.sample):
            # A spreadsheet's sorting can leave it so.
            raise FileError(f"{sheet.place(table.sample[0])} is a row, and stands above the header")
        else:
            raise FileError(foreign)


def _describe_csv(path: Path, table: Table) -> StoredTable:
    names = list(map(known_name, table.names))
    if WIDE_COLUMN in names and any(name.endswith("_hex") for name in names):
        raise FileError(
            f"{path} holds test vectors of a wide format, and is not a tabgen table: judge it "
            "with tabgen check --precision"
        )
    resource = datapackage.find_resource(path)
    stated = parse_description(resource.get(METADATA_KEY), names, path) if resource else None
    layout = stated.layout if stated else infer_layout(names, 1)

    if not layout.functions:
        raise FileError(f"{path} is not a tabgen table: it has no column of a function")
    for name, *_ in layout.columns:
        if (count := names.count(name)) != 1:
            raise FileError(
                f"{path} has the column {name} {count} times, where a table has it once"
            )

    batch = next(_csv_batches(table, layout, SAMPLE_LINES))
    _check_lengths(path, layout, batch)
    texts = batch.texts
    values = [text for name in layout.rounded_names for text in texts[name] if text]
    if layout.is_vectors:
        values = [text for text in values if text not in WITHOUT_DIGITS]
    digits, is_resaved = resaved.find_spelling(values, table.cells(names.index("pole")))
    if stated and values and digits != layout.digits:
        is_resaved = True
    return StoredTable(path, stated or Description(infer_layout(names, digits)), names, is_resaved)
