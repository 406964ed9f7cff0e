"""Send each argument of an array to the method of its zone: short, tiles or far."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen.engine.functions import Function
from tabgen.lookup._scheme import Scale

Results = Sequence[NDArray[np.complex128]]
# Writes each function's values into its array.
Fill = Callable[[Sequence[Function], Scale, Doubles, Results], None]


def pieces(x: Doubles, results: Results, size: int) -> Iterator[tuple[Doubles, Results]]:
    for start in range(0, len(x), size):
        piece = slice(start, start + size)
        yield x[piece], [result[piece] for result in results]


class ZoneFillers(NamedTuple):
    short: Fill
    # Takes any argument, and gives those of the other zones some value.
    tiles: Fill
    # Also takes NaN.
    far: Fill

    def fill(
        self, functions: Sequence[Function], scale: Scale, x: Doubles, results: Results
    ) -> None:
        zones = [(self.short, x <= scale.short_end), (self.far, ~(x <= scale.tiles_end))]
        counts = [np.count_nonzero(is_inside) for _, is_inside in zones]
        if sum(counts) < len(x):
            self.tiles(functions, scale, x, results)
        for (fill, is_inside), count in zip(zones, counts, strict=True):
            if count == len(x):
                fill(functions, scale, x, results)
            elif count:
                where = np.flatnonzero(is_inside)
                found = list(np.empty((len(functions), count), np.complex128))
                fill(functions, scale, x[where], found)
                for result, values in zip(results, found, strict=True):
                    result[where] = values
