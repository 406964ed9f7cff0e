"""Cut a table into chunks, and compute one. This is all that a worker process runs."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from tabgen._floating_point import in_default_modes
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Argument
from tabgen.engine.dense.batches import batch_rows, repaid_precisions, round_batch
from tabgen.engine.dense.panel import Progression
from tabgen.engine.dense.subtabulation import piece_rows, round_progression
from tabgen.engine.functions import L_ITSELF, Function
from tabgen.engine.pointwise import Cells, split_value
from tabgen.engine.rounding import divide_to_double, scientific_fraction
from tabgen.tabulation.exact_text import decimal_places, exact_text, ratio_text, scaled_text
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import Layout, Table
from tabgen.tabulation.write.encoding import Encoded, encode


class Chunk(NamedTuple):
    layout: Layout
    arguments: Segment | Sequence[Fraction]
    regions: Sequence[str]
    suffixes: tuple[str, ...]
    repaid: frozenset[int] = frozenset()


def split(table: Table, suffixes: tuple[str, ...]) -> Iterator[Chunk]:
    layout, grid = table.layout, table.grid
    repaid = repaid_precisions(_computed(layout), grid.points, grid.unit, table.digits)
    size = batch_rows(table.digits)
    for first in range(0, len(grid.points), size):
        rows = slice(first, first + size)
        yield Chunk(layout, grid.points[rows], table.regions[rows], suffixes, repaid)
    for start, step, count, n in grid.segments:
        rest = Progression(start, step, count, grid.unit)
        while rest.rows:
            size = piece_rows(_computed(layout), rest, table.digits)
            yield Chunk(layout, Segment(rest.start, step, size, n), (), suffixes)
            rest = rest.part(size, rest.rows)


@in_default_modes
def compute(chunk: Chunk) -> Encoded:
    layout, arguments = chunk.layout, chunk.arguments
    functions = _computed(layout)
    columns: dict[str, Any]
    if isinstance(arguments, Segment):
        columns = _segment_columns(layout, arguments)
        run = Progression(arguments.start, arguments.step, arguments.rows, layout.unit)
        values = round_progression(functions, run, layout.digits)
    elif layout.is_vectors:
        return encode(layout, _vector_columns(layout, arguments, chunk.regions), chunk.suffixes)
    else:
        columns = _point_columns(layout, arguments)
        values = round_batch(functions, arguments, layout.unit, layout.digits, chunk.repaid)

    names = [part for function in functions for part in function.parts]
    columns.update(zip(names, values, strict=True))
    columns["pole"] = [None in row for row in zip(*(cells.texts for cells in values), strict=True)]
    return encode(layout, columns, chunk.suffixes)


def _computed(layout: Layout) -> tuple[Function, ...]:
    return (L_ITSELF, *layout.functions) if layout.unit == L_OVER_LAMBDA else layout.functions


def _point_columns(layout: Layout, points: Sequence[Fraction]) -> dict[str, Any]:
    doubles = [divide_to_double(point.numerator, point.denominator) for point in points]
    if not layout.has_ratio:
        return {layout.argument: Cells([*map(exact_text, points)], [*doubles])}
    texts = [scientific_fraction(point, layout.argument_digits) for point in points]
    return {
        layout.argument: Cells([*texts], [*doubles]),
        layout.ratio_name: list(map(ratio_text, points)),
    }


def _segment_columns(layout: Layout, segment: Segment) -> dict[str, Any]:
    places = decimal_places(segment.denominator)
    if places is None or layout.has_ratio:
        return _point_columns(layout, list(segment.points()))
    scale = 10**places
    step = int(segment.step * scale)

    def cells_from(start: Fraction) -> Cells:
        first = int(start * scale)
        scaled = range(first, first + segment.rows * step, step)
        return Cells(
            [scaled_text(value, places) for value in scaled],
            [divide_to_double(value, scale) for value in scaled],
        )

    columns: dict[str, Any] = {layout.argument: cells_from(segment.start)}
    if segment.n is not None:
        columns["n"] = [segment.n] * segment.rows
        columns["offset"] = cells_from(segment.start - segment.n)
    return columns


def _vector_columns(
    layout: Layout, points: Sequence[Fraction], regions: Sequence[str]
) -> dict[str, Any]:
    [function] = layout.functions
    doubles = list(map(float, points))
    columns: dict[str, Any] = {
        "x": doubles,
        "x_hex": [x.hex() for x in doubles],
        "region": regions,
        "pole": [False] * len(points),
    }

    # No vector lies on a pole, so no row is None.
    rows = [split_value(function, Argument(x, RADIANS), layout.digits) or [] for x in points]
    for part, splits in zip(function.parts, zip(*rows, strict=True), strict=True):
        texts, nearest, residuals, _ = map(list, zip(*splits, strict=True))
        columns[part] = Cells(texts, nearest)
        columns[f"{part}_nearest"], columns[f"{part}_residual"] = nearest, residuals
    return columns
