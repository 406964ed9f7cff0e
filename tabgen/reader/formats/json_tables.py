"""Find the table in decoded JSON, and account for everything beside it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from tabgen._errors import FileError, quoted
from tabgen.reader.account import EMPTY, LineAccount
from tabgen.reader.numerals import is_number
from tabgen.reader.sheet import SAMPLE_LINES, Line, Sheet, check_size, choose_part, split_head

MAX_DEPTH = 32
# An object is decoded as a tuple of pairs, so that a key given twice is not lost.
Members = tuple[tuple[str, Any], ...]


def too_deep(source: str) -> FileError:
    return FileError(f"{source} is past the limit of {MAX_DEPTH} levels of nesting in JSON")


class Document:
    """Finds the table in a document. Every other key is refused if it holds data, or is noted."""

    def __init__(self, source: str, account: LineAccount) -> None:
        self._source, self._account = source, account
        self._depth = 0

    def sheet(self, value: Any, wanted: str | None = None) -> Sheet:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise too_deep(self._source)
        if isinstance(value, list):
            if wanted is not None:
                raise FileError(f"{self._source} holds one table, so --sheet does not apply")
            return self._list(value)

        sheet = self._object(value, wanted)
        units = (item for key, item in value if key in ("unit", "units") and isinstance(item, str))
        return sheet._replace(unit_text=sheet.unit_text or next(units, ""))

    def _list(self, items: list[Any]) -> Sheet:
        self._count(len(items))
        if items and isinstance(items[0], tuple):
            return records_sheet(self._source, enumerate(items, 1), "record", self._account)

        def lines() -> Iterator[Line]:
            for number, item in enumerate(items, 1):
                row = item if isinstance(item, list) else [item]
                check_size(self._source, 1, len(row))
                if row:
                    yield Line(number, list(map(_cell, row)))
                else:
                    self._account.leave_out(EMPTY)

        return Sheet(self._source, *split_head(lines()), self._account)

    def _object(self, members: Members, wanted: str | None) -> Sheet:
        containers = _containers(members)
        lists = [(key, item) for key, item in containers if isinstance(item, list)]
        plain = [(key, item) for key, item in lists if not isinstance(item[0], list | tuple)]
        tables = [(key, item) for key, item in lists if isinstance(item[0], list | tuple)]
        if wanted is not None:
            return self._one_key(members, [key for key, _ in containers], wanted)

        if {"columns", "data"} <= dict(lists).keys():
            # pandas' orient="split".
            self._pass_over(members, ["columns", "data", "index"])
            names = list(map(_cell, dict(lists)["columns"]))
            return self.sheet(dict(lists)["data"])._replace(names=names)
        if not containers:
            return self._list([members])
        if not lists and all(_is_numbered(item) for _, item in containers):
            return self._numbered_columns(containers)
        if _is_numbered(members):
            return self._list([item for _, item in members])
        if plain and all(len(item) == len(plain[0][1]) for _, item in tables):
            self._pass_over(members, [key for key, _ in lists])
            return self._columns(lists)
        return self._one_key(members, [key for key, _ in tables or containers], None)

    def _one_key(self, members: Members, keys: list[str], wanted: str | None) -> Sheet:
        key = choose_part(self._source, "key", keys, wanted)
        self._pass_over(members, [key], is_chosen=wanted is not None)
        inner = dict(_containers(members))[key]
        if wanted and isinstance(inner, list) and not isinstance(inner[0], list | tuple):
            return self._columns([(key, inner)])
        return self.sheet(inner)

    def _pass_over(self, members: Members, used: list[str], is_chosen: bool = False) -> None:
        """LineAccount for the keys beside those that are used, each of which is used once."""
        unused = Counter(used)
        others = []
        for key, item in _containers(members):
            if unused[key]:
                unused[key] -= 1
            elif key in used:
                raise FileError(f"{self._source} has the key {quoted(key)} twice")
            else:
                others.append((key, item))

        if not is_chosen and self._holds_data(tuple(others), self._depth):
            keys = quoted(", ".join(key for key, _ in _containers(members)))
            raise FileError(
                f"{self._source} has numbers in the keys {keys}: choose one with --sheet"
            )
        self._account.unread += [f"the key {quoted(key)}" for key, _ in others]

    def _holds_data(self, value: Any, depth: int) -> bool:
        """Say whether there is a table within: rows with two numbers, or two columns of numbers."""
        if depth > MAX_DEPTH:
            raise too_deep(self._source)
        items = [item for item in _items(value) if isinstance(item, list | tuple)]
        if isinstance(value, list) or _is_numbered(value):
            if any(_count_numbers(item) > 1 for item in items):
                return True
        else:
            columns = [item for item in items if isinstance(item, list) or _is_numbered(item)]
            if len(list(filter(_count_numbers, columns))) > 1:
                return True
        return any(self._holds_data(item, depth + 1) for item in items)

    def _numbered_columns(self, containers: list[tuple[str, Any]]) -> Sheet:
        """Read pandas' default layout, in which each column is an object of rows."""
        cells = [(key, dict(item)) for key, item in containers]
        for (key, item), (_, by_label) in zip(containers, cells, strict=True):
            if len(by_label) < len(item):
                raise FileError(f"{self._source} has a row's label twice in {quoted(key)}")
        labels = dict.fromkeys(label for _, item in cells for label in item)
        return self._columns([(key, list(map(item.get, labels))) for key, item in cells])

    def _columns(self, columns: list[tuple[str, list[Any]]]) -> Sheet:
        if len({len(cells) for _, cells in columns}) > 1:
            lengths = ", ".join(f"{quoted(key)} has {len(cells)}" for key, cells in columns)
            raise FileError(f"{self._source} has lists of unequal length: {lengths}")
        keys, cells = zip(*columns, strict=True)
        self._count(len(cells[0]))
        rows = (tuple(zip(keys, row, strict=True)) for row in zip(*cells, strict=True))
        return records_sheet(self._source, enumerate(rows, 1), "row", self._account)

    def _count(self, rows: int) -> None:
        check_size(self._source, rows)
        self._account.given += rows


