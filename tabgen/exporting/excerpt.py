"""Some functions and rows of a table, to some digits: what `show` prints and `export` writes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from tabgen._common.caching import cached_property
from tabgen._common.errors import FileError, InputError
from tabgen._common.files import PathLike
from tabgen._common.progress import SILENT, Progress
from tabgen.engine.functions import Function, find_functions
from tabgen.engine.rounding import scientific_fraction
from tabgen.exporting.row_choice import BATCH_ROWS, RowChoice
from tabgen.tabulation.catalogue.names import GROUPS, locate, name_of
from tabgen.tabulation.exact_text import exact_text, ratio_text
from tabgen.tabulation.layout import Column, Layout
from tabgen.tabulation.read import rerounding
from tabgen.tabulation.read.cell_check import RESAVED_DIGITS, argument_of, sound_batches
from tabgen.tabulation.read.opening import Batch, StoredTable, open_table

# For a table that people read, unless they ask for more.
PRINTED_DIGITS = 6


class Row(NamedTuple):
    argument: Fraction
    batch: Batch
    number: int

    def text(self, column: str) -> str | None:
        """Give a cell as it is stored; None at a pole."""
        if column in self.batch.texts:
            return self.batch.texts[column][self.number]
        return repr(self.batch.doubles[column][self.number])


@dataclass(frozen=True)
class Excerpt:
    name: str
    table: StoredTable
    functions: tuple[Function, ...]
    choice: RowChoice

    @property
    def layout(self) -> Layout:
        return self.table.layout

    @property
    def most_digits(self) -> int:
        return RESAVED_DIGITS if self.table.is_resaved else self.layout.digits

    @property
    def has_doubles(self) -> bool:
        """Whether the table stores doubles, or else has more digits than a spreadsheet keeps."""
        return self.table.is_parquet or self.most_digits > RESAVED_DIGITS

    @cached_property
    def row_count(self) -> int:
        return self.choice.count_in(self.table)

    @cached_property
    def parts(self) -> list[str]:
        return [part for function in self.functions for part in function.parts]

    @property
    def columns(self) -> tuple[Column, ...]:
        """The table's columns in their order, without those of functions not chosen."""
        kept = tuple(each for each in self.layout.functions if each in self.functions)
        return replace(self.layout, functions=kept).columns

    def batches(self, progress: Progress = SILENT) -> Iterator[list[Row]]:
        """Yield the chosen rows. A batch may have none."""
        layout, choice = self.layout, self.choice
        for batch in sound_batches(self.table, BATCH_ROWS):
            try:
                rows = [Row(argument_of(layout, batch, i), batch, i) for i in range(batch.rows)]
            except InputError as error:
                raise FileError(f"{self.table.path} has a damaged cell: {error}") from None
            if choice != RowChoice():
                rows = [row for row in rows if choice.holds(layout, *row)]
            yield rows
            progress.advance(len(rows))

    def rows(self, progress: Progress = SILENT) -> Iterator[Row]:
        return chain.from_iterable(self.batches(progress))

    def is_pole(self, row: Row) -> bool:
        """Say whether one of the chosen functions is infinite in this row."""
        return any(row.text(part) is None for part in self.parts)

    def argument_text(self, row: Row) -> str:
        """Give the argument as a decimal, which is exact unless the layout has an exact column."""
        if self.layout.is_vectors:
            return repr(float(row.argument))
        if self.layout.has_ratio:
            return scientific_fraction(row.argument, self.layout.argument_digits)
        return exact_text(row.argument)

    def exact_argument_text(self, row: Row) -> str:
        """Give the argument in hexadecimal for a test vector, and otherwise as a ratio."""
        return float(row.argument).hex() if self.layout.is_vectors else ratio_text(row.argument)

    def shortened(self, row: Row, column: str, digits: int) -> str | None:
        """Round the true value of a rounded column to at most this many digits; None at a pole."""
        if (text := row.text(column)) is None:
            return None
        return rerounding.shortened(self.table, row.argument, column, text, digits)

    def double(self, row: Row, column: str) -> float | None:
        """Give a cell as a double; None at a pole.

        That is the double nearest to the true value, unless a CSV table has so few digits that
        a double holds them as they are.
        """
        if column in row.batch.doubles:
            return row.batch.doubles[column][row.number]
        if (text := row.text(column)) is None:
            return None
        if column in self.layout.rounded_names and self.most_digits > RESAVED_DIGITS:
            return rerounding.nearest_double(self.table, row.argument, column, text)
        return float(text)


def find_excerpts(
    given: PathLike, functions: str | Iterable[str] | None, choice: RowChoice
) -> list[Excerpt]:
    """Make the excerpt of a table, or one for each table of a group such as "long"."""
    is_vectors = given == "vectors" and not Path(given).is_file()
    if is_vectors:
        return catalogue_excerpts(functions, choice, GROUPS["vectors"])

    excerpts = []
    for path in locate(given):
        table = open_table(path)
        own = table.layout.functions
        chosen = own if functions is None else find_functions(functions, own)
        excerpts.append(Excerpt(name_of(path), table, chosen, choice))
    return excerpts


def catalogue_excerpts(
    functions: str | Iterable[str] | None, choice: RowChoice, names: Sequence[str]
) -> list[Excerpt]:
    """Make an excerpt of each named table that has any of the functions."""
    wanted = None if functions is None else find_functions(functions)
    excerpts = []
    for name in names:
        table = open_table(locate(name)[0])
        own = table.layout.functions
        if chosen := tuple(each for each in wanted or own if each in own):
            excerpts.append(Excerpt(name, table, chosen, choice))
    return excerpts


def with_shared_functions(excerpts: Sequence[Excerpt]) -> list[Excerpt]:
    """Keep the functions that all have, for a file with one set of columns."""
    first, *others = excerpts
    shared = first.functions
    for other in others:
        shared = tuple(function for function in shared if function in other.functions)
        if other.layout.argument != first.layout.argument or not shared:
            cause = "differ in their argument" if shared else "have no function in common"
            raise InputError(
                f"this file has one set of columns, and the tables from {first.name} to "
                f"{other.name} {cause}: export them one by one"
            )
    return [replace(excerpt, functions=shared) for excerpt in excerpts]


def unshared_columns(excerpts: Sequence[Excerpt]) -> list[str]:
    """Name the columns that some of the excerpts have, and others lack."""
    names = [[column.name for column in excerpt.columns] for excerpt in excerpts]
    every = dict.fromkeys(chain.from_iterable(names))
    return [name for name in every if any(name not in own for own in names)]


def more_digits_needed(excerpt: Excerpt, digits: int) -> str | None:
    """Say that the table has fewer digits than these, if it has."""
    if digits <= excerpt.most_digits:
        return None
    return (
        f"{excerpt.name} has {excerpt.most_digits} digits, not {digits}: "
        "write a table of more with tabgen table"
    )
