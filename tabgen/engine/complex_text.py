"""Split a complex number's text into its two parts, for arguments and for files alike."""

import re
from collections.abc import Callable, Iterable, Sequence

MINUS_SIGNS = str.maketrans("−–‐‑－", "-----")
_IMAGINARY_UNIT = re.compile(r"\*?(?:im|i|j)$")
_SPACE_AT_SIGN = re.compile(r" ?([-+*,;()\[\]]) ?")
# The real part's exponent may have a sign, so the sign between the parts is among the first few.
_MOST_SIGNS = 3

# Says whether two texts are a real and an imaginary part.
AreParts = Callable[[str, str], bool]


def split_pair(text: str, are_parts: AreParts) -> tuple[str, str] | None:
    """Split `(1,2)`, `[1, 2]` or `[1 2]`; None for anything else."""
    if text[:1] + text[-1:] not in ("()", "[]"):
        return None
    inside = text[1:-1]
    mark = ";" if ";" in inside else "," if "," in inside else None
    return _first_fitting([[each.strip() for each in inside.split(mark)]], are_parts)


def split_complex(text: str, are_parts: AreParts) -> tuple[str, str] | None:
    """Split `1+2j`, `1 + 2im`, `1+2*I` or a pair; None for anything else."""
    if pair := split_pair(text, are_parts):
        return pair
    tight = _SPACE_AT_SIGN.sub(r"\1", " ".join(text.lower().translate(MINUS_SIGNS).split()))
    if tight[:1] + tight[-1:] == "()":
        tight = tight[1:-1]
    body, has_unit = _IMAGINARY_UNIT.subn("", tight)
    if not has_unit:
        return None
    body = body.rstrip().replace("+-", "-")
    signs = [index for index, char in enumerate(body) if char in "+-" and index][:_MOST_SIGNS]
    return _first_fitting([*((body[:at], body[at:]) for at in signs), ("0", body)], are_parts)


def _first_fitting(cuts: Iterable[Sequence[str]], are_parts: AreParts) -> tuple[str, str] | None:
    return next(((cut[0], cut[1]) for cut in cuts if len(cut) == 2 and are_parts(*cut)), None)
