"""Whether a CSV table has its numbers as tabgen wrote them, or as a spreadsheet saved them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# A value as tabgen writes it.
AS_WRITTEN = re.compile(r"-?(\d)(?:\.(\d+))?e[+-]\d{2,5}", re.A)
# Above this share of values in tabgen's own form, the others are damaged and not re-saved.
_SHARE_AS_WRITTEN = 0.9


class Spelling(NamedTuple):
    digits: int
    is_resaved: bool


def digits_as_written(text: str) -> int | None:
    match = AS_WRITTEN.fullmatch(text)
    return 1 + len(match[2] or "") if match else None


def find_spelling(values: Sequence[str], flags: Iterable[str]) -> Spelling:
    """Work out how a table was saved, from the spelling of some values and flags."""
    if not values:
        return Spelling(1, False)
    counts = Counter(map(digits_as_written, values))
    digits, count = counts.most_common(1)[0]
    if all(flag.islower() for flag in flags):
        # One damaged value does not make a short table a re-saved one.
        is_all_but_one = count > 1 and count == len(values) - 1
        is_as_written = is_all_but_one or count >= _SHARE_AS_WRITTEN * len(values)
    else:
        is_as_written = count == len(values)
    if digits and is_as_written:
        return Spelling(digits, False)

    figures = (re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0") for text in values)
    return Spelling(max(1, *map(len, figures)), True)
