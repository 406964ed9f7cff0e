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
from tabgen.reader.damage import damaged_rows, is_measurement, is_no_value
from tabgen.reader.numerals import is_number, two_parts
from tabgen.reader.options import Options
from tabgen.reader.sheet import SAMPLE_LINES, SPACES, Line, Sheet

_STARTS_LIKE_A_NUMBER = re.compile(r"[+−-]?(?:[.,]?\d|(?:\w+\.)?(?:pi\b|π|sqrt\())", re.I)
_WRAPPED_NUMBER = re.compile(r"[({\[=] ?[+-]?\d")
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
    # The names may rather be the words of a title.
    is_doubtful: bool = False

    @cached_property
    def usual_width(self) -> int:
        widths = Counter(len(row.cells) for row in self.rows if any(map(is_number, row.cells)))
        return max(widths, key=lambda width: (widths[width], width), default=0)

    @cached_property
    def numeric_columns(self) -> list[int]:
        """The columns in which most of the filled cells are numbers."""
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
        """Give those of a column's first cells that are filled."""
        return [cell for row in self.rows for cell in row.cells[column : column + 1] if cell != ""]

    def holds_pairs(self, columns: Sequence[int]) -> bool:
        return any(two_parts(cell) for column in columns for cell in self.cells(column))

    def named(self, keys: Collection[str]) -> list[int]:
        return [column for column, name in enumerate(self.names) if names.key_of(name) in keys]


def find_heading(sheet: Sheet, options: Options, function: Function | None) -> Heading:
    """Find the names and the first rows. `function` is the one whose results are wanted, if any."""
    if sheet.names is not None:
        heading = Heading(sheet, sheet.names, sheet.head)
    else:
        heading = _Search(sheet, options).heading()
        if function and _is_title(heading, options, function):
            heading = Heading(sheet, [], heading.rows, title_lines=heading.title_lines + 1)
    if not heading.numeric_columns:
        raise FileError(f"{sheet.source} {_why_no_numbers(sheet, function)}")
    return heading


def _why_no_numbers(sheet: Sheet, function: Function | None) -> str:
    cells = (cell for line in sheet.head if not line.is_comment for cell in line.cells)
    example = next((cell for cell in cells if _WRAPPED_NUMBER.search(str(cell))), None)
    if example is None:
        return "has no rows of numbers"
    advice = "; to judge code, let a program call it, and give --run" if function else ""
    return (
        f"has its numbers within other text, as in {quoted(example)}, and tabgen does not read "
        f"source code{advice}"
    )


class _Search:
    """Splits the first lines into titles, a header, its units, and rows."""

    def __init__(self, sheet: Sheet, options: Options) -> None:
        self._sheet, self._lines = sheet, sheet.head
        self._is_aligned = sheet.separator == SPACES
        given = (*(options.x_column or "").split(","), *options.result_columns)
        self._given = {name.strip().lower() for name in given} - {""}

    def _is_argument(self, name: str) -> bool:
        return names.is_argument(name) or name.lower() in self._given

    def _is_known(self, name: str) -> bool:
        return names.is_known(name) or name.lower() in (*self._given, "input", "output")

    def heading(self) -> Heading:
        if (usual := self._first_usual_row()) is None:
            return Heading(self._sheet, [], [])
        above = [line for line in self._lines if line.number < usual.number]
        header = self._header(above, usual)
        is_certain = header is not None and self._is_certain(header, usual)
        start, units = self._first_row(above, usual, header if is_certain else None)
        if header and header.number >= start:
            header = None

        columns = header.cells if header else []
        lines = [line for line in self._lines if not line.is_comment and line is not header]
        rows = [line for line in lines if line.number >= start and line.cells != columns]
        titles = len([line for line in lines if line.number < start])
        row_names = header is not None and _have_row_names(rows, header, self._sheet.separator)
        if row_names:
            columns = ["", *columns]
        is_doubtful = bool(header) and not is_certain
        return Heading(self._sheet, columns, rows, header, titles, units, row_names, is_doubtful)

    def _first_usual_row(self) -> Line | None:
        """Find the first line that has its numbers where most lines have theirs."""
        lines = [line for line in self._lines if not line.is_comment]
        shapes = list(islice(filter(None, map(_shape, lines)), SAMPLE_LINES))
        # On a tie the later line wins, as titles come first.
        for usual, _ in Counter(reversed(shapes)).most_common(1):
            return next(line for line in lines if _shape(line) == usual)
        return None

    def _header(self, above: list[Line], row: Line) -> Line | None:
        """Choose the last line with names that we know, or else one that could be a header."""
        numbers = len(_shape(row))
        fitting, possible, too_short = list[Line](), list[Line](), list[Line]()
        for before, line in zip([None, *above], above, strict=False):
            _, cells, is_comment, starts_quoted, _ = line
            is_too_wordy = self._is_aligned and len(cells) > len(row.cells)
            is_banner = cells[0].startswith(("**", "=="))
            if (
                is_too_wordy
                or is_banner
                or any(map(is_number, cells))
                or all(map(is_no_value, cells))
            ):
                continue
            if len(cells) < numbers:
                # It may state the unit, so it is kept, and the rows are refused as too long.
                is_from_r = starts_quoted and len(cells) == numbers - 1 > 1
                if not is_comment and (is_from_r or any(map(self._is_argument, cells))):
                    too_short.append(line)
            elif before in fitting and all(map(names.is_unit, cells)):
                continue
            elif any(map(self._is_known, cells)):
                fitting.append(line)
            elif not is_comment:
                possible.append(line)

        # A message under the header may mention a name too, as `bad x` does.
        wholly_known = [line for line in fitting if all(map(self._is_known, line.cells))]
        first_certain = [line for line in possible if self._is_certain(line, row)][:1]
        last = max(wholly_known or fitting or first_certain or possible or too_short, default=None)
        # A program may print its header more than once.
        return next((line for line in above if last and line.cells == last.cells), None)

    def _is_certain(self, header: Line, row: Line) -> bool:
        """Say whether a line is surely a header, and not a title such as `First run`."""
        is_prose = self._is_aligned or (
            self._sheet.separator == "," and all(" " in cell for cell in header.cells)
        )
        has_every_column = len(header.cells) >= len(row.cells) > 1
        return any(map(self._is_known, header.cells)) or (has_every_column and not is_prose)

    def _first_row(
        self, above: list[Line], usual: Line, header: Line | None
    ) -> tuple[int, list[str]]:
        """Give the number of the first row, even if it is damaged, and the columns' units."""
        lines = [x for x in above if not x.is_comment and (not header or x.cells != header.cells)]
        titles = [line for line in lines if not header or line.number < header.number]
        rows = [usual, *damaged_rows(titles, usual, self._is_aligned)]
        if header is None:
            # Only a header can show that a line such as `1500 points` is no row.
            rows += [line for line in titles if _may_be_row(line, usual)]

        units: list[str] = []
        numeric = [column for column, cell in enumerate(usual.cells) if is_number(cell)]
        for line in lines[len(titles) :]:
            if not _is_units_or_rule(line, numeric):
                rows.append(line)
                break
            found = ("" if _RULE.fullmatch(cell) else cell for cell in line.cells)
            units = [old or new for old, new in zip_longest(units, found, fillvalue="")]
        return min(line.number for line in rows), units


