"""Plain aligned columns, which no terminal width wraps or cuts a digit from."""

from collections.abc import Iterable, Iterator, Sequence

GAP = "  "


def column_widths(rows: Iterable[Sequence[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def aligned(
    rows: Sequence[Sequence[str]], left: int = 0, widths: Sequence[int] = ()
) -> Iterator[str]:
    """The first `left` columns are flush left, and the rest flush right."""
    widths = widths or column_widths(rows)
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        yield GAP.join(c.ljust(w) if i < left else c.rjust(w) for i, (c, w) in cells).rstrip()
