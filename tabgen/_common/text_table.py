"""Plain aligned columns, which no terminal width wraps or cuts a digit from.

Rich's tables take over a hundred times as long: half a second for a thousand rows.
"""

from collections.abc import Iterable, Iterator, Sequence

GAP = "  "


def column_widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def aligned(
    rows: Sequence[Sequence[str]], left: int = 0, widths: Sequence[int] = ()
) -> Iterator[str]:
    """Set rows in columns. The first `left` columns are flush left, and the rest flush right."""
    widths = widths or column_widths(rows)
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        yield GAP.join(c.ljust(w) if i < left else c.rjust(w) for i, (c, w) in cells).rstrip()


def after_the_units(number: str) -> str:
    """Give what follows a number's integer part: its point, its places and any exponent."""
    return number.lstrip("-0123456789") if number[-1].isdigit() else ""


def aligned_on_the_point(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Pad cells on the right, so that a column's points line up when it is set flush right."""
    tails = [list(map(after_the_units, row)) for row in rows]
    widths = column_widths(tails)
    return [
        [cell + " " * (most - len(tail)) for cell, tail, most in zip(row, own, widths, strict=True)]
        for row, own in zip(rows, tails, strict=True)
    ]
