"""Correctly rounded cells on a dense grid, by interpolation with a proved bound.

The cells are the same as those of `round_points`, which takes over every row that the bound
leaves undecided, and every grid too sparse to gain.
"""

import math
from collections.abc import Sequence
from operator import mul

from tabgen.engine.adaptive import cancelled_bits
from tabgen.engine.arguments import Argument
from tabgen.engine.ball import Ball
from tabgen.engine.bulk_rounding import round_run, trusted_bits
from tabgen.engine.cells import Cells, round_points
from tabgen.engine.differences import interpolate, scale_of
from tabgen.engine.functions import Function
from tabgen.engine.panel import Panel, Progression, choose_panel, point_microseconds
from tabgen.engine.terms import MPMATH_LOCK, BallTerms

# A pole-free value, or cos²L, may be this many bits below 1 before its row is undecided.
_FIRST_MARGIN = 24
_BATCH_MICROSECONDS = 60_000


def plain_batch_rows(digits: int) -> int:
    """How many separate points make a convenient piece of work."""
    return math.ceil(_BATCH_MICROSECONDS / point_microseconds(trusted_bits(digits)))


def batch_rows(functions: Sequence[Function], run: Progression, digits: int) -> int:
    """How many rows from the run's start to give `round_progression` at once."""
    panel = choose_panel(functions, run, _first_bits(functions, run, digits))
    return min(run.rows, panel.rows if panel else plain_batch_rows(digits))


def round_progression(functions: Sequence[Function], run: Progression, digits: int) -> list[Cells]:
    """A column for each part of each function; its cells are None where that is infinite."""
    columns = [Cells([], []) for function in functions for _ in function.parts]
    bits = _first_bits(functions, run, digits)
    while (done := len(columns[0].texts)) < run.rows:
        rest = run.part(done, run.rows)
        panel = choose_panel(functions, rest, bits)
        if panel is None:
            points = map(rest.point, range(min(rest.rows, plain_batch_rows(digits))))
            fresh = round_points(functions, points, run.unit, digits)
        else:
            rest = rest.part(0, panel.rows)
            fresh = _round_panel(functions, rest, panel, bits, digits)
            undecided = _undecided_rows(fresh)
            if len(undecided) > 4 * (panel.degree + 1):
                # Close to a pole or a zero, new pivots with more bits cost less than these rows.
                bits += bits // 2
                continue
            exact = round_points(functions, map(rest.point, undecided), run.unit, digits)
            for cells, mended in zip(fresh, exact, strict=True):
                for row, text, double in zip(undecided, *mended, strict=True):
                    cells.texts[row], cells.doubles[row] = text, double
        for cells, more in zip(columns, fresh, strict=True):
            cells.texts.extend(more.texts)
            cells.doubles.extend(more.doubles)
    return columns


def _first_bits(functions: Sequence[Function], run: Progression, digits: int) -> int:
    early = Argument(run.point(16), run.unit)
    return trusted_bits(digits) + _FIRST_MARGIN + cancelled_bits(functions, early)


def _undecided_rows(columns: list[Cells]) -> list[int]:
    rows: set[int] = set()
    for cells in columns:
        if not all(cells.texts):
            rows.update(row for row, text in enumerate(cells.texts) if text is None)
    return sorted(rows)


def _round_panel(
    functions: Sequence[Function], run: Progression, panel: Panel, bits: int, digits: int
) -> list[Cells]:
    degree, stride = panel.degree, panel.stride
    pivot_bits = bits + degree + 16
    scale = scale_of(degree, stride)
    truncation = math.ceil(panel.truncation * (1 << pivot_bits))
    # Numerator, denominator and reciprocal each get a quarter of the relative error allowed.
    trusted = trusted_bits(digits) + 2

    def rows_of(pivots: list[int], radius: int) -> list[int]:
        """The scaled value in each row, or 0 where it is too small for its error."""
        # 2**degree bounds the Lebesgue constant of equally spaced pivots.
        least = ((radius << degree) + truncation) * scale << trusted
        values = interpolate(pivots, stride, run.rows)
        if min(map(abs, values)) >= least:
            return values
        return [value if abs(value) >= least else 0 for value in values]

    *numerators, cos2 = _pivots(functions, run, panel, pivot_bits)
    one = scale << pivot_bits
    value_bits = one.bit_length() + 1 + trusted
    unit = 1 << value_bits
    reciprocals = {False: [unit // one] * run.rows}
    if any(function.has_poles for function in functions):
        divisors = rows_of([ball.re for ball in cos2], max(ball.radius for ball in cos2))
        reciprocals[True] = [divisor and unit // divisor for divisor in divisors]

    columns = []
    for function, balls in zip(functions, numerators, strict=True):
        radius = max(ball.radius for ball in balls)
        parts = [ball.re for ball in balls], [ball.im for ball in balls]
        for pivots in parts[: len(function.parts)]:
            values = map(mul, rows_of(pivots, radius), reciprocals[function.has_poles])
            columns.append(round_run(values, value_bits, digits))
    return columns


def _pivots(
    functions: Sequence[Function], run: Progression, panel: Panel, bits: int
) -> list[list[Ball]]:
    """The pivots of each pole-free function, and last those of cos²L."""
    pivots: list[list[Ball]] = [[] for _ in range(len(functions) + 1)]
    for row in range(0, panel.rows, panel.stride):
        with MPMATH_LOCK:
            terms = BallTerms(Argument(run.point(row), run.unit), bits)
            for column, function in zip(pivots, functions, strict=False):
                column.append(function.pole_free(terms))
            pivots[-1].append(terms.c * terms.c)
    return pivots
