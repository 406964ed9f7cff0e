"""A file of any format as lines of cells: the first to look at, and the rest in blocks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from tabgen._errors import FileError, quoted
from tabgen.reader.account import LineAccount
from tabgen.reader.numerals import is_number

MAX_INPUT_ROWS = 2_000_000
MAX_CELLS = 30 * MAX_INPUT_ROWS
MAX_COLUMNS = 10_000
MAX_BLANK_LINES = 2 * MAX_INPUT_ROWS
# The layout of a file is judged from this many lines of numbers, or from fewer if they are long.
SAMPLE_LINES, SAMPLE_CELLS = 300, 50_000
BLOCK_ROWS = 20_000
SPACES = " "
# Stands in a cell whose formula no program has computed.
UNSAVED_FORMULA = "=…"

# A binary format's cells are numbers already. An empty cell is "".
Cell = str | float | complex | Fraction


class Line(NamedTuple):
    number: int
    cells: list[Any]
    is_comment: bool = False
    starts_quoted: bool = False
    is_indented: bool = False


class Block(NamedTuple):
    """Some lines. If they are all of one width, `columns` may give them without a Python loop."""

    lines: Callable[[], list[Line]]
    # NumPy arrays of numbers, or Arrow arrays of anything; empty if there is no such short cut.
    columns: Callable[[], list[Any]] = list


class Sheet(NamedTuple):
    source: str
    head: list[Line]
    rest: Iterator[Block]
    account: LineAccount
    # What a message calls a line.
    counted_in: str = "row"
    # None where a header may be among the lines.
    names: list[str] | None = None
    separator: str | None = None
    # What the file says of its arguments' unit, apart from any header.
    unit_text: str = ""

    def place(self, line: Line) -> str:
        return f"{self.source}, {self.counted_in} {line.number}"


def split_head(lines: Iterable[Line]) -> tuple[list[Line], Iterator[Block]]:
    """Split a sheet that comes line by line into its head and the rest."""
    lines = iter(lines)
    head, with_numbers, cells = [], 0, 0
    for line in lines:
        head.append(line)
        cells += len(line.cells)
        if any(map(is_number, line.cells)):
            with_numbers += 1
        if with_numbers >= SAMPLE_LINES or len(head) >= BLOCK_ROWS or cells >= SAMPLE_CELLS:
            break

    block_rows = max(1, min(BLOCK_ROWS, 10 * SAMPLE_CELLS * len(head) // max(cells, 1)))
    pieces = iter(lambda: list(islice(lines, block_rows)), [])
    return head, (Block(piece.copy) for piece in pieces)


def trimmed(cells: list[Any]) -> list[Any]:
    """Drop the empty cells at the end."""
    while cells and isinstance(cells[-1], str) and not cells[-1]:
        cells.pop()
    return cells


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
