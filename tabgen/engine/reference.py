"""One correctly rounded value."""

import decimal
from decimal import Decimal

from tabgen._common.errors import InputError, PoleError, quoted
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.adaptive import settle_at
from tabgen.engine.arguments import (
    RADIANS,
    Exact,
    check_digits,
    is_complex,
    one_unit,
    to_argument,
    to_complex_argument,
)
from tabgen.engine.functions import find_function, of_complex
from tabgen.engine.intervals import Interval
from tabgen.engine.rounding import bits_for, check_rounding, round_decimal, round_double
from tabgen.engine.value import Origin, Value


@in_default_modes
def reference(
    function: str,
    L: Exact | complex | None = None,
    *,
    l_over_lambda: Exact | None = None,
    digits: int = 40,
    rounding: str = decimal.ROUND_HALF_EVEN,
) -> Value:
    """The correctly rounded value of a function at one exact argument.

    Args:
        function: Its name, such as "G0" or "Si"; docs/reference/interface.md lists them.
        L: The argument in radians. A str ("2.37", "1/3", "0x1.8p1", "pi/26"), int, Decimal or
            Fraction is exact. A float, or a number of mpmath or SymPy, stands for its binary value.
            Si, Ci, Cin, Ei, E1, Shi and Chi also take a complex number, an mpc, or text such as
            "4+2j". On the negative axis, "-1+0j" is the upper side and "-1-0j" the lower.
        l_over_lambda: The antenna's height in wavelengths, in place of `L`.
        digits: The significant digits of each part, from 1 to 1000.
        rounding: One of the modes of `decimal`.

    Returns:
        A `Value`.

    Raises:
        InputError: For an argument that is malformed, outside the domain or past a limit.
        PoleError: Where the function is infinite.
        PrecisionError: If 65,536 bits do not decide the rounding.

    >>> import tabgen
    >>> print(tabgen.reference("Si", "pi", digits=20))
    1.8519370519824661704e+00
    """
    declared = find_function(function)
    given, unit = one_unit(L, l_over_lambda)
    if unit == RADIANS and is_complex(given):
        declared, argument = of_complex(declared), to_complex_argument(given)
    else:
        argument = to_argument(given, unit)
    digits, rounding = check_digits(digits), check_rounding(rounding)
    try:
        declared.check_domain(argument, declared.advice_on_negatives if unit == RADIANS else "")
    except InputError as error:
        raise InputError(f"{quoted(given)}: {error}") from None

    def settle(interval: Interval) -> tuple[Decimal, float] | None:
        rounded, double = round_decimal(interval, digits, rounding), round_double(interval)
        return None if rounded is None or double is None else (rounded, double)

    [parts] = settle_at([declared], argument, bits_for(digits), settle)
    if parts is None:
        kind = f"a pole at l/λ = {argument.value}" if argument.value else "a logarithmic pole at 0"
        raise PoleError(f"{declared.name} has {kind}")
    imag = parts[1][0] if declared.is_complex else Decimal(0)
    doubles = tuple(double for _, double in parts)
    return Value(parts[0][0], imag, digits, doubles, Origin(declared, argument, rounding))
