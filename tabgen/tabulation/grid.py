"""The exact arguments of a table: evenly spaced segments, or listed points."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sized
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from tabgen._errors import InputError, quoted
from tabgen.engine.arguments import Unit, check_limits, to_exact
from tabgen.tabulation.exact_text import decimal_places, exact_text, ratio_text

MAX_ROWS = 10**9
MAX_LISTED_POINTS = 10**7


class Segment(NamedTuple):
    """start, start + step, …; `n` is the period of a long antenna, l/λ = n + offset."""

    start: Fraction
    step: Fraction
    rows: int
    n: int | None = None

    @property
    def denominator(self) -> int:
        """One that all its points share."""
        return math.lcm(self.start.denominator, self.step.denominator)

    def points(self) -> Iterator[Fraction]:
        return (self.start + row * self.step for row in range(self.rows))


@dataclass(frozen=True)
class Grid:
    unit: Unit
    segments: tuple[Segment, ...] = ()
    points: tuple[Fraction, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.points) + sum(segment.rows for segment in self.segments)

    @property
    def least(self) -> Fraction:
        return min(self.points or [segment.start for segment in self.segments])

    @property
    def is_decimal(self) -> bool:
        denominators = {item.denominator for item in self.points or self.segments}
        return all(decimal_places(denominator) is not None for denominator in denominators)

    def describe(self) -> dict[str, Any]:
        if self.points:
            digest = hashlib.sha256()
            for point in self.points:
                digest.update(point_line(point))
            return {"points_sha256": digest.hexdigest()}
        return {
            "segments": [
                {"start": exact_text(start), "step": exact_text(step), "rows": rows}
                | ({} if n is None else {"n": n})
                for start, step, rows, n in self.segments
            ]
        }


def point_line(point: Fraction) -> bytes:
    """What a listed point adds to the grid's hash."""
    return f"{ratio_text(point)}\n".encode()


def parse_range(text: str) -> Segment:
    """START:STOP:STEP, with STOP included if a step lands on it."""
    fields = text.split(":")
    if len(fields) != 3:
        raise InputError(f"{quoted(text)} is not a range START:STOP:STEP such as 4:5:0.001")
    start, stop, step = map(to_exact, fields)
    if step <= 0:
        raise InputError(f"the step of {quoted(text)} must be above zero")
    if stop < start:
        raise InputError(f"the range {quoted(text)} is reversed: STOP is below START")
    segment = Segment(start, step, (stop - start) // step + 1)
    if segment.rows > MAX_ROWS:
        raise InputError(f"the range {quoted(text)} is past the limit of {MAX_ROWS:,} rows")
    # The points nearest zero are the smallest, and the last ones have the longest terms.
    crossing = -start // step
    for row in (1, crossing, crossing + 1, segment.rows - 2, segment.rows - 1):
        if 0 <= row < segment.rows:
            check_limits(start + row * step, f"row {row + 1} of {text}")
    return segment


def make_grid(given: object, unit: Unit) -> Grid:
    """The grid of a range in a string, or of any other iterable of exact numbers."""
    if isinstance(given, str):
        return Grid(unit, segments=(parse_range(given),))
    if isinstance(given, tuple) and len(given) == 3:
        raise InputError(
            "a tuple of three is ambiguous: give 'START:STOP:STEP' or a list of points"
        )
    if not isinstance(given, Iterable) or isinstance(given, bytes) or not getattr(given, "ndim", 1):
        raise InputError(f"{quoted(given)} is neither 'START:STOP:STEP' nor a list of points")
    listed = given if isinstance(given, Sized) else list(islice(given, MAX_LISTED_POINTS + 1))
    if not 1 <= len(listed) <= MAX_LISTED_POINTS:
        raise InputError(f"a list must have from 1 to {MAX_LISTED_POINTS:,} points")
    return Grid(unit, points=tuple(map(to_exact, listed)))
