"""Read back what a table says of itself, trusting none of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from tabgen._errors import FileError, TabgenError, quoted
from tabgen.engine.arguments import check_digits
from tabgen.engine.functions import FUNCTIONS, find_functions
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.grid import MAX_ROWS, Segment
from tabgen.tabulation.layout import FORMAT_VERSION, ArgumentName, Layout


class Description(NamedTuple):
    layout: Layout
    # A CSV file that no datapackage.json lists states none of these three.
    rows: int | None = None
    segments: tuple[Segment, ...] = ()
    points_sha256: str | None = None


def parse_description(stated: Any, names: Sequence[str], source: object) -> Description:
    """`stated` is the decoded metadata, and `names` are the file's columns."""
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
            _count(item["rows"], MAX_ROWS),
            _count(item["n"], MAX_ROWS) if "n" in item else None,
        )
        for item in grid.get("segments", ())
    )
    rows = _count(stated["rows"], MAX_ROWS)
    if segments and rows != sum(segment.rows for segment in segments):
        raise ValueError("the rows are not those of the grid")
    layout = Layout(
        argument,
        find_functions(stated["functions"]),
        check_digits(stated["digits"]),
        has_period=any(segment.n is not None for segment in segments),
        has_ratio=f"{argument}_exact" in names,
    )
    return Description(layout, rows, segments, None if segments else str(grid["points_sha256"]))


def _count(value: object, most: float) -> int:
    if type(value) is not int or not 1 <= value <= most:
        raise ValueError(f"{quoted(value)} is not a count")
    return value


def infer_layout(names: Sequence[str], value_text: str | None) -> Layout | None:
    """The layout of a CSV file, from its header and the text of one value."""
    by_first_part = {function.parts[0]: function for function in FUNCTIONS}
    functions = tuple(by_first_part[name] for name in dict.fromkeys(names) if name in by_first_part)
    for argument in get_args(ArgumentName):
        if functions and names[0] == argument:
            mantissa = (value_text or "0").lower().partition("e")[0]
            try:
                digits = check_digits(sum(map(str.isdigit, mantissa)))
            except TabgenError:
                return None
            return Layout(argument, functions, digits, "n" in names, f"{argument}_exact" in names)
    return None
