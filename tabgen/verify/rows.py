"""Prove a batch of rows. This is all that a worker process runs."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, ctx

from tabgen._common.errors import InputError, quoted
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.arguments import Argument, Unit, check_limits
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.grid import Segment, point_line
from tabgen.tabulation.layout import DIGITS_SUFFIX, WITHOUT_DIGITS, Layout
from tabgen.tabulation.read.opening import Batch
from tabgen.vectors.regions import LANDMARKS, RANGE_ENDS, SIZES, size_codes
from tabgen.verify import runs
from tabgen.verify.arb_formulas import Point, is_pole
from tabgen.verify.rounds_to import rounds_to_double, rounds_to_text

MAX_BITS = 1 << 18
# Arb's precision is global, and a cluster's workers run several tasks in threads.
PRECISION_LOCK = threading.Lock()
# For float64, float32 and float16: the least normal number where that is not float64's, and the
# exponent of the least subnormal one.
_LEAST_NUMBERS = ((None, -1074), (2.0**-126, -149), (2.0**-14, -24))
# Gives a ball for each part of the function of this name.
Enclose = Callable[[str], Sequence[arb]]


class Fault(NamedTuple):
    row: int
    column: str
    message: str


class Task(NamedTuple):
    layout: Layout
    batch: Batch
    first_row: int
    # The part of the stated grid that these rows should cover, if a grid is stated.
    segments: tuple[Segment, ...]
    # Whether the metadata lists the points by their hash.
    is_listed: bool


class Outcome(NamedTuple):
    rows: int
    faults: list[Fault]
    # Complete only for listed points, whose arguments are always read one by one.
    point_lines: bytes


@in_default_modes
def prove_batch(task: Task) -> Outcome:
    with PRECISION_LOCK:
        return _prove_batch(task)


def _prove_batch(task: Task) -> Outcome:
    layout, batch = task.layout, task.batch
    segments = task.segments
    if not segments and not task.is_listed:
        segments = runs.guessed_segments(layout, batch)
    if layout.is_vectors or sum(segment.rows for segment in segments) != batch.rows:
        segments = ()
    has_right_values = runs.proved_values(layout, batch, segments)
    is_proved = has_right_values & runs.proved_arguments(layout, batch, segments)

    rows = {index: StoredRow(layout, batch, index) for index in np.flatnonzero(~is_proved).tolist()}
    arguments = {index: row.argument() for index, row in rows.items()}
    if not segments and not layout.is_vectors:
        has_right_values = runs.proved_values_at(layout, batch, list(arguments.values()))

    faults, lines = [], []
    for index, row in rows.items():
        found: list[tuple[str, str]]
        if (value := arguments[index]) is None:
            found = [(layout.argument, "is not a valid argument")]
        else:
            lines.append(point_line(value))
            found = list(row.argument_faults(value, *_on_grid(task.segments, index)))
            # On a grid the values were proved for its point, which this argument may not be.
            if not has_right_values[index] or (segments and _on_grid(segments, index)[0] != value):
                found += row.value_faults(value)
        faults += [Fault(task.first_row + index, *fault) for fault in found]
    return Outcome(batch.rows, faults, b"".join(lines))


def _on_grid(segments: Sequence[Segment], index: int) -> tuple[Fraction | None, int | None]:
    """Give the point and the period of this row, if the segments reach it."""
    for start, step, rows, n in segments:
        if index < rows:
            return start + index * step, n
        index -= rows
    return None, None


def _to_double(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return math.nan


def _to_fraction(text: str | None) -> Fraction | None:
    try:
        return read_exact(text or "")
    except InputError:
        return None


class StoredRow:
    def __init__(self, layout: Layout, batch: Batch, index: int) -> None:
        self._layout = layout
        self._batch, self._index = batch, index
        self._digits_suffix = DIGITS_SUFFIX if batch.doubles else ""

    def _text(self, name: str) -> str | None:
        return self._batch.texts[name][self._index]

    def _stored_double(self, name: str) -> float | None:
        doubles = self._batch.doubles
        return doubles[name][self._index] if name in doubles else None

    def _double(self, name: str) -> float:
        """Give a cell's double in either format; NaN if it has none."""
        if name not in self._batch.doubles:
            return _to_double(self._text(name))
        double = self._stored_double(name)
        return math.nan if double is None else double

    def argument(self) -> Fraction | None:
        layout = self._layout
        if layout.is_vectors:
            x = self._double(layout.argument)
            value = Fraction(x) if math.isfinite(x) else None
        else:
            name = layout.ratio_name if layout.has_ratio else layout.argument
            value = _to_fraction(self._text(name))
        if value is None or (
            value.numerator < 0 and not all(f.takes_negative for f in layout.functions)
        ):
            return None
        try:
            check_limits(value, "")
            for function in () if layout.is_vectors else layout.functions:
                function.check_domain(Argument(value, layout.unit))
        except InputError:
            return None
        return value

    def argument_faults(
        self, value: Fraction, on_grid: Fraction | None, n: int | None
    ) -> Iterator[tuple[str, str]]:
        layout, name = self._layout, self._layout.argument
        if on_grid is not None and value != on_grid:
            yield name, f"is {quoted(str(value))}, where the grid has {quoted(str(on_grid))}"
        if layout.is_vectors:
            if self._text(layout.hex_name) != self._double(name).hex():
                yield layout.hex_name, f"is not the double in {name}"
            if not _may_be_region(self._text("region"), self._double(name), layout.unit):
                yield "region", f"{quoted(self._text('region'))} is not this argument's region"
            return

        if layout.has_ratio:
            yield from self._exact_faults(name, value, layout.argument_digits)
        else:
            # The value was read from this very cell.
            yield from self._double_faults(name, value)
        if layout.has_period:
            stated = _to_fraction(self._text("n"))
            if stated is None or stated.denominator != 1:
                yield "n", "is not an integer"
            elif not 0 <= value - stated <= 1 or n not in (None, stated):
                yield "n", "is not the period of this row"
            else:
                yield from self._exact_faults("offset", value - stated)

    def _exact_faults(
        self, name: str, value: Fraction, digits: int | None = None
    ) -> Iterator[tuple[str, str]]:
        """Yield the faults of a rational cell, which is exact unless it has `digits`."""
        if _to_fraction(self._text(name)) != (_round_rational(value, digits) if digits else value):
            yield name + self._digits_suffix, f"{quoted(self._text(name))} is not this row's value"
        yield from self._double_faults(name, value)

    def _double_faults(self, name: str, value: Fraction) -> Iterator[tuple[str, str]]:
        try:
            nearest = value.numerator / value.denominator
        except OverflowError:
            nearest = math.inf if value > 0 else -math.inf
        if name in self._batch.doubles and self._double(name).hex() != nearest.hex():
            yield name, f"{self._stored_double(name)} is not the nearest double"

    def value_faults(self, value: Fraction) -> Iterator[tuple[str, str]]:
        layout = self._layout
        in_wavelengths = layout.argument == "l_over_lambda"
        pending: dict[str, tuple[str, ...]] = {"L": ("L",)} if layout.has_radians_too else {}
        on_pole = False
        has_digits = all(f.has_digits_at(Argument(value, layout.unit)) for f in layout.functions)
        for function in layout.functions:
            if not is_pole(function.name, value, in_wavelengths):
                pending[function.name] = function.parts
                continue
            on_pole = True
            endings = ("", "_nearest", "_residual") if layout.is_vectors else ("",)
            for name in (part + ending for part in function.parts for ending in endings):
                text = self._text(name) if name in self._batch.texts else None
                if text is not None or self._stored_double(name) is not None:
                    yield name, "should have no value at a pole"
        if self._text("pole") != str(on_pole).lower():
            yield "pole", f"should be {str(on_pole).lower()}"

        yield from self.faults_of_cells(
            pending, lambda: Point(value, in_wavelengths).parts, has_digits
        )

    def faults_of_cells(
        self, names: dict[str, tuple[str, ...]], enclosing: Callable[[], Enclose], has_digits: bool
    ) -> Iterator[tuple[str, str]]:
        """Yield the faults in the parts of each named function, at the precision that they need."""
        pending, bits = dict(names), max(round(3.33 * self._layout.digits), 110) + 50
        while pending and bits <= MAX_BITS:
            with ctx.workprec(bits):
                balls_of = enclosing()
                for name, parts in list(pending.items()):
                    verdicts = [
                        verdict
                        for part, ball in zip(parts, balls_of(name), strict=True)
                        for verdict in self._verdicts(part, ball, has_digits)
                        if verdict[0] is not True
                    ]
                    if all(holds is False for holds, _, _ in verdicts):
                        del pending[name]
                        yield from ((column, complaint) for _, column, complaint in verdicts)
            bits *= 2
        for parts in pending.values():
            yield parts[0], f"is still unproved at {MAX_BITS} bits"

    def _verdicts(
        self, part: str, ball: arb, has_digits: bool
    ) -> Iterator[tuple[bool | None, str, str]]:
        """Judge each cell of this part, and yield the verdict, the column and a complaint."""
        text, digits = self._text(part), self._layout.digits
        if has_digits or text not in WITHOUT_DIGITS:
            holds = rounds_to_text(ball, text or "", digits)
        else:
            holds = rounds_to_double(ball, _to_double(text))
        if not holds:
            complaint = f"{quoted(text or '')} is not the value rounded to {digits} digits"
            yield holds, part + self._digits_suffix, complaint

        names = [part] if part in self._batch.doubles else []
        if self._layout.is_vectors:
            names.append(f"{part}_nearest")
            nearest, name = self._double(names[-1]), f"{part}_residual"
            residual = ball - nearest if math.isfinite(nearest) else arb(0)
            holds = rounds_to_double(residual, self._double(name), signed_zero=False)
            yield holds, name, f"{self._double(name)} is not the nearest double to the residual"
        for name in names:
            if not (holds := rounds_to_double(ball, self._double(name))):
                yield holds, name, f"{self._double(name)} is not the nearest double"


def _may_be_region(label: str | None, x: float, unit: Unit) -> bool:
    if x <= 0 and not (x and label in RANGE_ENDS):
        return label == ("negative" if x else "zero")
    if label in LANDMARKS:
        return True
    # The vectors may be those of any format that has this number.
    return any(
        label == list(SIZES)[size_codes(np.array([x]), unit, least_normal)[0]]
        for least_normal, least in _LEAST_NUMBERS
        if Fraction(x) % Fraction(2) ** least == 0
    )


def _round_rational(value: Fraction, digits: int) -> Fraction:
    if not value:
        return value
    exponent = len(str(abs(value.numerator))) - len(str(value.denominator))
    if abs(value) < Fraction(10) ** exponent:
        exponent -= 1
    return round(value, digits - 1 - exponent)
