"""What the tables for people share: their numbers in fixed notation, and their words."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tabgen import __version__
from tabgen._common.errors import counted
from tabgen._common.progress import SILENT, Progress
from tabgen._common.text_table import after_the_units
from tabgen.engine.functions import Function, errata_of, names_of
from tabgen.engine.notation import fixed
from tabgen.exporting.excerpt import PRINTED_DIGITS, Excerpt, Row
from tabgen.exporting.side_by_side import SideBySide
from tabgen.tabulation.exact_text import exact_text

POLE = "pole"
# The heading of the column of exact arguments.
EXACT = "Exact"
SOURCE = "Müller-Strobel and Patry, Helvetica Physica Acta 17 (1944)"


class Extent(NamedTuple):
    """The most characters that a column's numbers have up to their units, and after them."""

    before: int
    after: int


class ValueHeading(NamedTuple):
    """What a column of values holds."""

    function: Function
    # "Re ", "Im " or nothing.
    prefix: str
    # Only in a table of several n side by side.
    n: int | None = None


class Printout(NamedTuple):
    """A table as it is printed. Its first columns are the argument, and perhaps its exact form."""

    name: str
    # A layout's name for its argument, or "offset".
    argument: str
    has_exact_column: bool
    headings: list[ValueHeading]
    # Gives the cells of each row. It may be called again.
    rows: Callable[[Progress], Iterator[list[str]]]
    # Gives the caption for the columns under some of the headings.
    caption: Callable[[Sequence[ValueHeading]], str]

    @property
    def is_side_by_side(self) -> bool:
        return self.argument == "offset"

    def extents(self) -> list[Extent]:
        """Measure the columns in a first pass over the rows, so that the second can stream them."""
        found = [Extent(0, 0)] * (1 + self.has_exact_column + len(self.headings))
        for cells in self.rows(SILENT):
            for column, cell in enumerate(cells):
                after, known = len(after_the_units(cell)), found[column]
                before = len(cell) - after
                found[column] = Extent(max(known.before, before), max(known.after, after))
        return found


def printout(excerpt: Excerpt, digits: int | None) -> Printout:
    shown = min(digits or PRINTED_DIGITS, excerpt.most_digits)
    headings = [ValueHeading(f, prefix) for f in excerpt.functions for prefix in _prefixes(f)]
    return Printout(
        excerpt.name,
        excerpt.layout.argument,
        excerpt.layout.exact_name is not None,
        headings,
        rows=lambda progress: (cells_of(excerpt, row, shown) for row in excerpt.rows(progress)),
        caption=lambda chosen: caption([excerpt], chosen, shown),
    )


def printout_side_by_side(table: SideBySide, digits: int | None) -> Printout:
    shown = min(digits or PRINTED_DIGITS, table.most_digits)

    def rows(progress: Progress) -> Iterator[list[str]]:
        for offset, by_period in table.rows(progress):
            texts = (c.excerpt.shortened(by_period[c.n], c.part, shown) for c in table.columns)
            yield [exact_text(offset), *(fixed(text) if text else POLE for text in texts)]

    headings = [
        ValueHeading(function, prefix, n)
        for function in table.functions
        for n in table.periods
        for prefix in _prefixes(function)
    ]
    return Printout(
        table.name,
        "offset",
        False,
        headings,
        rows,
        caption=lambda chosen: caption(table.excerpts, chosen, shown),
    )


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


def _prefixes(function: Function) -> list[str]:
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


def caption(excerpts: Sequence[Excerpt], headings: Sequence[ValueHeading], digits: int) -> str:
    """Describe the columns under these headings, which come from these excerpts."""
    functions = list(dict.fromkeys(heading.function for heading in headings))
    periods = list(dict.fromkeys(str(heading.n) for heading in headings if heading.n is not None))
    subject = listed(names_of(functions)) + (f" for n = {listed(periods)}" if periods else "")
    least_exact = max(excerpts, key=lambda excerpt: excerpt.table.is_resaved)

    sentences = [f"{subject}, {accuracy(least_exact, digits)}."]
    if not periods and (sentence := exactness(excerpts[0], EXACT)):
        sentences.append(sentence)
    if any(function.has_poles or function.is_logarithmic for function in functions):
        sentences.append("At a pole a function is infinite.")
    sentences.append(f"Computed by tabgen {__version__}, after {SOURCE}.")
    return " ".join([*sentences, *errata_of(functions)])
