"""JSON and JSON Lines as a sheet. Numbers keep the digits they were written with."""

import io
import json
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import compress, islice
from typing import Any

from tabgen._errors import FileError
from tabgen.reader.account import COMMENT, LineAccount
from tabgen.reader.formats.decoding import passages
from tabgen.reader.formats.json_tables import Document, records_sheet, too_deep
from tabgen.reader.formats.splitting import is_comment
from tabgen.reader.options import Options
from tabgen.reader.sheet import Sheet, check_size

_SURELY_JSON = re.compile(r'[\s\[]*\{\s*(?:"|$)|\s*\[\s*$')
# In one document, which is decoded whole.
MAX_VALUES = 10_000_000
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
)


def json_sheet(content: bytes, source: str, options: Options) -> Sheet | None:
    """Read JSON as a sheet; None if the text is not JSON, though it may begin with a bracket."""

    def filled_lines(account: LineAccount) -> Iterator[tuple[int, str]]:
        for first, lines, _ in passages(io.BytesIO(content), source, account, options.lines):
            for number, line in compress(enumerate(lines, first), map(str.strip, lines)):
                if is_comment(line):
                    account.leave_out(COMMENT)
                    check_size(source, account.left_out[COMMENT])
                else:
                    yield number, line

    start = list(islice(filled_lines(LineAccount()), 2))
    if not start or start[0][1].lstrip()[0] not in "[{":
        return None
    is_surely_json = bool(_SURELY_JSON.match(start[0][1]))
    _check_values(start[0][1].encode(errors="replace"), source)

    account = LineAccount()
    if len(start) > 1 and _is_whole_value(start[0][1]):
        if not is_surely_json:
            # Lists of numbers, one a line, are read as text is.
            return None
        check_size(source, options.count_of(content.count(b"}\n") + content.count(b"}\r")))
        records = ((n, _decoded(source, line, [n])) for n, line in filled_lines(account))
        return records_sheet(source, records, "line", account)

    _check_values(content, source)
    numbers, text = array("q"), io.StringIO()
    for number, line in filled_lines(account):
        numbers.append(number)
        text.write(line + "\n")
    try:
        document = _decoded(source, text.getvalue()[:-1], numbers)
    except _NotJsonError:
        if is_surely_json or source.lower().endswith((".json", ".json.gz")):
            raise
        return None

    # The document's rows are counted in place of the lines that it was written on.
    account.given -= len(numbers)
    return Document(source, account).sheet(document, options.sheet)


class _NotJsonError(FileError):
    pass


def _check_values(content: bytes, source: str) -> None:
    if sum(map(content.count, (b",", b"[", b"{"))) > MAX_VALUES:
        raise FileError(f"{source} is past the limit of {MAX_VALUES:,} values in a JSON document")


def _is_whole_value(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _decoded(source: str, text: str, line_numbers: Sequence[int]) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        place = f"line {line_numbers[error.lineno - 1]}, character {error.colno}"
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        raise _NotJsonError(f"{source}, {place} is not valid JSON: {cause}") from None
    except RecursionError:
        raise too_deep(source) from None
