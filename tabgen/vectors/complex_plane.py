"""Hard complex arguments, and the region of any complex argument, which follows from its place.

They are kept in arrays, as the two sides of the cut are equal as numbers. The choice uses only
arithmetic, roots and `Random.random`, so it is the same on every machine.
"""

import math
import random
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Complexes
from tabgen._errors import InputError
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.external import External
from tabgen.engine.functions import Function, of_complex
from tabgen.engine.number_formats import FLOAT32, FLOAT64, Format
from tabgen.vectors.plane_search import zeros_and_poles
from tabgen.vectors.probing import Probe
from tabgen.vectors.regions import ROWS, VECTOR_REGIONS, size_codes
from tabgen.vectors.subnormal_results import subnormal_results

# Libraries change their method on the circles of these radii.
_RINGS = (0.8, 1, 2, 4, 5, 10, 18, 20, 40, 50)
# An argument is on a ring within this share of its radius, and by an axis within this angle.
_RING_WIDTH, _BY_AN_AXIS = 0.003, 2.0**-20
# Between these sizes of the part in which a function grows, its value leaves the format.
_RANGE_ENDS = {FLOAT64: (700, 750), FLOAT32: (85, 105)}
_SIGNS = (1, -1)


def check_complex_format(form: Format) -> None:
    if form not in _RANGE_ENDS:
        raise InputError(f"complex arguments are of float64 or float32, and not of {form.name}")


def complex_subject(function: Function, unit: Unit | None, form: Format) -> Function:
    """Give the function of a complex argument, if it can be tested in this unit and format."""
    check_complex_format(form)
    if unit not in (None, RADIANS):
        raise InputError("complex arguments are plain numbers, and l/λ is real")
    return of_complex(function)


def complex_codes(
    function: Function, form: Format, z: Complexes, is_thorough: bool = False
) -> NDArray[np.uint8]:
    """Give the place in VECTOR_REGIONS of each finite argument's region."""
    x, y = np.abs(z.real), np.abs(z.imag)
    with np.errstate(over="ignore", under="ignore"):
        sizes, by_an_axis = np.abs(z), is_by_an_axis(z)
        on_a_ring = np.any([np.abs(sizes - r) <= _RING_WIDTH * r for r in _RINGS], axis=0)
    (low, high), growing = _RANGE_ENDS[form], y if function.grows_in_imag else x

    codes = size_codes(sizes, RADIANS, form.subnormal_below)
    # A later region prevails.
    for region, flags in {
        "switch": on_a_ring,
        "axis": by_an_axis,
        "overflow": (low <= growing) & (growing <= high) & (not isinstance(function, External)),
        "cut": by_an_axis & (z.real < -y),
        "zero": sizes == 0,
    }.items():
        codes[flags] = VECTOR_REGIONS.index(region)
    for region, points in around_zeros_and_poles(function, form).items() if is_thorough else ():
        codes[are_among(z, np.array(points, complex))] = VECTOR_REGIONS.index(region)
    return codes


def is_by_an_axis(z: Complexes) -> NDArray[np.bool_]:
    x, y = np.abs(z.real), np.abs(z.imag)
    with np.errstate(under="ignore"):
        return np.asarray(np.minimum(x, y) <= _BY_AN_AXIS * np.maximum(x, y))


def keys_of(z: Complexes) -> list[bytes]:
    """Give each argument's bits, in which the two zeros differ."""
    return list(np.ascontiguousarray(z).view("V16").tolist())


def joined(real: Any, imag: Any) -> Complexes:
    """Make complex numbers, and keep the signs of their zeros."""
    z = np.empty(np.shape(real), np.complex128)
    z.real, z.imag = real, imag
    return z


def are_among(z: Complexes, others: Complexes) -> NDArray[np.bool_]:
    keys = set(keys_of(others))
    return np.array([key in keys for key in keys_of(z)], bool)


@cache
def complex_vectors(function: Function, form: Format, is_thorough: bool = False) -> Complexes:
    """Choose the arguments, in the order of their size."""
    z = _without_search(function, form, is_thorough)
    if is_thorough:
        z = np.append(z, complex_supplement(function, form))
    return np.asarray(z[np.argsort(np.maximum(np.abs(z.real), np.abs(z.imag)), kind="stable")])


@cache
def complex_supplement(function: Function, form: Format) -> Complexes:
    """Give the arguments of a thorough check that depend on the function's values."""
    real = subnormal_results(Probe(function, RADIANS, form))
    arguments = [
        *chain.from_iterable(around_zeros_and_poles(function, form).values()),
        *_PlaneChoice(function, form).far_ends(),
        *(_PlaneChoice(function, form).both_sides() if isinstance(function, External) else ()),
        *(complex(x, imag) for x in real for imag in (0.0, 1.0) if abs(x) > 1),
    ]
    z = np.array(list(_distinct(function, form, arguments).values()))
    return np.asarray(z[~are_among(z, _without_search(function, form, True))])


