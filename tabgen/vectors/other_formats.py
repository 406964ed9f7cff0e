"""Test vectors for the formats of 16 bits and for the wide ones, derived from those for doubles."""

import math
import random
from fractions import Fraction
from itertools import islice

import numpy as np

from tabgen._arrays import Doubles
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument
from tabgen.engine.fast.nearest import nearest
from tabgen.engine.functions import L_ITSELF, Function
from tabgen.engine.number_formats import FLOAT64, Format, log2_floor
from tabgen.engine.pointwise import true_parts
from tabgen.vectors.probing import FARTHEST_POWER
from tabgen.vectors.range_ends import last_in_range
from tabgen.vectors.regions import LANDMARKS, RANGE_ENDS, ROWS, Regions, region_by_size

_NEAR_TIES, _NEGATIVE = 100, 100
# Beyond the doubles' range, on either side.
_FAR_OUT = 20


def of_16_bits(function: Function, form: Format, doubles: Regions) -> Regions:
    """Choose the vectors of a 16-bit format, without those at which a pole overflows it."""
    numbers, draws = _positive_numbers(form), random.Random(1944)
    candidates = {0.0: "zero"} if 0.0 in doubles else {}
    for x, region in doubles.items():
        if region in LANDMARKS and numbers[0] <= abs(x) <= numbers[-1]:
            place = int(np.searchsorted(numbers, abs(x)))
            for neighbour in numbers[max(place - 2, 0) : place + 2].tolist():
                candidates.setdefault(math.copysign(neighbour, x), region)

    shuffled = sorted(numbers.tolist(), key=lambda _: draws.random())
    if function.takes_negative:
        for x in shuffled[-_NEGATIVE:]:
            candidates.setdefault(-x, "negative")

    # Most of bfloat16's numbers are tiny or huge, so the bulk gets a share of its own.
    bulk = [x for x in shuffled if 0.5 <= x < 64]
    values = nearest(function.name, bulk).real
    distances = np.abs(np.abs(values) / form.ulps(values) % 1 - 0.5)
    near_ties = [bulk[row] for row in np.argsort(distances, kind="stable")[:_NEAR_TIES]]
    for x in (float(numbers[0]), float(numbers[-1]), *near_ties, *bulk[: ROWS // 4], *shuffled):
        candidates.setdefault(x, region_by_size(math.frexp(x)[1] - 1, form.least_exponent))

    kept = islice((x for x in candidates if not _overflows(function, form, x)), ROWS)
    return {x: candidates[x] for x in sorted(kept)}


def _overflows(function: Function, form: Format, x: float) -> bool:
    if not function.has_poles or x < 0.5:
        return False
    value = nearest(function.name, x)
    return bool(max(abs(value.real), abs(value.imag)) > float(form.largest))


def _positive_numbers(form: Format) -> Doubles:
    significands = np.arange(1.0, 2**form.places)
    exponents = np.arange(form.least_exponent, form.overflow_exponent) - form.places + 1
    return np.unique(np.ldexp(significands, exponents[:, None]))


def widened(function: Function, form: Format, doubles: Regions) -> Regions:
    """Choose the vectors of a wide format.

    Nearly all use its last bits, to expose code that uses doubles.
    """
    draws = random.Random(1944)
    chosen = {}
    for double, region in doubles.items():
        x = Fraction(double)
        if region in LANDMARKS and x:
            chosen[_beside_landmark(function, form, x, region)] = region
        elif x:
            chosen[_rounded(form, x * (1 + Fraction(draws.random()) / 2**53))] = region
        else:
            chosen[x] = region

    # Those that were subnormal as doubles make room for sizes that no double has.
    for x in [x for x, region in chosen.items() if region == "subnormal"]:
        del chosen[x]
    for count in range(ROWS - len(chosen)):
        power = 1025 + int(draws.random() * (FARTHEST_POWER - 1025))
        is_huge = count < _FAR_OUT and not function.is_of_length
        significand = 1 + Fraction(draws.random()) + Fraction(draws.random()) / 2**60
        x = _rounded(form, significand * Fraction(2) ** (power if is_huge else -power))
        chosen[x] = region_by_size(log2_floor(x), form.least_exponent)
    return dict(sorted(chosen.items()))


def _rounded(form: Format, x: Fraction) -> Fraction:
    return Fraction(form.nearest(x))


def _beside_landmark(function: Function, form: Format, x: Fraction, region: str) -> Fraction:
    """Give the number as many of this format's ULP from the landmark as x is of float64's."""
    if region == "pole":
        quarters = 2 * math.floor(x / Fraction(math.pi)) + 1
        pole = Argument(Fraction(quarters, 4), L_OVER_LAMBDA)
        [landmark] = true_parts(L_ITSELF, pole, 2 * form.bits) or []
    elif region == "zero":
        landmark = zero_near(function, form, x)
    elif region in RANGE_ENDS:
        landmark = last_in_range(function, region, 1 if x > 0 else -1, form, form)
        if abs(x - landmark) > 4 * FLOAT64.ulp(x):
            return x
    else:
        # A switch is a round number, and x is it or a neighbour.
        neighbours = (math.nextafter(x, 0), float(x), math.nextafter(x, math.inf))
        landmark = min(map(Fraction, neighbours), key=_significant_bits)

    steps = round((x - Fraction(FLOAT64.nearest(landmark))) / FLOAT64.ulp(x))
    return _rounded(form, landmark) + steps * form.ulp(x)


def _significant_bits(x: Fraction) -> int:
    return len(bin(x.numerator).rstrip("0"))


def zero_near(function: Function, form: Format, x: Fraction) -> Fraction:
    """Find the nearest zero of either part by the secant method."""

    def parts(point: Fraction) -> list[Fraction]:
        return true_parts(function, Argument(point, RADIANS), form.bits) or []

    old, new = x, x + FLOAT64.ulp(x)
    old_parts = parts(old)
    while abs(new - old) > form.ulp(x):
        new_parts = parts(new)
        # A constant part, such as Im M_asym, has no zero.
        changing = [(a, b) for a, b in zip(old_parts, new_parts, strict=True) if a != b]
        steps = (b * (new - old) / (b - a) for a, b in changing)
        old, old_parts, new = new, new_parts, _rounded(form, new - min(steps, key=abs))
    return new
