"""Refuse a table with a value that is missing, cut off or no number. Its digits are not proved."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

import pyarrow as pa
import pyarrow.compute as pc

from tabgen._common.errors import FileError, InputError, quoted
from tabgen.engine.arguments import Argument
from tabgen.engine.pointwise import round_points
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.layout import WITHOUT_DIGITS, Layout
from tabgen.tabulation.read import contradictions
from tabgen.tabulation.read.opening import Batch, StoredTable

_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,5})?$"
_FORMS = {"integer": r"^\d{1,9}(\.0*)?$", "boolean": "^(true|false)$", "string": "."}
# A spreadsheet keeps no more digits than these.
RESAVED_DIGITS = 15


def sound_batches(table: StoredTable, rows: int) -> Iterator[Batch]:
    done = 0
    for batch in table.batches(rows):
        check_batch(table, batch, range(done + 1, done + batch.rows + 1))
        contradictions.check_batch(table, batch, done + 1)
        done += batch.rows
        yield batch
    table.check_rows(done)


def check_batch(table: StoredTable, batch: Batch, numbers: Sequence[int]) -> None:
    """Refuse a batch with a damaged cell. `numbers` are those of its rows, counted from 1."""
    layout = table.layout

    def fault(row: int, name: str, what: str) -> FileError:
        return FileError(f"{table.path}, row {numbers[row]}, column {name}: {what}")

    for name, kind, *_ in layout.columns:
        texts = batch.texts.get(name, [])
        form, cause = _FORMS.get(kind, _NUMBER), "is damaged"
        if name in layout.rounded_names and not table.is_resaved:
            point = r"\." if layout.digits > 1 else ""
            form = rf"^-?\d{point}\d{{{layout.digits - 1}}}e[+-]\d{{2,5}}$"
            cause = "is cut off or damaged"
        if layout.is_vectors and kind in ("number", "double"):
            form += f"|^({'|'.join(map(re.escape, WITHOUT_DIGITS))})$"
        fits = pc.match_substring_regex(pa.array(texts, pa.string()), form)
        if (row := pc.index(fits, False).as_py()) >= 0:
            raise fault(row, name, f"{quoted(texts[row])} {cause}")

        for cells in (texts, batch.doubles.get(name, [])):
            if None not in cells:
                continue
            for row, cell in enumerate(cells):
                if cell is None and not _is_at_pole(layout, batch, name, row):
                    raise fault(row, name, "the value is missing")
    if batch.open_column and _is_cut_off(layout, batch, batch.open_column):
        raise fault(-1, batch.open_column, "the file is truncated within this value")


def argument_of(layout: Layout, batch: Batch, row: int) -> Fraction:
    return read_exact(batch.texts[layout.exact_name or layout.argument][row] or "")


def _is_at_pole(layout: Layout, batch: Batch, name: str, row: int) -> bool:
    name = name.removesuffix("_nearest").removesuffix("_residual")
    owner = next((function for function in layout.functions if name in function.parts), None)
    if owner is None or batch.texts["pole"][row] != "true":
        return False
    argument = (batch.doubles or batch.texts)[layout.argument][row]
    return owner.has_poles if float(argument or 0) else owner.is_logarithmic


def _is_cut_off(layout: Layout, batch: Batch, name: str) -> bool:
    """Say whether the last value is less accurate than those above it, and so was cut off."""
    owner = next((function for function in layout.functions if name in function.parts), None)
    if owner is None or (last := batch.texts[name][-1]) in (None, *WITHOUT_DIGITS) or not last:
        return False
    try:
        argument = Argument(argument_of(layout, batch, -1), layout.unit)
        owner.check_domain(argument)
    except InputError:
        return True

    columns = round_points([owner], [argument.value], argument.unit, RESAVED_DIGITS + 5)
    true = Fraction(columns[owner.parts.index(name)].texts[0] or 0)
    others = [text for part in layout.rounded_names for text in batch.texts[part][-20:] if text]
    others.remove(last)
    shapes = [Decimal(text).as_tuple() for text in (others or [last])]

    # Spreadsheets shorten to so many digits, or to so many places, or to a width.
    digits = min(max(len(shape.digits) for shape in shapes), RESAVED_DIGITS)
    if "e" in last.lower():
        digits = min(digits, len(Decimal(last).as_tuple().digits))
        return abs(Fraction(last) - true) > abs(true) * Fraction(10) ** (1 - digits)
    places = max(-int(shape.exponent) for shape in shapes)
    tolerance: Fraction = max(abs(true) / 10 ** (digits - 1), Fraction(10) ** -places)
    return abs(Fraction(last) - true) > tolerance
