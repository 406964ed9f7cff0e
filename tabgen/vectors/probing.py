"""A function's values along the real axis, for the searches that find its hard arguments."""

import math
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tabgen._arrays import Doubles
from tabgen.engine.arguments import MAX_EXPONENT, Argument, Unit
from tabgen.engine.external import External
from tabgen.engine.functions import Ends, Function
from tabgen.engine.number_formats import Format, log2_floor, to_double
from tabgen.engine.pointwise import true_parts
from tabgen.engine.true_values import values_at

# Arguments of the wide formats go up to 2**this, and down to its inverse.
FARTHEST_POWER = math.floor(MAX_EXPONENT * math.log2(10)) - 1
# No round number, at which a function may be exactly 0 or a power of two.
MANTISSA = Fraction(11, 8) + Fraction(1, 1024)
# The coarse grid has an argument in each binade up to 2**±this, and beyond that in every eighth.
_DENSE_BINADES = 16
# A function that oscillates may cross a limit any number of times.
_MOST_RUNS = 3


class Probe(NamedTuple):
    function: Function
    unit: Unit
    format: Format

    @property
    def binades(self) -> range:
        """The exponents of the format's positive arguments, the subnormal ones too."""
        form = self.format
        lowest = max(form.least_exponent - form.places + 1, -FARTHEST_POWER)
        return range(lowest, min(form.overflow_exponent, FARTHEST_POWER + 1))

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest of the format's numbers that are to be searched."""
        function, form = self.function, self.format
        low, high = Ends(-math.inf if function.takes_negative else 0)
        if isinstance(function, External) and function.window and not function.takes_complex:
            low, high = function.window
        largest = min(form.largest, Fraction(2) ** (FARTHEST_POWER + 1))
        low, high = (Fraction(min(max(end, -largest), largest)) for end in (low, high))
        least, greatest = self.rounded(low), self.rounded(high)
        return (
            least if least >= low else self.rounded(least + form.ulp(least)),
            greatest if greatest <= high else self.rounded(greatest - form.ulp(greatest)),
        )

    def doubles(self, x: Doubles) -> Doubles:
        """Give the values as [part, row], with NaN where there is none."""
        given = x.astype(complex) if self.function.takes_complex else x
        values = values_at(self.function, given, self.unit)
        return np.array([values.real, values.imag][: len(self.function.parts)])

    def exact(self, x: Fraction) -> list[Fraction] | None:
        """Give each part to a few bits, and closely enough to round it; None if there is none."""
        imag = Fraction(0) if self.function.takes_complex else None
        return true_parts(self.function, Argument(x, self.unit, imag), 10, self.format)

    def rounded(self, x: Fraction | float) -> Fraction:
        return Fraction(self.format.nearest(Fraction(x)))

    def between(self, a: Fraction, b: Fraction) -> Fraction | None:
        """Give the format's number halfway between two of one sign; None if they are neighbours.

        Between 1 and 1e300 that is about 1e150, so that a bisection ends soon at any size.
        """
        low, high = sorted(log2_floor(abs(end)) for end in (a, b))
        middle = (a + b) / 2
        if high - low > 2:
            middle = MANTISSA * Fraction(2) ** ((low + high) // 2) * (1 if a > 0 else -1)
        middle = self.rounded(middle)
        return middle if min(a, b) < middle < max(a, b) else None

    def last_where(self, holds: Callable[[Fraction], bool], a: Fraction, b: Fraction) -> Fraction:
        """Find by bisection the last number from a towards b at which something holds, as at a."""
        while (middle := self.between(a, b)) is not None:
            a, b = (middle, b) if holds(middle) else (a, middle)
        return a

    def crossings(
        self, is_beyond: Callable[[Doubles], Any]
    ) -> Iterator[tuple[int, Fraction, Fraction]]:
        """Find where a part's size, as a double, passes into a run of sizes beyond a limit.

        Yield the part, an argument just before the run, and that at the run's far end.
        """
        for sign in (1, -1):
            grid, by_part = _on_the_coarse_grid(self, sign)
            for part, sizes in enumerate(by_part):
                flags = is_beyond(sizes)
                is_before = ~flags & ~np.isnan(sizes)
                runs = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
                for first, stop in runs[:_MOST_RUNS].tolist():
                    if first > 0 and is_before[first - 1]:
                        yield part, grid[first - 1], grid[stop - 1]
                    if stop < len(grid) and is_before[stop]:
                        yield part, grid[stop], grid[first]


@cache
def _on_the_coarse_grid(probe: Probe, sign: int) -> tuple[list[Fraction], Doubles]:
    """Give arguments of one sign in the order of their size, and the sizes of the parts there."""
    binades, (low, high) = probe.binades, probe.ends
    powers = (k for k in binades if abs(k) <= _DENSE_BINADES or k % 8 == 0 or k == binades[0])
    points = {sign * probe.rounded(MANTISSA * Fraction(2) ** power) for power in powers}
    grid = sorted((x for x in points | {low, high} if low <= x <= high and sign * x > 0), key=abs)
    doubles = np.clip([to_double(abs(x)) for x in grid], math.ulp(0.0), sys.float_info.max)
    return grid, np.abs(probe.doubles(sign * doubles))
