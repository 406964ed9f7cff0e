"""Read back what a table says of itself, trusting none of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from tabgen._common.errors import FileError, quoted
from tabgen.engine.arguments import L_OVER_LAMBDA, MAX_DIGITS, RADIANS, check_digits
from tabgen.engine.functions import FUNCTIONS, NOTATION, find_functions
from tabgen.reader.names import key_of, unit_of
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.grid import MAX_TABLE_ROWS, Segment
from tabgen.tabulation.layout import FORMAT_VERSION, ArgumentName, Layout, vectors_layout

# Between them, these layouts have every column that a table can have.
_FULL_LAYOUTS = [
    Layout("l_over_lambda", FUNCTIONS, 1, has_period=True, has_ratio=True),
    Layout("L", FUNCTIONS, 1, has_ratio=True),
    vectors_layout(FUNCTIONS, L_OVER_LAMBDA),
    vectors_layout(FUNCTIONS, RADIANS),
]
_COLUMN_NAMES = {
    key_of(each.name): each.name for layout in _FULL_LAYOUTS for each in layout.columns
}


class Description(NamedTuple):
    layout: Layout
    # A CSV file that no datapackage.json lists states none of these three.
    rows: int | None = None
    segments: tuple[Segment, ...] = ()
    points_sha256: str | None = None
    # The fields of the metadata whose formulas are not tabgen's.
    false_fields: tuple[str, ...] = ()
    # The version and the command that a table of one's own records.
    made_by: tuple[str, str] | None = None


def parse_description(stated: Any, names: Sequence[str], source: object) -> Description:
    """Describe a table from its decoded metadata, which must agree with its columns' `names`."""
    try:
        version = _count(stated["format_version"], float("inf"))
        if version <= FORMAT_VERSION:
            return _parse_version_1(stated, names)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = f"no {error}" if isinstance(error, KeyError) else error
        raise FileError(f"{source} has damaged tabgen metadata: {cause}") from None
    raise FileError(
        f"{source} has format version {version}, and this tabgen reads up to version "
        f"{FORMAT_VERSION}: upgrade tabgen"
    )


def _parse_version_1(stated: Any, names: Sequence[str]) -> Description:
    argument, grid = stated["argument"], stated["grid"]
    if argument not in get_args(ArgumentName) or stated["rounding"] != "half-even":
        raise ValueError("unknown argument or rounding")

    segments = tuple(
        Segment(
            read_exact(item["start"]),
            read_exact(item["step"]),
            _count(item["rows"], MAX_TABLE_ROWS),
            _count(item["n"], MAX_TABLE_ROWS) if "n" in item else None,
        )
        for item in grid.get("segments", ())
    )
    rows = _count(stated["rows"], MAX_TABLE_ROWS)
    if segments and rows != sum(segment.rows for segment in segments):
        raise ValueError("the rows are not those of the grid")

    layout = Layout(
        argument,
        find_functions(stated["functions"]),
        check_digits(stated["digits"]),
        has_period=any(segment.n is not None for segment in segments),
        has_ratio=f"{argument}_exact" in names,
        is_vectors=argument == "x" or f"{argument}_hex" in names,
    )

    definitions = {function.name: function.definition for function in layout.functions}
    formulas = {"definitions": definitions, "notation": NOTATION}
    false_fields = tuple(name for name, true in formulas.items() if stated.get(name) != true)
    points_sha256 = None if segments else str(grid["points_sha256"])
    return Description(layout, rows, segments, points_sha256, false_fields, origin_of(stated))


def origin_of(stated: object) -> tuple[str, str] | None:
    """Give the release and the command that a table's metadata records, if it does."""
    if isinstance(stated, dict) and "tabgen_version" in stated and "command" in stated:
        return str(stated["tabgen_version"]), str(stated["command"])
    return None


def _count(value: object, most: float) -> int:
    if type(value) is not int or not 1 <= value <= most:
        raise ValueError(f"{quoted(value)} is not a count")
    return value


def known_name(name: str) -> str:
    """Give a column's name as tabgen spells it."""
    if unit_of(name) == L_OVER_LAMBDA and not key_of(name).endswith(("exact", "hex")):
        return L_OVER_LAMBDA
    return _COLUMN_NAMES.get(key_of(name), name)


def infer_layout(names: Sequence[str], digits: int) -> Layout:
    """Give the layout of a CSV file, from its header."""
    owners = {part: function for function in FUNCTIONS for part in function.parts}
    functions = tuple(dict.fromkeys(owners[name] for name in names if name in owners))
    argument: ArgumentName = "x" if "x_hex" in names else "L"
    argument = "l_over_lambda" if "l_over_lambda" in names else argument
    digits = min(digits, MAX_DIGITS)
    has_ratio, is_vectors = f"{argument}_exact" in names, f"{argument}_hex" in names
    return Layout(argument, functions, digits, "offset" in names, has_ratio, is_vectors)
