"""A table to print, as a LaTeX longtable. It needs no other package."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import BinaryIO, NamedTuple

from tabgen._errors import printable
from tabgen._progress import SILENT, Progress
from tabgen._text_table import after_the_units
from tabgen.engine.functions import Function
from tabgen.tabulation.export import printed
from tabgen.tabulation.export.excerpt import Excerpt

# Digits that fit across an article's text in the size \footnotesize, and between two columns.
_LINE, _GAP = 81, 3
# The signs and the letter e of a number are together wider than as many digits by this much.
_SIGNS = 1
# An argument of more characters is broken into lines.
_LONGEST_ARGUMENT = 24
_ARGUMENTS = {"l_over_lambda": r"$l/\lambda$", "L": "$L$", "x": "$x$"}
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
    # Its place among the cells of `printed.cells_of`.
    place: int
    title: str
    extent: printed.Extent
    # Its width in digits. A number that is longer is broken into lines.
    width: int
    is_exact: bool = False


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    file.write(b"% Written by tabgen. Put \\usepackage{longtable} in the preamble.\n")
    for excerpt in excerpts:
        shown = printed.digits_to_print(excerpt, digits)
        for index, (functions, columns) in enumerate(_pages(excerpt, shown)):
            caption = printed.caption(replace(excerpt, functions=functions), shown)
            rows = printed.printed_rows(excerpt, shown, SILENT if index else progress)
            for line in _lines(excerpt.name, caption, columns, rows):
                file.write(line.encode("ascii") + b"\n")


def _pages(excerpt: Excerpt, digits: int) -> Iterator[tuple[tuple[Function, ...], list[_Column]]]:
    """Group the columns into tables that each fit across a page, and name each one's functions.

    The two parts of a function stay together if they fit.
    """
    extents = printed.extents(excerpt, digits)

    def column(place: int, title: str, least: int, most: int) -> _Column:
        width = min(max(sum(extents[place]) + _SIGNS, least), most)
        return _Column(place, title, extents[place], width)

    def room_beside(columns: Sequence[_Column]) -> int:
        return _LINE - sum(each.width + _GAP for each in columns)

    arguments = [column(0, _ARGUMENTS[excerpt.layout.argument], 3, _LONGEST_ARGUMENT + _SIGNS)]
    if excerpt.layout.exact_name:
        exact = column(1, printed.EXACT, len(printed.EXACT), _LONGEST_ARGUMENT + _SIGNS)
        arguments.append(exact._replace(is_exact=True))
    widest, places = room_beside(arguments) - _GAP, count(len(arguments))

    functions: list[Function] = []
    values: list[_Column] = []
    for function in excerpt.functions:
        parts = [
            column(next(places), title + _symbol(function), len(title + function.name) + 1, widest)
            for title in printed.part_titles(function)
        ]
        for group in [parts] if room_beside(arguments + parts) >= 0 else [[each] for each in parts]:
            if room_beside(arguments + values + group) < 0:
                yield tuple(dict.fromkeys(functions)), arguments + values
                functions, values = [], []
            functions.append(function)
            values += group
    yield tuple(dict.fromkeys(functions)), arguments + values


def _lines(
    name: str, caption: str, columns: Sequence[_Column], rows: Iterable[list[str]]
) -> Iterator[str]:
    head = " & ".join(rf"\multicolumn{{1}}{{c}}{{{each.title}}}" for each in columns)
    head = rf"\hline {head}\rule[-1ex]{{0pt}}{{3.5ex}} \\ \hline\noalign{{\smallskip}}"

    yield r"{\footnotesize"
    yield rf"\begin{{longtable}}{{{'r' * len(columns)}}}"
    yield rf"\caption{{{_text(name)}: {_text(caption)}}} \\"
    yield rf"{head} \endfirsthead"
    yield rf"\caption[]{{{_text(name)}, continued}} \\"
    yield rf"{head} \endhead"
    yield r"\hline \endfoot"
    for cells in rows:
        yield " & ".join(_cell(cells[each.place], each) for each in columns) + r" \\"
    yield r"\end{longtable}}"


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