def _containers(members: Members) -> list[tuple[str, Any]]:
    return [(key, item) for key, item in members if isinstance(item, list | tuple) and item]


def _items(container: Any) -> list[Any]:
    return container if isinstance(container, list) else [item for _, item in container]


def _count_numbers(container: Any) -> int:
    first = _items(container)[:SAMPLE_LINES]
    return len([item for item in first if isinstance(item, str) and is_number(item)])


def _is_numbered(members: Any) -> bool:
    return all(key.isdigit() for key, _ in members)


def records_sheet(
    source: str, records: Iterable[tuple[int, Any]], counted_in: str, account: LineAccount
) -> Sheet:
    def keyed() -> Iterator[tuple[int, dict[tuple[str, int], str]]]:
        for number, record in records:
            place = f"{source}, {counted_in} {number}"
            if not isinstance(record, tuple):
                raise FileError(f"{place} is not an object, as the first is")
            cells: dict[tuple[str, int], str] = {}
            for key, cell in _flattened(record):
                # A key given twice is two columns of one name.
                cells[key, len(cells) if (key, 0) in cells else 0] = cell
            check_size(place, 1, len(cells))
            if cells:
                yield number, cells
            else:
                account.leave_out(EMPTY)

    rest = keyed()
    first = list(islice(rest, SAMPLE_LINES))
    keys = dict.fromkeys(key for _, cells in first for key in cells)
    check_size(source, 1, len(keys))

    def lines() -> Iterator[Line]:
        for number, cells in chain(first, rest):
            if not cells.keys() <= keys.keys():
                name, _ = next(key for key in cells if key not in keys)
                if any(name == known for known, _ in keys):
                    raise FileError(f"{source}, {counted_in} {number} has {quoted(name)} twice")
                if (late := f"the key {quoted(name)}") not in account.unread[-100:]:
                    account.unread.append(late)
            yield Line(number, [cells.get(key, "") for key in keys])

    return Sheet(source, *split_head(lines()), account, counted_in, [name for name, _ in keys])


def _flattened(record: Members) -> Iterator[tuple[str, str]]:
    """Flatten nested keys, so that `{"G0": {"re": 1}}` has the column `G0_re`."""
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
