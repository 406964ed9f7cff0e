"""Measure the error of a single result against the engine, in exact arithmetic."""

import cmath
import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from tabgen._floating_point import in_default_modes
from tabgen.crosscheck.rows import (
    BY_ARGUMENT,
    NORM,
    REGION_OF_LACK,
    REGIONS,
    SPECIAL,
    Sample,
    Signature,
)
from tabgen.engine import primitives
from tabgen.engine.arguments import Argument, complex_argument
from tabgen.engine.external import LackError
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format, Held, hold, log2_floor, log10
from tabgen.engine.pointwise import parts_to_judge_by, true_parts

# An error is measured to this many bits below one ULP.
EXTRA_BITS = 30


class Error(NamedTuple):
    """The error of one part, or in norm. `ulps` is NaN for a mismatch."""

    ulps: float
    is_correctly_rounded: bool = False
    # log10 of the absolute and the relative error, which may be outside a double's range.
    log_absolute: float = -math.inf
    log_relative: float = -math.inf

    def correct_digits(self, most: int) -> int:
        if self.is_correctly_rounded or self.ulps <= 0.5:
            return most
        if math.isnan(self.ulps):
            return 0
        return math.floor(min(max(-self.log_relative, 0), most - 1))


_MISMATCH, _EXACT = Error(math.nan), Error(0.0, True)


class RowComparison(NamedTuple):
    # Empty at a pole, and where a user's reference lacks a value.
    expected: tuple[Held, ...]
    # Empty if there is nothing to measure: after an exception, or for NaN or infinity at a pole.
    errors: tuple[Error, ...]
    # The region that the true value puts the row into.
    region: int = BY_ARGUMENT


@in_default_modes
def compare_batch(task: tuple[Signature, Sequence[Sample]]) -> list[RowComparison]:
    signature, samples = task
    return [compare(signature, sample) for sample in samples]


def compare(signature: Signature, sample: Sample) -> RowComparison:
    function, _, form = signature
    x, got, count = sample.x, list(map(hold, sample.got)), len(signature.measures)
    if x != x or (x == 0 and sample.region == SPECIAL and function.parity == -1):
        # NaN must give NaN, and an odd function of −0 must be −0.
        x = float(x) if x == 0 else math.nan
        is_right = any(repr(part) == repr(x) for part in sample.got)
        error = _EXACT if is_right else _MISMATCH
        return RowComparison((x,) * len(got), () if sample.raised else (error,) * count)

    bits = form.bits + EXTRA_BITS
    true: Sequence[Held] | None
    argument = exact_argument(signature, x)
    try:
        true = (
            parts_to_judge_by(function, argument, bits, form)
            if argument
            else _limits(function, x, 2 * bits)
        )
    except LackError as error:
        return RowComparison((), (), REGION_OF_LACK[error.lack])
    if true is None:
        is_right = bool(sample.raised) or _is_right_at_a_pole(function, x, got)
        return RowComparison((), () if is_right else (_MISMATCH,) * count)

    expected = tuple(map(form.nearest, true))
    errors = () if sample.raised else _errors(form, got, expected, true)
    if argument is None and any(map(_is_another_limit, errors)):
        errors = (_MISMATCH,) * count
    region = BY_ARGUMENT if argument is None else _region_by_value(form, true, expected)
    return RowComparison(expected, errors, region)


def _region_by_value(form: Format, true: Sequence[Held], expected: Sequence[Held]) -> int:
    if form.is_decimal:
        return BY_ARGUMENT
    if any(isinstance(part, float) for part in expected):
        return REGIONS.index("overflow")
    is_small = any(part and log2_floor(abs(Fraction(part))) < form.least_exponent for part in true)
    return REGIONS.index("underflow") if is_small else BY_ARGUMENT


def exact_argument(signature: Signature, x: Held | complex) -> Argument | None:
    """Give a row's argument to the engine; None unless it is finite."""
    if isinstance(x, complex):
        return complex_argument(x) if cmath.isfinite(x) else None
    held = hold(x)
    return Argument(held, signature.unit) if isinstance(held, Fraction) else None


