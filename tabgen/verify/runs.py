"""Prove the neighbouring rows of a batch together. What that leaves is proved row by row."""

import decimal
import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from operator import itemgetter

import numpy as np

from tabgen._common.errors import InputError
from tabgen.tabulation.exact_text import decimal_places, read_exact
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import Layout
from tabgen.tabulation.read.opening import Batch
from tabgen.verify import columns
from tabgen.verify.arb_formulas import has_logarithm, has_poles
from tabgen.verify.arb_series import Expansion
from tabgen.verify.columns import Flags
from tabgen.verify.taylor_models import EvenRun, Run, ScatteredRun, centre_of, enclose

# Within these sizes every argument of a segment is inside the limits.
_LARGEST = 10**100
_PLAIN_DECIMAL = re.compile(r"-?\d{1,200}(?:\.\d{1,200})?(?:e[+-]\d{1,3})?", re.A)
_EXACT = decimal.Context(1000, decimal.ROUND_HALF_EVEN, -9999, 9999, 1, 0, [], [])

# The rest affect speed only.
_WIDEST_RADIANS = 0.8
_FEWEST_ROWS = 24
# No term oscillates faster than sin 6L, and no part begins with a higher power of L than this.
_FASTEST, _STEEPEST = 6, 7
# A value, or cos²L, may be this many bits below 1.
_MARGIN_BITS = 30
# The floors of the coefficients add up, so the series' tail needs this many bits less of a margin.
_TAIL_BITS = 16


def guessed_segments(layout: Layout, batch: Batch) -> tuple[Segment, ...]:
    """Guess the grid of a file that states none. Every row is then checked against the guess."""
    texts = batch.texts.get(layout.ratio_name if layout.has_ratio else layout.argument, [])
    if len(texts) < _FEWEST_ROWS:
        return ()
    try:
        first, second, last = (read_exact(texts[row] or "") for row in (0, 1, -1))
        n = read_exact(batch.texts["n"][0] or "") if layout.has_period else None
    except InputError:
        return ()
    step = second - first
    if step <= 0 or last != first + (len(texts) - 1) * step or (n and n.denominator != 1):
        return ()
    return (Segment(first, step, len(texts), None if n is None else int(n)),)


def proved_values(layout: Layout, batch: Batch, segments: Sequence[Segment]) -> Flags:
    """Mark the rows whose values and flag are right at the points of the segments."""
    is_proved, first = np.zeros(batch.rows, bool), 0
    takes_negative = all(function.takes_negative for function in layout.functions)
    for start, step, count, _ in segments:
        if _is_within_limits(Segment(start, step, count)) and (start >= 0 or takes_negative):
            run = EvenRun(start, step, count, layout.argument == "l_over_lambda")
            is_proved |= _proved_rows(layout, batch, range(first, first + count), run)
        first += count
    return is_proved


def proved_values_at(layout: Layout, batch: Batch, points: Sequence[Fraction | None]) -> Flags:
    """Mark the rows whose values and flag are right at these points, which are in the domain."""
    usable = {
        row: x
        for row, x in enumerate(points)
        if x is not None and max(abs(x.numerator), x.denominator) < _LARGEST
    }
    # Doubles are quicker to compare, and the exact points settle their ties.
    keys = {row: (x.numerator / x.denominator, x) for row, x in usable.items()}
    rows = sorted(keys, key=keys.__getitem__)
    run = ScatteredRun([usable[row] for row in rows], layout.argument == "l_over_lambda")
    return _proved_rows(layout, batch, rows, run)


def _proved_rows(layout: Layout, batch: Batch, rows: Sequence[int], whole: Run) -> Flags:
    is_proved, first = np.zeros(batch.rows, bool), 0
    if not all(hasattr(Expansion, function.name) for function in layout.functions):
        return is_proved
    has_log = any(has_logarithm(function.name) for function in layout.functions)
    for run, has_model in _short_runs(whole, has_log):
        if has_model:
            its_rows = rows[first : first + run.rows]
            is_proved[its_rows] = _prove_run(layout, batch, its_rows, run, has_log)
        first += run.rows
    is_proved &= [flag == "false" for flag in batch.texts["pole"]]
    return is_proved


def _is_within_limits(segment: Segment) -> bool:
    farthest = abs(segment.start) + segment.rows * abs(segment.step)
    return segment.step > 0 and segment.denominator < _LARGEST and farthest < _LARGEST


def _radians(run: Run, length: Fraction) -> float:
    return float(length) * (math.tau if run.in_wavelengths else 1)


