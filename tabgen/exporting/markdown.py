"""A table to print, in Markdown."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from tabgen._common.errors import printable
from tabgen._common.progress import Progress
from tabgen._common.text_table import after_the_units
from tabgen.exporting import printed

# As wide as a digit and as a point, and not trimmed from a cell. They keep the points aligned
# when the table is rendered.
_FIGURE_SPACE, _PUNCTUATION_SPACE = "\u2007", "\u2008"
_ARGUMENTS = {"l_over_lambda": "l/λ", "L": "L", "x": "x", "offset": "l/λ − n"}
_MARKUP = re.compile(r"[!-/:-@\[-`{-~]")


def write(tables: Sequence[printed.Printout], file: BinaryIO, progress: Progress) -> None:
    for index, table in enumerate(tables):
        if index:
            file.write(b"\n")
        _write_table(table, file, progress)


def _write_table(table: printed.Printout, file: BinaryIO, progress: Progress) -> None:
    titles = [_ARGUMENTS[table.argument]]
    titles += [printed.EXACT] if table.has_exact_column else []
    for function, prefix, n in table.headings:
        titles.append(prefix + function.name + ("" if n is None else f", n = {n}"))
    extents = table.extents()
    widths = [
        max(len(title), sum(extent), 4) for title, extent in zip(titles, extents, strict=True)
    ]

    def write_row(cells: Sequence[str]) -> None:
        file.write(f"| {' | '.join(map(str.rjust, cells, widths))} |\n".encode())

    name = _MARKUP.sub(r"\\\g<0>", printable(table.name))
    file.write(f"Table {name}: {table.caption(table.headings)}\n\n".encode())
    write_row(titles)
    write_row([":".rjust(width, "-") for width in widths])
    for cells in table.rows(progress):
        write_row([_padded(cell, each.after) for cell, each in zip(cells, extents, strict=True)])


def _padded(number: str, after: int) -> str:
    own = after_the_units(number)
    if after and not own:
        return number + _PUNCTUATION_SPACE + _FIGURE_SPACE * (after - 1)
    return number + _FIGURE_SPACE * (after - len(own))
