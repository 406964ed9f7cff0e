"""Send each argument of an array to the method of its zone: short, tiles or far."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.functions import Function
from tabgen.lookup._scheme import Scale

Results = Sequence[NDArray[np.complex128]]
# Writes each function's values into its array.
Fill = Callable[[Sequence[Function], Scale, Doubles, Results], None]


def pieces(x: Doubles, results: Results, size: int) -> Iterable[tuple[Doubles, Results]]:
    if len(x) <= size:
        return [(x, results)]
    slices = (slice(start, start + size) for start in range(0, len(x), size))
    return ((x[piece], [result[piece] for result in results]) for piece in slices)


class ZoneFillers(NamedTuple):
    short: Fill
    # Takes any argument, and gives those of the other zones some value.
    tiles: Fill
    # Also takes NaN.
    far: Fill

    def fill(
        self,
        functions: Sequence[Function],
        scale: Scale,
        x: Doubles,
        results: Results,
        ends: tuple[float, float],
    ) -> None:
        """`ends` are the least and the greatest of x, or NaN if it has one."""
        least, greatest = ends
        if scale.short_end < least and greatest <= scale.tiles_end:
            # Nothing underflows on the tiles.
            self.tiles(functions, scale, x, results)
            return

        with np.errstate(all="ignore"):
            if greatest <= scale.short_end:
                self.short(functions, scale, x, results)
            elif least > scale.tiles_end:
                self.far(functions, scale, x, results)
            else:
                self.tiles(functions, scale, x, results)
                if not least > scale.short_end:
                    _fill_where(x <= scale.short_end, self.short, functions, scale, x, results)
                if not greatest <= scale.tiles_end:
                    _fill_where(~(x <= scale.tiles_end), self.far, functions, scale, x, results)


def _fill_where(
    is_inside: NDArray[np.bool_],
    fill: Fill,
    functions: Sequence[Function],
    scale: Scale,
    x: Doubles,
    results: Results,
) -> None:
    [rows] = is_inside.nonzero()
    found = [np.empty(len(rows), complex) for _ in functions]
    if len(rows):
        fill(functions, scale, x[rows], found)
    for result, values in zip(results, found, strict=True):
        result[rows] = values
