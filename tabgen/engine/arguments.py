"""Exact arguments, and the limits on what may be asked for."""

import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, Final, Literal, NamedTuple, TypeVar

from tabgen._common.errors import InputError, quoted
from tabgen.engine.complex_text import split_complex, split_pair

Unit = Literal["radians", "l_over_lambda"]
RADIANS: Final = "radians"
L_OVER_LAMBDA: Final = "l_over_lambda"
# Their names in pint and astropy.
QUANTITY_UNITS = {RADIANS: "rad", L_OVER_LAMBDA: ""}
Exact = str | int | float | Decimal | Fraction

MAX_DIGITS = 1000
MAX_EXPONENT = 400
MAX_CHARACTERS = 2000
_LARGEST = 10**MAX_EXPONENT
_LONGEST_TERM = 10 ** (MAX_CHARACTERS + MAX_EXPONENT)

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?", re.I | re.A)
_HEX = re.compile(
    r"([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?", re.I | re.A
)
_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.A)
_INFINITY = re.compile(r"([+−-]?)(?:inf|infinity|∞)", re.I)
_MULTIPLE_OF_PI = re.compile(
    r"([+-]?)([\d.e+-]*?|\d+/\d+ ?\*) ?\*? ?(?:pi|π)(?: ?/ ?([\d.e+]+))?", re.I
)
_IMAGINARY = re.compile(r"(?:j|(?<![a-z])im?)\s*\)?\s*$", re.I)
# The unit without its factor 1, as in 1+j.
_BARE_UNIT = re.compile(r"((?:^|[(+−-]) *)((?:im|i|j) *\)?)$", re.I)
# Beyond every argument and every value that has digits, and still cheap to raise 10 to.
WILD_EXPONENT = 50_000

Given = TypeVar("Given")


class Argument(NamedTuple):
    """An exact L in radians, an exact l/λ, or an exact complex number."""

    # Of a complex number, the real part.
    value: Fraction
    unit: Unit
    imag: Fraction | None = None
    # The signs of a complex number's parts, which a zero has too.
    signs: tuple[float, float] = (1, 1)

    @property
    def is_zero(self) -> bool:
        return not self.value and not self.imag

    @property
    def log2_radians(self) -> float:
        """log2 |L|, roughly; for choosing a precision. L must not be 0."""
        size = math.log2(abs(self.value.numerator)) - math.log2(self.value.denominator)
        return size + (math.log2(math.tau) if self.unit == L_OVER_LAMBDA else 0)


def one_unit(radians: Given | None, l_over_lambda: Given | None) -> tuple[Given, Unit]:
    """Give the argument and its unit, from whichever of the two keywords was used."""
    if radians is not None and l_over_lambda is None:
        return radians, RADIANS
    if radians is None and l_over_lambda is not None:
        return l_over_lambda, L_OVER_LAMBDA
    raise InputError("give exactly one of L in radians and l_over_lambda")


def check_unit(name: object) -> Unit:
    spelled = str(name).lower().replace("-", "_")
    if spelled not in (RADIANS, L_OVER_LAMBDA):
        raise InputError(f"unknown unit {quoted(name)}; choose radians or l_over_lambda")
    return RADIANS if spelled == RADIANS else L_OVER_LAMBDA


def parse_exact(text: str) -> Fraction:
    """Read the exact value of `2.37`, `1e-5`, `1/3` or `0x1.8p1`."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{quoted(text)} is past the limit of {MAX_CHARACTERS} characters")
    cleaned = text.strip().replace("−", "-")
    if "/" in cleaned and (match := _RATIO.fullmatch(cleaned)):
        if int(match[2]) == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return Fraction(int(match[1]), int(match[2]))

    for pattern, digit_base, power_base, places in ((_DECIMAL, 10, 10, 1), (_HEX, 16, 2, 4)):
        if match := pattern.fullmatch(cleaned):
            sign, integer_part, fraction, power = match.groups("")
            mantissa = int(sign + integer_part + fraction, digit_base)
            if not mantissa:
                return Fraction(0)
            exponent = int(power or 0) - places * len(fraction)
            if abs(exponent) > WILD_EXPONENT:
                raise _out_of_range(text)
            scale = power_base ** abs(exponent)
            return Fraction(mantissa, scale) if exponent < 0 else Fraction(mantissa * scale)
    if is_complex(text) and any(map(str.isdigit, text)):
        raise _only_real(text)
    raise not_a_number(text, "number such as 2.37, 1/3 or 0x1.8p1")


def parse_exact_or_infinite(text: str) -> Fraction | float:
    """Read a number as `parse_exact` does, or an infinity, as the end of a range may be."""
    if match := _INFINITY.fullmatch(text.strip()):
        return -math.inf if match[1] in ("-", "−") else math.inf
    return parse_exact(text)


def not_a_number(text: str, wanted: str) -> InputError:
    advice = "; write it with a decimal point and no comma" if re.search(r"\d,\d", text) else ""
    return InputError(f"{quoted(text)} is not a finite {wanted}{advice}")


def to_exact(number: object) -> Fraction:
    """Give the exact value of a user's number, which must be within the limits."""
    if isinstance(number, str | Decimal):
        value = parse_exact(str(number))
    elif isinstance(number, bool):
        raise InputError(f"{number} is not a number")
    elif isinstance(number, numbers.Rational):
        value = Fraction(int(number.numerator), int(number.denominator))
    elif isinstance(number, numbers.Real) and hasattr(number, "as_integer_ratio"):
        try:
            value = Fraction(*map(int, number.as_integer_ratio()))
        except (OverflowError, ValueError):
            raise InputError(f"{number} is not a finite number") from None
    elif hasattr(number, "_mpf_"):
        value = from_mpf(number)
    elif is_complex(number):
        raise _only_real(number)
    else:
        raise InputError(f"{quoted(number)} is not a str, int, float, Decimal or Fraction")

    check_limits(value, number)
    return value


