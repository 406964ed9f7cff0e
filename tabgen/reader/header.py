"""Find where a sheet's rows begin, and the header above them.

The rows begin at the first line that has its numbers where most lines have theirs. The header is
that line of words above it which has the most names that tabgen knows, and a tie is refused.
"""

import re
from collections import Counter
from collections.abc import Collection
from itertools import chain

from tabgen._common.errors import FileError, quoted
from tabgen.reader import names
from tabgen.reader.numerals import is_number
from tabgen.reader.sheet import SAMPLE_CELLS, SAMPLE_LINES, SPACES, Line, Sheet
from tabgen.reader.table import Table, is_phrase
from tabgen.reader.titles import comment_cells, damaged_rows, is_no_value

MAX_TITLE_LINES = 50_000
_RULE = re.compile(r"[-−–—=_~:+|\s\u2500-\u257f]+")
_WRAPPED_NUMBER = re.compile(r"[({\[=] ?[+-]?\d")


class NoRowsError(FileError):
    pass


def find_table(sheet: Sheet, given: Collection[str] = ()) -> Table:
    """Find a sheet's header and first rows. `given` are the names that options give to columns."""
    sheet, head = _peek(sheet)
    lines = [line for line in head if sheet.names is not None or comment_cells(line) is None]
    shapes = [() if _is_numbering(line) else _shape(line) for line in lines]
    if not any(shapes):
        raise NoRowsError(f"{sheet.source} {_why_no_rows(lines)}")
    if sheet.names is not None:
        return Table(sheet, sheet.names, lines)

    # On a tie the later line wins, as titles come first.
    [(usual_shape, _)] = Counter(filter(None, reversed(shapes))).most_common(1)
    usual = lines[shapes.index(usual_shape)]
    alike = (line for line, shape in zip(lines, shapes, strict=True) if shape == usual_shape)
    longest = max(alike, key=lambda line: len(line.cells))
    header = _header(sheet, [line for line in head if line < usual], longest, given)
    # A program may print its header more than once.
    others = [line for line in lines if not header or line.cells != header.cells]
    above = [line for line in others if line < usual]
    first, units = _first_row(above, usual, header, sheet.separator)
    if header and first < header:
        header, others = None, lines

    sample = [line for line in others if line >= first]
    columns = _names_in(header, sheet) if header else []
    if header and _have_row_names(sheet, header, len(columns), sample):
        columns = ["", *columns]
    table = Table(sheet, columns, sample, header, [line for line in head if line < first], units)
    is_count = not columns and len(first.cells) == 1 < table.width and first.cells[0].isdigit()
    is_too_short = sheet.separator == SPACES and len(longest.cells) < len(columns)
    if is_count or is_too_short or 0 < len(columns) < len(_shape(first)):
        raise table.wrong_width(first)
    return table


def _peek(sheet: Sheet) -> tuple[Sheet, list[Line]]:
    """Read the first lines, and give the sheet back with all its blocks."""
    taken, head, rows, cells = [], list[Line](), 0, 0
    for block in sheet.blocks:
        taken.append(block)
        for line in block.lines():
            head.append(line)
            is_comment = sheet.names is None and comment_cells(line) is not None
            if not is_comment and any(map(is_number, line.cells)):
                rows, cells = rows + 1, cells + len(line.cells)
            if len(head) > MAX_TITLE_LINES and not rows:
                limit = f"the limit of {MAX_TITLE_LINES:,} lines of words and comments"
                raise FileError(f"{sheet.source} is past {limit} before its rows; see --lines")
            if rows >= SAMPLE_LINES or cells >= SAMPLE_CELLS or len(head) > MAX_TITLE_LINES + 1:
                return sheet._replace(blocks=chain(taken, sheet.blocks)), head
    return sheet._replace(blocks=iter(taken)), head


def _shape(line: Line) -> tuple[int, ...]:
    """List the columns in which a line has numbers."""
    return tuple(column for column, cell in enumerate(line.cells) if is_number(cell))


def _is_numbering(line: Line) -> bool:
    """Say whether this is the header `,0,1` or `x,0` that pandas gives to columns without names."""
    label, *others = line.cells or [""]
    is_counted = bool(others) and all(cell == str(count) for count, cell in enumerate(others))
    return is_counted and (label == "" or (isinstance(label, str) and names.is_argument(label)))


def _why_no_rows(lines: list[Line]) -> str:
    for cell in (cell for line in lines for cell in line.cells if _WRAPPED_NUMBER.search(cell)):
        return (
            f"has its numbers within other text, as in {quoted(cell)}, and tabgen does not read "
            "source code; to judge code, let a program call it, and give check --run"
        )
    return "has no rows of numbers"


def _names_in(line: Line, sheet: Sheet) -> list[str]:
    if _is_numbering(line):
        return [line.cells[0], *(f"column {count + 1}" for count in range(1, len(line.cells)))]
    if (cells := comment_cells(line)) is None:
        return line.cells
    return cells[1:] if sheet.separator == SPACES and not cells[0] else cells


