"""Tell a sheet's title and header from its rows."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

from tabgen._errors import FileError, quoted
from tabgen.engine.functions import Function
from tabgen.reader import names
from tabgen.reader.numerals import is_number, two_parts
from tabgen.reader.options import Options
from tabgen.reader.sheet import SAMPLE_LINES, SPACES, Line, Sheet

_STARTS_LIKE_A_NUMBER = re.compile(r"[+−-]?[.,]?\d")
_RULE = re.compile(r"[-−–—=_~:+|\s\u2500-\u257f]+")


@dataclass(frozen=True)
class Heading:
    """The columns' names, if they have any, and the first rows under them."""

    sheet: Sheet
    names: list[str]
    rows: list[Line]
    # The header as it stands, which a program may print again further down.
    line: Line | None = None
    title_lines: int = 0
    # From a line of units under the header.
    units: Sequence[str] = ()
    has_row_names: bool = False

    @cached_property
    def usual_width(self) -> int:
        widths = Counter(len(row.cells) for row in self.rows if any(map(is_number, row.cells)))
        return max(widths, key=lambda width: (widths[width], width), default=0)

    @cached_property
    def numeric_columns(self) -> list[int]:
        """Those in which most of the filled cells are numbers."""
        balance: Counter[int] = Counter()
        # Between spaces no cell can be empty, so a longer row is a faulty one.
        width = self.usual_width if self.sheet.separator == SPACES or not self.names else None
        for row in self.rows:
            if any(numbers := list(map(is_number, row.cells))):
                for column, cell in enumerate(row.cells[:width]):
                    if cell != "":
                        balance[column] += 2 if numbers[column] else -1
        return sorted(column for column, votes in balance.items() if votes > 0)

    @property
    def line_above(self) -> Line | None:
        """The title or comment just above the first row."""
        return max((x for x in self.sheet.head if x.number < self.rows[0].number), default=None)

    def title(self, column: int) -> str:
        return "".join(self.names[column : column + 1]) or f"column {column + 1}"

    def cells(self, column: int) -> list[object]:
        """The filled ones among a column's first cells."""
        return [cell for row in self.rows for cell in row.cells[column : column + 1] if cell != ""]

    def holds_pairs(self, columns: Sequence[int]) -> bool:
        return any(two_parts(cell) for column in columns for cell in self.cells(column))

    def named(self, keys: Collection[str]) -> list[int]:
        return [column for column, name in enumerate(self.names) if names.key_of(name) in keys]


def find_heading(sheet: Sheet, options: Options, function: Function | None) -> Heading:
    """`function` is the one whose results are wanted, if any are."""
    if sheet.names is not None:
        heading = Heading(sheet, sheet.names, sheet.head)
    else:
        heading = _Search(sheet, options).heading()
        if function and _is_title(heading, options, function):
            heading = Heading(sheet, [], heading.rows, title_lines=heading.title_lines + 1)
    if not heading.numeric_columns:
        raise FileError(f"{sheet.source} has no rows of numbers")
    return heading