@cache
def around_zeros_and_poles(function: Function, form: Format) -> dict[str, list[complex]]:
    """Give by region the format's numbers at each zero and pole, and some in four directions."""
    distances = [0, *(16**power for power in range(0, form.places // 4 - 1, 2))]
    found = {}
    for region, centres in zeros_and_poles(function).items():
        points = (
            centre + distance * float(form.ulps(np.abs(centre))) * direction
            for centre, distance, direction in product(centres, distances, (1, -1, 1j, -1j))
        )
        found[region] = list(_distinct(function, form, points).values())
    return found


def _distinct(function: Function, form: Format, points: Iterable[complex]) -> dict[bytes, complex]:
    """Round arguments to the format, and keep each finite one once."""
    z = np.array(list(points), complex)
    z = joined(form.round_doubles(z.real), form.round_doubles(z.imag))
    z = z[np.isfinite(z) & ((z != 0) | (not function.is_logarithmic))]
    return dict(zip(keys_of(z), z.tolist(), strict=True))


@cache
def _without_search(function: Function, form: Format, is_thorough: bool) -> Complexes:
    """Choose the arguments that follow from the format, and not from the function's values."""
    choice = _PlaneChoice(function, form)
    chosen = _distinct(function, form, chain(choice.landmarks(), choice.sizes()))
    while (missing := ROWS - len(chosen)) > 0:
        bulk = (choice.anywhere(choice.between(0.5, 64 if k % 2 else 8)) for k in range(missing))
        chosen |= _distinct(function, form, bulk)
    if is_thorough:
        chosen |= _distinct(function, form, choice.binades())
    return np.array(list(chosen.values()))


class _PlaneChoice:
    def __init__(self, function: Function, form: Format) -> None:
        self._function, self._format, self._draw = function, form, random.Random(1944).random
        self._lowest = form.least_exponent - form.places + 1
        self._low, self._high = _RANGE_ENDS[form]

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._draw()

    def _sign(self) -> int:
        return 1 if self._draw() < 0.5 else -1

    def _power(self, low: int, high: int) -> float:
        return math.ldexp(1 + self._draw(), math.floor(self.between(low, high)))

    def _along(self, growing: float, other: float) -> complex:
        """Make an argument from the part in which the function grows, and the other one."""
        return complex(other, growing) if self._function.grows_in_imag else complex(growing, other)

    def anywhere(self, size: float) -> complex:
        """Give an argument of this size in any direction."""
        x, y = self.between(-1, 1), self.between(-1, 1)
        length = math.sqrt(x * x + y * y)
        return complex(size * (x / length), size * (y / length))

    def _far(self, size: float) -> complex:
        """Give an argument far out in the direction in which the function does not grow."""
        growing = self._power(-4, math.floor(math.log2(self._low)))
        return self._along(self._sign() * growing, self._sign() * size)

    def landmarks(self) -> Iterator[complex]:
        least = math.ldexp(1, self._lowest)
        yield 0j
        sizes = [1e-30, 1e-3, 0.5, 1, 2, 4.99, 5.01, 9, 17, 30, 39.5, 41, 60, 80]
        for size, sign in product(sizes, _SIGNS):
            offsets = (0.0, least, size * self._power(-100, -21))
            for offset, side in product(offsets, _SIGNS):
                yield complex(sign * size, math.copysign(offset, side))
            yield from (complex(offset * self._sign(), sign * size) for offset in offsets[::2])
        for size, side in product((2 * self._high, 1e4), _SIGNS):
            yield complex(-size, math.copysign(0, side))
        for sign, side in product(_SIGNS, _SIGNS):
            yield self._along(side, sign * 1e9)

        for radius, side, _ in product(_RINGS, _SIGNS, range(12)):
            yield self.anywhere(radius * (1 + side * _RING_WIDTH * self.between(0.01, 0.7)))
        for sign, _ in product(_SIGNS, range(45)):
            other = self.between(-30, 30) * (self._draw() < 0.8)
            yield self._along(sign * self.between(self._low, self._high), other)

    def sizes(self) -> Iterator[complex]:
        normal, top = self._format.least_exponent, self._format.overflow_exponent - 1
        spans = (self._lowest + 2, normal - 1, 30), (normal, -27, 70), (-27, -1, 120)
        for low, high, count in spans:
            yield from (self.anywhere(self._power(low, high)) for _ in range(count))
        yield from (self.anywhere(self.between(64, 1.3 * self._high)) for _ in range(70))
        for low, high, count in ((7, 20, 50), (20, 30, 20), (30, top, 40)):
            yield from (self._far(self._power(low, high)) for _ in range(count))
        # Here the value lies far outside the format, but its signs still count.
        for _ in range(30):
            growing = self._power(13, 16)
            yield self._along(self._sign() * growing, self._sign() * growing * self._power(0, 19))

    def binades(self) -> Iterator[complex]:
        """Yield arguments of every binade: one in each quadrant, and some on or by the axes."""
        for power in range(self._lowest, self._format.overflow_exponent - 1):
            for a, b in product(_SIGNS, _SIGNS):
                size = self._power(power, power)
                z = self.anywhere(size) if size < self._high else self._far(size)
                yield complex(a * abs(z.real), b * abs(z.imag))
            size = self._power(power, power)
            for a, zero in product(_SIGNS, (0.0, -0.0)) if size < self._high else ():
                yield complex(a * size, zero)
            for a in _SIGNS:
                yield self._along(0.0, a * size)
                if size < self._high:
                    yield self._along(a * size, 0.0)

    def far_ends(self) -> Iterator[complex]:
        """Yield arguments of every binade in which the function has left the format's range."""
        for power in range(math.ceil(math.log2(self._high)), self._format.overflow_exponent):
            for sign in _SIGNS:
                size = sign * self._power(power, power)
                yield self._along(size, math.copysign(0, self._sign()))
                yield self._along(size, self._sign() * self._power(-4, power))

    def both_sides(self) -> Iterator[complex]:
        """Yield arguments on both sides of each half axis, any of which may have a cut."""
        for power, sign, zero in product(range(-8, 24), _SIGNS, (0.0, -0.0)):
            size = sign * self._power(power, power)
            yield from (complex(size, zero), complex(zero, size))
