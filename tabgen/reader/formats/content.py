"""A file's bytes, unpacked and within the limit."""

import contextlib
import gzip
import io
import sys
import zipfile
import zlib
from pathlib import Path

from tabgen._common.errors import FileError
from tabgen._common.files import explaining

MAX_BYTES = 100_000_000
STANDARD_INPUT = "-"
_GZIP_MAGIC = b"\x1f\x8b"


def source_name(given: str) -> str:
    return "standard input" if given == STANDARD_INPUT else given


def read_content(given: str) -> bytes:
    source = source_name(given)
    with explaining("read", source), contextlib.ExitStack() as stack:
        if given != STANDARD_INPUT:
            content = stack.enter_context(Path(given).open("rb")).read(MAX_BYTES + 1)
        else:
            content = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    check_bytes(len(content), source)
    if content.startswith(_GZIP_MAGIC):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise FileError(f"{source} is a truncated or damaged gzip file") from None
        check_bytes(len(content), f"{source}, unpacked,")
    return content


def zip_members(content: bytes, source: str) -> list[str]:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise FileError(f"{source} is a truncated or damaged spreadsheet or archive") from None
    if members and all(member.header_offset > 0 for member in members):
        # zipfile would read the last archive alone.
        raise FileError(f"{source} holds several archives, one after another: save it as one")
    # zipfile gives no more of a member than the size stated here.
    check_bytes(sum(member.file_size for member in members), f"{source}, unpacked,")
    return [member.filename for member in members]


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise FileError(f"{what} is past the limit of {MAX_BYTES // 10**6} MB")
