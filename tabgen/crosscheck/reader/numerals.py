"""Numbers as C, Fortran, Python, Octave, Julia, Mathematica and spreadsheets print them."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from tabgen._errors import InputError
from tabgen.engine.arguments import MAX_CHARACTERS, parse_exact

# A Decimal remembers how many digits were printed. A float is exact, or is NaN or infinite.
Numeral = Decimal | Fraction | float

_DECIMAL = re.compile(
    r"([+-]?(?:\d++\.?\d*+|\.\d++))(?:`[`\d.]*+)?(?:(?:[edq]|\*\^)([+-]?\d{1,5}))?", re.A
)
# Fortran drops the letter to make room for a third digit of exponent.
_BARE_EXPONENT = re.compile(r"([+-]?\d*+\.\d++)([+-]\d{3,4})", re.A)
_HEX_OR_RATIO = re.compile(r"[+-]?(?:0x[\da-f.]++(?:p[+-]?\d+)?|\d++/\d+)", re.A)
_NAN = re.compile(
    r"[+-]?(?:[qs]?nan[qs]?(?:\(\w*\))?|1\.#(?:ind|[qs]nan)0*)"
    r"|na|#?n/a|#num!|#div/0!|indeterminate"
)
_INFINITY = re.compile(r"[+-]?(?:inf(?:inity)?|∞|1\.#inf0*)|complexinfinity")
_IMAGINARY_UNIT = re.compile(r"\*?(?:im|i|j)$")
_SPACE_AT_SIGN = re.compile(r" ?([-+*,;()]) ?")
_MINUS_SIGNS = str.maketrans("−–‐‑－", "-----")


def parse_real(cell: str) -> Numeral | None:
    """None if the cell is not a real number. A comma in it is a decimal comma."""
    if len(cell) > MAX_CHARACTERS:
        return None
    text = cell.lower().translate(_MINUS_SIGNS)
    if not text.endswith(","):
        text = text.replace(",", ".")
    if match := _DECIMAL.fullmatch(text) or _BARE_EXPONENT.fullmatch(text):
        return Decimal(f"{match[1]}e{match[2] or 0}")
    if _HEX_OR_RATIO.fullmatch(text):
        try:
            return parse_exact(text)
        except InputError:
            return None
    if _NAN.fullmatch(text):
        return math.nan
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    return None


def complex_parts(cell: str) -> tuple[str, str] | None:
    """The texts of the two parts of `1+2j`, `1 + 2i` or `(1,2)`; None for anything else."""
    if len(cell) > 2 * MAX_CHARACTERS:
        return None
    text = _SPACE_AT_SIGN.sub(r"\1", " ".join(cell.lower().translate(_MINUS_SIGNS).split()))
    candidates: list[tuple[str, str]] = []
    if text[:1] == "(" and text[-1:] == ")":
        text = text[1:-1]
        pair = text.split(";" if ";" in text else ",")
        candidates += [(pair[0], pair[1])] if len(pair) == 2 else []
    body, has_unit = _IMAGINARY_UNIT.subn("", text)
    if has_unit:
        body = body.rstrip().replace("+-", "-")
        signs = [index for index, char in enumerate(body) if char in "+-" and index][:3]
        candidates += [(body[:index], body[index:]) for index in signs] + [("0", body)]
    return next((pair for pair in candidates if None not in map(parse_real, pair)), None)


def is_number(cell: object) -> bool:
    if not isinstance(cell, str):
        return True
    return parse_real(cell) is not None or complex_parts(cell) is not None
