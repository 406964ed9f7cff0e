"""A function's values along the real axis, for the searches that find its hard arguments."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.arguments import L_OVER_LAMBDA, MAX_EXPONENT, RADIANS, Argument, Unit
from tabgen.engine.functions import L_ITSELF, Ends, Function
from tabgen.engine.number_formats import FLOAT128, Format, log2_floor, to_double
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


# Some arguments and their region; None if that follows from their place.
Group = tuple[str | None, NDArray[Any]]
# How closely a function is searched. The engine is fast, Arb is slower, and mpmath slower still.
_OWN_EFFORT, _EFFORT = 16, {"arb": 4, "mpmath": 1}


def draws(purpose: str) -> np.random.RandomState:
    """Give a generator for one purpose. NumPy guarantees its sequence."""
    return np.random.RandomState(list(purpose.encode()))


def steps_around(form: Format) -> list[int]:
    """Give the distances in ULP at which a landmark is surrounded."""
    distances = [1, 2, *(16**power for power in range(1, form.places // 4 - 1, 2))]
    return [0, *distances, *(-n for n in distances)]


class Probe(NamedTuple):
    function: Function
    unit: Unit
    format: Format
    window: Ends = Ends()

    @property
    def effort(self) -> int:
        return _EFFORT[self.function.reference.uses] if self.function.reference else _OWN_EFFORT

    @property
    def radian(self) -> Fraction:
        """One radian in the arguments' unit."""
        return Fraction(1) if self.unit == RADIANS else 1 / turn()

    @property
    def binades(self) -> range:
        """The exponents of the format's positive arguments, the subnormal ones too."""
        form = self.format
        lowest = max(form.least_exponent - form.places + 1, -FARTHEST_POWER)
        return range(lowest, min(form.overflow_exponent, FARTHEST_POWER + 1))

    @property
    def ends(self) -> tuple[Fraction, Fraction]:
        """The least and the greatest of the format's numbers that are to be searched."""
        return _ends(self)

    def numbers(self, values: Any) -> NDArray[Any]:
        """Round doubles or fractions to the format, and keep those that are to be searched."""
        (low, high), form = self.ends, self.format
        if not form.fits_a_double:
            x = form.as_array(list(map(Fraction, values)))
            return np.asarray(x[(low <= x) & (x <= high)])
        if not isinstance(values, np.ndarray):
            values = np.array(list(map(form.double_for, values)), float)
        # Adding 0 turns −0 into 0.
        x = form.as_array(values) + 0.0
        return np.asarray(x[(float(low) <= x) & (x <= float(high))])

    def around(self, centres: Iterable[Any], steps: Iterable[int]) -> NDArray[Any]:
        """Give the numbers at these distances in ULP from each centre, on its side of 0."""
        form, x = self.format, self.numbers(list(centres))
        x = x[x != 0]
        # Just below a power of two, the numbers are twice as dense as at it.
        if form.fits_a_double:
            outer, inner = form.ulps(x), form.ulps(np.nextafter(x, 0))
        else:
            outer = np.array(list(map(form.ulp, x)), object)
            inner = np.array([form.ulp(each - each / 2**200) for each in x], object)
        with np.errstate(over="ignore"):
            sizes = np.array([abs(x) + step * (outer if step > 0 else inner) for step in steps])
        return self.numbers(np.where(x > 0, sizes, -sizes)[sizes > 0])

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
def turn() -> Fraction:
    """Give 2π, far more exactly than any format holds it."""
    [value] = true_parts(L_ITSELF, Argument(Fraction(1), L_OVER_LAMBDA), 2 * FLOAT128.bits) or []
    return value


@lru_cache(maxsize=16)
def _ends(probe: Probe) -> tuple[Fraction, Fraction]:
    form, ends = probe.format, (probe.window, probe.function.domain)
    low, high = max(each.low for each in ends), min(each.high for each in ends)
    if probe.function.takes_complex:
        low, high = Ends()
    largest = min(form.largest, Fraction(2) ** (FARTHEST_POWER + 1))
    low, high = (Fraction(min(max(end, -largest), largest)) for end in (low, high))
    least, greatest = probe.rounded(low), probe.rounded(high)
    return (
        least if least >= low else probe.rounded(least + form.ulp(least)),
        greatest if greatest <= high else probe.rounded(greatest - form.ulp(greatest)),
    )


@lru_cache(maxsize=16)
def _on_the_coarse_grid(probe: Probe, sign: int) -> tuple[list[Fraction], Doubles]:
    """Give arguments of one sign in the order of their size, and the sizes of the parts there."""
    binades, (low, high) = probe.binades, probe.ends
    powers = (k for k in binades if abs(k) <= _DENSE_BINADES or k % 8 == 0 or k == binades[0])
    points = {sign * probe.rounded(MANTISSA * Fraction(2) ** power) for power in powers}
    grid = sorted((x for x in points | {low, high} if low <= x <= high and sign * x > 0), key=abs)
    doubles = np.clip([to_double(abs(x)) for x in grid], math.ulp(0.0), sys.float_info.max)
    return grid, np.abs(probe.doubles(sign * doubles))
