"""A correctly rounded value, and its conversions."""

import decimal
import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from tabgen.engine import primitives
from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import MAX_DIGITS, Argument
from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.notation import scientific_decimal
from tabgen.engine.rounding import bits_for, decimal_context, round_decimal

_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>^]))?(?P<sign>[-+ ]?z?)(?P<width>[1-9]\d*)?"
    r"(?P<rest>,?(?:\.(?P<precision>\d+))?(?P<kind>[eEfFgG]?))",
    re.S,
)
_MOST_BEFORE_POINT = 2 * MAX_DIGITS
_SHORT_EXPONENT = re.compile(r"(?<=[eE][-+])(?=\d$)")


class Origin(NamedTuple):
    """What a value is of, so that it can be rounded afresh and never twice."""

    function: Function
    argument: Argument
    rounding: str

    def parts(self, digits: int) -> list[Decimal]:
        """Round the parts to odd, so that they round correctly to fewer digits."""

        def settle(interval: Interval) -> Decimal | None:
            return round_decimal(interval, digits, decimal.ROUND_05UP)

        return settle_at([self.function], self.argument, bits_for(digits), settle)[0] or []


@dataclass(frozen=True)
class Value:
    """What `reference` returns.

    Attributes:
        real, imag: Decimals, each correctly rounded to `digits` significant digits.
        digits: How many digits were asked for.

    `complex(value)`, `float(value)` of a real function, `abs(value)` and a format such as ".10e"
    are each rounded from the true value, not from those digits. mpmath takes a value with all its
    digits, as in `mpmath.mpmathify(value)`.

    >>> import tabgen
    >>> value = tabgen.reference("G0", l_over_lambda="4.37", digits=12)
    >>> f"{value:.3f}", abs(value)
    ('-16.086 - 10.732j', Decimal('19.3375421228'))
    """

    real: Decimal
    imag: Decimal
    digits: int
    _doubles: tuple[float, ...] = field(repr=False)
    _origin: Origin | None = field(default=None, repr=False, compare=False)

    @property
    def _parts(self) -> list[Decimal]:
        return [self.real, self.imag][: len(self._doubles)]

    def __complex__(self) -> complex:
        return complex(*self._doubles)

    def __float__(self) -> float:
        if len(self._doubles) > 1:
            raise TypeError("this value is complex: use complex(value)")
        return self._doubles[0]

    def __str__(self) -> str:
        return _joined([scientific_decimal(part, self.digits) for part in self._parts])

    def __format__(self, spec: str) -> str:
        """Format the value as a float would be. Without a precision, it has its own digits."""
        if not (match := _SPEC.fullmatch(spec)):
            raise ValueError(f"a Value takes a format such as '.10e' or '>20.5f', not {spec!r}")
        text = str(self)
        if match["sign"] or match["rest"]:
            first, *others = self._parts_for(match["precision"], match["kind"])
            rounding = self._origin.rounding if self._origin else decimal.ROUND_HALF_EVEN
            with decimal.localcontext(decimal_context(self.digits, rounding)):
                texts = [_formatted(first, match["sign"] + match["rest"])]
                text = _joined(texts + [_formatted(part, match["rest"]) for part in others])
        return format(text, f"{match['fill'] or ' '}{match['align'] or '>'}{match['width'] or ''}")

    def _parts_for(self, precision: str | None, kind: str) -> list[Decimal]:
        if precision is None or self._origin is None:
            return self._parts
        if int(precision) > MAX_DIGITS:
            raise ValueError(f"the precision {precision} is past the limit of {MAX_DIGITS}")
        before_point = max(0, *(part.adjusted() for part in self._parts)) if kind in "fF" else 0
        if before_point > _MOST_BEFORE_POINT:
            raise ValueError(f"the value has {before_point + 1} digits before its point: use 'e'")
        return self._origin.parts(int(precision) + before_point + 3)

    def __abs__(self) -> Decimal:
        """Give the modulus, rounded to nearest at `digits` digits."""
        extra = 5
        while True:
            digits = self.digits + extra
            parts = self._origin.parts(digits) if self._origin else self._parts
            exponent = max(map(Decimal.copy_abs, parts)).adjusted() - digits - 1
            scaled = (decimal_context(digits).scaleb(part, -exponent) for part in parts)
            size = math.isqrt(int(sum(Fraction(part) ** 2 for part in scaled)))
            # Each part is within one unit of its last digit.
            error = size // 10 ** (digits - 1) + 2 if self._origin and size else 0
            rounded = round_decimal(Interval(size - error, size + error, 1, exponent), self.digits)
            if rounded is not None:
                return rounded
            extra *= 2

    @property
    def _mpf_(self) -> Any:
        if len(self._doubles) > 1:
            raise AttributeError("a complex value has no _mpf_")
        return self._binary(self.real)

    @property
    def _mpc_(self) -> Any:
        return self._binary(self.real), self._binary(self.imag)

    def _binary(self, part: Decimal) -> Any:
        return primitives.from_fraction(
            Fraction(part), bits_for(self.digits) + primitives.GUARD_BITS
        )


def _formatted(number: Decimal, spec: str) -> str:
    """Format a number as a float would be: an exponent has at least two digits, and zero's is 0."""
    return _SHORT_EXPONENT.sub("0", format(number or 0.0, spec))


def _joined(texts: list[str]) -> str:
    real, *imag = texts
    for text in imag:
        real += f" - {text[1:]}j" if text[0] == "-" else f" + {text}j"
    return real
