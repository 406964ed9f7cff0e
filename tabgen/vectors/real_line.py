"""Choose hard arguments for a user's reference, the same ones on every run."""

import math
import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from tabgen.engine.arguments import RADIANS
from tabgen.engine.external import External
from tabgen.engine.number_formats import FLOAT64, Format, log2_floor
from tabgen.vectors.hard_arguments import switches
from tabgen.vectors.line_search import landmarks
from tabgen.vectors.probing import Probe
from tabgen.vectors.regions import ROWS, Regions
from tabgen.vectors.subnormal_results import subnormal_results
from tabgen.vectors.thorough import steps_around

# Without --thorough, only so many zeros and poles are surrounded.
_FEW_LANDMARKS = 30
# How many arguments are drawn from each stretch of exponents, before the bulk fills the rest.
_DRAWS = {(-math.inf, -27): 150, (-27, -1): 150, (6, 10): 100, (10, 30): 60, (30, math.inf): 90}
_BULK = Fraction(64)


@cache
def found_arguments(function: External, form: Format, is_thorough: bool) -> Regions:
    """Give each argument with its region, which is "" if it follows from the size."""
    if function.window is None:
        return {}
    choice = _Chooser(Probe(function, RADIANS, FLOAT64 if form.is_decimal else form))
    choice.add_landmarks(_FEW_LANDMARKS)
    choice.add_round_numbers([*switches(function), *range(1, 33)])
    choice.add_ordinary()
    if is_thorough:
        choice.add_landmarks(None)
        halves, tens = (k / 2 for k in range(1, 257)), (10.0**k for k in range(-10, 23))
        choice.add_round_numbers([*halves, *tens])
        choice.add_every_binade()
    is_double = form.fits_a_double
    return {float(x) if is_double else x: region for x, region in choice.chosen.items()}


class _Chooser:
    """An argument keeps the first region that it is given."""

    def __init__(self, probe: Probe) -> None:
        self._probe, self._format, self._draw = probe, probe.format, random.Random(1944).random
        self._low, self._high = probe.ends
        self.chosen: dict[Fraction, str] = {}

    def _add(self, region: str, arguments: Iterable[Fraction]) -> None:
        for x in map(self._format.nearest, arguments):
            if isinstance(x, Fraction) and self._low <= x <= self._high:
                self.chosen.setdefault(x, region)

    def _around(self, x: Fraction, steps: Iterable[int]) -> list[Fraction]:
        ulp = self._format.ulp(x)
        return [x + step * ulp for step in steps] if x else [x]

    def add_landmarks(self, most: int | None) -> None:
        found = landmarks(self._probe)
        many = [each for each in found if each[1] in ("zero", "pole")]
        for x, region in [each for each in found if each not in many] + many[:most]:
            self._add(region, self._around(x, steps_around(self._format)))
            if region in ("overflow", "underflow"):
                # Code tends to give up a little early, where an exponential alone leaves the range.
                shares = (Fraction(self._draw() ** 2) / 32 for _ in range(12))
                self._add(region, (x * (1 - share) for share in shares))

    def add_round_numbers(self, sizes: Iterable[float]) -> None:
        numbers = [0.0, *(sign * size for size in sizes for sign in (1.0, -1.0))]
        numbers = [x for x in numbers if self._low <= x <= self._high]
        [values] = self._probe.doubles(np.array(numbers))
        [beside] = self._probe.doubles(np.array(numbers) * (1 + 2.0**-20))
        for x, value, nearby in zip(numbers, values, beside, strict=True):
            region, steps = "switch", [-1, 0, 1]
            if (value == 0 or math.isnan(value)) and 0 < abs(nearby) < math.inf:
                region, steps = "zero" if value == 0 else "pole", steps_around(self._format)
            self._add(region if x else "zero", self._around(self._probe.rounded(x), steps))

    def _share(self) -> Fraction:
        """Draw a number from 0 to 1, with bits enough for any format."""
        return Fraction(self._draw()) + Fraction(self._draw()) / 2**60

    def _in_binade(self, sign: int, power: int) -> Fraction:
        """Draw from a binade, or from what the ends of the search leave of it."""
        ends = sorted(sign * Fraction(2) ** k for k in (power, power + 1))
        low, high = max(ends[0], self._low), min(ends[1], self._high)
        return low + (high - low) * self._share()

    def _binades(self) -> Iterator[tuple[int, int]]:
        """Yield the sign and the exponent of each binade that the search reaches into."""
        every = self._probe.binades
        for sign, near, far in ((1, self._low, self._high), (-1, -self._high, -self._low)):
            if far > 0:
                first = max(log2_floor(near), every.start) if near > 0 else every.start
                yield from ((sign, k) for k in range(first, min(log2_floor(far) + 1, every.stop)))

    def add_ordinary(self) -> None:
        binades = list(self._binades())
        for (least, most), count in _DRAWS.items():
            self._add_from([each for each in binades if least <= each[1] < most], count)
        low, high = max(self._low, -_BULK), min(self._high, _BULK)
        missing = ROWS - len(self.chosen)
        self._add_from([each for each in binades if -1 <= each[1] < 6] or binades, missing // 2)
        if low < high:
            self._add(
                "", (low + (high - low) * self._share() for _ in range(missing - missing // 2))
            )

    def _add_from(self, binades: list[tuple[int, int]], count: int) -> None:
        drawn = (binades[int(self._draw() * len(binades))] for _ in range(count if binades else 0))
        self._add("", [self._in_binade(*each) for each in drawn])

    def add_every_binade(self) -> None:
        for sign, power in self._binades():
            # Methods change most often at moderate sizes.
            count = 16 if -8 <= power < 12 else 1
            self._add("", (self._in_binade(sign, power) for _ in range(count)))
        self._add("", subnormal_results(self._probe))
