"""Lists and ranges as users type them: A,B,C or A:B or A:B:STEP. Each command reads them here.

The caller says how to read each number, which is by `engine/arguments.py`, with or without a unit.
"""

import contextlib
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

from tabgen._common.errors import InputError, quoted

Number = TypeVar("Number")
# Lists that may be one number, perhaps with a unit: 12,500.5 or 7,100kHz, and 1,25 or 20,5m.
_THOUSANDS = re.compile(r"[+−-]?[1-9]\d{0,2}(,\d{3})+(?!\d)[^,/]*")
_DECIMAL_COMMA = re.compile(r"[+−-]?\d+,\d+[^,./]*")
# No item of a list begins so, but a group of digits may, as in 500,1,000.
_LEADING_ZERO = re.compile(r",0\d")


def split_list(text: str, of_integers: bool = False) -> list[str]:
    """Split a list at its commas, unless one may mark thousands or decimals."""
    text = text.strip()
    may_be_decimal = not of_integers and _DECIMAL_COMMA.fullmatch(text)
    if may_be_decimal or _THOUSANDS.fullmatch(text) or _LEADING_ZERO.search(text):
        raise InputError(
            f"a comma in {quoted(text)} may be part of a number: write a number with a decimal "
            "point and no comma, or a list with a space after each comma, as in '1, 25'"
        )
    return [item.strip() for item in text.split(",")]


def is_range(text: object) -> bool:
    return isinstance(text, str) and ":" in text


def range_fields(text: str) -> list[str]:
    return [field.strip() for field in text.split(":")]


def has_step(text: str) -> bool:
    return len(range_fields(text)) > 2


def parse_ends(
    text: str, read: Callable[[str], Number], form: str
) -> tuple[Number | None, Number | None]:
    """Read the ends of A:B, with None for one that is left out. `form` describes it in an error."""
    fields = _counted_fields(text, 2, form)
    ends: list[Any] = [read(field) if field else None for field in fields]
    low, high = ends
    if low is not None and high is not None and not low <= high:
        raise InputError(f"the range {quoted(text)} is reversed: it is {form}")
    return low, high


def split_step(text: str) -> tuple[str, str | None]:
    """Split A:B:STEP into A:B and STEP, which may be left out."""
    if not has_step(text):
        return text, None
    ends, _, step = text.rpartition(":")
    return ends, step


def parse_all(text: str, count: int, read: Callable[[str], Number], form: str) -> list[Number]:
    """Read a range of exactly this many numbers, none of which may be left out."""
    fields = _counted_fields(text, count, form)
    if not all(fields):
        raise _not_a_range(text, form)
    return list(map(read, fields))


def check_step(start: Fraction | None, stop: Fraction | None, step: Fraction, text: str) -> None:
    """Refuse a step that is not positive, or so long that it was probably meant as a count."""
    if step <= 0:
        raise InputError(f"the step of {quoted(text)} must be above zero")
    if start is not None and stop is not None and 0 < stop - start < step:
        raise InputError(
            f"the step of {quoted(text)} goes past its whole range: the order is "
            "START:STOP:STEP, and the last is not a count"
        )


def parse_integer(field: str) -> int:
    if not (field.isascii() and field.isdigit() and len(field) <= 15):
        raise InputError(f"{quoted(field)} is not an integer")
    return int(field)


def _counted_fields(text: str, count: int, form: str) -> list[str]:
    fields = range_fields(text)
    if len(fields) != count:
        raise _not_a_range(text, form)
    return fields


def _not_a_range(text: str, form: str) -> InputError:
    return InputError(f"{quoted(text)} is not a range {form}")


def parse_periods(text: str) -> list[int] | range:
    """Read periods such as `4,6,8` or `2:10`."""
    items = split_list(text, of_integers=True)
    with contextlib.suppress(InputError):
        if not is_range(text):
            return list(dict.fromkeys(map(parse_integer, items)))
        first, last = parse_all(text, 2, parse_integer, "FROM:TO")
        if first <= last:
            return range(first, last + 1)
    raise InputError(f"{quoted(text)} is not a list of periods such as 4,6,8 or 2:10")
