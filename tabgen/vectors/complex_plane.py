"""Choose hard complex arguments, the same ones on every run and on every machine.

The choice uses only arithmetic, roots, true values, and generators with a guaranteed sequence.
"""

import math
import random
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, product

import numpy as np

from tabgen._common.arrays import Complexes
from tabgen._common.errors import InputError
from tabgen.engine.arguments import RADIANS, Unit
from tabgen.engine.functions import Function, of_complex
from tabgen.engine.number_formats import Format
from tabgen.vectors import plane_search, real_line
from tabgen.vectors.arrays import joined
from tabgen.vectors.places import LEAVING_THE_FORMAT, RING_WIDTH, RINGS
from tabgen.vectors.probing import Group, Probe, draws, steps_around
from tabgen.vectors.subnormal_results import subnormal_results

_SIGNS, _ZEROS = (1, -1), (0.0, -0.0)
_BULK_ROWS = 700


def check_complex_format(form: Format) -> None:
    if form not in LEAVING_THE_FORMAT:
        raise InputError(f"complex arguments are of float64 or float32, and not of {form.name}")


def checkable_complex(function: Function, unit: Unit | None, form: Format) -> Function:
    """Give the function of a complex argument, if it can be tested in this unit and format."""
    check_complex_format(form)
    if unit not in (None, RADIANS):
        raise InputError("complex arguments are plain numbers, and l/λ is real")
    return of_complex(function)


def at_landmarks(probe: Probe) -> Iterator[Group]:
    """Yield the arguments around the zeros, the poles and the branch points, and some others."""
    form = probe.format
    for region, centres in plane_search.zeros_and_poles(probe.function).items():
        yield region, _around(form, centres)
    # Many functions branch at these, even where a cut goes on beyond them.
    yield None, _on_the_axes(probe, [1.0, -1.0], [1.0, -1.0])
    yield None, _on_the_axes(probe, *plane_search.branch_points(probe.function))

    sizes = [x for x in subnormal_results(probe) if abs(x) > 1]
    yield None, _rounded(form, [complex(x, imag) for x in sizes for imag in (0.0, 1.0)])
    # The modulus of the largest parts overflows, and their squares do so from the root on.
    top, least = float(form.largest), math.ldexp(1, probe.binades.start)
    parts = [0.0, least, 1.0, math.sqrt(top), 0.6 * top, 0.85 * top, top]
    yield (
        None,
        _rounded(
            form,
            (
                complex(a * x, b * y)
                for x, y, a, b in product(parts, parts, _SIGNS, _SIGNS)
                if x or y
            ),
        ),
    )


@lru_cache(maxsize=4)
def drawn(probe: Probe) -> Complexes:
    """Give the arguments that follow from the format, and not from the function's values."""
    choice = _Choice(probe.function, probe.format)
    groups = [
        choice.rings_and_axes(),
        choice.sizes(),
        choice.binades(),
        choice.far_ends(),
        choice.both_sides(),
    ]
    return _rounded(probe.format, chain(*groups))


def thorough(probe: Probe) -> list[Group]:
    """Give points at which one part is 0, and many whose larger part is in every binade."""
    larger = real_line.over_every_binade(probe, real_line.THOROUGH_ROWS)
    shares, powers, order = draws("plane").random_sample((3, len(larger)))
    # In half the rows the other part is moderate, as most functions overflow where both are large.
    moderate = np.minimum(np.abs(larger), np.ldexp(1.0, (powers * 24).astype(np.int32) - 2))
    smaller = (2 * shares - 1) * np.where(powers < 0.5, moderate, larger)
    z = np.where(order < 0.5, joined(larger, smaller), joined(smaller, larger))
    on_curves = plane_search.zeros_of_a_part(probe.function)
    return [("zero", _rounded(probe.format, on_curves)), (None, _rounded(probe.format, z))]


def _rounded(form: Format, points: Iterable[complex]) -> Complexes:
    """Round each part to the format, and keep the finite arguments."""
    z = points if isinstance(points, np.ndarray) else np.array(list(points), complex)
    z = joined(form.round_doubles(z.real), form.round_doubles(z.imag))
    return np.asarray(z[np.isfinite(z)])


def _around(form: Format, centres: list[complex]) -> Complexes:
    """Give the format's number at each centre, and some in four directions from it."""
    distances = [0, *(16**power for power in range(0, form.places // 4 - 1, 2))]
    points = (
        centre + distance * float(form.ulps(np.abs(centre))) * direction
        for centre, distance, direction in product(centres, distances, (1, -1, 1j, -1j))
    )
    return _rounded(form, points)


def _on_the_axes(
    probe: Probe, on_the_real: list[float], on_the_imaginary: list[float]
) -> Complexes:
    """Surround points along their axis, on both of its sides, and just off it."""
    form, points = probe.format, []
    for centres, is_real in ((on_the_real, True), (on_the_imaginary, False)):
        along = probe.around(centres, steps_around(form))
        for across in (0 * np.abs(along), form.ulps(along)):
            for side in (across, -across):
                points.append(joined(along, side) if is_real else joined(side, along))
    return np.concatenate(points)


class _Choice:
    def __init__(self, function: Function, form: Format) -> None:
        self._function, self._format, self._draw = function, form, random.Random(1944).random
        self._lowest = form.least_exponent - form.places + 1
        self._low, self._high = LEAVING_THE_FORMAT[form]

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

    def rings_and_axes(self) -> Iterator[complex]:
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

        for radius, side, _ in product(RINGS, _SIGNS, range(12)):
            yield self.anywhere(radius * (1 + side * RING_WIDTH * self.between(0.01, 0.7)))
        for sign, _ in product(_SIGNS, range(45)):
            other = self.between(-30, 30) * (self._draw() < 0.8)
            yield self._along(sign * self.between(self._low, self._high), other)

    def sizes(self) -> Iterator[complex]:
        normal, top = self._format.least_exponent, self._format.overflow_exponent - 1
        spans = (self._lowest + 2, normal - 1, 30), (normal, -27, 70), (-27, -1, 120)
        for low, high, count in spans:
            yield from (self.anywhere(self._power(low, high)) for _ in range(count))
        yield from (self.anywhere(self.between(0.5, 64 if k % 2 else 8)) for k in range(_BULK_ROWS))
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
            for a, zero in product(_SIGNS, _ZEROS) if size < self._high else ():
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
        for power, sign, zero in product(range(-8, 24), _SIGNS, _ZEROS):
            size = sign * self._power(power, power)
            yield from (complex(size, zero), complex(zero, size))
