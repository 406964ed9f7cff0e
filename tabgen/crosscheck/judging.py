"""Measure the error of single results against the engine."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from tabgen._errors import InputError
from tabgen.crosscheck.formats import Format, Held, log10
from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import Argument, Unit, check_limits
from tabgen.engine.functions import Function
from tabgen.engine.rounding import Interval

NORM = "norm"
# An error is measured to this many bits below one ULP.
_EXTRA_BITS = 30


class Subject(NamedTuple):
    function: Function
    unit: Unit
    format: Format

    @property
    def measures(self) -> tuple[str, ...]:
        return ("re", "im", NORM) if self.function.is_complex else ("value",)


class Sample(NamedTuple):
    x: Held
    got: tuple[Held, ...]
    region: str
    raised: str | None = None


class Error(NamedTuple):
    """Of one part, or in norm. `ulps` is None for a NaN or infinity that should not be there."""

    ulps: float | None
    is_correctly_rounded: bool = False
    # log10 of the absolute and the relative error, which may be outside a double's range.
    log_absolute: float = -math.inf
    log_relative: float = -math.inf


class Verdict(NamedTuple):
    sample: Sample
    # Empty at a pole.
    expected: tuple[Held, ...]
    errors: tuple[Error, ...]

    @property
    def is_mismatch(self) -> bool:
        return any(error.ulps is None for error in self.errors)


def is_in_domain(subject: Subject, x: Held) -> bool:
    if isinstance(x, float):
        return False
    try:
        check_limits(x, "")
        subject.function.check_domain(Argument(x, subject.unit))
    except InputError:
        return False
    return True


def true_parts(
    function: Function, argument: Argument, bits: int, rounding: Format | None = None
) -> list[Fraction] | None:
    """Each part to a relative 2**-bits, and close enough to round as it does; None at a pole."""

    def settle(interval: Interval) -> Fraction | None:
        low, high, scale = interval
        if (high - low) << bits > abs(low):
            return None
        ends = Fraction(low, scale), Fraction(high, scale)
        if rounding and rounding.nearest(ends[0]) != rounding.nearest(ends[1]):
            return None
        return ends[0]

    return decide([function], argument, bits, settle)[0]


def judge_batch(task: tuple[Subject, Sequence[Sample]]) -> list[Verdict]:
    subject, samples = task
    return [_judge(subject, sample) for sample in samples]


def _judge(subject: Subject, sample: Sample) -> Verdict:
    function, unit, form = subject
    true = true_parts(function, Argument(Fraction(sample.x), unit), form.bits + _EXTRA_BITS, form)
    if true is None:
        says_so = sample.raised or any(isinstance(part, float) for part in sample.got)
        return Verdict(sample, (), () if says_so else (Error(None),) * len(subject.measures))
    expected = tuple(map(form.nearest, true))
    if sample.raised:
        return Verdict(sample, expected, ())

    errors: list[Error] = []
    gaps: list[Fraction] = []
    for got, nearest, part in zip(sample.got, expected, true, strict=True):
        is_right = form.nearest(got) == nearest
        if isinstance(got, float) or isinstance(nearest, float):
            errors.append(Error(0.0 if is_right else None, is_right))
        else:
            gaps.append(abs(got - part))
            errors.append(_error(form, gaps[-1], abs(part), is_right))
    if function.is_complex:
        if any(error.ulps is None for error in errors):
            errors.append(Error(None))
        else:
            all_right = all(error.is_correctly_rounded for error in errors)
            errors.append(_error(form, modulus(gaps), modulus(true), all_right))
    return Verdict(sample, expected, tuple(errors))


def modulus(parts: Sequence[Fraction]) -> Fraction:
    """To a double's accuracy, at any size."""
    largest = max(map(abs, parts), default=Fraction(0))
    return largest and largest * Fraction(math.hypot(*(part / largest for part in parts)))


def _error(form: Format, gap: Fraction, size: Fraction, is_right: bool) -> Error:
    if not gap:
        return Error(0.0, is_right)
    ulps = float(min(gap / form.ulp(size), Fraction(sys.float_info.max)))
    return Error(ulps, is_right, log10(gap), log10(gap / size) if size else math.inf)


def log_condition(subject: Subject, x: Fraction, measure: str) -> float | None:
    """log10 |x·f′/f| of one part, or in norm; None at 0, where f is 0 too."""
    if not x:
        return None
    step = min(abs(x), Fraction(1)) / 2**120 / x.denominator.bit_length()
    bits = 200 + max(0, math.ceil(Argument(x, subject.unit).log2_radians))
    here, beside = (
        true_parts(subject.function, Argument(point, subject.unit), bits) or []
        for point in (x, x + step)
    )
    chosen = slice(None) if measure in (NORM, "value") else slice(measure == "im", None, 2)
    change = modulus([b - a for a, b in zip(here[chosen], beside[chosen], strict=False)])
    return log10(abs(x) * change / step / modulus(here[chosen])) if change else None
