"""JSON and JSON Lines as a sheet. Numbers keep the digits they were written with."""

import io
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from tabgen._errors import FileError, quoted
from tabgen.reader.formats.decoding import passages
from tabgen.reader.formats.splitting import is_comment
from tabgen.reader.options import Options
from tabgen.reader.sheet import SAMPLE_LINES, Line, Sheet, check_size, choose_part, split_head

_SURELY_JSON = re.compile(r'[\s\[]*\{\s*(?:"|$)|\s*\[\s*$')
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
)
# An object is decoded as a tuple of pairs, so that a key given twice is not lost.
Members = tuple[tuple[str, Any], ...]


def json_sheet(content: bytes, source: str, options: Options) -> Sheet | None:
    """None if the text is not JSON, though it may begin with a bracket."""
    found = passages(io.BytesIO(content), source, options.lines)
    numbered = (pair for first, lines, _ in found for pair in enumerate(lines, first))
    filled = ((number, line) for number, line in numbered if line.strip() and not is_comment(line))
    start = list(islice(filled, 2))
    if not start or start[0][1].lstrip()[0] not in "[{":
        return None

    lines = chain(start, filled)
    is_surely_json = bool(_SURELY_JSON.match(start[0][1]))
    if len(start) > 1 and _is_whole_value(start[0][1]):
        if not is_surely_json:
            # Lists of numbers, one a line, are read as text is.
            return None
        return _records(source, ((n, _decoded(source, [(n, line)])) for n, line in lines), "line")
    try:
        document = _decoded(source, list(lines))
    except FileError:
        if is_surely_json or source.lower().endswith((".json", ".json.gz")):
            raise
        return None
    return _document(source, document, options.sheet)


def _is_whole_value(line: str) -> bool:
    try:
        _DECODER.decode(line)
    except (ValueError, RecursionError):
        return False
    return True


def _decoded(source: str, lines: list[tuple[int, str]]) -> Any:
    try:
        return _DECODER.decode("\n".join(line for _, line in lines))
    except json.JSONDecodeError as error:
        place = f"line {lines[error.lineno - 1][0]}, character {error.colno}"
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        raise FileError(f"{source}, {place} is not valid JSON: {cause}") from None
    except RecursionError:
        raise FileError(f"{source} is JSON nested too deeply to be a table") from None


def _document(source: str, value: Any, wanted: str | None) -> Sheet:
    if isinstance(value, list):
        if wanted is not None:
            raise FileError(f"{source} holds one table, so --sheet does not apply")
        check_size(source, len(value))
        if any(isinstance(item, tuple) for item in value[:1]):
            return _records(source, enumerate(value, 1), "record")
        rows = (item if isinstance(item, list) else [item] for item in value)
        lines = (Line(number, list(map(_cell, row))) for number, row in enumerate(rows, 1))
        return Sheet(source, *split_head(line for line in lines if line.cells))

    members = dict(value)
    unit = next(
        (text for key in ("unit", "units") if isinstance(text := members.get(key), str)), ""
    )
    sheet = _object(source, value, wanted)
    return sheet._replace(unit_text=sheet.unit_text or unit)


def _object(source: str, members: Members, wanted: str | None) -> Sheet:
    by_key = dict(members)
    containers = [(key, item) for key, item in members if isinstance(item, list | tuple) and item]
    lists = [(key, item) for key, item in containers if isinstance(item, list)]

    if wanted is None and {"columns", "data"} <= dict(lists).keys():
        # pandas' orient="split".
        names = list(map(_cell, by_key["columns"]))
        return _document(source, by_key["data"], None)._replace(names=names)
    if wanted is None and not containers:
        return _records(source, [(1, members)], "record")
    if wanted is None and not lists and all(_is_numbered(item) for _, item in containers):
        # pandas' default, in which a column is an object of rows.
        labels = dict.fromkeys(label for _, item in containers for label, _ in item)
        cells = [(key, dict(item)) for key, item in containers]
        return _columns(source, [(key, list(map(item.get, labels))) for key, item in cells])
    if wanted is None and _is_numbered(members):
        return _document(source, [item for _, item in members], None)

    plain = [(key, item) for key, item in lists if not isinstance(item[0], list | tuple)]
    tables = [key for key, item in lists if isinstance(item[0], list | tuple)]
    if wanted is None and plain and all(len(by_key[key]) == len(plain[0][1]) for key in tables):
        return _columns(source, lists)

    keys = (tables if wanted is None else []) or [key for key, _ in containers]
    key = choose_part(source, "key", keys, wanted)
    inner = by_key[key]
    if wanted is not None and key in dict(plain):
        return _columns(source, [(key, inner)])
    return _document(source, inner, None)


def _is_numbered(members: Any) -> bool:
    return all(key.isdigit() for key, _ in members)


def _columns(source: str, columns: list[tuple[str, list[Any]]]) -> Sheet:
    if len({len(cells) for _, cells in columns}) > 1:
        lengths = ", ".join(f"{quoted(key)} has {len(cells)}" for key, cells in columns)
        raise FileError(f"{source} has lists of unequal length: {lengths}")
    keys, cells = zip(*columns, strict=True)
    check_size(source, len(cells[0]))
    rows = (tuple(zip(keys, row, strict=True)) for row in zip(*cells, strict=True))
    return _records(source, enumerate(rows, 1), "row")


def _records(source: str, records: Iterable[tuple[int, Any]], counted_in: str) -> Sheet:
    def keyed() -> Iterator[tuple[int, dict[tuple[str, int], str]]]:
        for number, record in records:
            if not isinstance(record, tuple):
                raise FileError(
                    f"{source}, {counted_in} {number} is not an object, as the first is"
                )
            cells: dict[tuple[str, int], str] = {}
            for key, cell in _flattened(record):
                # A key given twice is two columns of one name.
                cells[key, len(cells) if (key, 0) in cells else 0] = cell
            if cells:
                yield number, cells

    rest = keyed()
    first = list(islice(rest, SAMPLE_LINES))
    keys = list(dict.fromkeys(key for _, cells in first for key in cells))
    lines = (Line(n, [cells.get(key, "") for key in keys]) for n, cells in chain(first, rest))
    return Sheet(source, *split_head(lines), counted_in, [name for name, _ in keys])


def _flattened(record: Members) -> Iterator[tuple[str, str]]:
    """`{"G0": {"re": 1}}` has the column `G0_re`."""
    for key, value in record:
        if isinstance(value, tuple):
            yield from ((f"{key}_{inner}", _cell(item)) for inner, item in value)
        else:
            yield key, _cell(value)


def _cell(value: object) -> str:
    if isinstance(value, list) and all(isinstance(item, str | None) for item in value):
        # R's jsonlite boxes a single number, and JavaScript writes NaN as null.
        items = ["nan" if item is None else item for item in value]
        return items[0] if len(items) == 1 else f"[{', '.join(items)}]"
    if isinstance(value, str | None):
        return (value or "").strip()
    return str(value).lower() if isinstance(value, bool) else "{…}"