def _is_right_at_a_pole(function: Function, x: complex, got: Sequence[Held]) -> bool:
    """Say whether a result at a pole is right: NaN or an infinity is, unless its sign is wrong."""
    if x == 0 and math.isinf(function.at_zero or 0):
        return got[0] != got[0] or got[0] == function.at_zero
    return any(isinstance(part, float) for part in got)


def _is_another_limit(error: Error) -> bool:
    """Say whether a result at infinity is too far off to be a rounding of the true limit."""
    return error.log_absolute > -1 and not error.is_correctly_rounded


def _limits(function: Function, infinity: float, bits: int) -> list[Held]:
    pi = Fraction(int(primitives.constants(bits).pi), 1 << bits)
    limits = function.limit_over_pi if infinity > 0 else function.negative_limit_over_pi
    return [x if isinstance(x, float) else x * pi for x in limits or ()]


def _errors(
    form: Format, got: Sequence[Held], expected: Sequence[Held], true: Sequence[Held]
) -> tuple[Error, ...]:
    errors: list[Error] = []
    gaps: list[Fraction] = []
    for found, nearest, part in zip(got, expected, true, strict=True):
        is_right = form.nearest(found) == nearest
        if isinstance(found, float) or isinstance(nearest, float):
            errors.append(_EXACT if is_right else _MISMATCH)
        else:
            # A decimal with a spare 5 at its end was rounded from one side of the tie or the other.
            is_right |= form.is_decimal and 2 * abs(found - nearest) == form.ulp(found)
            gaps.append(abs(found - Fraction(part)))
            errors.append(_error(form, gaps[-1], abs(Fraction(part)), is_right))

    if len(errors) == 1:
        return tuple(errors)
    if any(math.isnan(error.ulps) for error in errors):
        return (*errors, _MISMATCH)
    size = modulus([part for part in true if isinstance(part, Fraction)])
    all_right = all(error.is_correctly_rounded for error in errors)
    return (*errors, _error(form, modulus(gaps), size, all_right))


def modulus(parts: Sequence[Fraction]) -> Fraction:
    """Give the modulus to a double's accuracy, at any size."""
    largest = max(map(abs, parts), default=Fraction(0))
    if not largest:
        return largest
    return largest * Fraction(math.hypot(*(part / largest for part in parts)))


def _error(form: Format, gap: Fraction, size: Fraction, is_right: bool) -> Error:
    if not gap:
        return Error(0.0, is_right)
    ulps = gap / form.ulp(size)
    figure = float(ulps) if ulps < int(sys.float_info.max) else sys.float_info.max
    # Where the value underflows, no number of the format is relatively close to it.
    log_size = form.least_exponent * math.log10(form.base)
    if size:
        log_size = max(log_size, log10(size))
    return Error(figure, is_right, log10(gap), log10(gap) - log_size)


def log_condition(signature: Signature, given: Held | complex, measure: str) -> float | None:
    """Give log10 |x·f′/f| of one part, or in norm; None at 0, where f is 0 too, and at infinity."""
    argument = exact_argument(signature, given)
    if (
        argument is None
        or not (x := argument.value)
        or not signature.function.has_digits_at(argument)
    ):
        return None
    if signature.function.takes_complex and measure != NORM:
        return None
    step = min(abs(x), Fraction(1)) / 2**120 / x.denominator.bit_length()
    bits = 200 + max(0, math.ceil(argument.log2_radians))
    here, beside = (
        true_parts(signature.function, argument._replace(value=point), bits)
        for point in (x, x + step)
    )
    if not here or not beside:
        return None

    if measure == "re":
        here, beside = here[:1], beside[:1]
    elif measure == "im":
        here, beside = here[1:], beside[1:]
    change = modulus([b - a for a, b in zip(here, beside, strict=True)])
    size = modulus([x, argument.imag or Fraction(0)])
    return log10(size * change / step / modulus(here)) if change and any(here) else None
