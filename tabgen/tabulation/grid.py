"""The exact arguments of a table: evenly spaced segments, or listed points."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, NotRequired, TypedDict

from tabgen._common.caching import cached_property
from tabgen.engine.arguments import Unit
from tabgen.tabulation.exact_text import decimal_places, exact_text, ratio_text

MAX_TABLE_ROWS = 10**9


class SegmentRecord(TypedDict):
    start: str
    step: str
    rows: int
    n: NotRequired[int]


class GridRecord(TypedDict, total=False):
    segments: list[SegmentRecord]
    points_sha256: str


class Segment(NamedTuple):
    """start, start + step, …; `n` is the period of a long antenna, l/λ = n + offset."""

    start: Fraction
    step: Fraction
    rows: int
    n: int | None = None

    @property
    def denominator(self) -> int:
        """A denominator that all its points share."""
        return math.lcm(self.start.denominator, self.step.denominator)

    @property
    def numerators(self) -> range:
        """The points times `denominator`."""
        first, step = int(self.start * self.denominator), int(self.step * self.denominator)
        return range(first, first + self.rows * step, step)

    def describe(self) -> SegmentRecord:
        record = SegmentRecord(
            start=exact_text(self.start), step=exact_text(self.step), rows=self.rows
        )
        if self.n is not None:
            record["n"] = self.n
        return record

    def points(self) -> Iterator[Fraction]:
        return (self.start + row * self.step for row in range(self.rows))


@dataclass(frozen=True)
class Grid:
    unit: Unit
    segments: tuple[Segment, ...] = ()
    points: tuple[Fraction, ...] = ()
    # Set if the points are a logarithmic grid.
    per_decade: int | None = None

    @property
    def rows(self) -> int:
        return len(self.points) + sum(segment.rows for segment in self.segments)

    @cached_property
    def least(self) -> Fraction:
        return min(self.points or [segment.start for segment in self.segments])

    @cached_property
    def greatest(self) -> Fraction:
        ends = [start + (rows - 1) * step for start, step, rows, _ in self.segments]
        return max(self.points or ends)

    @property
    def is_decimal(self) -> bool:
        denominators = {item.denominator for item in self.points or self.segments}
        return all(decimal_places(denominator) is not None for denominator in denominators)

    def describe(self) -> GridRecord:
        if self.points:
            digest = hashlib.sha256()
            for point in self.points:
                digest.update(point_line(point))
            return {"points_sha256": digest.hexdigest()}
        return {"segments": [segment.describe() for segment in self.segments]}


def point_line(point: Fraction) -> bytes:
    """Give the line that a listed point adds to the grid's hash."""
    return f"{ratio_text(point)}\n".encode()