def _header(sheet: Sheet, above: list[Line], row: Line, given: Collection[str]) -> Line | None:
    """Choose the header among the lines above this row; None if they are all titles."""
    given = {name.strip().lower() for name in given}

    def count_known(line: Line) -> int:
        cells = _names_in(line, sheet)
        return sum(names.is_known(cell) or cell.lower() in given for cell in cells if cell)

    possible: list[Line] = []
    for line in (line for line in above if not _is_rule(line.cells)):
        last = possible[-1] if possible else None
        if last and _is_units(line, row) and (count_known(last) or len(last.cells) > 1):
            continue
        if last and not count_known(last) and is_phrase(last.cells, sheet.separator):
            # A phrase such as `First run` is a title if other words stand under it.
            possible.pop()
        if _may_be_header(sheet, line, row, count_known(line) > 0):
            possible.append(line)
    possible = [line for line in possible if len(line.cells) > 1] or possible
    most = max(map(count_known, possible), default=0)
    best = [line for line in possible if count_known(line) == most]
    best = [line for line in best if comment_cells(line) is None or line is best[-1]]
    for other in (line for line in best if _names_in(line, sheet) != _names_in(best[0], sheet)):
        raise FileError(
            f"{sheet.place(best[0])} or {other.number} may be the header; if the first is a title, "
            f"give --lines {other.number}:"
        )
    return best[0] if best else None


def _may_be_header(sheet: Sheet, line: Line, row: Line, has_known_name: bool) -> bool:
    """Say whether a line has only words, and one for each of the row's columns."""
    cells, is_aligned = _names_in(line, sheet), sheet.separator == SPACES
    is_banner = cells[0].startswith(("**", "=="))
    if is_banner or any(map(is_number, cells)) or all(map(is_no_value, cells)):
        return False
    is_comment, has_argument = comment_cells(line) is not None, any(map(names.is_argument, cells))
    if is_aligned and len(cells) > len(row.cells):
        # Under `x Si expected` a column is empty, and the rows must be refused as too short.
        return has_argument and all(names.is_known(x) or names.is_reference(x, None) for x in cells)
    if has_known_name:
        # A short line such as `l/λ` states the unit, and the rows must be refused as too long.
        return len(cells) >= len(_shape(row)) or (has_argument and not is_comment)
    if is_comment or (not _is_numbering(line) and any(damaged_rows([line], row, is_aligned))):
        return False
    # R quotes the header, and leaves the column of the rows' names out of it.
    return len(cells) >= len(row.cells) - (_margin(sheet, line) == '"' and len(cells) > 1)


def _first_row(
    above: list[Line], usual: Line, header: Line | None, separator: str | None
) -> tuple[Line, Line]:
    """Give the first row, even if it is damaged, and the units that stand under the header."""
    titles = [line for line in above if not header or line < header]
    is_named = header is not None and not is_phrase(header.cells, separator)
    rows, units = [usual, *damaged_rows(titles, usual, separator == SPACES, is_named)], Line(0, [])
    for line in above[len(titles) :]:
        if not _is_units(line, usual):
            return min(*rows, line), units
        if not units.cells and not _is_rule(line.cells):
            stated = ["" if _RULE.fullmatch(cell) else cell for cell in line.cells]
            units = Line(line.number, stated)
    return min(rows), units


def _is_rule(cells: list[str]) -> bool:
    return all(map(_RULE.fullmatch, filter(None, cells)))


def _is_units(line: Line, row: Line) -> bool:
    """Say whether the cells above the row's numbers, or else all the cells, are units or dashes."""
    cells = list(filter(None, map(line.cell, _shape(row)))) or list(filter(None, line.cells))
    are_units = all(_RULE.fullmatch(cell) or names.is_unit(cell) for cell in cells)
    return are_units and not all(map(is_no_value, cells))


def _margin(sheet: Sheet, line: Line) -> str:
    """Give the first character of a line of text as it was written."""
    return (sheet.first_lines or {}).get(line.number, "")[:1]


def _have_row_names(sheet: Sheet, header: Line, width: int, rows: list[Line]) -> bool:
    """Say whether the rows begin with their names, which R and pandas leave out of a header."""
    rows = [row for row in rows if _shape(row)]
    if any(len(row.cells) != width + 1 for row in rows):
        return False
    labels, margins = [row.cells[0] for row in rows], {_margin(sheet, row) for row in rows}
    if margins == {'"'}:
        return all(label.isdigit() or not is_number(label) for label in labels)
    if sheet.separator == SPACES and _margin(sheet, header) == " " and " " not in margins:
        # pandas prints its index at the left margin, under a blank. A filtered one has gaps.
        return all(map(str.isdigit, labels)) and len(set(labels)) == len(labels)
    # Before a comma, such integers could be the start of decimals.
    from_0 = [str(number) for number in range(len(rows) + 1)]
    is_from_pandas = labels == from_0[:-1] and len(rows) > 1
    is_from_r = labels == from_0[1:] and len(rows) > 2
    return (is_from_pandas or is_from_r) and sheet.separator != ","
