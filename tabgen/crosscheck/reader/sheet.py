"""A user's file as a header and rows of cells, whether it is text or Parquet."""

import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

from tabgen._errors import FileError
from tabgen.crosscheck.reader.decoding import decode_lines, read_bytes, source_name
from tabgen.crosscheck.reader.numerals import is_number
from tabgen.crosscheck.reader.splitting import SPACES, Line, find_separator, split_lines

MAX_ROWS = 2_000_000
_MAX_PARQUET_CELLS = 30 * MAX_ROWS
_SAMPLE_ROWS = 300
_STARTS_LIKE_A_NUMBER = re.compile(r"[+−-]?[.,]?\d")
_RULE = r"[-−–—=_~:+|\s\u2500-\u257f]+"
_UNIT_OR_RULE = re.compile(rf"[(\[]?(?:rad|radians?|none|dimensionless|{_RULE})[)\]]?", re.I)


class KnownNames(NamedTuple):
    """The tests by which a header is told from a title."""

    is_argument: Callable[[str], bool]
    is_any: Callable[[str], bool]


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
    for row in rows[:: len(rows) // _SAMPLE_ROWS + 1]:
        if any(numbers := [is_number(cell) for cell in row.cells]):
            for column, cell in enumerate(row.cells):
                if cell != "":
                    balance[column] += 2 if numbers[column] else -1
    return sorted(column for column, votes in balance.items() if votes > 0)


def _text_sheet(texts: list[str], source: str, known: KnownNames, decimal: str | None) -> Sheet:
    if len(texts) - texts.count("") > MAX_ROWS + _SAMPLE_ROWS:
        raise _too_many_rows(source)
    separator = find_separator(texts, decimal)
    lines = list(split_lines(texts, separator))
    start = _first_data_line(lines, known)
    header = _header(lines, start, separator, known)
    header_line, names, _ = Line(0, []) if header is None else lines[header]
    if header is not None and any(map(known.is_any, names)):
        # Under a real header, every other line is a row, even if a damaged one.
        below = (i for i in range(header + 1, start) if not lines[i].is_comment)
        numeric = _numeric_columns(lines[start : start + 1])
        start = next((i for i in below if not _is_units_or_rule(lines[i], numeric)), start)
    rows = [line for line in lines[start:] if not line.is_comment and line.cells != names]
    if len(rows) > MAX_ROWS:
        raise _too_many_rows(source)
    titles = sum(not line.is_comment for i, line in enumerate(lines[:start]) if i != header)
    return Sheet(source, names, rows, _numeric_columns(rows), separator, titles, header_line)


def _is_units_or_rule(line: Line, numeric_columns: list[int]) -> bool:
    """Judged by what stands above the numbers, or by the whole line if nothing does."""
    above_numbers = [cell for i in numeric_columns for cell in line.cells[i : i + 1] if cell]
    return all(map(_UNIT_OR_RULE.fullmatch, above_numbers or filter(None, line.cells)))


def _first_data_line(lines: list[Line], known: KnownNames) -> int:
    def shape(line: Line) -> tuple[bool, ...]:
        """Which cells are numbers, up to the last that is."""
        numbers = list(map(is_number, line.cells))
        while numbers and not numbers[-1]:
            numbers.pop()
        return tuple(numbers)

    shapes = filter(None, (shape(line) for line in lines if not line.is_comment))
    # On a tie the later line wins, as titles come first.
    common = Counter(reversed(list(islice(shapes, _SAMPLE_ROWS)))).most_common(1)
    if not common:
        return len(lines)
    usual = common[0][0]
    # Lines such as `1500 points`: damaged rows, unless the first header is still to come.
    doubtful: list[int] = []
    has_header = False
    for index, line in enumerate(lines):
        if line.is_comment:
            continue
        if shape(line) == usual:
            return min(doubtful, default=index)
        first = next(filter(None, line.cells))
        if is_number(first) or (
            len(line.cells) == len(usual) and _STARTS_LIKE_A_NUMBER.match(first)
        ):
            doubtful.append(index)
        elif not (has_header or shape(line)) and any(map(known.is_argument, line.cells)):
            doubtful, has_header = [], True
    return len(lines)


def _header(lines: list[Line], start: int, separator: str, known: KnownNames) -> int | None:
    """The last line above the rows that has a name we know, or else the last that could be one."""
    if start == len(lines):
        return None
    row = lines[start].cells
    numbers = 1 + max((i for i, cell in enumerate(row) if is_number(cell)), default=0)
    fitting, possible, too_short = [], [], []
    for index, (_, cells, is_comment) in enumerate(lines[:start]):
        if any(map(is_number, cells)) or (separator == SPACES and len(cells) > len(row)):
            continue
        if len(cells) < numbers:
            # It may state the unit, so it is kept, and the rows are refused as too long.
            if any(map(known.is_argument, cells)) and not is_comment:
                too_short.append(index)
        elif any(map(known.is_any, cells)):
            fitting.append(index)
        elif not is_comment:
            possible.append(index)
    return max(fitting or possible or too_short, default=None)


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
