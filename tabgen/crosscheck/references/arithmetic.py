"""Call a reference once, at one precision, in Arb or in mpmath."""

import contextlib
import math
import numbers
import operator
import traceback
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any, NamedTuple, Protocol

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen._common.errors import quoted, require_extra
from tabgen.engine.external import Lack

# The real and the imaginary part of an exact argument. The second is None for a real one.
Exactly = tuple[Fraction, Fraction | None]
# mpmath's second precision is this much higher than its first.
_FURTHER_BITS = 64
_SURELY_ENOUGH_BITS = 1000
# An infinity is 3 times this power of two, which is beyond every format.
_INFINITE = 50_000


class Approximation(NamedTuple):
    """The real numbers within 2**log_radius of mantissa · 2**exponent.

    Its exponents may have hundreds of digits, so it is never multiplied out unseen.
    """

    mantissa: int
    exponent: int
    # −∞ if it is exact, and +∞ if it says nothing.
    log_radius: float

    @property
    def log_size(self) -> float:
        """log2 of a bound on the middle's size."""
        return self.exponent + self.mantissa.bit_length() if self.mantissa else -math.inf

    @property
    def is_infinite(self) -> bool:
        return self in (_infinity(1), _infinity(-1))

    @property
    def middle(self) -> Fraction:
        return self.mantissa * Fraction(2) ** self.exponent

    def has_bits(self, bits: int) -> bool:
        if self.log_radius == -math.inf:
            return True
        return self.mantissa != 0 and self.log_radius <= self.log_size - bits - 2


def _infinity(sign: float) -> Approximation:
    return Approximation(3 if sign > 0 else -3, _INFINITE, -math.inf)


class WrongTypeError(Exception):
    """The reference has returned something that is no number of its library."""


class Arithmetic(Protocol):
    # Whether a radius is a bound, so that an exact 0 cannot come from cancellation.
    is_rigorous: bool

    def estimates(self, point: Exactly, bits: int) -> list[Approximation] | Lack:
        """Give each part of the value. The reference's own exceptions pass through."""

    def double_doubles(self, x: Sequence[Any], bits: int) -> Doubles | None:
        """Give many values quickly as [high, low or radius, part, row]; None if it cannot."""


def _wrong_type(result: object, wanted: str) -> WrongTypeError:
    if isinstance(result, float | complex | np.inexact):
        return WrongTypeError(f"returned a float, which has too few digits, and not {wanted}")
    advice = (
        "; see --reference-uses" if hasattr(result, "_mpf_") or hasattr(result, "_mpc_") else ""
    )
    return WrongTypeError(f"returned {quoted(result)}, which is not {wanted}{advice}")


class InArb:
    is_rigorous = True

    def __init__(self, reference: Callable[[Any], Any]) -> None:
        self._reference, self._flint = reference, require_extra("flint", "verify")

    @contextlib.contextmanager
    def _at(self, bits: int) -> Iterator[None]:
        context = self._flint.ctx
        before, context.prec = context.prec, bits
        try:
            yield
        finally:
            context.prec = before

    def _ball(self, value: Fraction) -> Any:
        """Convert a number, exactly unless it is a decimal that has no binary form."""
        flint, places = self._flint, value.denominator.bit_length() - 1
        if value.denominator.bit_count() != 1:
            return flint.arb(flint.fmpq(value.numerator, value.denominator))
        with self._at(max(value.numerator.bit_length(), 2)):
            return flint.arb((value.numerator, -places))

    def estimates(self, point: Exactly, bits: int) -> list[Approximation] | Lack:
        flint, (real, imag) = self._flint, point
        with self._at(bits):
            x = self._ball(real) if imag is None else flint.acb(self._ball(real), self._ball(imag))
            result = self._reference(x)
            if isinstance(result, numbers.Rational | flint.fmpz | flint.fmpq):
                result = self._ball(Fraction(int(result.numerator), int(result.denominator)))
        if not isinstance(result, flint.arb | flint.acb):
            raise _wrong_type(result, "an arb or an acb")

        balls = [result.real, result.imag]
        if not all(ball.mid().is_finite() or ball.is_exact() for ball in balls):
            return Lack.NO_VALUE
        if imag is None and not balls.pop().contains(0):
            return Lack.NO_VALUE
        return list(map(_estimate_of_ball, balls))

    def double_doubles(self, x: Sequence[Any], bits: int) -> Doubles | None:
        kind = self._flint.acb if isinstance(x[0], complex) else self._flint.arb
        with self._at(bits):
            results = list(map(self._reference, map(kind, x)))
        if set(map(type, results)) != {kind}:
            return None
        parts = [results]
        if kind is self._flint.acb:
            parts = [[each.real for each in results], [each.imag for each in results]]

        found = np.empty((3, len(parts), len(x)))
        with self._at(bits):
            for balls, (high, low, radius) in zip(parts, found.transpose(1, 0, 2), strict=True):
                high[:] = doubles = list(map(float, balls))
                low[:] = np.fromiter(map(float, map(operator.sub, balls, doubles)), float)
                # A ball with k accurate bits has a radius of at most 2⁻ᵏ times its middle.
                accuracy = np.fromiter(map(self._flint.arb.rel_accuracy_bits, balls), float)
                with np.errstate(all="ignore"):
                    share = np.exp2(1 - accuracy.clip(max=_SURELY_ENOUGH_BITS))
                    radius[:] = np.maximum(np.abs(high) * share, math.ulp(0.0))
                # The accuracy saturates, so it does not show that a ball is exact.
                saturated = np.flatnonzero(accuracy > _SURELY_ENOUGH_BITS)
                radius[[row for row in saturated if balls[row].is_exact()]] = 0
        return found