def _may_be_row(line: Line, usual: Line) -> bool:
    first = next(filter(None, line.cells), "")
    if is_number(first):
        return True
    has_numbers = _STARTS_LIKE_A_NUMBER.match(first) or any(map(is_measurement, line.cells))
    return len(line.cells) == len(usual.cells) and bool(has_numbers)


def _shape(line: Line) -> tuple[bool, ...]:
    """Mark which cells are numbers, up to the last that is."""
    numbers = list(map(is_number, line.cells))
    while numbers and not numbers[-1]:
        numbers.pop()
    return tuple(numbers)


def _is_units_or_rule(line: Line, numeric_columns: list[int]) -> bool:
    """Say whether the cells above the numbers, or else all the cells, are units or a ruled line."""
    above_numbers = [cell for i in numeric_columns for cell in line.cells[i : i + 1] if cell]
    cells = above_numbers or list(filter(None, line.cells))
    is_units = all(_RULE.fullmatch(cell) or names.is_unit(cell) for cell in cells)
    return is_units and not all(map(is_no_value, cells))


def _have_row_names(rows: list[Line], header: Line, separator: str | None) -> bool:
    """Say whether the rows begin with their names, which R and pandas leave out of a header."""
    rows = [row for row in rows if any(map(is_number, row.cells))]
    if not rows or any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return False
    labels = [row.cells[0] for row in rows]
    if all(row.starts_quoted for row in rows):
        return all(label.isdigit() or not is_number(label) for label in labels)
    if separator == SPACES and header.is_indented and not any(row.is_indented for row in rows):
        # pandas prints its index at the left margin, under a blank. A filtered one has gaps.
        return all(map(str.isdigit, labels)) and len(set(labels)) == len(labels)
    # Before a comma, such integers could be the start of decimals.
    counts = [str(number) for number in range(len(rows) + 1)]
    is_from_pandas, is_from_r = labels == counts[:-1], labels == counts[1:]
    return (
        (is_from_pandas and len(rows) > 1) or (is_from_r and len(rows) > 2)
    ) and separator != ","


def _is_title(heading: Heading, options: Options, function: Function) -> bool:
    """Say whether the header is really a title such as `Test of G0`, with a word per column."""
    separator, text = heading.sheet.separator, " ".join(heading.names)
    is_prose = separator == SPACES or (separator == "," and " " in "".join(heading.names))
    value = heading.named(names.value_keys(function))
    has_parts = heading.named(names.part_keys(function, *names.REAL, *names.IMAGINARY))
    if options.result_columns or not is_prose or not value or not heading.numeric_columns:
        return False
    if has_parts or any(map(names.is_argument, heading.names)):
        return False

    if function.is_complex and not heading.holds_pairs(value):
        return True
    if options.x_column is not None:
        given = options.x_column.strip().lower()
        return any(given in (str(column + 1), heading.names[column].lower()) for column in value)
    if heading.line and value[0] == heading.numeric_columns[0]:
        raise FileError(
            f"{heading.sheet.place(heading.line)}: {quoted(text)} may be a title, or a header "
            "with the result first; name the argument's column with --x-column"
        )
    return False
