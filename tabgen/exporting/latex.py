"""A table to print, in LaTeX: floats if it fits a page, and else a longtable."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby, islice
from typing import BinaryIO, NamedTuple

from tabgen._common.errors import printable
from tabgen._common.progress import SILENT, Progress
from tabgen._common.text_table import after_the_units
from tabgen.engine.functions import Function
from tabgen.exporting import printed
from tabgen.exporting.printed import Printout, ValueHeading


class _Room(NamedTuple):
    """A line's width, and the gap between a table's columns, in digits of \\footnotesize."""

    line: int
    gap: int

    def holds(self, columns: Sequence["_Column"]) -> bool:
        return sum(column.width + self.gap for column in columns) <= self.line


# The text of an article of one column; in one of two columns, a column and both together.
_ARTICLE, _ONE_COLUMN, _BOTH_COLUMNS = _Room(81, 3), _Room(53, 2), _Room(110, 2)
# The lines of a float that fill a page with its caption, and those that a table's head takes.
_PAGE_LINES, _HEAD_LINES = 50, 4
# LaTeX can keep 18 floats waiting, and the document has some of its own.
_MOST_FLOATS = 12
# The signs and the letter e of a number are together wider than as many digits by this much.
_SIGNS = 1
# An argument of more characters is broken into lines.
_LONGEST_ARGUMENT = 24
_ARGUMENTS = {"l_over_lambda": r"$l/\lambda$", "L": "$L$", "x": "$x$", "offset": r"$l/\lambda-n$"}
_ESCAPES = {
    **{char: "\\" + char for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in '[]`"'},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
# The combining accents that every installation can set.
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


class _Column(NamedTuple):
    # Its place among the cells of a row.
    place: int
    title: str
    extent: printed.Extent
    # Its width in digits. A number that is longer is broken into lines.
    width: int
    is_exact: bool = False
    # None for an argument.
    heading: ValueHeading | None = None


def write(tables: Sequence[Printout], name: str, file: BinaryIO, progress: Progress) -> None:
    """Write floats if every table fits a page, and else longtables. `name` gives their labels."""
    labels = _labels(name)
    fitted = [(table, _fill_floats(table)) for table in tables]
    counts = [len(floats) for _, floats in fitted]
    if all(counts) and sum(counts) <= _MOST_FLOATS:
        file.write(b"% Written by tabgen. It needs no package.\n")
        for table, floats in fitted:
            for tabulars in floats:
                _write_lines(file, _float(table, tabulars, next(labels)))
    else:
        file.write(b"% Written by tabgen. This is too long for a float, so it needs\n")
        file.write(b"% \\usepackage{longtable} and a page of one column.\n")
        for table in tables:
            _write_lines(file, _longtables(table, labels, progress))


def _write_lines(file: BinaryIO, lines: Iterable[str]) -> None:
    for line in lines:
        file.write(line.encode("ascii") + b"\n")


def _split_columns(table: Printout, room: _Room) -> list[list[_Column]]:
    """Group the columns into tables that each fit across a page, and each begin with the argument.

    A function's columns stay together if they fit, and else its two parts for each n.
    """
    extents = table.extents()

    def column(place: int, title: str, least: int, most: int) -> _Column:
        width = min(max(sum(extents[place]) + _SIGNS, least), most)
        return _Column(place, title, extents[place], width)

    least = 7 if table.is_side_by_side else 3
    arguments = [column(0, _ARGUMENTS[table.argument], least, _LONGEST_ARGUMENT + _SIGNS)]
    if table.has_exact_column:
        exact = column(1, printed.EXACT, len(printed.EXACT), _LONGEST_ARGUMENT + _SIGNS)
        arguments.append(exact._replace(is_exact=True))
    widest = room.line - sum(each.width + room.gap for each in arguments) - room.gap

    by_function: dict[Function, dict[int | None, list[_Column]]] = {}
    for place, heading in enumerate(table.headings, len(arguments)):
        function, prefix, n = heading
        value = column(place, prefix + _symbol(function), len(prefix + function.name) + 1, widest)
        pair = by_function.setdefault(function, {}).setdefault(n, [])
        pair.append(value._replace(heading=heading))

    groups: list[list[_Column]] = []
    for pairs in by_function.values():
        every = [each for pair in pairs.values() for each in pair]
        if room.holds(arguments + every):
            groups.append(every)
        else:
            for pair in pairs.values():
                groups += [pair] if room.holds(arguments + pair) else [[each] for each in pair]

    tables = [arguments + groups[0]]
    for group in groups[1:]:
        if room.holds(tables[-1] + group):
            tables[-1] += group
        else:
            tables.append(arguments + group)
    return tables


def _fill_floats(table: Printout) -> list[list[list[_Column]]]:
    """Stack a table's tabulars in floats of at most a page each. Give none if it is too long."""
    rows = len(list(islice(table.rows(SILENT), _PAGE_LINES)))
    if rows + _HEAD_LINES > _PAGE_LINES:
        return []
    tabulars = _split_columns(table, _BOTH_COLUMNS if table.is_side_by_side else _ARTICLE)
    floats: list[list[list[_Column]]] = []
    free_lines = 0
    for columns in tabulars:
        lines_a_row = max(math.ceil(sum(each.extent) / (each.width - _SIGNS)) for each in columns)
        lines = rows * lines_a_row + _HEAD_LINES
        if lines > _PAGE_LINES:
            return []
        if lines > free_lines:
            floats.append([])
            free_lines = _PAGE_LINES
        floats[-1].append(columns)
        free_lines -= lines
    return floats


