"""JSON and JSON Lines as a sheet. Numbers keep the digits they were written with."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, compress, islice
from typing import Any

from tabgen._common.errors import FileError, quoted
from tabgen.reader.formats.decoding import check_line_count, passages
from tabgen.reader.line_counts import COMMENT, EMPTY, LineCounts
from tabgen.reader.numerals import is_number
from tabgen.reader.options import Options
from tabgen.reader.sheet import SAMPLE_LINES, Line, Sheet, blocks_of, check_size, choose_part
from tabgen.reader.titles import is_comment

MAX_DEPTH = 32
# In one document, which is decoded whole.
MAX_VALUES = 10_000_000
# A text that begins so is no table of plain text.
_SURELY_JSON = re.compile(r'[\s\[]*\{\s*(?:"|$)|\s*\[\s*$')


class _NotJsonError(FileError):
    pass


def json_sheet(content: bytes, source: str, options: Options) -> Sheet | None:
    """Read JSON as a sheet; None if the text is not JSON, though it may begin with a bracket."""
    line_counts = LineCounts()
    lines = _filled_lines(content, source, options, line_counts)
    start = list(islice(lines, 2))
    if not start or start[0][1].lstrip()[0] not in "[{":
        return None
    file, is_surely_json = _Json(source, line_counts), _SURELY_JSON.match(start[0][1])

    if len(start) > 1 and file.is_whole_value(start[0][1]):
        if not is_surely_json:
            # Lists of numbers, one a line, are read as text is.
            return None
        check_line_count(content, source, options.lines, are_rows=True)
        values = ((number, file.decode(line, number)) for number, line in chain(start, lines))
        return file.records(values, "line")

    file.check_values(content)
    check_line_count(content, source, options.lines, are_rows=False)
    text, previous = io.StringIO(), 1
    for number, line in chain(start, lines):
        # Each line keeps its number, for the decoder's messages.
        text.write("\n" * (number - previous) + line)
        previous = number
    try:
        document = file.decode(text.getvalue())
    except _NotJsonError:
        if is_surely_json or source.lower().endswith((".json", ".json.gz")):
            raise
        return None
    return file.sheet(document, options.sheet)


def _filled_lines(
    content: bytes, source: str, options: Options, line_counts: LineCounts
) -> Iterator[tuple[int, str]]:
    for first, text in passages(io.BytesIO(content), source, line_counts, options.lines):
        lines = text.split("\n") if text.strip() else []
        for number, line in compress(enumerate(lines, first), map(str.strip, lines)):
            if is_comment(line):
                line_counts.given += 1
                line_counts.leave_out(COMMENT)
                check_size(source, line_counts.given)
            else:
                yield number, line


class _Json:
    """Decodes a file and finds its table. Any other key is refused if it holds data, or noted."""

    def __init__(self, source: str, line_counts: LineCounts) -> None:
        self._source, self._account = source, line_counts
        self._decoder = json.JSONDecoder(
            parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=self._object
        )

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise FileError(f"{self._source} has the key {quoted(key)} twice")
        return members

    def check_values(self, content: bytes) -> None:
        if sum(map(content.count, (b",", b"[", b"{"))) > MAX_VALUES:
            limit = f"the limit of {MAX_VALUES:,} values in a JSON document"
            raise FileError(f"{self._source} is past {limit}")

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            limit = f"the limit of {MAX_DEPTH} levels of nesting in JSON"
            raise FileError(f"{self._source} is past {limit}")

    def decode(self, text: str, first_line: int = 1) -> Any:
        if len(text) > MAX_VALUES:
            self.check_values(text.encode())
        try:
            return self._decoder.decode(text)
        except json.JSONDecodeError as error:
            place = f"{self._source}, line {first_line + error.lineno - 1}, character {error.colno}"
            cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
            raise _NotJsonError(f"{place} is not valid JSON: {cause}") from None
        except RecursionError:
            self._check_depth(MAX_DEPTH + 1)

    def is_whole_value(self, line: str) -> bool:
        try:
            self.decode(line)
        except _NotJsonError:
            return False
        return True

    def sheet(self, value: Any, wanted: str | None = None, depth: int = 1) -> Sheet:
        """Read a list of rows or records, or an object that is or holds a table."""
        self._check_depth(depth)
        if isinstance(value, dict):
            sheet = self._of_object(value, wanted, depth)
            units = (value[key] for key in ("unit", "units") if isinstance(value.get(key), str))
            return sheet._replace(unit_text=sheet.unit_text or next(units, ""))
        if wanted is not None:
            raise FileError(f"{self._source} holds one table, so --sheet does not apply")
        check_size(self._source, len(value))
        if value and isinstance(value[0], dict):
            return self.records(enumerate(value, 1), "record")
        return self._rows(item if isinstance(item, list) else [item] for item in value)

    def _of_object(self, members: dict[str, Any], wanted: str | None, depth: int) -> Sheet:
        parts = {key: item for key, item in members.items() if _is_container(item)}
        lists = {key: item for key, item in parts.items() if isinstance(item, list)}
        tables = {key: item for key, item in lists.items() if isinstance(item[0], list | dict)}
        if wanted is not None:
            key = choose_part(self._source, "key", list(parts), wanted)
            self._account.unread += [f"the key {quoted(each)}" for each in parts if each != key]
            is_column = key in lists and key not in tables
            return self._columns({key: lists[key]}) if is_column else self.sheet(parts[key])

        if not parts:
            return self.sheet([members])
        if {"columns", "data"} <= lists.keys():
            # pandas' orient="split".
            self._pass_over(parts, ["columns", "data", "index"], depth)
            return self.sheet(lists["data"])._replace(names=list(map(_cell, lists["columns"])))
        if all(map(_is_numbered, parts.values())):
            # pandas' default, in which each column is an object of rows.
            labels = dict.fromkeys(chain(*parts.values()))
            return self._columns({key: list(map(item.get, labels)) for key, item in parts.items()})
        if _is_numbered(members):
            return self.sheet(list(members.values()))

        lengths = {len(item) for key, item in lists.items() if key not in tables}
        if lengths and all(len(item) in lengths for item in tables.values()):
            self._pass_over(parts, list(lists), depth)
            return self._columns(lists)
        key = choose_part(self._source, "key", list(tables or parts), None)
        self._pass_over(parts, [key], depth)
        return self.sheet(parts[key], depth=depth + 1)

    def _pass_over(self, parts: dict[str, Any], used: list[str], depth: int) -> None:
        others = {key: item for key, item in parts.items() if key not in used}
        if self._holds_data(others, depth):
            choose_part(self._source, "key", list(parts), None)
        self._account.unread += [f"the key {quoted(key)}" for key in others]

    def _holds_data(self, value: Any, depth: int) -> bool:
        """Say whether there is a table within: rows with two numbers, or two columns of numbers."""
        self._check_depth(depth)
        inner = list(filter(_is_container, _items(value)))
        if isinstance(value, list) or _is_numbered(value):
            is_table = any(_count_numbers(row) > 1 for row in inner)
        else:
            columns = (item for item in inner if isinstance(item, list) or _is_numbered(item))
            is_table = len(list(filter(_count_numbers, columns))) > 1
        return is_table or any(self._holds_data(item, depth + 1) for item in inner)

    def _columns(self, columns: dict[str, list[Any]]) -> Sheet:
        if len(set(map(len, columns.values()))) > 1:
            lengths = ", ".join(f"{quoted(key)} has {len(cells)}" for key, cells in columns.items())
            raise FileError(f"{self._source} has lists of unequal length: {lengths}")
        check_size(self._source, max(map(len, columns.values())))
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        return self.records(enumerate(rows, 1), "row")

    def _rows(self, rows: Iterable[list[Any]]) -> Sheet:
        filled = self._filled(enumerate(rows, 1))
        lines = (Line(number, list(map(_cell, row))) for number, row in filled)
        return Sheet(self._source, blocks_of(lines, self._source), self._account)

    def _filled(self, rows: Iterable[tuple[int, Any]]) -> Iterator[tuple[int, Any]]:
        for number, row in rows:
            self._account.given += 1
            if row in ([], {}):
                self._account.leave_out(EMPTY)
            else:
                yield number, row

    def records(self, records: Iterable[tuple[int, Any]], counted_in: str) -> Sheet:
        """Make a sheet whose columns are the keys of the first records."""

        def flattened() -> Iterator[tuple[int, dict[str, str]]]:
            for number, record in self._filled(records):
                if not isinstance(record, dict):
                    place = f"{self._source}, {counted_in} {number}"
                    raise FileError(f"{place} is not an object, as the first is")
                yield number, self._object(list(_cells_by_key(record)))

        rest = flattened()
        first = list(islice(rest, SAMPLE_LINES))
        keys = dict.fromkeys(key for _, cells in first for key in cells)
        check_size(self._source, 1, len(keys))

        def lines() -> Iterator[Line]:
            known = set(keys)
            for number, cells in chain(first, rest):
                if not cells.keys() <= known:
                    self._account.unread += [
                        f"the key {quoted(key)}" for key in cells.keys() - known
                    ]
                    known |= cells.keys()
                yield Line(number, [cells.get(key, "") for key in keys])

        blocks = blocks_of(lines(), self._source)
        return Sheet(self._source, blocks, self._account, counted_in, list(keys))


def _is_container(value: Any) -> bool:
    return isinstance(value, list | dict) and bool(value)


def _is_numbered(value: Any) -> bool:
    return isinstance(value, dict) and all(map(str.isdigit, value))


def _items(container: Any) -> Iterable[Any]:
    return container.values() if isinstance(container, dict) else container


def _count_numbers(container: Any) -> int:
    first = islice(_items(container), SAMPLE_LINES)
    return sum(isinstance(item, str) and is_number(item) for item in first)


def _cells_by_key(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Flatten nested keys, so that `{"G0": {"re": 1}}` has the column `G0_re`."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key}_{inner}", _cell(item)) for inner, item in value.items())
        else:
            yield key, _cell(value)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list) and all(isinstance(item, str | None) for item in value):
        # R's jsonlite boxes a single number, and JavaScript writes NaN as null.
        items = ["nan" if item is None else item for item in value]
        return items[0] if len(items) == 1 else f"[{', '.join(items)}]"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else "{…}"
