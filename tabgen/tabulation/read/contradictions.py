"""Refuse a table whose columns say different things of one row."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from tabgen._common.arrays import Doubles
from tabgen._common.errors import FileError, InputError
from tabgen.engine.arguments import L_OVER_LAMBDA
from tabgen.engine.number_formats import to_double
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.layout import DIGITS_SUFFIX, Layout
from tabgen.tabulation.read.opening import Batch, StoredTable

# Doubles are compared, whose own roundings stay well below these.
_RELATIVE, _ABSOLUTE = 1e-14, 1e-320


class _Relation(NamedTuple):
    """The column `name` should be the sum of these other columns, each times its factor."""

    name: str
    terms: dict[str, float]


def check_batch(table: StoredTable, batch: Batch, first_row: int) -> None:
    columns = {name: pa.array(cells, pa.float64()) for name, cells in batch.doubles.items()}
    for name, cells in batch.texts.items():
        columns[name + DIGITS_SUFFIX if name in batch.doubles else name] = pa.array(cells, "string")
    columns["pole"] = columns["pole"].cast(pa.bool_())
    check_columns(table, pa.table(columns), first_row)


def check_columns(table: StoredTable, columns: Any, first_row: int) -> None:
    """Refuse columns of an Arrow table that contradict each other. `first_row` counts from 1."""
    layout = table.layout
    names = [name for name in columns.schema.names if name not in ("region", "pole")]
    numbers = {name: _as_doubles(table, name, columns[name]) for name in names}

    for relation in _relations(layout):
        if not {relation.name, *relation.terms} <= numbers.keys():
            continue
        if (row := _contradicting_row(table, relation, numbers, columns)) is not None:
            name = "l/λ" if relation.name == L_OVER_LAMBDA else relation.name
            raise FileError(
                f"{table.path}, row {first_row + row}: {name} = {numbers[relation.name][row]:.15g} "
                f"contradicts {' + '.join(relation.terms)}"
            )

    parts = [numbers[part] for function in layout.functions for part in function.parts]
    is_false_pole = columns["pole"].to_numpy() & ~np.isnan(parts).any(axis=0)
    if is_false_pole.any():
        row = first_row + int(is_false_pole.argmax())
        raise FileError(f"{table.path}, row {row}: the flag pole contradicts its finite values")


def _relations(layout: Layout) -> Iterator[_Relation]:
    argument = layout.argument
    if layout.has_radians_too:
        yield _Relation(argument, {"L": 1 / math.tau})
    if layout.has_period:
        yield _Relation(argument, {"n": 1, "offset": 1})
    if layout.has_ratio:
        yield _Relation(argument, {layout.ratio_name: 1})
    if layout.is_vectors:
        yield _Relation(argument, {layout.hex_name: 1})
        for part in layout.rounded_names:
            yield _Relation(part, {f"{part}_nearest": 1})
    for column in layout.columns:
        yield _Relation(column.name, {column.name + DIGITS_SUFFIX: 1})


def _contradicting_row(
    table: StoredTable, relation: _Relation, numbers: dict[str, Doubles], columns: Any
) -> int | None:
    layout, factors = table.layout, {relation.name: -1.0, **relation.terms}
    printed = [name for name in factors if columns[name].type == pa.string()]
    relative = _RELATIVE
    is_rounded = any(name.removesuffix(DIGITS_SUFFIX) in layout.rounded_names for name in printed)
    if is_rounded and not table.is_resaved:
        relative += 10.0 ** (1 - layout.digits)

    with np.errstate(all="ignore"):
        gaps = np.abs(sum(factor * numbers[name] for name, factor in factors.items()))
        excess = gaps - (relative * np.abs(numbers[relation.name]) + _ABSOLUTE)
    # Beyond their range, doubles cannot tell.
    for row in np.flatnonzero(np.isfinite(excess) & (excess > 0)).tolist():
        if not table.is_resaved:
            return int(row)
        # A spreadsheet may have shortened any of the numbers.
        shortened = (name for name in printed if name not in ("n", layout.exact_name))
        slack = (abs(factors[name]) * _last_place(columns[name][row].as_py()) for name in shortened)
        if excess[row] > sum(slack):
            return int(row)
    return None


def _last_place(text: str) -> float:
    return float(f"1e{Decimal(text).as_tuple().exponent}")


def _as_doubles(table: StoredTable, name: str, cells: Any) -> Doubles:
    """Convert a column to doubles, with NaN for an empty cell."""
    try:
        if name == table.layout.exact_name:
            return np.array([to_double(read_exact(text or "")) for text in cells.to_pylist()])
        return np.asarray(cells.cast(pa.float64()).to_numpy())
    except (InputError, pa.ArrowInvalid):
        raise FileError(f"{table.path} has a damaged cell in the column {name}") from None
