"""A sheet's rows under their header, without the lines that are no rows."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow.compute as pc

from tabgen._common.caching import cached_property
from tabgen._common.errors import FileError, counted
from tabgen.reader import arrow
from tabgen.reader.line_counts import COMMENT, HEADER, TITLE
from tabgen.reader.names import is_known, key_of
from tabgen.reader.numerals import is_number, two_parts
from tabgen.reader.sheet import SPACES, Block, Line, Sheet
from tabgen.reader.titles import COMMENT_STARTS, comment_cells


def is_phrase(cells: Sequence[str], separator: str | None) -> bool:
    """Say whether a line may as well be a title, such as `First test run`, as a header."""
    has_spaces = separator == "," and all(" " in cell for cell in cells)
    return (separator == SPACES or len(cells) == 1 or has_spaces) and not any(map(is_known, cells))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    # Empty if the columns have none.
    names: list[str]
    # The first rows.
    sample: list[Line]
    # The header as it stands, which a program may print again further down.
    header: Line | None = None
    # The titles, comments and units above the first row.
    above: list[Line] = field(default_factory=list)
    # From a line of units under the header.
    units: Line = field(default=Line(0, []))

    @cached_property
    def width(self) -> int:
        """The count of the names, or else that of the cells in most rows."""
        if self.names:
            return len(self.names)
        widths = Counter(len(row.cells) for row in self.sample if any(map(is_number, row.cells)))
        return max(widths, key=lambda width: (widths[width], width))

    def name(self, column: int) -> str:
        return self.names[column] if column < len(self.names) else ""

    def title(self, column: int) -> str:
        return self.name(column) or f"column {column + 1}"

    def named(self, keys: Collection[str]) -> list[int]:
        return [column for column, name in enumerate(self.names) if key_of(name) in keys]

    def cells(self, column: int) -> list[Any]:
        """Give those of a column's first cells that are filled."""
        return [cell for row in self.sample if (cell := row.cell(column)) != ""]

    def holds_pairs(self, columns: Sequence[int]) -> bool:
        return any(two_parts(cell) for column in columns for cell in self.cells(column))

    def blocks(self) -> Iterator[Block]:
        """Yield all the rows, with `width` columns. Every other line is counted."""
        line_counts = self.sheet.line_counts
        for block in self.sheet.blocks:
            block = self._rows_in(block) if self.sheet.names is None else block
            missing = [
                arrow.text_column([""] * block.size) for _ in range(len(block.columns), self.width)
            ]
            block = block._replace(columns=block.columns + missing)
            self._check_widths(block)
            line_counts.rows += block.size
            if block.size:
                yield block._replace(columns=block.columns[: self.width])
        line_counts.check(self.sheet.source)

    def _rows_in(self, block: Block) -> Block:
        """Leave out the titles, comments and headers."""
        is_above = block.line_numbers < self.sample[0].number
        is_suspect = is_above | arrow.may_begin_with(block.columns[0], COMMENT_STARTS)
        if self.header:
            # Its last cell is never empty.
            for column in block.columns[len(self.header.cells) - 1 :][:1]:
                is_suspect |= arrow.to_flags(pc.starts_with(column, self.header.cells[-1]))

        is_row = ~is_suspect
        for index, line in zip(
            np.flatnonzero(is_suspect), block.where(is_suspect).lines(), strict=True
        ):
            if self.header and line.cells == self.header.cells:
                self.sheet.line_counts.leave_out(HEADER)
            elif comment_cells(line) is not None:
                self.sheet.line_counts.leave_out(COMMENT)
            elif is_above[index]:
                self.sheet.line_counts.leave_out(TITLE)
            else:
                is_row[index] = True
        return block.where(is_row)

    @cached_property
    def _last_of_numbers(self) -> int:
        """The last column in which over a third of the first rows have a number."""
        counts = (sum(map(is_number, self.cells(column))) for column in range(self.width))
        return max((i for i, count in enumerate(counts) if 3 * count > len(self.sample)), default=0)

    def _check_widths(self, block: Block) -> None:
        """Refuse a row whose numbers may have slipped into other columns."""
        is_aligned, unread = self.sheet.separator == SPACES, self.sheet.line_counts.unread
        if is_aligned:
            # Between spaces no cell can be empty.
            for line in block.where(
                arrow.lengths(block.columns[self._last_of_numbers]) == 0
            ).lines():
                raise self.wrong_width(line)
            if self._last_of_numbers < self.width - 1:
                # The rows end in words, of which there may be any number.
                return

        for column, cells in enumerate(block.columns[self.width :], self.width):
            for line in block.where(arrow.lengths(cells) > 0).lines():
                if is_number(line.cells[column]):
                    raise self.wrong_width(line)
                if self.title(column) not in unread:
                    unread.append(self.title(column))

    def wrong_width(self, line: Line) -> FileError:
        others = "the header has" if self.names else "other rows have"
        advice = self.how_to_leave_out(line)
        if self.sheet.separator == "," and len(line.cells) > self.width:
            advice = "; if these are decimal commas, give --decimal comma"
        count = counted(len(line.cells), "cell")
        return FileError(
            f"{self.sheet.place(line)} has {count}, where {others} {self.width}{advice}"
        )

    def how_to_leave_out(self, line: Line) -> str:
        """Give the end of a message about a line that may be no row at all."""
        if self.sheet.names is not None and self.sheet.counted_in != "line":
            return ""
        if line.number > self.sample[0].number:
            first = min(self.above[:1] + self.sample[:1]).number
            return f"; if the data end before it, give --lines {first}:{line.number - 1}"
        return (
            "" if self.names else f"; if the data begin after it, give --lines {line.number + 1}:"
        )
