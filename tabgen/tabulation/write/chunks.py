"""Cut a table into chunks, and compute one. This is all that a worker process runs."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import as_characters
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.arguments import Argument
from tabgen.engine.dense.cell_arrays import CellArrays
from tabgen.engine.dense.fast_paths import round_columns
from tabgen.engine.dense.points import Points, of_fractions, of_range
from tabgen.engine.functions import L_ITSELF
from tabgen.engine.pointwise import AT_A_POLE, split_value
from tabgen.engine.rounding import scientific_fraction
from tabgen.tabulation.exact_text import ratio_text, text_of_ratio
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import Layout, Table
from tabgen.tabulation.write.encoding import Encoded, encode

# A chunk then takes about a tenth of a second.
_MOST_ROWS, _MOST_DIGITS, _VECTOR_ROWS = 5000, 200_000, 250
_LARGE_BLOCK = 30_000_000
# A short decimal has at most this many figures before its point, and after it.
_FIGURES, _PLACES = 4, 9


class Chunk(NamedTuple):
    layout: Layout
    arguments: Segment | Points
    regions: Sequence[str]
    suffixes: tuple[str, ...]


def split(table: Table, suffixes: tuple[str, ...]) -> Iterator[Chunk]:
    layout, grid = table.layout, table.grid
    size = min(_VECTOR_ROWS if layout.is_vectors else _MOST_ROWS, _MOST_DIGITS // table.digits)
    for rows in _even_parts(len(grid.points), size):
        points = of_fractions(grid.points[rows], grid.unit)
        yield Chunk(layout, points, table.regions[rows], suffixes)
    for start, step, count, n in grid.segments:
        for rows in _even_parts(count, size):
            part = Segment(start + rows.start * step, step, rows.stop - rows.start, n)
            yield Chunk(layout, part, (), suffixes)


def _even_parts(count: int, most: int) -> Iterator[slice]:
    parts = math.ceil(count / most)
    return (slice(count * part // parts, count * (part + 1) // parts) for part in range(parts))


@in_default_modes
def compute(chunk: Chunk) -> Encoded:
    # Once it has freed a block this large, glibc keeps the memory of smaller arrays, and does not
    # ask the system for it again. That saves up to a tenth of the time.
    np.empty(_LARGE_BLOCK, np.uint8)
    layout, points = chunk.layout, chunk.arguments
    columns: dict[str, Any] = {}
    if isinstance(points, Segment):
        if points.n is not None:
            columns["n"] = [points.n] * points.rows
            offsets = points._replace(start=points.start - points.n)
            columns["offset"] = _exact_cells(_points_of(offsets, layout))
        points = _points_of(points, layout)
    if layout.is_vectors:
        columns = _vector_columns(layout, points.fractions(), chunk.regions)
        return encode(layout, columns, chunk.suffixes)

    if layout.has_ratio:
        fractions = points.fractions()
        texts = [scientific_fraction(x, layout.argument_digits) for x in fractions]
        columns[layout.argument] = CellArrays(as_characters(texts), points.doubles())
        columns[layout.ratio_name] = list(map(ratio_text, fractions))
    else:
        columns[layout.argument] = _exact_cells(points)

    functions = (L_ITSELF, *layout.functions) if layout.has_radians_too else layout.functions
    values, has_blas_failed, fault = round_columns(functions, points, layout.digits)
    columns.update(zip(layout.rounded_names, values, strict=True))
    columns["pole"] = np.isnan([cells.doubles for cells in values]).any(axis=0)
    encoded = encode(layout, columns, chunk.suffixes)
    return encoded._replace(has_blas_failed=has_blas_failed, fault=fault)


def _points_of(segment: Segment, layout: Layout) -> Points:
    return of_range(segment.numerators, segment.denominator, layout.unit)


def _exact_cells(points: Points) -> CellArrays:
    """Write exact arguments: short decimals all at once, and any others one by one."""
    doubles = points.doubles()
    is_short = (10**_PLACES % points.bottoms == 0) & (doubles >= 1e-4) & (doubles < 10**_FIGURES)
    short, others = points.at(is_short), points.at(~is_short)
    texts = list(map(text_of_ratio, others.tops.tolist(), others.bottoms.tolist()))
    width = max([_FIGURES + 1 + _PLACES, *map(len, texts)])

    characters = np.zeros((len(points), width), np.uint8)
    scaled = (short.tops * (10**_PLACES // short.bottoms)).astype(np.int64)
    characters[is_short, : _FIGURES + 1 + _PLACES] = _short_decimals(scaled)
    if texts:
        characters[~is_short] = as_characters(texts, width)
    return CellArrays(characters, doubles)


def _short_decimals(scaled: NDArray[np.int64]) -> NDArray[np.uint8]:
    """Write scaled/10**_PLACES as [row, character], with padding for needless zeros."""
    characters = np.full((_FIGURES + 1 + _PLACES, len(scaled)), ord("."), np.uint8)
    rest = scaled
    for power in reversed(range(_FIGURES + _PLACES)):
        figure = rest // 10**power
        # The figures on both sides of the point always stand.
        is_needed = scaled >= 10**power if power >= _PLACES else rest > 0
        is_needed |= power in (_PLACES, _PLACES - 1)
        characters[_FIGURES + _PLACES - power - (power >= _PLACES)] = (
            figure + ord("0")
        ) * is_needed
        rest = rest - figure * 10**power
    return characters.T


def _vector_columns(
    layout: Layout, points: Sequence[Fraction], regions: Sequence[str]
) -> dict[str, Any]:
    [function] = layout.functions
    doubles = list(map(float, points))
    rows = [split_value(function, Argument(x, layout.unit), layout.digits) for x in points]
    columns: dict[str, Any] = {
        layout.argument: doubles,
        layout.hex_name: [x.hex() for x in doubles],
        "region": regions,
        "pole": [row[0] is AT_A_POLE for row in rows],
    }
    for part, splits in zip(function.parts, zip(*rows, strict=True), strict=True):
        texts, nearest, residuals, _ = map(list, zip(*splits, strict=True))
        columns[part] = CellArrays(as_characters(texts), np.array(nearest))
        columns[f"{part}_nearest"], columns[f"{part}_residual"] = nearest, residuals
    return columns
