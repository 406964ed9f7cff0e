"""What an enclosure gives for each part of a value."""

from typing import NamedTuple


class Interval(NamedTuple):
    """The real numbers from low/scale to high/scale."""

    low: int
    high: int
    scale: int
