"""From a file's bytes to its lines."""

import codecs
import re
import sys
from pathlib import Path

from tabgen._errors import FileError
from tabgen._files import explaining

MAX_BYTES = 100_000_000
MAX_LINE_CHARACTERS = 100_000
STANDARD_INPUT = "-"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")
_LINE_END = re.compile("\r*+\n|\r|[\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f]")


def source_name(given: str) -> str:
    return "standard input" if given == STANDARD_INPUT else given


def read_bytes(given: str) -> bytes:
    with explaining("read", source_name(given)):
        if given == STANDARD_INPUT:
            content = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with Path(given).open("rb") as file:
                content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise FileError(f"{source_name(given)} is past the limit of {MAX_BYTES // 10**6} MB")
    return content


def decode_lines(content: bytes, source: str) -> list[str]:
    if content.startswith(_ARCHIVES):
        raise FileError(f"{source} is a spreadsheet or is compressed: save it as CSV")
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise FileError(f"{source} is truncated or damaged {error.encoding.upper()}") from None
        # Any other code page agrees with this one on all that numbers are written with.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    # DOS ends a file with Ctrl-Z.
    lines = _LINE_END.split(_INVISIBLE.sub("", text).rstrip("\x1a"))
    for number, line in enumerate(lines, 1):
        if "\0" in line:
            raise FileError(f"{source} is neither text nor Parquet: line {number} has a NUL byte")
        if len(line) > MAX_LINE_CHARACTERS:
            raise FileError(
                f"{source}, line {number} is past the limit of {MAX_LINE_CHARACTERS:,} characters"
            )
    return lines


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for high_bytes, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if 2 * high_bytes.count(0) > len(high_bytes) and b"\0\0\0" not in start:
            return encoding
    return "utf-8"
