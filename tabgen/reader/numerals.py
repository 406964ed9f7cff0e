"""Numbers as C, Fortran, Python, Octave, Julia, Maxima, Mathematica and spreadsheets print them."""

import math
import re
import struct
from decimal import Decimal
from typing import Any

from tabgen._common.errors import InputError
from tabgen.engine.arguments import MAX_CHARACTERS, parse_exact
from tabgen.engine.complex_text import MINUS_SIGNS, split_complex, split_pair
from tabgen.engine.notation import Numeral

_DECIMAL = re.compile(
    r"([+-]?(?:\d++\.?\d*+|\.\d++))(?:`[`\d.]*+)?(?:(?:[edqbf]|\*\^)([+-]?\d{1,5}))?", re.A
)
# Fortran drops the letter to make room for a third digit of exponent.
_BARE_EXPONENT = re.compile(r"([+-]?\d*+\.\d++)([+-]\d{3,4})", re.A)
_HEX_OR_RATIO = re.compile(r"[+-]?(?:0x[\da-f.]++(?:p[+-]?\d+)?|\d++/\d+)", re.A)
# What R, spreadsheets and Mathematica put where there is no value.
_PLACEHOLDER = re.compile(r"na|#?n/a|#num!|#div/0!|#value!|indeterminate", re.I)
_NAN = re.compile(rf"[+-]?(?:[qs]?nan[qs]?(?:\(\w*\))?|1\.#(?:ind|[qs]nan))|{_PLACEHOLDER.pattern}")
# Microsoft's C pads these words as if they were digits: 1.#INF00e+000.
_PADDING = re.compile(r"(?<=[dfn])0*(?:e\+0+)?$")
_PATTERN = re.compile(r"(0x)?([\da-f]{1,16})", re.I)
_BARE_PATTERN = re.compile(r"[\da-f]{16}", re.I)
_INFINITY = re.compile(r"[+-]?(?:inf(?:inity)?|∞|1\.#inf)|complexinfinity")
MAY_BE_THOUSANDS = re.compile(r"^[+−-]?[1-9]\d{0,2},\d{3}$")
_LONG_NUMBER = re.compile(r"[+-]?[.\d][\da-fpqx.,/+-]*+", re.I | re.A)


def parse_real(cell: str) -> Numeral | None:
    """Read a real number, where a comma is a decimal comma; None if the cell is no number."""
    if len(cell) > MAX_CHARACTERS:
        return None
    text = cell.lower().translate(MINUS_SIGNS)
    if not text.endswith(","):
        text = text.replace(",", ".")
    if match := _DECIMAL.fullmatch(text) or _BARE_EXPONENT.fullmatch(text):
        return Decimal(f"{match[1]}e{match[2] or 0}")
    if _HEX_OR_RATIO.fullmatch(text):
        try:
            exact = parse_exact(text)
        except InputError:
            return None
        # No Fraction has the sign of a zero.
        return -0.0 if not exact and text[0] == "-" else exact

    if _NAN.fullmatch(text := _PADDING.sub("", text) if "#" in text else text):
        return math.nan
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    return None


def as_real(cell: Any) -> Numeral | None:
    """Read a cell of any file format as a real number; None if it is not one."""
    if isinstance(cell, str):
        return parse_real(cell)
    return None if isinstance(cell, complex) else cell


def is_placeholder(cell: object) -> bool:
    return isinstance(cell, str) and _PLACEHOLDER.fullmatch(cell) is not None


def _are_numbers(real: str, imag: str) -> bool:
    return parse_real(real) is not None and parse_real(imag) is not None


def bracketed_pair(cell: str) -> tuple[str, str] | None:
    """Give the texts of the two numbers in `(1,2)`, `[1, 2]` or `[1 2]`."""
    return split_pair(cell, _are_numbers) if len(cell) <= 2 * MAX_CHARACTERS else None


def two_parts(cell: Any) -> tuple[Any, Any] | None:
    """Split `1+2j`, `1 + 2i` or a pair into its two parts; None for anything else."""
    if not isinstance(cell, str):
        return (cell.real, cell.imag) if isinstance(cell, complex) else None
    return split_complex(cell, _are_numbers) if len(cell) <= 2 * MAX_CHARACTERS else None


def is_too_long(cell: object) -> bool:
    """Say whether this is a number, but past the limit of characters."""
    if not isinstance(cell, str) or len(cell) <= MAX_CHARACTERS:
        return False
    return _LONG_NUMBER.fullmatch(cell) is not None


def is_number(cell: object) -> bool:
    if not isinstance(cell, str) or _DECIMAL.fullmatch(cell) or is_too_long(cell):
        return True
    if parse_real(cell) is not None or two_parts(cell) is not None:
        return True
    return len(cell) == 16 and _BARE_PATTERN.fullmatch(cell) is not None


def pattern_bits(cell: object, judged: str = "") -> int | None:
    """Give 64, 32 or 16 if the cell has all the bits of a number of that size, in hexadecimal.

    Four digits are taken so only if the format that is `judged` has 16 bits.
    """
    if not isinstance(cell, str) or not (match := _PATTERN.fullmatch(cell)):
        return None
    bits = 4 * len(match[2])
    if match[1]:
        return bits if bits in (64, 32) or (bits == 16 and judged.endswith("float16")) else None
    # Without 0x, as Octave writes them, only letters tell a pattern from a decimal.
    return 64 if bits == 64 and parse_real(cell) is None else None


def parse_pattern(cell: str, bits: int, judged: str = "") -> float | None:
    """Read a pattern of this many bits; None if it is longer, or as long as a narrower number's.

    Otherwise it may lack its leading zeros, as `0x1` does.
    """
    if not (match := _PATTERN.fullmatch(cell)):
        return None
    if (written := 4 * len(match[2])) > bits or (written < bits and written in (16, 32)):
        return None
    content = int(match[2], 16).to_bytes(bits // 8, "big")
    if bits == 16 and judged == "bfloat16":
        # It is the upper half of a float32.
        content, bits = content + bytes(2), 32
    number: float = struct.unpack({64: ">d", 32: ">f", 16: ">e"}[bits], content)[0]
    return number
