"""Which rows of a table `--rows FROM:TO[:STEP]` asks for."""

import math
from fractions import Fraction
from typing import NamedTuple

from tabgen._common.errors import InputError, quoted
from tabgen._common.ranges import check_step, is_range, parse_ends, split_step
from tabgen.engine.arguments import to_exact
from tabgen.engine.number_formats import to_double
from tabgen.engine.rounding import scientific_fraction
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import Layout
from tabgen.tabulation.read.cell_check import argument_of, sound_batches
from tabgen.tabulation.read.opening import Batch, StoredTable

BATCH_ROWS = 5000
_FORM = "FROM:TO or FROM:TO:STEP such as 0.4:0.6:0.01"


class RowChoice(NamedTuple):
    """The rows of --rows: by argument or, for a long antenna and ends within 0:1, by offset."""

    low: Fraction | None = None
    high: Fraction | None = None
    step: Fraction | None = None

    def is_by_offset(self, layout: Layout) -> bool:
        return layout.has_period and all(0 <= (end or 0) <= 1 for end in (self.low, self.high))

    def holds(self, layout: Layout, argument: Fraction, batch: Batch, row: int) -> bool:
        """Say whether this row is chosen, by its exact argument or by its printed decimal."""
        if self._holds_place(self._place(layout, argument, batch, row)):
            return True
        if self.step is not None or layout.exact_name is None:
            return False
        if layout.has_ratio:
            printed = scientific_fraction(argument, layout.argument_digits)
            return self._holds_place(Fraction(printed))
        # Every decimal that reads back as a test vector's double stands for that double.
        return any(end is not None and to_double(end) == argument for end in (self.low, self.high))

    def _place(self, layout: Layout, argument: Fraction, batch: Batch, row: int) -> Fraction:
        if self.is_by_offset(layout):
            return argument - Fraction(batch.texts["n"][row] or 0)
        return argument

    def _holds_place(self, place: Fraction) -> bool:
        is_below = self.low is not None and place < self.low
        is_above = self.high is not None and place > self.high
        if is_below or is_above:
            return False
        return self.step is None or (place - (self.low or 0)) % self.step == 0

    def count_in(self, table: StoredTable) -> int:
        """Count the rows that it chooses. A step must land on a row wherever the table has any."""
        layout, rows, segments, *_ = table.description
        if rows and self == RowChoice():
            return rows
        if segments and (self.step or not layout.has_ratio):
            by_offset = self.is_by_offset(layout)
            return sum(self._count_in_segment(table, each, by_offset) for each in segments)

        count, least, greatest = 0, None, None
        for batch in sound_batches(table, BATCH_ROWS):
            found = [(argument_of(layout, batch, row), batch, row) for row in range(batch.rows)]
            places = [self._place(layout, *each) for each in found]
            count += sum(self.holds(layout, *each) for each in found)
            known = places if least is None or greatest is None else [*places, least, greatest]
            least, greatest = min(known), max(known)
        if self.step and least is not None and greatest is not None:
            _, wanted = self._steps_within(least, greatest, self.low or Fraction(0), self.step)
            if count < wanted:
                raise self._too_fine(table)
        return count

    def _count_in_segment(self, table: StoredTable, segment: Segment, by_offset: bool) -> int:
        start = segment.start - (segment.n or 0) if by_offset else segment.start
        end = start + (segment.rows - 1) * segment.step
        if self.step is None:
            return self._steps_within(start, end, start, segment.step)[1]

        first, count = self._steps_within(start, end, self.low or Fraction(0), self.step)
        # If the first two are rows, so are all the others.
        if any((first + k * self.step - start) % segment.step for k in range(min(count, 2))):
            raise self._too_fine(table)
        return count

    def _steps_within(
        self, least: Fraction, greatest: Fraction, origin: Fraction, step: Fraction
    ) -> tuple[Fraction, int]:
        """Give the first origin + k·step within both ranges, and how many of them there are."""
        low = least if self.low is None else max(least, self.low)
        high = greatest if self.high is None else min(greatest, self.high)
        first = origin + math.ceil((low - origin) / step) * step
        return first, max(0, (high - first) // step + 1)

    def _too_fine(self, table: StoredTable) -> InputError:
        return InputError(
            f"{table.path.name} has no row at every step of {exact_text(self.step or Fraction(0))} "
            f"from {exact_text(self.low or Fraction(0))}: write that grid with tabgen table"
        )


def parse_rows(text: object) -> RowChoice:
    if text is None or text == "":
        return RowChoice()
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not a range {_FORM}")
    if not is_range(text):
        return RowChoice(to_exact(text), to_exact(text))

    ends, step = split_step(text)
    choice = RowChoice(*parse_ends(ends, to_exact, _FORM), None if step is None else to_exact(step))
    if choice.step is not None:
        check_step(choice.low, choice.high, choice.step, text)
    return choice
