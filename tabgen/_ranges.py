"""Ranges as users type them: A:B, or A:B:STEP. The caller says how to read each number."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

from tabgen._errors import InputError, quoted

Number = TypeVar("Number")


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
    with contextlib.suppress(InputError):
        if not is_range(text):
            return list(dict.fromkeys(parse_integer(field.strip()) for field in text.split(",")))
        first, last = parse_all(text, 2, parse_integer, "FROM:TO")
        if first <= last:
            return range(first, last + 1)
    raise InputError(f"{quoted(text)} is not a list of periods such as 4,6,8 or 2:10")
