"""Raise a reference's precision until its value is decided, or until it is clear that it is not."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError
from tabgen.crosscheck.calling.user_code import describe
from tabgen.crosscheck.references.arithmetic import (
    Approximation,
    Arithmetic,
    Exactly,
    WrongTypeError,
    log2_of,
)
from tabgen.engine.arguments import Argument, complex_argument
from tabgen.engine.external import STAND_IN_EXPONENT, ArrayValues, Lack
from tabgen.engine.intervals import Interval
from tabgen.engine.number_formats import Format, Held

# The precision begins this far above what is wanted, and grows fourfold at each step.
_SPARE_BITS, _GROWTH = 20, 4
# A value beyond 2**±this is outside every binary format, and only its sign counts.
_FAR_BITS = 20_000
_HUGE, _TINY = 2 * _FAR_BITS, -2 * _FAR_BITS
_ZERO = Approximation(0, 0, -math.inf)
# A row is undecided once it has taken this share of the timeout, which is 0.25 s by default.
_SHARE_OF_A_ROW = 1 / 80
# Thousands of undecided rows would take an hour. So once their times add up to one timeout, each
# further row gets only this share of the timeout, which is 5 ms by default.
_SHARE_OF_A_LATE_ROW = 1 / 4000
# In a stretch of rows without a value, so many are confirmed at the highest precision.
_CONFIRMED_ROWS = 10
# A value that is this many bits closer to a tie than the format can resolve is taken to be on it.
_BITS_BELOW_A_TIE = 1100
# The side of an axis is tried this far from it, which no format can tell from the axis itself.
_OFFSET = Fraction(1, 2**8000)
_MOST_ROWS_AT_ONCE, _SECONDS_AT_ONCE = 512, 0.05
# So many results of more than these bits that claim to be exact are tested for being floats.
_MOST_SUSPECTS, _SHORT_BITS = 200, 30
# It gets the place of the next call, and the number of rows that were finished since the last one.
Announce = Callable[[str, int], None]


def most_bits(form: Format) -> int:
    """Give the highest precision at which a reference is called."""
    return 8192 if form.fits_a_double else 2 * _FAR_BITS


def _far_arguments(form: Format) -> tuple[Fraction, Fraction]:
    """Give two arguments so far beyond the format that 1/√x underflows at both.

    Only the second is an integer, so that sin(πx) and Γ(−x) do not seem to have a limit.
    """
    near, far = (2200, 4400) if form.fits_a_double else (41_000, 55_000)
    return 2**near + Fraction(3, 8), 2**far * Fraction(11, 8)


class Evaluation:
    """Implements `Evaluator`. Before each call, it tells `announce` where that call will be."""

    def __init__(
        self, arithmetic: Arithmetic, source: str, form: Format, timeout: float, announce: Announce
    ) -> None:
        self._arithmetic, self._source, self._format = arithmetic, source, form
        self._timeout, self._listener, self._finished_rows = timeout, announce, 0
        # Below 2**−this a value is 0, for all that the format can tell.
        self._zero_bits = _FAR_BITS
        if not form.is_decimal:
            self._zero_bits = (
                1200 if form.fits_a_double else form.places - form.least_exponent + 120
            )
        self._wasted_seconds, self._suspects, self._rows_at_once = 0.0, 0, 1

    def _announce(self, place: str) -> None:
        self._listener(place, self._finished_rows)
        self._finished_rows = 0

    def at(self, argument: Argument, bits: int) -> list[Interval] | Lack:
        # A caller that asks for this much is waiting for the value to move off a tie or a power of
        # two. It may be exactly there, so the interval then shrinks to a point.
        enough_bits = self._zero_bits + _BITS_BELOW_A_TIE
        parts = self._on_its_side(argument, min(bits, enough_bits))
        if isinstance(parts, Lack):
            return parts
        if self._format.is_decimal and any(
            _is_far(part) and not part.is_infinite for part in parts
        ):
            # The value is a number of the format, but only its sign is known.
            return Lack.UNDECIDED
        return [
            _as_interval(part, min(bits, enough_bits), shrinks=bits >= enough_bits)
            for part in parts
        ]

    def at_infinity(self, sign: int, bits: int) -> Held | Lack:
        """Give the value at two far arguments, if it rounds to the same number at both."""
        near, far = (self._far_value(sign * x, bits) for x in _far_arguments(self._format))
        if isinstance(near, Lack) or isinstance(far, Lack):
            return min(each for each in (near, far) if isinstance(each, Lack))
        rounded = self._format.nearest(far)
        if rounded != self._format.nearest(near):
            return Lack.NO_VALUE
        return rounded if rounded in (0, math.inf, -math.inf) else far

    def _far_value(self, x: Fraction, bits: int) -> Held | Lack:
        if isinstance(parts := self._decided((x, None), bits), Lack):
            return parts
        [value] = parts
        if not _is_far(value):
            return value.middle
        return math.copysign(math.inf, value.mantissa) if value.log_size > 0 else Fraction(0)

    def at_doubles(self, x: NDArray[Any], bits: int, needs_value: NDArray[np.bool_]) -> ArrayValues:
        values, is_open, is_nan = self._at_the_first_precision(x, bits)
        may_presume = ~needs_value & (x.dtype != complex)

        def decide(row: int, confirms: bool = True) -> Lack:
            point = x.item(row)
            if isinstance(point, complex):
                parts = self._on_its_side(complex_argument(point), bits)
            else:
                parts = self._decided((Fraction(point), None), bits, confirms=confirms)
            values.lacks[row] = lack = parts if isinstance(parts, Lack) else Lack.NONE
            for index, part in enumerate(() if isinstance(parts, Lack) else parts):
                for column, number in zip(values[1:], _as_double_double(part), strict=True):
                    column[index, row] = number
            return lack

        values.lacks[is_nan & may_presume] = Lack.NO_VALUE
        for row in np.flatnonzero(is_open & ~(is_nan & may_presume)).tolist():
            decide(row, confirms=not may_presume[row])
            self._finished_rows += 1
        self._finished_rows += int(np.sum(is_nan & may_presume))
        for stretch in _stretches(x, may_presume & (values.lacks == Lack.NO_VALUE)):
            _confirm_no_value(stretch, decide)
        self._announce("")
        return values

    def _at_the_first_precision(
        self, x: NDArray[Any], bits: int
    ) -> tuple[ArrayValues, NDArray[np.bool_], NDArray[np.bool_]]:
        """Give the values that come quickly. Flag the other rows, and those of them with NaN."""
        shape = 2 if x.dtype == complex else 1, len(x)
        balls, is_open = np.full((3, *shape), math.inf), np.ones(len(x), bool)
        for rows in self._slices(len(x)):
            if (found := self._quickly(x[rows], bits)) is not None:
                balls[:, :, rows], is_open[rows] = found, ~self._is_settled(x[rows], found, bits)
                self._finished_rows += int(np.sum(~is_open[rows]))

        high, low, radius = balls
        # The low part was itself rounded.
        radius += np.abs(low) * 2.0**-51
        lacks, exponent = np.zeros(len(x), np.uint8), np.zeros(shape, np.int64)
        return ArrayValues(lacks, high, low, radius, exponent), is_open, np.isnan(high[0])

    def _slices(self, count: int) -> Iterator[slice]:
        """Yield slices of rows that each take a short time, to judge by the one before."""
        first = 0
        while first < count:
            started, size = time.monotonic(), min(self._rows_at_once, count - first)
            yield slice(first, first + size)
            first += size
            if time.monotonic() - started >= _SECONDS_AT_ONCE:
                self._rows_at_once = max(size // 8, 1)
            elif size == self._rows_at_once:
                self._rows_at_once = min(2 * size, _MOST_ROWS_AT_ONCE)

    def _is_settled(self, x: NDArray[Any], balls: NDArray[Any], bits: int) -> NDArray[np.bool_]:
        sizes, radius = np.abs(balls[0]), balls[2]
        with np.errstate(all="ignore"):
            is_good = (radius <= sizes * 2.0**-bits) & (sizes > 2.0**-900) & (sizes < 2.0**1000)
            # A result of many bits that claims to be exact may have come through a float.
            is_short = np.frexp(sizes)[0] * 2.0**_SHORT_BITS % 1 == 0
        is_good &= (radius > 0) | is_short | (self._suspects >= _MOST_SUSPECTS)
        # On an axis, the sign of the zero may pick a side of a cut.
        is_off_the_axes = (x.real != 0) & (x.imag != 0) if x.dtype == complex else True
        return np.asarray(is_good.all(axis=0) & is_off_the_axes)

    def check_precision(self, points: Sequence[Exactly]) -> None:
        """Refuse a reference that cannot tell an argument from one 2⁻¹⁰⁰ beside it."""
        for point in points:
            if all(self._is_blunt(point, bits) for bits in (400, 1600)):
                raise InputError(
                    f"the reference {self._source} ignores its precision at x = {_text(point)}: it "
                    "must not go through a float, nor set a precision of its own"
                )

    def _is_blunt(self, point: Exactly, bits: int) -> bool:
        real, imag = point
        found = [
            self._estimates((real * (1 + step), imag), bits)
            for step in (0, Fraction(1, 2**100), Fraction(1, 2**30))
        ]
        values = [each[0] for each in found if not isinstance(each, Lack)]
        if len(values) < 3 or not all(v.has_bits(8) and abs(v.log_size) < 5000 for v in values):
            return False
        here, close, farther = (each.middle for each in values)
        log_radius = max(-_FAR_BITS, *(each.log_radius for each in values))
        blur = 2 * Fraction(2) ** int(log_radius)
        return abs(close - here) <= blur and abs(farther - here) > max(blur, abs(here) / 2**45)

    def _quickly(self, x: NDArray[Any], bits: int) -> NDArray[Any] | None:
        ends = [np.min(x), np.max(x)] if len(x) > 1 else x
        self._announce(" to ".join(repr(end.item()) for end in ends))
        try:
            return self._arithmetic.double_doubles(x.tolist(), bits + _SPARE_BITS)
        except Exception:  # One by one, the error gets its argument.
            return None

    def _estimates(self, point: Exactly, bits: int) -> list[Approximation] | Lack:
        self._announce(_text(point))
        try:
            return self._arithmetic.estimates(point, bits)
        except WrongTypeError as error:
            fault = str(error)
        except (Exception, SystemExit) as error:
            fault = f"raised {describe(error)}"
        raise InputError(f"at x = {_text(point)}, the reference {self._source} {fault}")

    def _on_its_side(self, argument: Argument, bits: int) -> list[Approximation] | Lack:
        """Decide a value. Where it jumps at an axis, the sign of the zero picks a side."""
        x, y, (sign_of_x, sign_of_y) = argument.value, argument.imag, argument.signs
        on_axis = self._decided((x, y), bits)
        if y is None or (x == 0) == (y == 0) or isinstance(on_axis, Lack):
            return on_axis
        beside = (x or int(sign_of_x) * _OFFSET, y or int(sign_of_y) * _OFFSET)
        may_be_zero = [part.mantissa == 0 for part in on_axis]
        rough = self._decided(beside, 24, may_be_zero)
        if isinstance(rough, Lack):
            return Lack.UNDECIDED
        is_continuous = all(map(_agree, on_axis, rough))
        return on_axis if is_continuous else self._decided(beside, bits)

    def _decided(
        self,
        point: Exactly,
        bits: int,
        may_be_zero: Sequence[bool] = (False, False),
        confirms: bool = True,
    ) -> list[Approximation] | Lack:
        """Give each part to so many bits, or as 0, or as a stand-in with the exponent of one.

        NaN, an infinity and mpmath's 0 may all come from cancellation, so they are believed only at
        the highest precision. If it need not be confirmed, the first NaN is returned at once.
        """
        started, highest = time.process_time(), most_bits(self._format)
        is_late = self._wasted_seconds > self._timeout
        deadline = started + self._timeout * (_SHARE_OF_A_LATE_ROW if is_late else _SHARE_OF_A_ROW)

        precision = bits + _SPARE_BITS
        while True:
            found, is_highest = self._estimates(point, precision), precision >= highest
            if isinstance(found, Lack):
                if found == Lack.NO_VALUE and (is_highest or not confirms):
                    return found
            elif is_highest or not self._may_have_cancelled(point, found, may_be_zero):
                pairs = zip(found, may_be_zero, strict=False)
                settled = [self._settled(part, bits, precision, zero) for part, zero in pairs]
                if all(settled):
                    self._check_if_suspect(point, found[0])
                    return list(filter(None, settled))
            if is_highest or time.process_time() > deadline:
                self._wasted_seconds += time.process_time() - started
                return Lack.UNDECIDED
            precision = _GROWTH * precision if 2 * _GROWTH * precision < highest else highest

    def _may_have_cancelled(
        self, point: Exactly, parts: Sequence[Approximation], may_be_zero: Sequence[bool]
    ) -> bool:
        if any(part.is_infinite for part in parts):
            return True
        pairs = zip(parts, may_be_zero, strict=False)
        zeros = [part.mantissa == 0 and not is_expected for part, is_expected in pairs]
        # On an axis, symmetry makes one part of most functions exactly 0.
        has_vanished = all(zeros) if 0 in point else any(zeros)
        return has_vanished and not self._arithmetic.is_rigorous

    def _settled(
        self, part: Approximation, bits: int, precision: int, may_be_zero: bool
    ) -> Approximation | None:
        if part.is_infinite:
            return part
        sign = -1 if part.mantissa < 0 else 1
        if _is_far(part) and part.has_bits(2):
            return Approximation(3 * sign, _HUGE if part.log_size > 0 else _TINY, -math.inf)
        if part.has_bits(bits):
            is_offset = part.log_size < -self._zero_bits and may_be_zero
            return _ZERO if is_offset else part

        bound = max(part.log_size, part.log_radius)
        if bound < -self._zero_bits:
            # Only an underflow, and not an exact 0, is so much smaller than the precision.
            has_underflowed = bound < -2 * max(precision, self._zero_bits) and not may_be_zero
            return Approximation(3 * sign, _TINY, -math.inf) if has_underflowed else _ZERO
        holds_zero = part.log_size <= part.log_radius < math.inf
        return _ZERO if may_be_zero and holds_zero else None

    def _check_if_suspect(self, point: Exactly, part: Approximation) -> None:
        """Test the precision again where a result looks like a double that claims to be exact."""
        is_like_a_double = _SHORT_BITS < part.mantissa.bit_length() <= 53 and part.exponent < 0
        if part.log_radius == -math.inf and is_like_a_double and self._suspects < _MOST_SUSPECTS:
            self._suspects += 1
            self.check_precision([point])


def _stretches(x: NDArray[Any], is_flagged: NDArray[np.bool_]) -> list[list[int]]:
    """Give each run of flagged rows, in the order of their real arguments."""
    if not is_flagged.any():
        return []
    order = np.argsort(x)
    edges = np.flatnonzero(np.diff(is_flagged[order], prepend=False, append=False))
    return [order[first:stop].tolist() for first, stop in edges.reshape(-1, 2)]


def _confirm_no_value(stretch: list[int], decide: Callable[[int], Lack]) -> None:
    """Decide the ends of a stretch and some rows between, and look closer beside any value."""
    count = min(len(stretch), _CONFIRMED_ROWS)
    places = np.linspace(0, len(stretch) - 1, count).round().astype(int).tolist()
    has_none = {place: decide(stretch[place]) == Lack.NO_VALUE for place in places}
    for left, right in pairwise(places):
        if not (has_none[left] and has_none[right]):
            _confirm_no_value(stretch[left + 1 : right], decide)


def _text(point: Exactly) -> str:
    def short(part: Fraction) -> str:
        if abs(part) == _OFFSET or abs(log2_of(part)) < 1020:
            return repr(float(part))
        return f"about {'-' if part < 0 else ''}2**{log2_of(part)}"

    real, imag = point
    return short(real) if imag is None else f"{short(real)}+{short(imag)}j".replace("+-", "-")


def _is_far(part: Approximation) -> bool:
    """Say whether a value is infinite, or so huge or tiny that only its sign counts."""
    return part.mantissa != 0 and abs(part.log_size) > _FAR_BITS


def _agree(a: Approximation, b: Approximation) -> bool:
    if a.mantissa == 0 or b.mantissa == 0:
        return a.mantissa == b.mantissa
    return abs(a.log_size - b.log_size) <= 1 and abs(a.middle - b.middle) <= abs(a.middle) / 2**20


def _as_interval(part: Approximation, bits: int, shrinks: bool) -> Interval:
    """Convert a decided part. If it `shrinks`, it becomes its end that is nearer to 0."""
    mantissa, exponent, log_radius = part
    if _is_far(part):
        return Interval(
            mantissa, mantissa, 1, STAND_IN_EXPONENT if exponent > 0 else -STAND_IN_EXPONENT
        )
    radius = 0
    if log_radius > -math.inf:
        # A radius far below the wanted bits counts as a larger one, which keeps the integers short.
        log_radius = int(max(log_radius, part.log_size - bits - 64))
        shift = max(exponent - log_radius, 0)
        mantissa, exponent = mantissa << shift, exponent - shift
        radius = 1 << log_radius - exponent
    ends = [end << max(exponent, 0) for end in (mantissa - radius, mantissa + radius)]
    low, high = [min(ends, key=abs)] * 2 if shrinks else ends
    return Interval(low, high, 1 << max(-exponent, 0))


def _as_double_double(part: Approximation) -> tuple[float, float, float, int]:
    """Give high, low, the radius and the exponent that `ArrayValues` has."""
    if not part.mantissa:
        return 0.0, 0.0, 0.0, _TINY
    length = part.mantissa.bit_length()
    high = part.mantissa / (1 << length)
    low = (part.mantissa * 2**53 - (int(high * 2**53) << length)) / (1 << length + 53)
    exponent = part.exponent + length
    radius = 0.0 if part.log_radius == -math.inf else 2.0 ** max(part.log_radius - exponent, -900)
    return high, low, radius + abs(low) * 2.0**-52, exponent