class _Search:
    def __init__(self, sheet: Sheet, options: Options) -> None:
        self._sheet, self._lines = sheet, sheet.head
        given = (options.x_column or "", *options.result_columns)
        self._given = {name.strip().lower() for name in given} - {""}

    def _is_argument(self, name: str) -> bool:
        return names.is_argument(name) or name.lower() in self._given

    def _is_known(self, name: str) -> bool:
        return names.is_known(name) or name.lower() in self._given

    def heading(self) -> Heading:
        lines, start = self._lines, self._first_data_line()
        index = self._header(start)
        units: list[str] = []
        if index is not None and any(map(self._is_known, lines[index].cells)):
            # Under a real header, every other line is a row, even if a damaged one.
            numeric = [i for i, cell in enumerate(lines[start].cells) if is_number(cell)]
            for below in (i for i in range(index + 1, start) if not lines[i].is_comment):
                if not _is_units_or_rule(lines[below], numeric):
                    start = below
                    break
                found = ("" if _RULE.fullmatch(cell) else cell for cell in lines[below].cells)
                units = [old or new for old, new in zip_longest(units, found, fillvalue="")]

        header = None if index is None else lines[index]
        columns = header.cells if header else []
        rows = [line for line in lines[start:] if not line.is_comment and line.cells != columns]
        titles = len([line for line in lines[:start] if not line.is_comment and line is not header])
        row_names = bool(columns) and _have_row_names(rows, len(columns), self._sheet.separator)
        if row_names:
            columns = ["", *columns]
        return Heading(self._sheet, columns, rows, header, titles, units, row_names)

    def _first_data_line(self) -> int:
        shapes = filter(None, (_shape(line) for line in self._lines if not line.is_comment))
        # On a tie the later line wins, as titles come first.
        common = Counter(reversed(list(islice(shapes, SAMPLE_LINES)))).most_common(1)
        if not common:
            return len(self._lines)
        usual = common[0][0]

        # Lines such as `1500 points`: damaged rows, unless the first header is still to come.
        doubtful: list[int] = []
        has_header = False
        for index, line in enumerate(self._lines):
            if line.is_comment:
                continue
            if _shape(line) == usual:
                return min(doubtful, default=index)
            first = next(filter(None, line.cells), "")
            is_as_wide = len(line.cells) == len(usual)
            if is_number(first) or (is_as_wide and _STARTS_LIKE_A_NUMBER.match(first)):
                doubtful.append(index)
            elif not (has_header or _shape(line)) and any(map(self._is_argument, line.cells)):
                doubtful, has_header = [], True
        return len(self._lines)

    def _header(self, start: int) -> int | None:
        """The last line above the rows with a name we know, or else the last that could be one."""
        if start == len(self._lines):
            return None
        row = self._lines[start].cells
        numbers = len(_shape(self._lines[start])) or 1

        fitting, possible, too_short = list[int](), list[int](), list[int]()
        for index, (_, cells, is_comment, starts_quoted) in enumerate(self._lines[:start]):
            is_too_wordy = self._sheet.separator == SPACES and len(cells) > len(row)
            if is_too_wordy or any(map(is_number, cells)):
                continue
            if len(cells) < numbers:
                # It may state the unit, so it is kept, and the rows are refused as too long.
                is_from_r = starts_quoted and len(cells) == numbers - 1 > 1
                if not is_comment and (is_from_r or any(map(self._is_argument, cells))):
                    too_short.append(index)
            elif fitting and index == fitting[-1] + 1 and all(map(names.is_unit, cells)):
                continue
            elif any(map(self._is_known, cells)):
                fitting.append(index)
            elif not is_comment:
                possible.append(index)
        return max(fitting or possible or too_short, default=None)


def _shape(line: Line) -> tuple[bool, ...]:
    """Which cells are numbers, up to the last that is."""
    numbers = list(map(is_number, line.cells))
    while numbers and not numbers[-1]:
        numbers.pop()
    return tuple(numbers)


def _is_units_or_rule(line: Line, numeric_columns: list[int]) -> bool:
    """Judged by what stands above the numbers, or by the whole line if nothing does."""
    above_numbers = [cell for i in numeric_columns for cell in line.cells[i : i + 1] if cell]
    cells = above_numbers or filter(None, line.cells)
    return all(_RULE.fullmatch(cell) or names.is_unit(cell) for cell in cells)


def _have_row_names(rows: list[Line], named: int, separator: str | None) -> bool:
    """R leaves the column of row names out of its header."""
    rows = [row for row in rows if any(map(is_number, row.cells))]
    if not rows or any(len(row.cells) != named + 1 for row in rows):
        return False
    labels = [row.cells[0] for row in rows]
    if all(row.starts_quoted for row in rows):
        return all(label.isdigit() or not is_number(label) for label in labels)
    # Before a comma, such whole numbers could be the start of decimals.
    is_counting = labels == [str(number) for number in range(1, len(rows) + 1)]
    return is_counting and len(rows) > 2 and separator != ","


def _is_title(heading: Heading, options: Options, function: Function) -> bool:
    """Whether the header is rather a title, such as `Test of G0`, with a word for each column."""
    separator, text = heading.sheet.separator, " ".join(heading.names)
    is_prose = separator == SPACES or (separator == "," and " " in "".join(heading.names))
    whole = heading.named(names.whole_keys(function))
    has_parts = heading.named(names.part_keys(function, *names.REAL, *names.IMAGINARY))
    if options.result_columns or not is_prose or not whole or not heading.numeric_columns:
        return False
    if has_parts or any(map(names.is_argument, heading.names)):
        return False

    if function.is_complex and not heading.holds_pairs(whole):
        return True
    if options.x_column is not None:
        given = options.x_column.strip().lower()
        return any(given in (str(column + 1), heading.names[column].lower()) for column in whole)
    if heading.line and whole[0] == heading.numeric_columns[0]:
        raise FileError(
            f"{heading.sheet.place(heading.line)}: {quoted(text)} may be a title, or a header "
            "with the result first; name the argument's column with --x-column"
        )
    return False
