"""The one chooser of arguments: a function's test vectors in one format and unit."""

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.arguments import RADIANS, Argument, Unit
from tabgen.engine.functions import VECTOR_FUNCTIONS, Ends, Function
from tabgen.engine.number_formats import FLOAT64, Format
from tabgen.engine.pointwise import true_parts
from tabgen.engine.true_values import values_at
from tabgen.tabulation.catalogue.contents import shipped_arguments
from tabgen.vectors import complex_plane, real_line
from tabgen.vectors.arrays import Rows, in_order, is_first, places_among
from tabgen.vectors.places import regions_by_place
from tabgen.vectors.probing import Probe
from tabgen.vectors.regions import RANGE_ENDS, VECTOR_REGIONS, Codes, is_in


class Arguments(NamedTuple):
    x: NDArray[Any]
    regions: Codes

    def take(self, rows: Any) -> "Arguments":
        return Arguments(self.x[rows], self.regions[rows])

    def pairs(self) -> list[tuple[Any, str]]:
        names = (VECTOR_REGIONS[code] for code in self.regions.tolist())
        return list(zip(self.x.tolist(), names, strict=True))


class Vectors(NamedTuple):
    function: Function
    format: Format = FLOAT64
    # Of a subset.
    count_wanted: int | None = None
    unit: Unit = RADIANS
    is_thorough: bool = False
    # Where real arguments are sought, within the domain.
    window: Ends = Ends()

    @property
    def _probe(self) -> Probe:
        return Probe(self.function, self.unit, self.format, self.window)

    @property
    def shipped(self) -> Arguments | None:
        """The vectors that come with tabgen, if these begin with them."""
        is_plain = self._replace(count_wanted=None) == Vectors(self.function)
        if not is_plain or self.function not in VECTOR_FUNCTIONS:
            return None
        regions = shipped_arguments(self.function)
        codes = np.array(list(map(VECTOR_REGIONS.index, regions.values())), np.uint8)
        return Arguments(np.array(list(regions)), codes)

    def of_a_check(self) -> Arguments:
        """Give the arguments at which a check calls, in order."""
        return _chosen(self._probe, self.is_thorough)

    def drawn(self) -> NDArray[Any]:
        """Give the random arguments of the default set, which need no search."""
        place = complex_plane if self.function.takes_complex else real_line
        x, shipped = place.drawn(self._probe), self._replace(is_thorough=False).shipped
        if shipped is None:
            return np.asarray(x)
        return np.append(x, shipped.x[shipped.regions <= VECTOR_REGIONS.index("negative")])

    def with_values(self) -> Arguments:
        """Give the arguments of a check at which a user's reference has a value."""
        return _with_values(self._replace(count_wanted=None))

    def listed(self) -> Arguments:
        """Give the vectors that are written, in order."""
        count, shipped = self.count_wanted, self.shipped
        if count is None:
            return self.with_values()
        is_of_shipped = shipped is not None and count <= len(shipped.x)
        every = shipped if shipped and is_of_shipped else self.with_values()
        least = len(set(every.regions.tolist()))
        if not least <= count <= len(every.x):
            raise InputError(
                f"the count must be from {least}, one for each region, to "
                f"{len(self.with_values().x)}, not {count}"
            )
        order = _in_turns(every.regions.tolist()) if is_of_shipped else self.by_priority()
        return every.take(np.sort(order[:count]))

    def by_priority(self) -> Rows:
        """Order the rows of `with_values` as subsets take them. The shipped vectors come first."""
        every, shipped = self.with_values(), self.shipped
        order = _in_turns(every.regions.tolist())
        if shipped is not None:
            first = places_among(shipped.x[_in_turns(shipped.regions.tolist())], every.x)
            order = np.append(first, order[~np.isin(order, first)])
        return order


def _in_turns(regions: Sequence[int]) -> Rows:
    """Shuffle the rows, and let their regions take turns.

    The first row and the last lead their regions. So every subset begins and ends as the whole
    does, and results that stop early can be told from one.
    """
    draws, ends = random.Random(1944), (0, len(regions) - 1)
    by_region = defaultdict(list)
    for row in sorted(range(len(regions)), key=lambda row: (row not in ends, draws.random())):
        by_region[regions[row]].append(row)
    turns = zip_longest(*by_region.values())
    return np.array([row for turn in turns for row in turn if row is not None], np.intp)


@lru_cache(maxsize=16)
@in_default_modes
def _chosen(probe: Probe, is_thorough: bool) -> Arguments:
    """Gather the groups of arguments. One that comes twice keeps its first region."""
    function, unit, form, _ = probe
    place = complex_plane if function.takes_complex else real_line
    groups = [*place.at_landmarks(probe), (None, place.drawn(probe))]
    if is_thorough:
        groups += place.thorough(probe)

    x = np.concatenate([arguments for _, arguments in groups])
    by_place = regions_by_place(function, unit, form, x)
    regions, first = by_place.copy(), 0
    for region, arguments in groups:
        if region is not None:
            regions[first : first + len(arguments)] = VECTOR_REGIONS.index(region)
        first += len(arguments)
    if not function.takes_complex:
        regions = np.where(_keeps_its_place(function, by_place, regions), by_place, regions)

    # The engine has no value at a logarithmic pole.
    chosen = Arguments(x, regions).take(is_first(x) & ((x != 0) | (not function.is_logarithmic)))
    return chosen.take(in_order(chosen.x))


def _keeps_its_place(function: Function, by_place: Codes, regions: Codes) -> Any:
    """Flag the real arguments whose place says more than the landmark beside them.

    Code often leaves out all subnormal or tiny arguments, or for our functions all negative
    ones, and `--skip-region` must then do so too.
    """
    is_negative = is_in(by_place, "negative") & ~is_in(regions, *RANGE_ENDS)
    is_tiny = is_in(by_place, "tiny") & is_in(regions, "underflow")
    return is_in(by_place, "subnormal", "zero") | is_tiny | (is_negative & (not function.reference))


@lru_cache(maxsize=4)
def _with_values(vectors: Vectors) -> Arguments:
    function, form, every = vectors.function, vectors.format, vectors.of_a_check()
    if function.reference is None:
        return every
    if form.fits_a_double:
        return every.take(~np.isnan(values_at(function, every.x)))
    values = (true_parts(function, Argument(x, RADIANS), 10, form) for x in every.x)
    return every.take(np.array([parts is not None for parts in values], bool))
