"""A table to print, as a LaTeX longtable. It needs no other package."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import BinaryIO

from tabgen._errors import printable
from tabgen._progress import SILENT, Progress
from tabgen._text_table import after_the_units
from tabgen.engine.functions import Function
from tabgen.tabulation.export import printed
from tabgen.tabulation.export.excerpt import Excerpt

# Characters that fit across an article's text in the size \footnotesize, and between two columns.
_LINE, _GAP = 82, 3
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


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    file.write(b"% Written by tabgen. Put \\usepackage{longtable} in the preamble.\n")
    for excerpt in excerpts:
        shown = printed.digits_to_print(excerpt, digits)
        for index, piece in enumerate(_pieces_that_fit(excerpt, shown)):
            for line in _lines(piece, shown, SILENT if index else progress):
                file.write(line.encode("ascii") + b"\n")


def _pieces_that_fit(excerpt: Excerpt, digits: int) -> Iterator[Excerpt]:
    """The functions in groups, each as wide as a page allows."""
    argument, *parts = (sum(extent) + _GAP for extent in printed.extents(excerpt, digits))
    width_of = dict(zip(excerpt.parts, parts, strict=True))
    group: list[Function] = []
    for function in excerpt.functions:
        width = argument + sum(width_of[part] for each in (*group, function) for part in each.parts)
        if group and width > _LINE:
            yield replace(excerpt, functions=tuple(group))
            group = []
        group.append(function)
    yield replace(excerpt, functions=tuple(group))


def _lines(excerpt: Excerpt, digits: int, progress: Progress) -> Iterator[str]:
    titles = [_ARGUMENTS[excerpt.layout.argument]]
    titles += [title + _symbol(f) for f in excerpt.functions for title in printed.part_titles(f)]
    head = " & ".join(rf"\multicolumn{{1}}{{c}}{{{title}}}" for title in titles)
    head = rf"\hline {head}\rule[-1ex]{{0pt}}{{3.5ex}} \\ \hline\noalign{{\smallskip}}"
    name, extents = _text(excerpt.name), printed.extents(excerpt, digits)

    yield r"{\footnotesize"
    yield rf"\begin{{longtable}}{{{'r' * len(titles)}}}"
    yield rf"\caption{{{name}: {_text(printed.caption(excerpt, digits))}}} \\"
    yield rf"{head} \endfirsthead"
    yield rf"\caption[]{{{name}, continued}} \\"
    yield rf"{head} \endhead"
    yield r"\hline \endfoot"
    for cells in printed.printed_rows(excerpt, digits, progress):
        numbers = (_number(cell, each.after) for cell, each in zip(cells, extents, strict=True))
        yield " & ".join(numbers) + r" \\"
    yield r"\end{longtable}}"


def _symbol(function: Function) -> str:
    letters, _, rest = function.name.partition("_")
    if not function.is_complex:
        return function.name
    symbol = f"{letters[0]}_{letters[1:]}" if letters[1:] else letters
    return rf"${symbol}^{{\mathrm{{{rest.replace('_', ',')}}}}}$" if rest else f"${symbol}$"


def _number(text: str, after: int) -> str:
    """Invisible digits make up the places that it lacks, which aligns the points."""
    if text == printed.POLE:
        return rf"\multicolumn{{1}}{{c}}{{{text}}}"
    own = after_the_units(text)
    padding = "0" * (after - len(own)) if own else ".".ljust(after, "0")[:after]
    if "e" in text:
        text = text.replace("e", r"\mathrm{e}").replace("}-", "}{-}").replace("}+", "}{+}")
    return rf"${text}\phantom{{{padding}}}$" if padding else f"${text}$"


def _text(words: str) -> str:
    """In ASCII, with nothing that LaTeX would take for a command."""
    return "".join(map(_character, unicodedata.normalize("NFC", printable(words))))


def _character(char: str) -> str:
    if char.isascii():
        return _ESCAPES.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return r"\ss{}" if char == "ß" else f"(U+{ord(char):04X})"
