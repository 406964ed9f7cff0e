"""What the tables for people share: their numbers in fixed notation, and their words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tabgen._errors import counted
from tabgen._progress import SILENT, Progress
from tabgen._text_table import after_the_units
from tabgen.engine.functions import Function, names_of
from tabgen.engine.notation import fixed
from tabgen.tabulation.export.excerpt import PRINTED_DIGITS, Excerpt, Row

POLE = "pole"
# The heading of the column of exact arguments.
EXACT = "Exact"
SOURCE = "Müller-Strobel and Patry, Helvetica Physica Acta 17 (1944)"


class Extent(NamedTuple):
    """The most characters that a column's numbers have up to their units, and after them."""

    before: int
    after: int


def digits_to_print(excerpt: Excerpt, digits: int | None) -> int:
    return min(digits or PRINTED_DIGITS, excerpt.most_digits)


def argument_names(excerpt: Excerpt) -> list[str]:
    """Name the columns before the values: the argument, and its exact form if it needs one."""
    layout = excerpt.layout
    return [layout.argument, *filter(None, [layout.exact_name])]


def cells_of(excerpt: Excerpt, row: Row, digits: int, is_fixed: bool = True) -> list[str]:
    """Give a row's cells in the columns of `argument_names`, and then its values."""
    cells = [excerpt.argument_text(row)]
    cells += [excerpt.shortened(row, part, digits) or POLE for part in excerpt.parts]
    if is_fixed:
        cells = [cell if cell == POLE else fixed(cell) for cell in cells]
    if excerpt.layout.exact_name:
        cells.insert(1, excerpt.exact_argument_text(row))
    return cells


def printed_rows(excerpt: Excerpt, digits: int, progress: Progress = SILENT) -> Iterator[list[str]]:
    return (cells_of(excerpt, row, digits) for row in excerpt.rows(progress))


def extents(excerpt: Excerpt, digits: int) -> list[Extent]:
    """Measure the columns in a first pass over the rows, so that the second can stream them."""
    found = [Extent(0, 0)] * (len(argument_names(excerpt)) + len(excerpt.parts))
    for cells in printed_rows(excerpt, digits):
        for column, cell in enumerate(cells):
            after, known = len(after_the_units(cell)), found[column]
            found[column] = Extent(max(known.before, len(cell) - after), max(known.after, after))
    return found


def part_titles(function: Function) -> list[str]:
    """Give what stands before the function's name in the heading of each of its columns."""
    return ["Re ", "Im "] if function.is_complex else [""]


def listed(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def accuracy(excerpt: Excerpt, digits: int) -> str:
    if excerpt.table.is_resaved:
        return f"to at most {digits} significant digits, from a file that a spreadsheet has saved"
    return f"correctly rounded to {counted(digits, 'significant digit')}"


def exactness(excerpt: Excerpt, exact_title: str) -> str | None:
    """Say why the argument is printed twice, if it is. `exact_title` heads its second column."""
    if excerpt.layout.is_vectors:
        return (
            f"Each value is that at the double in the column {exact_title}, which is in "
            "hexadecimal. The decimal beside it only rounds to that double, and near a zero or a "
            "pole the function differs between the two."
        )
    if excerpt.layout.has_ratio:
        return (
            f"Each value is that at the ratio in the column {exact_title}. The decimal beside it "
            "is rounded, and the function differs between the two."
        )
    return None


def caption(excerpt: Excerpt, digits: int) -> str:
    """Describe a table in the sentences that follow its name."""
    words = f"{listed(names_of(excerpt.functions))}, {accuracy(excerpt, digits)}."
    if sentence := exactness(excerpt, EXACT):
        words += f" {sentence}"
    if any(function.has_poles or function.is_logarithmic for function in excerpt.functions):
        words += " At a pole a function is infinite."
    return f"{words} Computed by tabgen, after {SOURCE}."