def _estimate_of_ball(ball: Any) -> Approximation:
    if not ball.mid().is_finite():
        return _infinity(float(ball))
    mantissa, exponent = map(int, ball.mid().man_exp())
    if ball.is_exact() or not ball.is_finite():
        return Approximation(mantissa, exponent, -math.inf if ball.is_exact() else math.inf)
    radius, its_exponent = map(int, ball.rad().man_exp())
    return Approximation(mantissa, exponent, its_exponent + radius.bit_length())


class InMpmath:
    """mpmath gives no bound, so the difference between two precisions stands for one."""

    is_rigorous = False

    def __init__(self, reference: Callable[[Any], Any]) -> None:
        self._reference, self._mpmath = reference, import_module("mpmath")

    def estimates(self, point: Exactly, bits: int) -> list[Approximation] | Lack:
        rough, fine = self._parts(point, bits), self._parts(point, bits + _FURTHER_BITS)
        if not isinstance(fine, Lack) and self._may_have_cancelled(point, rough, fine):
            # Where a tiny argument vanishes beside 1, as in exp(x) − 1, two low precisions agree
            # to the last bit. One that has room for the argument tells that from an exact value.
            bits += max(abs(log2_of(part)) for part in point if part is not None)
            rough, fine = fine, self._parts(point, bits + 2 * _FURTHER_BITS)
        if isinstance(rough, Lack) or isinstance(fine, Lack):
            return fine if isinstance(fine, Lack) else Lack.UNDECIDED

        if point[1] is None:
            if fine[1] and (fine[1] == rough[1] or abs(fine[1] - rough[1]) < abs(fine[1]) / 2):
                return Lack.NO_VALUE
            rough, fine = rough[:1], fine[:1]
        return list(map(self._estimate, rough, fine))

    @staticmethod
    def _may_have_cancelled(point: Exactly, rough: list[Any] | Lack, fine: list[Any]) -> bool:
        """Say whether a part is small, and the same to its last bit at both precisions."""
        pairs = [] if isinstance(rough, Lack) else list(zip(rough, fine, strict=True))
        return any(a == b and 0 < abs(b) < 2**-10 for a, b in pairs[: 1 if point[1] is None else 2])

    def _estimate(self, rough: Any, fine: Any) -> Approximation:
        if self._mpmath.isinf(fine) or self._mpmath.isinf(rough):
            return _infinity(float(fine)) if fine == rough else Approximation(0, 0, math.inf)
        sign, mantissa, exponent, _ = fine._mpf_
        gap = self._mpmath.fsub(fine, rough, prec=30)
        log_radius = int(self._mpmath.mag(gap)) if gap else -math.inf
        return Approximation(int(-mantissa if sign else mantissa), int(exponent), log_radius)

    def _parts(self, point: Exactly, bits: int) -> list[Any] | Lack:
        mpmath = self._mpmath
        given = [part for part in point if part is not None]
        with mpmath.workprec(max(bits, *(part.numerator.bit_length() for part in given))):
            parts = [mpmath.mpf(part.numerator) / part.denominator for part in given]
            x = parts[0] if len(parts) == 1 else mpmath.mpc(*parts)
        with mpmath.workprec(bits):
            try:
                result = self._reference(x)
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence) as error:
                if (lack := _lack_shown_by(error)) is None:
                    raise
                return lack
            if isinstance(result, numbers.Rational):
                result = mpmath.mpf(result.numerator) / result.denominator
            if not isinstance(result, mpmath.mpf | mpmath.mpc):
                raise _wrong_type(result, "an mpf or an mpc")
            return Lack.NO_VALUE if mpmath.isnan(result) else [+result.real, +result.imag]

    def double_doubles(self, x: Sequence[Any], bits: int) -> Doubles | None:
        return None


def _lack_shown_by(error: Exception) -> Lack | None:
    """Say what an exception of mpmath means; None for one that the user's own code has raised.

    mpmath raises ValueError both at a pole and when a series does not converge. Poles are found in
    its core, libmp, and an argument outside the domain is reported by `bad_domain`.
    """
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    module = str(frame.f_globals.get("__name__"))
    if not module.startswith("mpmath."):
        return None
    is_of_the_domain = module.startswith("mpmath.libmp") or frame.f_code.co_name == "bad_domain"
    if isinstance(error, ZeroDivisionError) or (isinstance(error, ValueError) and is_of_the_domain):
        return Lack.NO_VALUE
    return Lack.UNDECIDED


def log2_of(value: Fraction) -> int:
    """Give log2 of a number's size to within 1, and 0 for 0."""
    return value.numerator.bit_length() - value.denominator.bit_length() if value else 0


ARITHMETICS: dict[str, Callable[[Callable[[Any], Any]], Arithmetic]] = {
    "arb": InArb,
    "mpmath": InMpmath,
}