def _short_runs(whole: Run, has_log: bool) -> Iterator[tuple[Run, bool]]:
    """Halve a run until a short series serves each piece, and say of each whether one does."""
    pending = [whole]
    while pending:
        run = pending.pop()
        if run.rows < _FEWEST_ROWS or not run.half_width:
            yield run, False
            continue
        # The series of a logarithm must keep away from 0.
        is_clear = not has_log or 8 * run.half_width <= run.start
        if is_clear and _radians(run, run.half_width) <= _WIDEST_RADIANS:
            yield run, True
        else:
            pending += reversed(run.halves())


def _bits_and_terms(run: Run, digits: int, has_log: bool) -> tuple[int, int]:
    """Estimate the precision and the terms, rounded up so that runs share their powers of t."""
    mean_step = 2 * run.half_width / (run.rows - 1)
    typical = _radians(run, max(abs(run.start), abs(centre_of(run)) / 16, mean_step))
    bits = columns.needed_bits(digits) + _MARGIN_BITS + _STEEPEST * max(0, -math.log2(typical))
    log2_reach = math.log2(_FASTEST * _radians(run, run.half_width))

    terms, log2_term = 0, 0.0
    while log2_term > _TAIL_BITS - bits:
        terms += 1
        log2_term += log2_reach - math.log2(terms)
    if has_log:
        terms = max(terms, math.ceil(bits / math.log2(run.start / run.half_width)))
    return 16 * math.ceil(bits / 16), 2 * math.ceil(terms / 2)


def _prove_run(layout: Layout, batch: Batch, rows: Sequence[int], run: Run, has_log: bool) -> Flags:
    digits, is_proved = layout.digits, np.ones(run.rows, bool)
    pick = itemgetter(*rows)
    bits, terms = _bits_and_terms(run, digits, has_log)
    parts = {function.name: function.parts for function in layout.functions}
    if run.in_wavelengths:
        parts["L"] = ("L",)
    # With more terms than this, each row is quicker on its own.
    found = enclose(run, [*parts, "cos2"], terms, bits) if terms <= 2 * run.rows else None
    if found is None:
        return ~is_proved

    *by_function, [squared_cosines] = found
    if any(map(has_poles, parts)):
        divisors = columns.reciprocals(columns.accurate(squared_cosines, digits), digits)
    for (name, its_columns), enclosures in zip(parts.items(), by_function, strict=True):
        for column, each in zip(its_columns, enclosures, strict=True):
            values = columns.accurate(each, digits)
            if has_poles(name):
                values = columns.product(values, divisors)
            is_proved &= columns.proved_texts(values, pick(batch.texts[column]), digits)
            if batch.doubles:
                is_proved &= columns.proved_doubles(values, pick(batch.doubles[column]))
    return is_proved


def proved_arguments(layout: Layout, batch: Batch, segments: Sequence[Segment]) -> Flags:
    """Mark the rows whose argument, period and offset are the segments', as short decimals."""
    is_proved, first = np.zeros(batch.rows, bool), 0
    for segment in segments:
        rows = slice(first, first + segment.rows)
        first += segment.rows
        if layout.has_ratio or not _is_within_limits(segment):
            continue
        is_proved[rows] = _are_the_points(batch, layout.argument, rows, segment)

        if layout.has_period:
            offsets = segment._replace(start=segment.start - (segment.n or 0))
            last = offsets.start + (offsets.rows - 1) * offsets.step
            is_proved[rows] &= segment.n is not None and offsets.start >= 0 and last <= 1
            is_proved[rows] &= [text == str(segment.n) for text in batch.texts["n"][rows]]
            is_proved[rows] &= _are_the_points(batch, "offset", rows, offsets)
    return is_proved


def _are_the_points(batch: Batch, column: str, rows: slice, segment: Segment) -> Flags:
    if (places := decimal_places(segment.denominator)) is None:
        return np.zeros(segment.rows, bool)
    scale = 10**places
    start, step = int(segment.start * scale), int(segment.step * scale)
    points = range(start, start + segment.rows * step, step)

    def is_the_point(text: str | None, point: int) -> bool:
        if text is None or not _PLAIN_DECIMAL.fullmatch(text):
            return False
        return _EXACT.scaleb(Decimal(text), places) == point

    is_right = np.array(list(map(is_the_point, batch.texts[column][rows], points)))
    if batch.doubles:
        # Python rounds this quotient correctly. The bits are compared, as the zeros differ.
        nearest = np.array([point / scale for point in points])
        is_right &= np.array(batch.doubles[column][rows], float).view("i8") == nearest.view("i8")
    return is_right
