"""The fast path to nearest complex doubles: how the seven functions follow from its steps.

The identities are those of the exact path, in `complex_plane.py` and `exponential.py`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen.engine.double_double import Array, times
from tabgen.engine.fast import complex_steps
from tabgen.engine.fast.anchors import ANCHORS_END, ANCHORS_START, stored_anchors
from tabgen.engine.fast.backends import Backend
from tabgen.engine.fast.complex_steps import ZERO_EXPONENT, ComplexStep
from tabgen.engine.fast.pieces import stored
from tabgen.engine.fast.steps import HALF_PI, Scaled

# A point is beside an axis if it is nearer to it than this, both as a distance and as an angle.
BESIDE_AN_AXIS = 2.0**-22
# [k] is (k − 4)·π/2, as a scaled ball.
_MULTIPLES = np.arange(-4.0, 5)
_RIGHT_ANGLES = (
    times((_MULTIPLES, 0.0, 0.0), HALF_PI),
    np.where(_MULTIPLES == 0, ZERO_EXPONENT, 0).astype(np.int64),
)


def _signed(part: Scaled, sign: Array) -> Scaled:
    (high, low, radius), exponent = part
    return (high * sign, low * sign, radius), exponent


def _replaced(part: Scaled, rows: NDArray[np.intp], new: Scaled) -> Scaled:
    high, low, radius, exponent = columns = [each.copy() for each in (*part[0], part[1])]
    for column, values in zip(columns, (*new[0], new[1]), strict=True):
        column[rows] = values
    return (high, low, radius), exponent


@dataclass
class _Values:
    """Complex values, each of which is re + j·(im + right_angles·π/2).

    The multiples of π/2 are counted apart, so that they cancel exactly and hide no tiny part.
    """

    backend: Backend
    re: Scaled
    im: Scaled
    right_angles: Array = 0

    def __add__(self, other: _Values) -> _Values:
        re, im = map(self.backend.scaled_sum, (self.re, self.im), (other.re, other.im))
        return _Values(self.backend, re, im, self.right_angles + other.right_angles)

    def __sub__(self, other: _Values) -> _Values:
        return self + other.with_signs(-1, -1)

    def with_signs(self, of_re: int, of_im: Array) -> _Values:
        re = self.re if of_re == 1 else _signed(self.re, of_re)
        return _Values(self.backend, re, _signed(self.im, of_im), self.right_angles * of_im)

    def __getitem__(self, rows: slice) -> _Values:
        re, im = (
            ((high[rows], low[rows], radius[rows]), exponent[rows])
            for (high, low, radius), exponent in (self.re, self.im)
        )
        return _Values(self.backend, re, im, self.right_angles[rows])

    def halved(self) -> _Values:
        re, im = ((ball, exponent - 1) for ball, exponent in (self.re, self.im))
        return _Values(self.backend, re, im, self.right_angles // 2)

    def imaginary_part(self) -> Scaled:
        if not np.any(self.right_angles):
            return self.im
        index = np.broadcast_to(self.right_angles + 4, self.im[1].shape)
        (high, low, radius), exponent = _RIGHT_ANGLES
        angles = (high.take(index), low.take(index), radius.take(index)), exponent.take(index)
        return self.backend.scaled_sum(self.im, angles)


@dataclass
class _Zone(ABC):
    """The exponential integrals at x + jy with y ≥ 0, in one zone of the size max(|x|, y)."""

    backend: Backend

    def run(self, step: ComplexStep, x: Doubles, y: Doubles) -> _Values:
        data = stored_anchors() if step is complex_steps.e1_from_anchor else stored()
        return _Values(self.backend, *self.backend.complex_step(step)(x, y, data))

    def logarithm(self, x: Doubles, y: Doubles) -> _Values:
        """ln γz"""
        values = self.run(complex_steps.logarithm, x, y)
        values.right_angles = np.where(y > np.abs(x), 1, 2 * (x < 0))
        return values

    @abstractmethod
    def e1(self, x: Doubles, y: Doubles) -> _Values: ...

    @abstractmethod
    def shi(self, x: Doubles, y: Doubles) -> _Values: ...

    @abstractmethod
    def chi(self, x: Doubles, y: Doubles) -> _Values: ...

    @abstractmethod
    def chi_less_logarithm(self, x: Doubles, y: Doubles) -> _Values: ...


class _NearZero(_Zone):
    def e1(self, x: Doubles, y: Doubles) -> _Values:
        return self.shi(x, y) - self.chi(x, y)

    def shi(self, x: Doubles, y: Doubles) -> _Values:
        return self.run(complex_steps.odd_powers, x, y)

    def chi(self, x: Doubles, y: Doubles) -> _Values:
        return self.logarithm(x, y) + self.chi_less_logarithm(x, y)

    def chi_less_logarithm(self, x: Doubles, y: Doubles) -> _Values:
        return self.run(complex_steps.even_powers, x, y)


@dataclass
class _FromE1(_Zone):
    """The step bounds E1 in norm. Beside an axis that decides one part, and the other is redone."""

    step: ComplexStep

    def e1(self, x: Doubles, y: Doubles) -> _Values:
        values = self.run(self.step, x, y)
        values.right_angles = np.zeros(len(x), np.int64)
        if len(rows := _beside_an_axis(across=y, along=x)):
            beside = self.run(complex_steps.e1_beside_the_real_axis, x[rows], y[rows])
            values.im = _replaced(values.im, rows, beside.im)
            values.right_angles[rows] = -2 * (x[rows] < 0)
        return values

    def _ei_and_e1(self, x: Doubles, y: Doubles) -> tuple[_Values, _Values]:
        both = self.e1(np.concatenate([-x, x]), np.concatenate([y, y]))
        return _ei_from_mirror_image(both[: len(x)]), both[len(x) :]

    def shi(self, x: Doubles, y: Doubles) -> _Values:
        ei, e1 = self._ei_and_e1(x, y)
        values = (ei + e1).halved()
        if len(rows := _beside_an_axis(across=x, along=y)):
            beside = self.run(complex_steps.beside_the_imaginary_axis, x[rows], y[rows])
            values.re = _replaced(values.re, rows, beside.re)
        return values

    def chi(self, x: Doubles, y: Doubles) -> _Values:
        ei, e1 = self._ei_and_e1(x, y)
        values = (ei - e1).halved()
        if len(rows := _beside_an_axis(across=x, along=y)):
            beside = self.run(complex_steps.beside_the_imaginary_axis, x[rows], y[rows])
            values.im = _replaced(values.im, rows, beside.im)
        return values

    def chi_less_logarithm(self, x: Doubles, y: Doubles) -> _Values:
        return self.chi(x, y) - self.logarithm(x, y)


def _beside_an_axis(across: Doubles, along: Doubles) -> NDArray[np.intp]:
    rows = np.flatnonzero(np.abs(across) < BESIDE_AN_AXIS)
    return rows[np.abs(across[rows]) < BESIDE_AN_AXIS * np.abs(along[rows])]


def _ei_from_mirror_image(e1: _Values) -> _Values:
    """Give Ei z = −E1(−z) + jπ above the real axis, from E1(−x + jy)."""
    values = e1.with_signs(-1, 1)
    values.right_angles = values.right_angles + 2
    return values


def _si(zone: _Zone, x: Doubles, y: Doubles) -> _Values:
    """Si z = −j·Shi jz, where jz is the mirror image of y + jx in the imaginary axis."""
    shi = zone.shi(y, np.abs(x))
    return _Values(zone.backend, _signed(shi.imaginary_part(), np.copysign(1.0, x)), shi.re)


def _ci(zone: _Zone, x: Doubles, y: Doubles) -> _Values:
    """Ci z = Chi jz − jπ/2 for x ≥ 0, and the logarithm adds jπ to its mirror image."""
    values = zone.chi(y, np.abs(x)).with_signs(1, np.where(x < 0, 1, -1))
    values.right_angles = values.right_angles + 1
    return values


def _cin(zone: _Zone, x: Doubles, y: Doubles) -> _Values:
    return zone.chi_less_logarithm(y, np.abs(x)).with_signs(-1, np.where(x < 0, -1, 1))


def _ei(zone: _Zone, x: Doubles, y: Doubles) -> _Values:
    """Give Ei. On the real axis itself it is real, as in `complex_plane.py`."""
    values = _ei_from_mirror_image(zone.e1(-x, y))
    values.right_angles = values.right_angles * (y != 0)
    return values


_IN_THE_UPPER_HALF: dict[str, Callable[[_Zone, Doubles, Doubles], _Values]] = {
    "Si": _si,
    "Ci": _ci,
    "Cin": _cin,
    "Ei": _ei,
    "E1": lambda zone, x, y: zone.e1(x, y),
    "Shi": lambda zone, x, y: zone.shi(x, y),
    "Chi": lambda zone, x, y: zone.chi(x, y),
}


def enclose_complex(
    name: str, z: NDArray[Any], backend: Backend
) -> Iterator[tuple[Any, list[Scaled]]]:
    """Yield groups of rows of `z` with both parts there, but for 0 and what is not finite."""
    sizes = np.maximum(np.abs(z.real), np.abs(z.imag))
    zones = (
        (math.ulp(0.0), ANCHORS_START, _NearZero(backend)),
        (ANCHORS_START, ANCHORS_END, _FromE1(backend, complex_steps.e1_from_anchor)),
        (ANCHORS_END, math.inf, _FromE1(backend, complex_steps.e1_asymptotic)),
    )
    for start, end, zone in zones:
        within = np.flatnonzero((sizes >= start) & (sizes < end))
        for first in range(0, len(within), backend.rows_at_once):
            rows = within[first : first + backend.rows_at_once]
            yield rows, _both_parts(name, zone, z.real[rows], z.imag[rows])


def _both_parts(name: str, zone: _Zone, x: Doubles, y: Doubles) -> list[Scaled]:
    """Give both parts in either half plane, as the lower one mirrors the upper."""
    values = _IN_THE_UPPER_HALF[name](zone, x, np.abs(y))
    re, im = values.re, _signed(values.imaginary_part(), np.copysign(1.0, y))
    # An exact zero has the sign of the same part of the argument.
    for ((high, _, _), _), part in ((re, x), (im, y)):
        np.copysign(0.0, part, out=high, where=high == 0)
    return [re, im]