def _float(table: Printout, tabulars: list[list[_Column]], label: str) -> Iterator[str]:
    kind = "table" if all(map(_ONE_COLUMN.holds, tabulars)) else "table*"
    headings = _headings([column for columns in tabulars for column in columns])
    name = "" if table.is_side_by_side else f"{table.name}: "
    yield rf"\begin{{{kind}}}[tp]"
    yield rf"\caption{{{_text(name + table.caption(headings))}}}{label}"
    yield r"\footnotesize\setlength{\tabcolsep}{4pt}"
    for columns in tabulars:
        # The box centres a table even where the text is narrower than it.
        yield r"\par\smallskip\noindent\makebox[\linewidth]{%"
        yield rf"\begin{{tabular}}{{{'r' * len(columns)}}}"
        yield _head(columns)
        yield from _body(columns, table.rows(SILENT))
        yield r"\hline\end{tabular}}"
    yield rf"\end{{{kind}}}"


def _longtables(table: Printout, labels: Iterator[str], progress: Progress) -> Iterator[str]:
    name = _text(table.name)
    for index, columns in enumerate(_split_columns(table, _ARTICLE)):
        yield r"{\footnotesize"
        yield rf"\begin{{longtable}}{{{'r' * len(columns)}}}"
        yield rf"\caption{{{name}: {_text(table.caption(_headings(columns)))}}}{next(labels)} \\"
        yield rf"{_head(columns)} \endfirsthead"
        yield rf"\caption[]{{{name}, continued}} \\"
        yield rf"{_head(columns)} \endhead"
        yield r"\hline \endfoot"
        yield from _body(columns, table.rows(SILENT if index else progress))
        yield r"\end{longtable}}"


def _labels(name: str) -> Iterator[str]:
    """Label the tables of withheld.tex as tab:withheld, tab:withheld-2 and so on."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", name)
    yield rf"\label{{tab:{stem}}}"
    for number in count(2):
        yield rf"\label{{tab:{stem}-{number}}}"


def _headings(columns: Sequence[_Column]) -> list[ValueHeading]:
    return [column.heading for column in columns if column.heading]


def _head(columns: Sequence[_Column]) -> str:
    titles = " & ".join(rf"\multicolumn{{1}}{{c}}{{{each.title}}}" for each in columns)
    spans = [
        rf" & \multicolumn{{{len(list(parts))}}}{{c}}{{$n = {n}$}}"
        for (_, n), parts in groupby(_headings(columns), lambda each: (each.function, each.n))
        if n is not None
    ]
    above = rf"\rule{{0pt}}{{2.5ex}}{''.join(spans)} \\ " if spans else ""
    return rf"\hline {above}{titles}\rule[-1ex]{{0pt}}{{3.5ex}} \\ \hline\noalign{{\smallskip}}"


def _body(columns: Sequence[_Column], rows: Iterable[list[str]]) -> Iterator[str]:
    for cells in rows:
        yield " & ".join(_cell(cells[each.place], each) for each in columns) + r" \\"


def _symbol(function: Function) -> str:
    letters, _, rest = function.name.partition("_")
    if not function.is_complex:
        return function.name
    symbol = f"{letters[0]}_{letters[1:]}" if letters[1:] else letters
    return rf"${symbol}^{{\mathrm{{{rest.replace('_', ',')}}}}}$" if rest else f"${symbol}$"


def _cell(text: str, column: _Column) -> str:
    if text == printed.POLE:
        return rf"\multicolumn{{1}}{{c}}{{{text}}}"
    longest = column.width - _SIGNS
    if not column.is_exact and sum(column.extent) <= longest:
        # Invisible digits make up the places that it lacks, which aligns the points.
        own, after = after_the_units(text), column.extent.after
        padding = "0" * (after - len(own)) if own else ".".ljust(after, "0")[:after]
        return _number(text + (rf"\phantom{{{padding}}}" if padding else ""))

    lines = [text[start : start + longest] for start in range(0, len(text), longest)]
    lines = [rf"\texttt{{{line}}}" if column.is_exact else _number(line) for line in lines]
    if len(lines) == 1:
        return lines[0]
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\".join(lines) + r"\end{tabular}"


def _number(text: str) -> str:
    return "$" + text.replace("e", r"\mathrm{e}").replace("}-", "}{-}").replace("}+", "}{+}") + "$"


def _text(words: str) -> str:
    """Spell a text in ASCII, with nothing that LaTeX would take for a command."""
    return "".join(map(_character, unicodedata.normalize("NFC", printable(words))))


def _character(char: str) -> str:
    if char.isascii():
        return _ESCAPES.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return r"\ss{}" if char == "ß" else f"(U+{ord(char):04X})"
