"""The fast path to nearest doubles: the functions that it takes, and the step for each zone."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.caching import cached_property
from tabgen.engine import double_double, functions, primitives
from tabgen.engine.arguments import L_OVER_LAMBDA, Unit
from tabgen.engine.complex_balls import RealBalls, parts_of
from tabgen.engine.double_double import ROUNDING, Ball
from tabgen.engine.fast import steps
from tabgen.engine.fast.backends import Backend, Operation
from tabgen.engine.fast.complex_values import enclose_complex
from tabgen.engine.fast.pieces import (
    EXPONENTIAL_START,
    SHORT_END,
    SHORT_FUNCTIONS,
    TRIGONOMETRIC_END,
    stored,
)
from tabgen.engine.fast.steps import Scaled, Step
from tabgen.engine.functions import Function
from tabgen.engine.terms import LazyTerms

# Some rows, as a slice or as indices, and each part of the value there.
Enclosed = tuple[Any, list[Scaled]]


class _Zones(NamedTuple):
    near: Step
    # In radians.
    border: float
    far: Step
    series: int = 0
    # Below _TINY radians, where only the logarithm counts.
    tiny: Step | None = None


_TINY, _LN = 2.0**-112, steps.ln_gamma_of_length
_REAL = {
    functions.SI: _Zones(steps.si_near, TRIGONOMETRIC_END, steps.si_far),
    functions.CI: _Zones(steps.ci_near, TRIGONOMETRIC_END, steps.ci_far, tiny=_LN),
    functions.CIN: _Zones(steps.cin_near, TRIGONOMETRIC_END, steps.cin_far),
    functions.EI: _Zones(steps.ei_near, EXPONENTIAL_START, steps.ei_far, tiny=_LN),
    functions.E1: _Zones(steps.e1_near, EXPONENTIAL_START, steps.e1_far, tiny=steps.e1_tiny),
    functions.SHI: _Zones(steps.shi_near, EXPONENTIAL_START, steps.shi_or_chi_far, 2),
    functions.CHI: _Zones(steps.chi_near, EXPONENTIAL_START, steps.shi_or_chi_far, 3, _LN),
}
# Each stands in for a far step where only the rounding matters. It is less accurate, and quicker.
_QUICK = {
    functions.SI: steps.si_quick,
    functions.CI: steps.ci_quick,
    functions.CIN: steps.cin_quick,
}
# The formulas that the fast path takes, each with the highest power of L in it.
_DEGREES = {
    **dict.fromkeys((*SHORT_FUNCTIONS, *functions.ASYMPTOTIC_FUNCTIONS), 0),
    functions.G0_ASYM_PRINTED: 0,
    functions.G1: 1,
    functions.G2: 2,
}
# Four times this is still a double.
_LARGEST_LENGTH = 2.0**1021


def has_fast_steps(function: Function) -> bool:
    return function in _REAL or function in _DEGREES or function.takes_complex


def has_quick_step(function: Function) -> bool:
    return function in _QUICK


def enclose_doubles(
    function: Function, x: NDArray[Any], unit: Unit, backend: Backend, is_quick: bool = False
) -> Iterator[Enclosed]:
    """Yield groups of rows of `x` with the function's parts there. Call it with warnings off.

    `x` is within the function's domain. It leaves out 0, what is not finite, and any function that
    it does not take. On a pole a radius is infinite or NaN. With `is_quick`, a radius may be a
    good part of an ULP.
    """
    in_wavelengths = unit == L_OVER_LAMBDA
    if function.takes_complex:
        yield from enclose_complex(function.name, x, backend)

    elif zones := _REAL.get(function):
        borders = _TINY if zones.tiny else 0, zones.border, math.inf
        found = _between(x, borders, in_wavelengths)
        far = _QUICK.get(function, zones.far) if is_quick else zones.far
        for rows, step in zip(found, (zones.tiny, zones.near, far), strict=True):
            if rows is not None and step:
                yield rows, [backend.step(step)(x[rows], stored(), in_wavelengths, zones.series)]

    elif function in _DEGREES:
        is_short = function in SHORT_FUNCTIONS
        near, far = _between(x, (SHORT_END * is_short, _LARGEST_LENGTH), in_wavelengths)
        if near is not None:
            step, first = backend.step(steps.short_part), 2 * SHORT_FUNCTIONS.index(function)
            yield near, [step(x[near], stored(), in_wavelengths, first + k) for k in (0, 1)]
        if far is not None:
            terms = _Terms(x[far], unit, backend)
            exponent = terms.exponent_left_out(_DEGREES[function])
            yield far, [(part.ball, exponent) for part in parts_of(function.evaluate(terms))]


def _between(x: Doubles, borders: Sequence[float], in_wavelengths: bool) -> list[Any]:
    """Index the rows of each zone of |x|, from just above 0 to each border; None for no rows."""
    sizes = np.abs(x)
    least, greatest = float(sizes.min()), float(sizes.max())
    # Rounded up, so that a zone begins no earlier than its pieces do.
    scale = (1 + 2.0**-50) / math.tau if in_wavelengths else 1
    zones: list[Any] = []
    for low, high in pairwise(max(border * scale, math.ulp(0.0)) for border in (0, *borders)):
        if low <= least and greatest < high:
            zones.append(slice(None))
        elif greatest < low or least >= high:
            zones.append(None)
        else:
            rows = np.flatnonzero((sizes >= low) & (sizes < high))
            zones.append(rows if len(rows) else None)
    return zones


class DoubleBalls(RealBalls):
    """An array of double-double balls, with the operators that the formulas use."""

    __slots__ = ("backend", "ball")

    def __init__(self, ball: Ball, backend: Backend) -> None:
        self.ball = ball
        self.backend = backend

    def _with(self, operation: Operation, other: DoubleBalls) -> DoubleBalls:
        return DoubleBalls(self.backend.operation(operation)(self.ball, other.ball), self.backend)

    def _integer(self, number: int) -> DoubleBalls:
        return DoubleBalls(_repeated((number, 0, 0), len(self.ball[0])), self.backend)

    def _plus(self, other: DoubleBalls) -> DoubleBalls:
        return self._with(double_double.plus, other)

    def __sub__(self, other: Any) -> Any:
        return (
            self._with(double_double.minus, other) if type(other) is DoubleBalls else self + -other
        )

    def _scaled(self, factor: int) -> DoubleBalls:
        if abs(factor).bit_count() != 1:
            return self._times(self._integer(factor))
        return DoubleBalls(double_double.scaled(self.ball, factor), self.backend)

    def _times(self, other: DoubleBalls) -> DoubleBalls:
        return self._with(double_double.times, other)

    def __truediv__(self, other: DoubleBalls | int) -> DoubleBalls:
        if isinstance(other, int) and abs(other).bit_count() == 1:
            return DoubleBalls(double_double.scaled(self.ball, 1 / other), self.backend)
        divisor = self._integer(other) if isinstance(other, int) else other
        return self._with(double_double.over, divisor)


def _repeated(ball: Ball, rows: int) -> Ball:
    high, low, radius = (np.full(rows, float(number)) for number in ball)
    return high, low, radius


class _Terms(LazyTerms):
    """The terms of the formulas. Beyond 2**REACH, the term L is a stand-in of that size."""

    def __init__(self, x: Doubles, unit: Unit, backend: Backend) -> None:
        self._x, self._backend = x, backend
        self._unit: Unit = unit

    def _run(self, step: Step, series: int = 0) -> Scaled:
        return self._backend.step(step)(self._x, stored(), self._unit == L_OVER_LAMBDA, series)

    def _balls(self, ball: Ball) -> DoubleBalls:
        # NumPy leaves a number that is the same in every row as a single one.
        high, low, radius = (
            each if np.ndim(each) else np.full(len(self._x), each) for each in ball
        )
        return DoubleBalls((high, low, radius), self._backend)

    @cached_property
    def _length(self) -> Scaled:
        return self._run(steps.length)

    def exponent_left_out(self, degree: int) -> Any:
        """Give the power of two by which a formula of this degree in L exceeds its stand-in's."""
        if not degree:
            return np.zeros(len(self._x), np.int64)
        return degree * np.maximum(self._length[1] - steps.REACH, 0)

    @cached_property
    def L(self) -> DoubleBalls:
        return self._balls(steps.joined(*self._length))

    @cached_property
    def s(self) -> DoubleBalls:
        return self._balls(self._run(steps.sine_or_cosine, 0)[0])

    @cached_property
    def c(self) -> DoubleBalls:
        return self._balls(self._run(steps.sine_or_cosine, 1)[0])

    @cached_property
    def ln_gamma_L(self) -> DoubleBalls:
        return self._balls(self._run(steps.ln_gamma_of_length)[0])

    @property
    def ln_L(self) -> Any:
        return self.ln_gamma_L - self.constant("euler")

    def constant(self, name: str) -> DoubleBalls:
        scaled = int(getattr(primitives.constants(128), name))
        high = float(scaled)
        return self._balls((high / 2**128, (scaled - int(high)) / 2**128, ROUNDING))

    def cin_at(self, doublings: int) -> DoubleBalls:
        return self._integral(functions.CIN, doublings)

    def si_at(self, doublings: int) -> DoubleBalls:
        return self._integral(functions.SI, doublings)

    def _integral(self, function: Function, doublings: int) -> DoubleBalls:
        x = self._x * 2**doublings
        high, low, radius = np.empty((3, len(x)))
        for rows, [part] in enclose_doubles(function, x, self._unit, self._backend):
            high[rows], low[rows], radius[rows] = steps.joined(*part)
        return self._balls((high, low, radius))
