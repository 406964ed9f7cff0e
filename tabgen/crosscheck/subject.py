"""What is judged, and the rows that it is judged on."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.arguments import Unit
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format, to_double
from tabgen.tabulation.vectors.regions import VECTOR_REGIONS

NORM = "norm"
# Exact decimals that no double holds; and infinities, NaN and −0.
DECIMAL, SPECIAL = "decimal", "special"
REGIONS = (*VECTOR_REGIONS, DECIMAL, SPECIAL)
# A row's region is its index in REGIONS, or this.
OUTSIDE_DOMAIN = len(REGIONS)

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]


class Subject(NamedTuple):
    function: Function
    unit: Unit
    format: Format

    @property
    def measures(self) -> tuple[str, ...]:
        return ("re", "im", NORM) if self.function.is_complex else ("value",)


class Sample(NamedTuple):
    """One row."""

    x: Any
    got: tuple[Any, ...]
    region: str
    # What took the result's place, if anything did.
    raised: str | None = None


class Samples(NamedTuple):
    """All rows. The numbers are doubles if the format fits them, and else `Held` objects.

    The arguments may also be complex doubles.
    """

    x: NDArray[Any]
    # [part, row]
    got: NDArray[Any]
    regions: NDArray[np.uint8]
    # By row, the exception that took a result's place.
    raised: Mapping[int, str]
    # By row, why there is neither a result nor an exception: a crash, a hang or a mask.
    unanswered: Mapping[int, str]

    @property
    def without_result(self) -> list[int]:
        return [*self.raised, *self.unanswered]

    def take(self, rows: Rows) -> "Samples":
        places = {row: place for place, row in enumerate(rows.tolist())}
        raised, unanswered = (
            {places[row]: cause for row, cause in causes.items() if row in places}
            for causes in (self.raised, self.unanswered)
        )
        return Samples(self.x[rows], self.got[:, rows], self.regions[rows], raised, unanswered)

    def at(self, row: int) -> Sample:
        got = tuple(self.got[:, row].tolist())
        instead = self.raised.get(row) or self.unanswered.get(row)
        return Sample(self.x.item(row), got, REGIONS[self.regions[row]], instead)


def as_doubles(x: NDArray[Any]) -> NDArray[np.float64]:
    """Give the nearest doubles to arguments as `Samples` holds them; for complex ones, |z|."""
    if x.dtype == complex:
        with np.errstate(over="ignore"):
            return np.asarray(np.abs(x))
    return np.array(list(map(to_double, x)), float) if x.dtype == object else x
