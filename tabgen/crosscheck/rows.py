"""What is judged, and the rows that it is judged on."""

import math
from collections.abc import Mapping
from itertools import count, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.engine.arguments import Unit
from tabgen.engine.external import External, Lack
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format, to_double
from tabgen.tabulation.vectors.complex_plane import keys_of
from tabgen.tabulation.vectors.regions import VECTOR_REGIONS

NORM = "norm"
# Exact decimals that no double holds; and infinities, NaN and −0.
DECIMAL, SPECIAL = "decimal", "special"
# Where a user's reference does not decide the value.
UNDECIDED = "undecided"
REGIONS = (*VECTOR_REGIONS, DECIMAL, SPECIAL, UNDECIDED)
# A row's region is its index in REGIONS, or this.
OUTSIDE_DOMAIN = len(REGIONS)

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]
Codes = NDArray[np.uint8]
# Of a row whose value does not put it into a region.
BY_ARGUMENT = 255
# Of one at which a user's reference has no value.
WITHOUT_VALUE = 254
REGION_OF_LACK = {Lack.NO_VALUE: WITHOUT_VALUE, Lack.UNDECIDED: REGIONS.index(UNDECIDED)}


class Signature(NamedTuple):
    function: Function
    unit: Unit
    format: Format

    @property
    def measures(self) -> tuple[str, ...]:
        return ("re", "im", NORM) if self.function.is_complex else ("value",)

    @property
    def unit_name(self) -> str:
        return "none" if isinstance(self.function, External) else self.unit

    @property
    def names(self) -> tuple[str, ...]:
        """What a baseline must have in common with a check."""
        names = self.function.name, self.unit_name, self.format.name
        return (*names, "complex") if self.function.takes_complex else names


class Sample(NamedTuple):
    """One row."""

    x: Any
    got: tuple[Any, ...]
    region: str
    # What took the result's place, if anything did.
    raised: str | None = None


class Results(NamedTuple):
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

    def take(self, rows: Rows) -> "Results":
        places = dict(zip(rows.tolist(), count())) if self.without_result else {}
        raised, unanswered = (
            {places[row]: cause for row, cause in causes.items() if row in places}
            for causes in (self.raised, self.unanswered)
        )
        return Results(self.x[rows], self.got[:, rows], self.regions[rows], raised, unanswered)

    def at(self, row: int) -> Sample:
        got = tuple(self.got[:, row].tolist())
        instead = self.raised.get(row) or self.unanswered.get(row)
        return Sample(self.x.item(row), got, REGIONS[self.regions[row]], instead)


def as_doubles(x: NDArray[Any]) -> NDArray[np.float64]:
    """Give the nearest doubles to arguments as `Results` holds them; for complex ones, |z|."""
    if x.dtype == complex:
        with np.errstate(over="ignore"):
            return np.asarray(np.abs(x))
    return np.array(list(map(to_double, x)), float) if x.dtype == object else x


def argument_keys(x: NDArray[Any]) -> list[Any]:
    """Give each argument a key for a set. The two zeros differ, and every NaN is the same."""
    if x.dtype == complex:
        return keys_of(np.where(np.isnan(x), complex(math.nan, math.nan), x))
    if x.dtype == object:
        return [repr(each) if isinstance(each, float) else each for each in x]
    return list(np.where(np.isnan(x), np.nan, x).view(np.int64).tolist())


def places_among(x: NDArray[Any], others: NDArray[Any]) -> Rows:
    """Give the place of each argument among the others, or −1."""
    places = dict(zip(argument_keys(others), count()))
    return np.fromiter(map(places.get, argument_keys(x), repeat(-1)), np.intp, len(x))
