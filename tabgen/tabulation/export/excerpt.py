"""Some functions and rows of a table, to some digits: what `show` prints and `export` writes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, compress
from pathlib import Path
from typing import NamedTuple

from tabgen._errors import FileError, InputError
from tabgen._files import PathLike
from tabgen._progress import SILENT, Progress
from tabgen.engine.arguments import Argument
from tabgen.engine.functions import L_ITSELF, Function, find_functions
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.pointwise import round_points
from tabgen.engine.rounding import decimal_context
from tabgen.tabulation.catalogue.names import GROUPS, NAMES, locate, name_of
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.export.row_choice import BATCH_ROWS, RowChoice
from tabgen.tabulation.layout import Column, Layout
from tabgen.tabulation.read.cell_check import RESAVED_DIGITS, argument_of, sound_batches
from tabgen.tabulation.read.opening import Batch, StoredTable, open_table

# For a table that people read, unless they ask for more.
PRINTED_DIGITS = 6


class Row(NamedTuple):
    argument: Fraction
    batch: Batch
    number: int

    def text(self, column: str) -> str | None:
        """As it is stored; None at a pole."""
        if column in self.batch.texts:
            return self.batch.texts[column][self.number]
        return repr(self.double(column))

    def double(self, column: str) -> float | None:
        if column in self.batch.doubles:
            return self.batch.doubles[column][self.number]
        text = self.text(column)
        return None if text is None else float(text)


@dataclass(frozen=True)
class Excerpt:
    name: str
    table: StoredTable
    functions: tuple[Function, ...]
    choice: RowChoice

    @property
    def layout(self) -> Layout:
        return self.table.description.layout

    @property
    def most_digits(self) -> int:
        return RESAVED_DIGITS if self.table.is_resaved else self.layout.digits

    @cached_property
    def row_count(self) -> int:
        return self.choice.count_in(self.table)

    @cached_property
    def parts(self) -> list[str]:
        return [part for function in self.functions for part in function.parts]

    @property
    def columns(self) -> tuple[Column, ...]:
        """The table's own, in their order, without those of the other functions."""
        kept = tuple(each for each in self.layout.functions if each in self.functions)
        return replace(self.layout, functions=kept).columns

    def batches(self, progress: Progress = SILENT) -> Iterator[list[Row]]:
        """The chosen rows. A batch may have none."""
        layout, choice = self.layout, self.choice
        for batch in sound_batches(self.table, BATCH_ROWS):
            try:
                rows = [Row(argument_of(layout, batch, i), batch, i) for i in range(batch.rows)]
            except InputError as error:
                raise FileError(f"{self.table.path} has a damaged cell: {error}") from None
            if choice != RowChoice():
                places = (choice.place(layout, batch, row.number, row.argument) for row in rows)
                rows = list(compress(rows, map(choice.holds, places)))
            yield rows
            progress.advance(len(rows))

    def rows(self, progress: Progress = SILENT) -> Iterator[Row]:
        return chain.from_iterable(self.batches(progress))

    def is_pole(self, row: Row) -> bool:
        """Of one of the chosen functions."""
        return any(row.text(part) is None for part in self.parts)

    def argument_text(self, row: Row) -> str:
        if self.layout.is_vectors:
            return repr(float(row.argument))
        if self.layout.has_ratio:
            return row.text(self.layout.argument) or ""
        return exact_text(row.argument)

    def shortened(self, row: Row, column: str, digits: int) -> str | None:
        """The true value of a rounded column, correctly rounded to at most this many digits."""
        if (text := row.text(column)) is None:
            return None
        number = Decimal(text)
        figures = number.as_tuple().digits
        # A spreadsheet may have left fewer digits, and none is made up.
        kept = min(digits, len(figures)) if number else digits
        if figures[kept : kept + 1] != (5,) or any(figures[kept + 1 :]):
            return scientific_decimal(decimal_context(kept).plus(number), kept)

        # The stored digits are a tie, and do not say on which side the true value lies.
        function = next(each for each in (*self.functions, L_ITSELF) if column in each.parts)
        try:
            function.check_domain(Argument(row.argument, self.layout.unit))
        except InputError as error:
            raise FileError(f"{self.table.path} has a damaged cell: {error}") from None
        cells = round_points([function], [row.argument], self.layout.unit, kept)
        return cells[function.parts.index(column)].texts[0]


def find_excerpts(
    given: PathLike, functions: str | Iterable[str] | None, choice: RowChoice
) -> list[Excerpt]:
    """One for a table, and several for a group such as "long"."""
    is_vectors = given == "vectors" and not Path(given).is_file()
    if is_vectors:
        return catalogue_excerpts(functions, choice, GROUPS["vectors"])

    excerpts = []
    for path in locate(given):
        table = open_table(path)
        own = table.description.layout.functions
        chosen = own if functions is None else find_functions(functions, own)
        excerpts.append(Excerpt(name_of(path), table, chosen, choice))
    return excerpts


def catalogue_excerpts(
    functions: str | Iterable[str] | None, choice: RowChoice, names: Sequence[str] = NAMES
) -> list[Excerpt]:
    """Of those tables that have any of the functions."""
    wanted = None if functions is None else find_functions(functions)
    excerpts = []
    for name in names:
        table = open_table(locate(name)[0])
        own = table.description.layout.functions
        if chosen := tuple(each for each in wanted or own if each in own):
            excerpts.append(Excerpt(name, table, chosen, choice))
    return excerpts


def more_digits_needed(excerpt: Excerpt, digits: int) -> str | None:
    """A sentence, if the table has fewer."""
    if digits <= excerpt.most_digits:
        return None
    return (
        f"{excerpt.name} has {excerpt.most_digits} digits, not {digits}: "
        "write a table of more with tabgen table"
    )
