"""What a user can say about a file."""

import contextlib
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple

from tabgen._common.errors import InputError, quoted
from tabgen._common.ranges import parse_ends, parse_integer
from tabgen.engine.arguments import Unit

DecimalMark = Literal["point", "comma"]
MAX_INPUT_ROWS = 2_000_000
ALL_LINES = range(1, sys.maxsize)


class OwnColumns(NamedTuple):
    """The names by which the reader knows tabgen's own tables and test vectors."""

    # A column's name with this ending is that of another column, which has all its digits.
    digits_ending: str = ""
    # A file with the column `mark` is a list of reference values. Beside the columns `names`, any
    # other column of numbers may be the results that the user has added.
    mark: str = ""
    names: frozenset[str] = frozenset()


class Options(NamedTuple):
    # A complex argument's two columns have a comma between them.
    x_column: str | None = None
    # One column, or the real and the imaginary one.
    result_columns: Sequence[str] = ()
    unit: Unit | None = None
    decimal: DecimalMark | None = None
    lines: range = ALL_LINES
    # A workbook's sheet, a key of JSON, or an array of an .npz file.
    sheet: str | None = None
    own_columns: OwnColumns = OwnColumns()
    # The name of the number format that the results are judged in.
    precision: str = ""
    # What the file holds, where arguments and results come in two files.
    holds: Literal["both", "arguments", "results"] = "both"

    def count_of(self, rows: int) -> int:
        """Count how many of a file's rows are wanted."""
        return len(range(self.lines.start, min(self.lines.stop, rows + 1)))


def parse_lines(text: str | None) -> range:
    """Read `A:B`, counted from 1 with both ends included. Either end is optional."""
    if text is None:
        return ALL_LINES
    with contextlib.suppress(InputError):
        first, last = parse_ends(text, parse_integer, "FIRST:LAST")
        if 0 not in (first, last):
            return range(first or 1, ALL_LINES.stop if last is None else last + 1)
    raise InputError(
        f"--lines {quoted(text)} is not FIRST:LAST, counted from 1, such as 2:40 or 2:"
    )
