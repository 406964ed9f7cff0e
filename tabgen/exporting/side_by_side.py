"""Several long antennas in one table: a row for each offset, and columns for each n."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from tabgen._common.caching import cached_property
from tabgen._common.errors import FileError, InputError
from tabgen._common.progress import SILENT, Progress
from tabgen.engine.functions import Function
from tabgen.exporting.excerpt import Excerpt, Row, with_shared_functions


class PeriodColumn(NamedTuple):
    """One part of one function, for one n."""

    function: Function
    part: str
    n: int
    excerpt: Excerpt

    @property
    def name(self) -> str:
        return f"{self.part}_n{self.n}"


class OffsetRow(NamedTuple):
    offset: Fraction
    by_period: dict[int, Row]


@dataclass(frozen=True)
class SideBySide:
    # The stem of the file that is written.
    name: str
    # The excerpt that has each n, in the order of the columns.
    periods: dict[int, Excerpt]

    @property
    def excerpts(self) -> list[Excerpt]:
        return list(self.periods.values())

    @property
    def functions(self) -> tuple[Function, ...]:
        return self.excerpts[0].functions

    @property
    def most_digits(self) -> int:
        return min(excerpt.most_digits for excerpt in self.excerpts)

    @cached_property
    def columns(self) -> list[PeriodColumn]:
        return [
            PeriodColumn(function, part, n, excerpt)
            for function in self.functions
            for n, excerpt in self.periods.items()
            for part in function.parts
        ]

    @property
    def row_count(self) -> int:
        return self._shared.count(True)

    @property
    def unshared_count(self) -> int:
        """The number of offsets that only some of the periods have, and that are left out."""
        return self._shared.count(False)

    def rows(self, progress: Progress = SILENT) -> Iterator[OffsetRow]:
        for row in self._all_rows():
            if len(row.by_period) == len(self.periods):
                yield row
                progress.advance(1)

    def is_pole(self, row: OffsetRow) -> bool:
        return any(excerpt.is_pole(row.by_period[n]) for n, excerpt in self.periods.items())

    @cached_property
    def _shared(self) -> list[bool]:
        return [len(row.by_period) == len(self.periods) for row in self._all_rows()]

    def _all_rows(self) -> Iterator[OffsetRow]:
        streams = [_rows_of_period(excerpt, n) for n, excerpt in self.periods.items()]
        for offset, found in groupby(heapq.merge(*streams), key=itemgetter(0)):
            yield OffsetRow(offset, {n: row for _, n, row in found})


def join_periods(name: str, excerpts: Sequence[Excerpt]) -> SideBySide:
    for excerpt in excerpts:
        if not excerpt.layout.has_period:
            raise InputError(
                f"{excerpt.name} has no offsets: --side-by-side takes the tables of long antennas, "
                "such as n04 and n06"
            )
        if not excerpt.row_count:
            raise InputError(f"the tables share no offsets: {excerpt.name} has none of these rows")

    periods: dict[int, Excerpt] = {}
    for excerpt in with_shared_functions(excerpts):
        for n in dict.fromkeys(map(_period_of, excerpt.rows())):
            if n in periods:
                paths = f"{periods[n].table.path} and {excerpt.table.path}"
                raise InputError(f"{paths} both have n = {n}: name one of them")
            periods[n] = excerpt

    table = SideBySide(name, periods)
    if not table.row_count:
        raise InputError("the tables share no offsets among the chosen rows")
    return table


def _period_of(row: Row) -> int:
    return int(Fraction(row.text("n") or 0))


def _rows_of_period(excerpt: Excerpt, n: int) -> Iterator[tuple[Fraction, int, Row]]:
    last = None
    for row in (row for row in excerpt.rows() if _period_of(row) == n):
        if last is not None and row.argument <= last:
            raise FileError(f"{excerpt.table.path} does not list its offsets in increasing order")
        last = row.argument
        yield row.argument - n, n, row
