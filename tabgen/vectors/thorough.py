"""The arguments of a check: the released ones, and those that `--thorough` adds to them."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument, Unit
from tabgen.engine.functions import L_ITSELF, Function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, FLOAT128, Format, to_double
from tabgen.engine.pointwise import true_parts
from tabgen.vectors.hard_arguments import every_zero, switches
from tabgen.vectors.other_formats import zero_near
from tabgen.vectors.probing import Probe
from tabgen.vectors.range_ends import last_in_range, range_ends
from tabgen.vectors.regions import LANDMARKS, SIZES, Regions, size_codes
from tabgen.vectors.subnormal_results import subnormal_results

# Every zero and every pole is surrounded up to this l/λ.
WAVELENGTHS = 11
# Decimal results are judged at binary arguments, as far out as the limits go.
_DECIMAL_ARGUMENTS = FLOAT128._replace(places=FLOAT64.places)


def as_released(vectors: Regions, unit: Unit, form: Format) -> Regions:
    """Round test vectors in radians to a format, and take the same numbers in this unit.

    The region is "" for those that it now follows from their size.
    """
    labels: Regions = {}
    rounded = form.as_array(list(vectors)).tolist()
    for held, (x, region) in zip(rounded, vectors.items(), strict=True):
        # In float32 the smallest and the largest have no place.
        if x == 0 or 0 < abs(held) < math.inf:
            labels.setdefault(held, region if unit == RADIANS and region in LANDMARKS else "")
    if form == FLOAT32:
        least = float(form.ulp(Fraction(0)))
        labels |= {(2**power - 1) * least: "" for power in range(1, form.places)}
    return labels


def steps_around(form: Format) -> list[int]:
    """Give the distances in ULP at which a zero or a pole is surrounded."""
    distances = [1, 2, *(16**power for power in range(1, form.places // 4 - 1, 2))]
    return [0, *distances, *(-n for n in distances)]


def added(function: Function, unit: Unit, form: Format) -> Regions:
    """Give the numbers around each landmark in this unit, and one at random in each binade."""
    numbers = _DECIMAL_ARGUMENTS if form.is_decimal else form
    labels: Regions = {}
    for landmark, region in _landmarks(function, unit, numbers):
        ulp = numbers.ulp(landmark)
        steps = [-1, 0, 1] if region == "switch" else steps_around(numbers)
        for x in (numbers.nearest(landmark + step * ulp) for step in steps):
            if isinstance(x, Fraction) and x * landmark > 0:
                labels.setdefault(x, region)

    draws = random.Random(1944)
    for power in Probe(function, unit, numbers).binades:
        least = Fraction(2) ** power
        share = Fraction(draws.random()) + Fraction(draws.random()) / 2**60
        labels.setdefault(least + share * least // numbers.ulp(least) * numbers.ulp(least), "")
    return {float(x) if form.fits_a_double else x: region for x, region in labels.items()}


def at_subnormal_results(function: Function, unit: Unit, form: Format) -> Regions:
    """Give an argument for each subnormal binade of the format that a result can be in."""
    found = [] if form.is_decimal else subnormal_results(Probe(function, unit, form))
    return {
        float(x) if form.fits_a_double else x: "underflow" if abs(x) >= form.least_normal else ""
        for x in found
    }


def with_negatives(labels: Regions) -> Regions:
    """Give each argument with both signs."""
    return {-x: "" for x in labels if x} | labels


def labelled(labels: Regions, unit: Unit, form: Format) -> Regions:
    """Sort the arguments, and give those without a region the one of their sign and size."""
    ordered = sorted(labels)
    sizes = np.array([min(max(to_double(abs(x)), 5e-324), 1e308) for x in ordered])
    by_size = [list(SIZES)[code] for code in size_codes(sizes, unit, form.subnormal_below)]
    return {
        x: labels[x] or ("negative" if x < 0 else region if x else "zero")
        for x, region in zip(ordered, by_size, strict=True)
    }


def _landmarks(function: Function, unit: Unit, form: Format) -> Iterator[tuple[Fraction, str]]:
    """Yield the landmarks in this unit, more exactly than the format holds them."""
    [turn] = true_parts(L_ITSELF, Argument(Fraction(1), L_OVER_LAMBDA), 2 * FLOAT128.bits) or []
    radian, wavelength = (Fraction(1), turn) if unit == RADIANS else (1 / turn, Fraction(1))
    exact = form if form.is_wide else FLOAT128._replace(places=FLOAT64.places + 10)
    for zero in every_zero(function, WAVELENGTHS * math.tau):
        yield zero_near(function, exact, Fraction(zero)) * radian, "zero"
    for quarters in range(1, 4 * WAVELENGTHS, 2) if function.has_poles else ():
        yield Fraction(quarters, 4) * wavelength, "pole"
    for region, sign, _ in range_ends(function, [form]):
        yield last_in_range(function, region, sign, form, exact) * radian, region
    for switch in switches(function):
        yield Fraction(switch) * radian, "switch"
