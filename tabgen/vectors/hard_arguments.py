"""Choose hard arguments for a function. The choice is the same on every machine.

It uses only exact operations on doubles, `Random.random`, whose sequence Python guarantees, and
correctly rounded values from the engine.
"""

import math
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import islice

import numpy as np

from tabgen._roots import illinois
from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.fast.nearest import nearest
from tabgen.engine.functions import L_ITSELF, Function
from tabgen.engine.number_formats import BINARY_FORMATS, FLOAT32, FLOAT64, Format
from tabgen.engine.rounding import DOUBLE_BITS, round_double
from tabgen.vectors.range_ends import BEFORE_AN_END, last_in_range, range_ends
from tabgen.vectors.regions import ROWS, Regions

# Round numbers at which Si and Ci routines hand over from series to fits to asymptotic forms,
# and the sizes at which small terms drop out or argument reduction changes.
_SWITCHES = (
    *(0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 50, 64, 100, 1e3, 1e9, 1e15),
    *(2.0**power for power in (-52, -27, -26, -25, 26, 31, 32, 52, 53, 63, 64)),
)
# Of all doubles, this is the nearest to an odd multiple of π/2 (Muller, Elementary Functions).
_HARDEST_TO_REDUCE = math.ldexp(6381956970095103, 797)
# 2**332 is just below 1e100, past which G2 at a pole's neighbour could overflow.
_LARGEST_ANTENNA_POWER = 332

# The same two for float32.
_HARDEST_FLOAT32_TO_REDUCE = math.ldexp(16367173, 72)
_LARGEST_FLOAT32_ANTENNA_POWER = 36
_TIE_CANDIDATES, _NEAR_TIES = 1 << 16, 100
# In radians. No two zeros of a part lie closer together.
_SEARCH_STEP = 1 / 128


class _Choice:
    """Arguments of one format with their regions. An argument keeps the first it is given."""

    def __init__(self, function: Function, form: Format) -> None:
        self._function, self._format = function, form
        self._draws = random.Random(1944)
        self._chosen: Regions = {}

    def add(self, region: str, arguments: Iterable[float]) -> None:
        for x in arguments:
            self._chosen.setdefault(self._nearest(x), region)

    def binades(self, low: int, high: int, count: int) -> Iterator[float]:
        draw = self._draws.random
        for _ in range(count):
            yield math.ldexp(1 + draw(), low + int(draw() * (high - low)))

    def _nearest(self, x: float) -> float:
        return float(self._format.nearest(Fraction(x)))

    def _ulp(self, x: float) -> float:
        return float(self._format.ulp(Fraction(x)))

    def _neighbours(self, x: float, reach: int) -> list[float]:
        """Give the format's number nearest to a positive x, and this many on either side."""
        numbers = [self._nearest(x)]
        for _ in range(reach):
            least, greatest = numbers[0], numbers[-1]
            # Just below a power of two, the numbers are twice as dense as at it.
            below = least - self._ulp(math.nextafter(least, 0))
            numbers = [below, *numbers, greatest + self._ulp(greatest)]
        return numbers

    def add_landmarks(self, farther: Sequence[int], top: int) -> None:
        """Add the five numbers nearest to each zero and pole, and some `farther` ULP away.

        None is above 2**top.
        """

        def around(x: float) -> list[float]:
            ulp = self._ulp(self._nearest(x))
            return [*self._neighbours(x, 2), *(x + ulps * ulp for ulps in farther)]

        function = self._function
        self.add("zero", [] if function.is_logarithmic else [0.0])
        self.add("zero", (x for zero in _zeros(function) for x in around(zero)))
        if function.has_poles:
            quarters = (*range(1, 44, 2), 401, 4001, 400_001, 3_999_999)
            self.add("pole", (x for k in quarters for x in around(_radians(Fraction(k, 4)))))
        for switch in switches(function, 2**top):
            self.add("switch", self._neighbours(switch, 1))

    def add_range_ends(self) -> None:
        """Add the numbers at which the value leaves each format, and some just before that."""
        own = self._format
        for region, sign, form in range_ends(self._function, BINARY_FORMATS):
            last = abs(float(last_in_range(self._function, region, sign, form, own)))
            sizes = self._neighbours(last, 2)
            if form == own:
                # Code gives up here, where eˣ alone leaves the range, or loses subnormal values.
                sizes += [last - BEFORE_AN_END * self._draws.random() ** 2 for _ in range(25)]
            self.add(region, (sign * size for size in sizes))

    def add_beside_switches(self) -> None:
        """Add numbers just beyond each switch, where the next method is at its worst."""
        declared, draw = self._function.landmarks.switches, self._draws.random
        near = [x for x in (*_SWITCHES, *declared) if 1 <= x <= 100] if declared else []
        self.add("switch", [x * (1 + draw() / 50) for x in near for _ in range(3)])
        if self._function.takes_negative and not self._function.parity:
            self.add("negative", (-x for each in near for x in self._neighbours(each, 1)))

    def completed(self) -> Regions:
        if self._function.takes_negative:
            self.add(
                "negative", (-x for x in (*self.binades(-40, 70, 50), *self.binades(-2, 6, 50)))
            )
        while (count := len(self._chosen)) < ROWS:
            self.add("bulk", [0.5 + self._draws.random() * (63.5 if count % 2 else 7.5)])
        return dict(sorted(self._chosen.items()))