def from_mpf(number: Any) -> Fraction:
    """Give the exact value of a real number of mpmath or SymPy."""
    sign, mantissa, exponent, length = number._mpf_
    if not mantissa and exponent:
        raise InputError(f"{number} is not a finite number")
    if abs(exponent + length) > 4 * WILD_EXPONENT:
        raise _out_of_range(number)
    return (-1 if sign else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def to_argument(number: object, unit: Unit) -> Argument:
    """Read a number as `to_exact` does. Radians may be a multiple of π, which is a rational l/λ."""
    is_text = isinstance(number, str) or type(number).__module__.startswith("sympy.")
    text = str(number).strip().replace("−", "-") if is_text else ""
    names_pi = len(text) <= MAX_CHARACTERS and ("pi" in text.lower() or "π" in text.lower())
    if not names_pi or not (match := _MULTIPLE_OF_PI.fullmatch(text)):
        return Argument(to_exact(number), unit)
    if unit != RADIANS:
        raise InputError(f"{quoted(number)} is a multiple of π, which is exact only in radians")
    sign, factor, divisor = match.groups("")
    if divisor and not parse_exact(divisor):
        raise InputError(f"{quoted(number)} divides by zero")
    value = parse_exact(sign + (factor.rstrip("* ") or "1")) / parse_exact(divisor or "1") / 2
    check_limits(value, number)
    return Argument(value, L_OVER_LAMBDA)


def is_complex(number: object) -> bool:
    """Say whether a number is of a complex type, or text with an imaginary unit or a pair."""
    if isinstance(number, str):
        is_pair = split_pair(number.strip(), _are_exact) is not None
        return is_pair or _IMAGINARY.search(number[-20:]) is not None
    is_mpc = hasattr(number, "_mpc_") and not hasattr(number, "_mpf_")
    return is_mpc or (isinstance(number, numbers.Complex) and not isinstance(number, numbers.Real))


def to_complex_argument(number: Any) -> Argument:
    """Read a number for which `is_complex` holds, such as "4+2j", within the limits."""
    parts = _split_complex(number) if isinstance(number, str) else (number.real, number.imag)
    real, imag = map(to_exact, parts)
    first, second = (-1 if str(part).startswith(("-", "−")) else 1 for part in parts)
    return Argument(real, RADIANS, imag, (first, second))


def _split_complex(text: str) -> tuple[str, str]:
    if len(text) > 2 * MAX_CHARACTERS:
        raise InputError(f"{quoted(text)} is past the limit of {MAX_CHARACTERS} characters a part")
    whole, is_bare = _BARE_UNIT.subn(r"\g<1>1\2", text.strip())
    parts = split_complex(whole, _are_exact)
    # The 1 must not complete an exponent, as it would in 1e-j.
    if not parts or (is_bare and parts[1].lstrip("+-") != "1"):
        raise InputError(f"{quoted(text)} is not a complex number such as 4+2j, -1-0j or 1e-3j")
    return parts


def _are_exact(*texts: str) -> bool:
    forms = _DECIMAL, _HEX, _RATIO
    return all(any(form.fullmatch(text.replace("−", "-")) for form in forms) for text in texts)


def complex_argument(z: complex) -> Argument:
    """Give the exact value of a finite complex double."""
    signs = math.copysign(1, z.real), math.copysign(1, z.imag)
    return Argument(Fraction(z.real), RADIANS, Fraction(z.imag), signs)


def _only_real(shown: object) -> InputError:
    return InputError(
        f"{quoted(shown)} is complex, but tables, grids and l/λ are real; `reference` and "
        "`tabgen eval` take a complex argument"
    )


def check_limits(value: Fraction, shown: object) -> None:
    top, bottom = abs(value.numerator), value.denominator
    if top < _LARGEST and bottom < _LARGEST:
        return
    if top and (top > bottom * _LARGEST or bottom > top * _LARGEST):
        raise _out_of_range(shown)
    if max(top, bottom) > _LONGEST_TERM:
        raise InputError(
            f"{quoted(shown)} is past the limit of {MAX_CHARACTERS + MAX_EXPONENT} digits "
            "in numerator and denominator"
        )


def check_digits(digits: object) -> int:
    if isinstance(digits, numbers.Integral) and not isinstance(digits, bool):
        count = int(digits)
        if 1 <= count <= MAX_DIGITS:
            return count
    raise InputError(f"digits must be an integer from 1 to {MAX_DIGITS}, not {quoted(digits)}")


def _out_of_range(shown: object) -> InputError:
    return InputError(
        f"{quoted(shown)} is outside the limits: an argument is 0 or of a size "
        f"from 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}"
    )
