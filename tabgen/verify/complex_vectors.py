"""Prove a file of complex test vectors, which is no table, row by row."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from flint import acb, arb

from tabgen._common.errors import FileError, InputError, quoted
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.arguments import RADIANS, Argument
from tabgen.engine.functions import find_function, of_complex
from tabgen.reader.formats import own_sheet
from tabgen.reader.formats.content import check_bytes
from tabgen.reader.header import NoRowsError, find_table
from tabgen.tabulation.layout import COMPLEX_ARGUMENT, Layout, vectors_layout
from tabgen.tabulation.read.opening import Batch
from tabgen.verify.arb_formulas import cin, has_logarithm
from tabgen.verify.rows import PRECISION_LOCK, Fault, Outcome, StoredRow

_DIGITS = 40
_ARGUMENT = [*COMPLEX_ARGUMENT, *(f"{name}_hex" for name in COMPLEX_ARGUMENT)]
_ODD = ("Si", "Shi")


class ComplexVectors(NamedTuple):
    path: Path
    layout: Layout
    rows: list[dict[str, str]]


def open_complex_vectors(path: Path) -> ComplexVectors | None:
    """Read the file if it begins with the columns of complex test vectors."""
    if not path.is_file():
        return None
    try:
        with own_sheet(path) as sheet:
            # A table's Parquet file is left unread, as its size has not been checked.
            table = find_table(sheet) if sheet.names is None else None
            if (header := table.names if table else sheet.names or [])[:4] != _ARGUMENT:
                return None
            if table:
                # The rows are held in memory, and are not streamed as a table's are.
                check_bytes(path.stat().st_size, str(path))
            blocks = (table or find_table(sheet)).blocks()
            lines = [list(map(str, line.cells)) for block in blocks for line in block.lines()]
    except NoRowsError:
        return None

    try:
        function = of_complex(find_function("".join(header[6:7]).removesuffix("_re")))
    except InputError:
        raise FileError(f"{path} holds complex vectors of none of tabgen's own functions") from None
    layout = vectors_layout((function,), RADIANS, _DIGITS)
    expected = [*_ARGUMENT, *(column.name for column in layout.columns[2:])]
    if header != expected or not lines or any(len(cells) != len(header) for cells in lines):
        raise FileError(f"{path} is truncated, or does not have the columns of complex vectors")
    return ComplexVectors(path, layout, [dict(zip(header, cells, strict=True)) for cells in lines])


@in_default_modes
def prove_complex_rows(task: tuple[Layout, int, list[dict[str, str]]]) -> Outcome:
    """Prove some rows, given the number of the first."""
    layout, first, rows = task
    with PRECISION_LOCK:
        faults = [
            Fault(number, *fault)
            for number, row in enumerate(rows, first)
            for fault in _faults_of(layout, row)
        ]
    return Outcome(len(rows), faults, b"")


def _faults_of(layout: Layout, row: dict[str, str]) -> Iterator[tuple[str, str]]:
    [function] = layout.functions
    try:
        x, y = (float(row[name]) for name in COMPLEX_ARGUMENT)
        argument = Argument(Fraction(x), RADIANS, Fraction(y))
    except (ValueError, OverflowError):
        yield COMPLEX_ARGUMENT[0], "is not a valid argument"
        return
    if argument.is_zero and has_logarithm(function.name):
        yield COMPLEX_ARGUMENT[0], "is a pole"
        return
    for name, number in zip(COMPLEX_ARGUMENT, (x, y), strict=True):
        if row[f"{name}_hex"] != number.hex():
            yield f"{name}_hex", f"is not the double in {name}"
    if row["pole"] != "false":
        yield "pole", "should be false"

    is_zero = [ball.is_zero() for ball in _parts(function.name, x, y)]
    signs = math.copysign(1, x) if function.name in _ODD else 1, math.copysign(1, y)
    for part, sign in compress(zip(function.parts, signs, strict=True), is_zero):
        cells = {
            part: f"{0:.{_DIGITS - 1}e}",
            f"{part}_nearest": repr(math.copysign(0, sign)),
            f"{part}_residual": "0.0",
        }
        if not function.has_digits_at(argument):
            cells[part] = "0.0"
        for name in (name for name in cells if row[name] != cells[name]):
            yield name, f"{quoted(row[name])} should be {cells[name]}"

    def other_parts(name: str) -> list[arb]:
        return [ball for ball, zero in zip(_parts(name, x, y), is_zero, strict=True) if not zero]

    others = tuple(part for part, zero in zip(function.parts, is_zero, strict=True) if not zero)
    stored = StoredRow(layout, Batch({name: [cell] for name, cell in row.items()}, {}), 0)
    has_digits = function.has_digits_at(argument)
    yield from stored.faults_of_cells({function.name: others}, lambda: other_parts, has_digits)


def _parts(name: str, x: float, y: float) -> tuple[arb, arb]:
    """Enclose both parts. One that is 0 on an axis is exactly 0."""
    if y == 0:
        real, imag = _above_the_real_axis(name, arb(x))
    elif x == 0 and name not in ("Ei", "E1"):
        real, imag = _on_the_imaginary_axis(name, arb(abs(y)))
    else:
        z = acb(x, abs(y))
        if name == "Cin":
            value = arb.const_euler() + z.log() - z.ci()
        else:
            value = z.expint(1) if name == "E1" else getattr(z, name.lower())()
        real, imag = value.real, value.imag
    return real, -imag if math.copysign(1, y) < 0 else imag


def _above_the_real_axis(name: str, x: arb) -> tuple[arb, arb]:
    """Enclose a value on the real axis. A logarithm adds jπ at a negative x, but not to Ei."""
    turn = arb.pi() if x < 0 else arb(0)
    if name == "E1":
        return -(-x).ei(), -turn
    if name in ("Ci", "Chi"):
        return getattr(abs(x), name.lower())(), turn
    return cin(x) if name == "Cin" else getattr(x, name.lower())(), arb(0)


def _on_the_imaginary_axis(name: str, y: arb) -> tuple[arb, arb]:
    """Enclose a function of jy by its circular or hyperbolic partner of y."""
    if name in _ODD:
        return arb(0), y.shi() if name == "Si" else y.si()
    if name == "Cin":
        return arb.const_euler() + y.log() - y.chi(), arb(0)
    return y.chi() if name == "Ci" else y.ci(), arb.pi() / 2
