"""One correctly rounded value."""

import decimal
from dataclasses import dataclass, field
from decimal import Decimal

from tabgen._errors import InputError, PoleError, quoted
from tabgen.engine.adaptive import decide
from tabgen.engine.arguments import Argument, Exact, check_digits, one_unit, to_exact
from tabgen.engine.functions import find_function
from tabgen.engine.rounding import (
    Interval,
    bits_for,
    check_rounding,
    round_decimal,
    round_double,
    scientific,
)


@dataclass(frozen=True)
class Value:
    """What `reference` returns.

    `real` and `imag` are each correctly rounded to `digits` significant digits. `complex(value)`,
    and `float(value)` for Si, Ci and Cin, are rounded from the true value, not from those digits.
    """

    real: Decimal
    imag: Decimal
    digits: int
    _doubles: tuple[float, ...] = field(repr=False)

    def __complex__(self) -> complex:
        return complex(*self._doubles)

    def __float__(self) -> float:
        if len(self._doubles) > 1:
            raise TypeError("this value is complex: use complex(value)")
        return self._doubles[0]

    def __str__(self) -> str:
        real = scientific(self.real, self.digits)
        if len(self._doubles) == 1:
            return real
        sign = "-" if self.imag.is_signed() else "+"
        return f"{real} {sign} {scientific(self.imag.copy_abs(), self.digits)}j"


def reference(
    function: str,
    L: Exact | None = None,
    *,
    l_over_lambda: Exact | None = None,
    digits: int = 40,
    rounding: str = decimal.ROUND_HALF_EVEN,
) -> Value:
    """The correctly rounded value of a function at L radians, or at `l_over_lambda`.

    A str, int, Decimal or Fraction is taken exactly, and a float as its exact binary value.
    Raises PoleError where the function is infinite.
    """
    declared = find_function(function)
    given, unit = one_unit(L, l_over_lambda)
    argument = Argument(to_exact(given), unit)
    digits, rounding = check_digits(digits), check_rounding(rounding)
    try:
        declared.check_domain(argument)
    except InputError as error:
        raise InputError(f"{quoted(given)}: {error}") from None

    def settle(interval: Interval) -> tuple[Decimal, float] | None:
        rounded, double = round_decimal(interval, digits, rounding), round_double(interval)
        return None if rounded is None or double is None else (rounded, double)

    [parts] = decide([declared], argument, bits_for(digits), settle)
    if parts is None:
        kind = f"a pole at l/λ = {argument.value}" if argument.value else "a logarithmic pole at 0"
        raise PoleError(f"{declared.name} has {kind}")
    imag = parts[1][0] if declared.is_complex else Decimal(0)
    return Value(parts[0][0], imag, digits, tuple(double for _, double in parts))
