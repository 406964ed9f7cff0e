"""Correctly rounded cells on a dense grid, by interpolation with a proved bound.

The cells are those of `round_points`. A grid too sparse to gain goes in batches instead.
"""

import math
from collections.abc import Sequence

from tabgen.engine.adaptive import cancelled_bits
from tabgen.engine.arguments import Argument
from tabgen.engine.dense.batches import batch_rows, estimate, mend, round_batch, shared_precision
from tabgen.engine.dense.bulk_rounding import Estimates, round_quotients, trusted_bits
from tabgen.engine.dense.differences import interpolate, scale_of
from tabgen.engine.dense.panel import Panel, Progression, choose_panel
from tabgen.engine.functions import Function
from tabgen.engine.pointwise import Cells

# A pole-free value, or cos²L, may be this many bits below 1 before its row is undecided.
_FIRST_MARGIN = 24
# For the radius that the formulas build up in a pivot.
_PIVOT_MARGIN = 20
# The precision is set for this row, as the very first may be at L = 0.
_EARLY_ROW = 16


def piece_rows(functions: Sequence[Function], run: Progression, digits: int) -> int:
    """How many rows from the run's start to give `round_progression` at once."""
    panel = choose_panel(functions, run, _first_bits(functions, run, digits))
    return min(run.rows, panel.rows if panel else batch_rows(digits))


def round_progression(functions: Sequence[Function], run: Progression, digits: int) -> list[Cells]:
    """A column for each part of each function; its cells are None where that is infinite."""
    columns = [Cells([], []) for function in functions for _ in function.parts]
    bits = _first_bits(functions, run, digits)
    while (done := len(columns[0].texts)) < run.rows:
        rest = run.part(done, run.rows)
        panel = choose_panel(functions, rest, bits)
        if panel is None:
            points = list(map(rest.point, range(min(rest.rows, batch_rows(digits)))))
            fresh = round_batch(functions, points, run.unit, digits)
        else:
            pivots, pivot_bits = estimate_pivots(functions, rest, panel, bits, digits)
            if _are_too_small(pivots, digits):
                # Beside a pole or a zero. More bits would not help rows that lie near a tie.
                bits += bits // 2
                continue

            rows = [interpolated(part, panel, min(rest.rows, panel.rows)) for part in pivots]
            scale = scale_of(panel.degree, panel.stride) << pivot_bits
            fresh = round_quotients(functions, rows, scale, digits)
            mend(functions, fresh, rest.point, run.unit, digits)

        for cells, more in zip(columns, fresh, strict=True):
            cells.texts.extend(more.texts)
            cells.doubles.extend(more.doubles)
    return columns


def estimate_pivots(
    functions: Sequence[Function], run: Progression, panel: Panel, bits: int, digits: int
) -> tuple[list[Estimates], int]:
    """Each part's pivots with the error of the polynomial through them, and their bits."""
    pivot_bits = shared_precision(bits + panel.degree + _PIVOT_MARGIN)
    points = list(map(run.point, range(0, panel.rows, panel.stride)))
    parts = estimate(functions, points, run.unit, pivot_bits, digits)
    return [with_panel_error(part, panel, pivot_bits) for part in parts], pivot_bits


def with_panel_error(pivots: Estimates, panel: Panel, bits: int) -> Estimates:
    # 2**degree bounds the Lebesgue constant of equally spaced pivots.
    amplified = pivots.error << panel.degree
    return pivots._replace(error=amplified + math.ceil(panel.truncation * (1 << bits)))


def interpolated(pivots: Estimates, panel: Panel, rows: int) -> Estimates:
    error = pivots.error * scale_of(panel.degree, panel.stride)
    return Estimates(interpolate(pivots.values, panel.stride, rows), error)


def _are_too_small(pivots: Sequence[Estimates], digits: int) -> bool:
    """One pivot may be exactly 0, which no precision would change."""
    return any(part.trusted(digits).count(0) > 1 + len(part.values) // 8 for part in pivots)


def _first_bits(functions: Sequence[Function], run: Progression, digits: int) -> int:
    early = Argument(run.point(_EARLY_ROW), run.unit)
    return trusted_bits(digits) + _FIRST_MARGIN + cancelled_bits(functions, early)
