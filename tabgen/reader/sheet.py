"""A file of any format as blocks of cells, and the limits on its size."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError, quoted
from tabgen.reader import arrow
from tabgen.reader.line_counts import OUTSIDE_LINES, LineCounts
from tabgen.reader.options import MAX_INPUT_ROWS

MAX_CELLS = 30 * MAX_INPUT_ROWS
MAX_COLUMNS = 10_000
# The layout of a file is judged from this many lines of numbers, or from fewer if they are long.
SAMPLE_LINES, SAMPLE_CELLS = 300, 50_000
BLOCK_ROWS = 20_000
SPACES = " "
# Stands in a cell whose formula no program has computed.
UNSAVED_FORMULA = "=…"


class Line(NamedTuple):
    number: int
    # Texts, or a binary format's numbers. An empty cell is "", and none stands at the end.
    cells: list[Any]

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""


class Block(NamedTuple):
    """Some lines, by column. A column is an Arrow array of texts, or a NumPy array of floats."""

    line_numbers: NDArray[np.intp]
    columns: list[Any]
    # The line within which the file ends, and which may thus be cut off.
    open_line: int | None = None

    @property
    def size(self) -> int:
        return len(self.line_numbers)

    def sliced(self, rows: slice) -> "Block":
        columns = [column[rows] for column in self.columns]
        return Block(self.line_numbers[rows], columns, self.open_line)

    def where(self, is_kept: NDArray[np.bool_]) -> "Block":
        if is_kept.all():
            return self
        rows = np.flatnonzero(is_kept)
        columns = [arrow.take(column, rows) for column in self.columns]
        return Block(self.line_numbers[rows], columns, self.open_line)

    def pieces(self, rows: int) -> Iterator["Block"]:
        return (self.sliced(slice(first, first + rows)) for first in range(0, self.size, rows))

    def lines(self) -> Iterator[Line]:
        for piece in self.pieces(min(SAMPLE_LINES, 1 + SAMPLE_CELLS // len(self.columns))):
            rows = zip(*map(_cells_of, piece.columns), strict=True)
            for number, cells in zip(piece.line_numbers.tolist(), rows, strict=True):
                yield Line(number, trimmed(list(cells)))


class Sheet(NamedTuple):
    source: str
    blocks: Iterator[Block]
    line_counts: LineCounts
    # What a message calls a line.
    counted_in: str = "row"
    # None where a header may be among the lines.
    names: list[str] | None = None
    # What the file says of its arguments' unit, apart from any header.
    unit_text: str = ""
    # Of a text file: its separator, and its first lines as they were written, by their numbers.
    separator: str | None = None
    first_lines: dict[int, str] | None = None

    def place(self, line: Line) -> str:
        return f"{self.source}, {self.counted_in} {line.number}"


def _cells_of(column: Any) -> list[Any]:
    if not isinstance(column, np.ndarray):
        return list(column.to_pylist())
    if column.dtype.char == "g":
        # Python has no float as wide as a long double.
        return [Fraction(*x.as_integer_ratio()) if x and x - x == 0 else float(x) for x in column]
    return ["" if number is None else number for number in column.tolist()]


def trimmed(cells: list[Any]) -> list[Any]:
    """Drop the empty cells at the end."""
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def blocks_of(lines: Iterable[Line], source: str) -> Iterator[Block]:
    """Gather lines of texts into blocks."""
    lines = iter(lines)
    while some := list(islice(lines, SAMPLE_LINES * 10)):
        check_size(source, 1, max(len(line.cells) for line in some))
        columns = list(zip_longest(*(line.cells for line in some), fillvalue="")) or [
            [""] * len(some)
        ]
        yield Block(np.array([line.number for line in some]), list(map(arrow.text_column, columns)))


def wanted_rows(sheet: Sheet, wanted: range) -> Sheet:
    """Keep those rows of a binary file that `--lines` asks for."""

    def blocks() -> Iterator[Block]:
        for block in sheet.blocks:
            is_wanted = (wanted.start <= block.line_numbers) & (block.line_numbers < wanted.stop)
            sheet.line_counts.leave_out(OUTSIDE_LINES, int(np.sum(~is_wanted)))
            yield block.where(is_wanted)

    return sheet._replace(blocks=blocks())


def check_size(source: str, rows: int, columns: int = 1) -> None:
    if rows > MAX_INPUT_ROWS:
        raise FileError(f"{source} is past the limit of {MAX_INPUT_ROWS:,} rows")
    if columns > MAX_COLUMNS:
        raise FileError(f"{source} is past the limit of {MAX_COLUMNS:,} cells a line")
    if rows * columns > MAX_CELLS:
        raise FileError(f"{source} is past the limit of {MAX_CELLS:,} cells")


def choose_part(source: str, kind: str, names: Sequence[str], wanted: str | None) -> str:
    """Choose which of a file's several tables to read."""
    if wanted is None and len(names) == 1:
        return names[0]
    offered = quoted(", ".join(names))
    if wanted is None:
        raise FileError(f"{source} has numbers in the {kind}s {offered}: choose one with --sheet")
    for spelling in (str, str.lower):
        for name in names:
            if spelling(name) == spelling(wanted):
                return name
    raise FileError(f"{source} has no {kind} {quoted(wanted)}; it has {offered}")
