"""Tell the title and the header of a text file from its rows."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from tabgen.crosscheck.reader.numerals import is_number
from tabgen.crosscheck.reader.splitting import SAMPLE_LINES, SPACES, Line

_STARTS_LIKE_A_NUMBER = re.compile(r"[+−-]?[.,]?\d")
_RULE = r"[-−–—=_~:+|\s\u2500-\u257f]+"
_UNIT_OR_RULE = re.compile(rf"[(\[]?(?:rad|radians?|none|dimensionless|{_RULE})[)\]]?", re.I)


class KnownNames(NamedTuple):
    """The tests by which a header is told from a title."""

    is_argument: Callable[[str], bool]
    is_any: Callable[[str], bool]


def find_heading(lines: list[Line], separator: str, known: KnownNames) -> tuple[int | None, int]:
    """The index of the header, if there is one, and that of the first row."""
    start = _first_data_line(lines, known)
    header = _header(lines, start, separator, known)
    if header is not None and any(map(known.is_any, lines[header].cells)):
        # Under a real header, every other line is a row, even if a damaged one.
        below = (i for i in range(header + 1, start) if not lines[i].is_comment)
        numeric = [i for i, cell in enumerate(lines[start].cells) if is_number(cell)]
        start = next((i for i in below if not _is_units_or_rule(lines[i], numeric)), start)
    return header, start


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
    common = Counter(reversed(list(islice(shapes, SAMPLE_LINES)))).most_common(1)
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
