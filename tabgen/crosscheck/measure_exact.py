"""Measure the error of a single result against the engine, in exact arithmetic."""

import cmath
import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tabgen._common.floating_point import in_default_modes
from tabgen.crosscheck.options import NORM, Signature
from tabgen.crosscheck.rows import BY_ARGUMENT, REGIONS
from tabgen.engine.arguments import WILD_EXPONENT, Argument, complex_argument
from tabgen.engine.external import Lack, LackError
from tabgen.engine.number_formats import Format, Held, hold, log2_floor, log10
from tabgen.engine.pointwise import parts_to_judge_by, true_parts
from tabgen.engine.true_values import limit_at

# An error is measured to this many bits below one ULP.
EXTRA_BITS = 30
# The sign of a function's zero at ±0 is that of its value this far from 0.
_BESIDE_ZERO = Fraction(1, 2**200)
# Beyond this, only the sign of a true value is known. A reference's infinity is such a number.
FAR = 10**WILD_EXPONENT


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


class MeasuredRow(NamedTuple):
    # Both are empty if the true value is lacking.
    expected: tuple[Held, ...] = ()
    errors: tuple[Error, ...] = ()
    lack: Lack = Lack.NONE
    # The region that the true value puts the row into.
    region: int = BY_ARGUMENT
    has_wrong_sign: bool = False


@in_default_modes
def measure_batch(task: tuple[Signature, NDArray[Any], NDArray[Any]]) -> list[MeasuredRow]:
    signature, x, got = task
    return [measure_row(signature, *row) for row in zip(x.tolist(), got.T.tolist(), strict=True)]


def measure_row(signature: Signature, x: Any, got: Sequence[Held]) -> MeasuredRow:
    form = signature.format
    try:
        true = _true_value(signature, x)
    except LackError as error:
        return MeasuredRow(lack=error.lack)

    expected = tuple(map(form.nearest, true))
    errors = _errors(form, list(map(hold, got)), expected, true)
    if abs(x.real) == math.inf:
        is_another_limit = any(map(_is_another_limit, errors))
        return MeasuredRow(expected, (_MISMATCH,) * len(errors) if is_another_limit else errors)
    if x == 0 and true == [0] and (zero := _signed_zero(signature, x)) is not None:
        has_wrong_sign = got[0] == 0 and math.copysign(1, got[0]) != math.copysign(1, zero)
        return MeasuredRow((zero,), errors, has_wrong_sign=has_wrong_sign)
    return MeasuredRow(expected, errors, region=_region_by_value(form, true, expected))


def _true_value(signature: Signature, x: Any) -> list[Held]:
    """Give each part of the value at any argument, or raise `LackError`."""
    function, _, form = signature
    if x != x:
        raise LackError(Lack.NO_VALUE)
    if (argument := exact_argument(signature, x)) is None:
        return limit_at(function, x, form.bits + EXTRA_BITS)
    if (parts := parts_to_judge_by(function, argument, form.bits + EXTRA_BITS, form)) is None:
        raise LackError(Lack.NO_VALUE)
    # A decimal format has no overflow that would turn such a number into an infinity.
    return [
        (math.inf if part > 0 else -math.inf) if form.is_decimal and abs(part) > FAR else part
        for part in parts
    ]


def _signed_zero(signature: Signature, x: Held) -> float | None:
    """Give 0 with the sign that a real function has beside x = ±0; None if it has none there."""
    function, unit, form = signature
    side = -1 if math.copysign(1, x) < 0 else 1
    if form.is_decimal or (side < 0 and not function.takes_negative):
        return None
    [value] = true_parts(function, Argument(side * _BESIDE_ZERO, unit), 8) or [Fraction(0)]
    return None if value == 0 else 0.0 if value > 0 else -0.0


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


def _is_another_limit(error: Error) -> bool:
    """Say whether a result at infinity is too far off to be a rounding of the true limit."""
    return error.log_absolute > -1 and not error.is_correctly_rounded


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
