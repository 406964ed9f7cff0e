"""A user's file as a header and rows of cells, whether it is text or Parquet."""

import io
from collections import Counter
from typing import Any, NamedTuple

from tabgen._errors import FileError
from tabgen.crosscheck.reader.decoding import decode_lines, read_bytes, source_name
from tabgen.crosscheck.reader.heading import KnownNames, find_heading
from tabgen.crosscheck.reader.numerals import is_number
from tabgen.crosscheck.reader.splitting import SAMPLE_LINES, Line, find_separator, split_lines

MAX_ROWS = 2_000_000
_MAX_PARQUET_CELLS = 30 * MAX_ROWS


class Sheet(NamedTuple):
    source: str
    names: list[str]
    # The cells of a Parquet file may be numbers already.
    rows: list[Line]
    numeric_columns: list[int]
    # None for Parquet.
    separator: str | None
    title_lines: int = 0
    header_line: int = 0

    def place(self, row: Line) -> str:
        return f"{self.source}, {'line' if self.separator else 'row'} {row.number}"

    def title(self, column: int) -> str:
        return "".join(self.names[column : column + 1]) or f"column {column + 1}"


def read_sheet(given: str, known: KnownNames, decimal: str | None) -> Sheet:
    content, source = read_bytes(given), source_name(given)
    if content.startswith(b"PAR1"):
        sheet = _parquet_sheet(content, source)
    else:
        sheet = _text_sheet(decode_lines(content, source), source, known, decimal)
    if not sheet.numeric_columns:
        raise FileError(f"{source} has no rows of numbers")
    return sheet


def _too_many_rows(source: str) -> FileError:
    return FileError(f"{source} is past the limit of {MAX_ROWS:,} rows")


def _numeric_columns(rows: list[Line]) -> list[int]:
    """The columns in which most of the filled cells are numbers."""
    balance: Counter[int] = Counter()
    for row in rows[:: len(rows) // SAMPLE_LINES + 1]:
        if any(numbers := [is_number(cell) for cell in row.cells]):
            for column, cell in enumerate(row.cells):
                if cell != "":
                    balance[column] += 2 if numbers[column] else -1
    return sorted(column for column, votes in balance.items() if votes > 0)


def _text_sheet(texts: list[str], source: str, known: KnownNames, decimal: str | None) -> Sheet:
    if len(texts) - texts.count("") > MAX_ROWS + SAMPLE_LINES:
        raise _too_many_rows(source)
    separator = find_separator(texts, decimal)
    lines = list(split_lines(texts, separator))
    header, start = find_heading(lines, separator, known)
    header_line, names, _ = Line(0, []) if header is None else lines[header]
    rows = [line for line in lines[start:] if not line.is_comment and line.cells != names]
    if len(rows) > MAX_ROWS:
        raise _too_many_rows(source)
    titles = sum(not line.is_comment for i, line in enumerate(lines[:start]) if i != header)
    return Sheet(source, names, rows, _numeric_columns(rows), separator, titles, header_line)


def _parquet_sheet(content: bytes, source: str) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(content), pre_buffer=False)
        if file.metadata.num_rows > MAX_ROWS:
            raise _too_many_rows(source)
        if file.metadata.num_rows * file.metadata.num_columns > _MAX_PARQUET_CELLS:
            raise FileError(f"{source} is past the limit of {_MAX_PARQUET_CELLS:,} cells")
        table = file.read(use_threads=False)
        columns = [list(map(_parquet_cell, column.to_pylist())) for column in table.columns]
    except (OSError, UnicodeError, pa.ArrowException):
        raise FileError(f"{source} is a truncated or damaged Parquet file") from None
    rows = [Line(i, list(cells)) for i, cells in enumerate(zip(*columns, strict=True), 1)]
    return Sheet(source, table.column_names, rows, _numeric_columns(rows), None)


def _parquet_cell(value: object) -> Any:
    if value is None:
        return ""
    return value if isinstance(value, float) else str(value).strip()
