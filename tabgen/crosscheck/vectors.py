"""Choose hard arguments for a function. The choice is the same on every machine.

It uses only exact operations on doubles, `Random.random`, whose sequence Python guarantees, and
correctly rounded values from the engine.
"""

import math
import random
import sys
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise

from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.functions import CI, INTEGRALS, L_ITSELF, Function
from tabgen.engine.rounding import DOUBLE_BITS, round_double

ROWS = 1500
# Each region of size, with the power of two at which it ends.
_SIZES = {"subnormal": -1022, "tiny": -27, "small": -1, "bulk": 6, "large": 30, "huge": math.inf}
REGIONS = (*_SIZES, "negative", "switch", "zero", "pole")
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


@cache
def hard_arguments(function: Function) -> dict[float, str]:
    """Each argument with its region, in increasing order."""
    draws = random.Random(1944)
    is_integral = function in INTEGRALS
    top = 1024 if is_integral else _LARGEST_ANTENNA_POWER
    chosen: dict[float, str] = {}

    def add(region: str, arguments: Iterable[float]) -> None:
        for x in arguments:
            chosen.setdefault(float(x), region)

    def binades(low: int, high: int, count: int) -> Iterator[float]:
        for _ in range(count):
            yield math.ldexp(1 + draws.random(), low + int(draws.random() * (high - low)))

    add("zero", [] if function.is_logarithmic else [0.0])
    add("zero", (x for zero in _zeros(function) for x in _around(zero)))
    if function.has_poles:
        quarters = (*range(1, 44, 2), 401, 4001, 400_001, 3_999_999)
        add("pole", (x for k in quarters for x in _around(_radians(Fraction(k, 4)))))
    # M, G and Q call Si and Ci at L, 2L and 4L.
    for divisor in (1,) if is_integral else (1, 2, 4):
        add("switch", (x for switch in _SWITCHES for x in _neighbours(switch / divisor, 1)))
    least_normal = sys.float_info.min
    add("subnormal", [math.ulp(0.0), math.nextafter(least_normal, 0), *binades(-1074, -1023, 38)])
    add("tiny", [least_normal, *binades(-1022, -100, 69), *binades(-100, -27, 50)])
    add("small", binades(-27, -1, 150))
    add("large", binades(6, 30, 150))
    add("huge", [1e22, *binades(30, 74, 120), *binades(74, top, 60)])
    add("huge", [_HARDEST_TO_REDUCE, sys.float_info.max] if is_integral else [])
    if function.takes_negative:
        add("negative", (-x for x in (*binades(-40, 70, 50), *binades(-2, 6, 50))))
    while len(chosen) < ROWS:
        add("bulk", [0.5 + draws.random() * (63.5 if len(chosen) % 2 else 7.5)])
    return dict(sorted(chosen.items()))


def region_by_size(argument: Argument) -> str:
    """The region of an argument that is not one of the vectors."""
    if argument.value <= 0:
        return "negative" if argument.value else "zero"
    return next(region for region, end in _SIZES.items() if argument.log2_radians < end)


def _nearest(function: Function, x: Fraction | float, unit: Unit = RADIANS) -> list[float]:
    return decide([function], Argument(Fraction(x), unit), DOUBLE_BITS, round_double)[0] or []


def _radians(l_over_lambda: Fraction) -> float:
    return _nearest(L_ITSELF, l_over_lambda, L_OVER_LAMBDA)[0]


def _neighbours(x: float, reach: int) -> list[float]:
    doubles = [x]
    for _ in range(reach):
        doubles = [math.nextafter(doubles[0], 0), *doubles, math.nextafter(doubles[-1], math.inf)]
    return doubles


def _around(x: float) -> list[float]:
    """The five nearest doubles, and four farther off."""
    return [*_neighbours(x, 2), *(x + ulps * math.ulp(x) for ulps in (-(2**32), -4096, 256, 2**24))]


def _zeros(function: Function) -> Iterator[float]:
    """Doubles next to the first zeros of each part. M, Si and Cin have none but 0."""
    if function == CI:
        edges = [0.5, *(k * math.pi + 1.5 for k in range(30))]
        far = [(k * math.pi - 1, k * math.pi + 1) for k in (100, 1000, 10**4, 10**6, 10**9)]
        brackets = [*pairwise(edges), *far]
    elif function.has_poles:
        # No bracket holds a pole, where a part could change sign without a zero.
        edges = [(k + 0.5) * math.pi / 6 for k in range(72)]
        brackets = [pair for k, pair in enumerate(pairwise(edges)) if k % 6 != 2]
    else:
        return
    values = {x: _nearest(function, x) for bracket in brackets for x in bracket}
    for part in range(len(function.parts)):
        crossings = (
            (low, values[low][part], high, values[high][part])
            for low, high in brackets
            if values[low][part] * values[high][part] < 0
        )
        for crossing in islice(crossings, 5 if function.is_complex else None):
            yield _find_zero(function, part, *crossing)


def _find_zero(
    function: Function, part: int, old: float, old_value: float, new: float, new_value: float
) -> float:
    """The Illinois method, until the bracket has no room for the next guess."""
    while True:
        guess = new - new_value * (new - old) / (new_value - old_value)
        if not min(old, new) < guess < max(old, new):
            return guess
        value = _nearest(function, guess)[part]
        old, old_value = (new, new_value) if value * new_value < 0 else (old, old_value / 2)
        new, new_value = guess, value