@cache
def hard_arguments(function: Function, form: Format = FLOAT64) -> Regions:
    """Give each argument with its region, in increasing order, for float64 or float32."""
    return _hard_doubles(function) if form == FLOAT64 else _hard_float32(function)


def _hard_doubles(function: Function) -> Regions:
    choice, is_integral = _Choice(function, FLOAT64), not function.is_of_length
    add, binades = choice.add, choice.binades
    top = 1024 if is_integral else _LARGEST_ANTENNA_POWER
    choice.add_landmarks((-(2**32), -4096, 256, 2**24), top)
    choice.add_range_ends()
    choice.add_beside_switches()
    least_normal = sys.float_info.min
    add("subnormal", [math.ulp(0.0), math.nextafter(least_normal, 0), *binades(-1074, -1023, 38)])
    add("tiny", [least_normal, *binades(-1022, -100, 69), *binades(-100, -27, 50)])
    add("small", binades(-27, -1, 150))
    if _leaves_the_range(function):
        add("large", [*binades(6, 10, 130), *binades(10, 30, 20)])
        add("huge", binades(30, top, 20))
    else:
        add("large", binades(6, 30, 150))
        add("huge", [1e22, *binades(30, 74, 120), *binades(74, top, 60)])
    if is_integral:
        add("huge", [_HARDEST_TO_REDUCE, sys.float_info.max])
    return choice.completed()


def _hard_float32(function: Function) -> Regions:
    """Choose hard arguments among float32's numbers, with some whose values lie near its ties."""
    choice, is_integral = _Choice(function, FLOAT32), not function.is_of_length
    add, binades = choice.add, choice.binades
    top = 127 if is_integral else _LARGEST_FLOAT32_ANTENNA_POWER
    choice.add_landmarks((-4096, -64, 16, 512), top)
    choice.add_range_ends()
    choice.add_beside_switches()
    add("subnormal", [2.0**-149, 2.0**-126 - 2.0**-149, *binades(-149, -127, 38)])
    add("tiny", [2.0**-126, *binades(-126, -27, 99)])
    add("small", binades(-27, -1, 150))
    add("large", binades(6, 30, 30 if _leaves_the_range(function) else 150))
    add("huge", binades(30, top, 20 if _leaves_the_range(function) else 100))
    if is_integral:
        add("huge", [_HARDEST_FLOAT32_TO_REDUCE, float(FLOAT32.largest)])

    candidates = FLOAT32.round_doubles(np.array(list(binades(-1, 5, _TIE_CANDIDATES))))
    values = nearest(function.name, candidates).real
    distances = np.abs(np.abs(values) / FLOAT32.ulps(values) % 1 - 0.5)
    add("bulk", candidates[np.argsort(distances, kind="stable")[:_NEAR_TIES]])
    return choice.completed()


def _leaves_the_range(function: Function) -> bool:
    """Say whether the value is 0 or infinite as a double at most large arguments."""
    return any(range_ends(function, [FLOAT64]))


def switches(function: Function, below: float = math.inf) -> Iterator[float]:
    """Yield the arguments at which a library may change its method."""
    # M, G and Q call Si and Ci at L, 2L and 4L.
    for divisor in (1, 2, 4) if function.is_of_length else (1,):
        yield from (switch / divisor for switch in _SWITCHES if switch < below)
    yield from function.landmarks.switches


@cache
def every_zero(function: Function, end: float) -> list[float]:
    """Give doubles next to all the zeros of each part below `end`, and to the released ones."""
    grid = np.arange(_SEARCH_STEP, end, _SEARCH_STEP)
    values, zeros = nearest(function.name, grid), list(_zeros(function))
    for part, y in enumerate([values.real, values.imag][: len(function.parts)]):
        # Every pole is a double one, so a part changes its sign only at a zero.
        for row in np.flatnonzero(y[:-1] * y[1:] < 0):
            ends = grid[row], y[row], grid[row + 1], y[row + 1]
            zeros.append(_find_zero(function, part, *map(float, ends)))
    return zeros


def _nearest(function: Function, x: Fraction | float, unit: Unit = RADIANS) -> list[float]:
    return settle_at([function], Argument(Fraction(x), unit), DOUBLE_BITS, round_double)[0] or []


def _radians(l_over_lambda: Fraction) -> float:
    return _nearest(L_ITSELF, l_over_lambda, L_OVER_LAMBDA)[0]


def _zeros(function: Function) -> Iterator[float]:
    """Yield doubles next to the first zeros of each part."""
    brackets = function.landmarks.brackets
    values = {x: _nearest(function, x) for bracket in brackets for x in bracket}
    for part in range(len(function.parts)):
        crossings = (
            (low, values[low][part], high, values[high][part])
            for low, high in brackets
            if values[low][part] * values[high][part] < 0
        )
        for crossing in islice(crossings, 5 if function.is_complex else None):
            yield _find_zero(function, part, *crossing)


def _find_zero(function: Function, part: int, *bracket: float) -> float:
    """Find a part's zero from a bracket of two arguments, each followed by its value."""
    return illinois(lambda x: _nearest(function, x)[part], *bracket)
