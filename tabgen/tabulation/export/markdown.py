"""A table to print, in Markdown."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from tabgen._errors import printable
from tabgen._progress import Progress
from tabgen._text_table import after_the_units
from tabgen.tabulation.export import printed
from tabgen.tabulation.export.excerpt import Excerpt

# As wide as a digit and as a point, and not trimmed from a cell. They keep the points aligned
# when the table is rendered.
_FIGURE_SPACE, _PUNCTUATION_SPACE = "\u2007", "\u2008"
_ARGUMENTS = {"l_over_lambda": "l/λ", "L": "L", "x": "x"}
_MARKUP = re.compile(r"[!-/:-@\[-`{-~]")


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    for index, excerpt in enumerate(excerpts):
        if index:
            file.write(b"\n")
        _write_table(excerpt, printed.digits_to_print(excerpt, digits), file, progress)


def _write_table(excerpt: Excerpt, digits: int, file: BinaryIO, progress: Progress) -> None:
    titles = [_ARGUMENTS[excerpt.layout.argument]]
    titles += [printed.EXACT] if excerpt.layout.exact_name else []
    titles += [title + f.name for f in excerpt.functions for title in printed.part_titles(f)]
    extents = printed.extents(excerpt, digits)
    widths = [
        max(len(title), sum(extent), 4) for title, extent in zip(titles, extents, strict=True)
    ]

    def write_row(cells: Sequence[str]) -> None:
        file.write(f"| {' | '.join(map(str.rjust, cells, widths))} |\n".encode())

    name = _MARKUP.sub(r"\\\g<0>", printable(excerpt.name))
    file.write(f"Table {name}: {printed.caption(excerpt, digits)}\n\n".encode())
    write_row(titles)
    write_row([":".rjust(width, "-") for width in widths])
    for cells in printed.printed_rows(excerpt, digits, progress):
        write_row([_padded(cell, each.after) for cell, each in zip(cells, extents, strict=True)])


def _padded(number: str, after: int) -> str:
    own = after_the_units(number)
    if after and not own:
        return number + _PUNCTUATION_SPACE + _FIGURE_SPACE * (after - 1)
    return number + _FIGURE_SPACE * (after - len(own))
