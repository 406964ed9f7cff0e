"""Does the whole of a ball round to a cell? True, False, or None if the ball is too wide to say."""

import math
import re
from functools import lru_cache

from flint import arb, fmpz

_SCIENTIFIC = re.compile(r"(-?)(\d)(?:\.(\d+))?e([+-](?:\d\d|[1-9]\d{2,4}))", re.A)


@lru_cache(maxsize=1024)
def _power_of_ten(exponent: int) -> arb:
    return arb(fmpz(10) ** exponent)


def _between(low: arb | float, ball: arb, high: arb | float) -> bool | None:
    # Arb's comparisons hold only if they do for every point of the ball.
    if ball > low and ball < high:
        return True
    return False if ball < low or ball > high else None


def rounds_to_text(ball: arb, text: str, digits: int) -> bool | None:
    """Say whether the text is the nearest decimal of exactly this many digits."""
    match = _SCIENTIFIC.fullmatch(text)
    if not match:
        return False
    sign, first, rest, exponent = match.groups("")
    if len(rest) != digits - 1:
        return False

    if first == "0":
        if sign or rest.strip("0") or exponent != "+00":
            return False
        if ball.is_zero():
            return True
        return None if ball.contains(arb(0)) else False

    shift = digits - 1 - int(exponent)
    in_last_places = ball * _power_of_ten(shift) if shift >= 0 else ball / _power_of_ten(-shift)
    # In twentieths of the last place, so that the bounds are integers.
    excess = 20 * ((-in_last_places if sign else in_last_places) - int(first + rest))
    # Below a power of ten the decimals are ten times as dense.
    is_power_of_ten = first == "1" and not rest.strip("0")
    return _between(-1 if is_power_of_ten else -10, excess, 10)


def rounds_to_double(ball: arb, double: float, *, signed_zero: bool = True) -> bool | None:
    """Say whether the double is the nearest; a value that underflows keeps its sign if asked to."""
    if math.isnan(double):
        return False
    is_negative, size = math.copysign(1, double) < 0, abs(double)
    if ball.is_zero():
        return size == 0 and not is_negative
    ball = -ball if is_negative else ball
    if size == 0:
        half_least = arb(math.ulp(0.0)) / 2
        return _between(0 if signed_zero else -half_least, ball, half_least)
    below = math.nextafter(size, 0)
    if math.isinf(size):
        return _between(arb(math.ulp(below)) / 2, ball - below, arb.pos_inf())
    return _between(-math.ulp(below), 2 * (ball - size), math.ulp(size))
