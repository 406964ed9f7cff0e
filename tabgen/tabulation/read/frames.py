"""A table as a pandas DataFrame."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tabgen._common.errors import InputError
from tabgen._common.files import PathLike
from tabgen._common.floating_point import in_default_modes
from tabgen.engine.functions import Function
from tabgen.tabulation.catalogue.names import locate
from tabgen.tabulation.exact_text import read_exact
from tabgen.tabulation.layout import DIGITS_SUFFIX
from tabgen.tabulation.read import contradictions, rerounding
from tabgen.tabulation.read.about import list_catalogue
from tabgen.tabulation.read.cell_check import argument_of, check_batch, sound_batches
from tabgen.tabulation.read.opening import (
    Batch,
    StoredTable,
    open_parquet,
    open_table,
    parquet_batch,
)
from tabgen.tabulation.write.parquet import schema_of

# A CSV table of up to this many digits often leaves the nearest double undecided. Its doubles are
# then those of its digits.
_FEW_DIGITS = 20


@in_default_modes
def load(
    name: PathLike | Iterable[PathLike] | None = None,
    *,
    digits: bool = False,
    complex: bool = False,
) -> pd.DataFrame:
    """A table as a DataFrame of float64, with NaN at a pole.

    Args:
        name: A table of the catalogue, such as "n04"; "long" for n02…n10 together; or the path of
            any tabgen table. A CSV file may have been through a spreadsheet. A list of those gives
            one frame with the columns that they share, sorted, and with each argument once.
            Without a name, the result lists the catalogue, with a row for each table.
        digits: Add the `*_digits` columns, which hold every digit as text.
        complex: Give each complex function one complex128 column, such as `G0`, in place of
            `G0_re` and `G0_im`.

    Raises:
        FileError: If the file is missing, foreign, of a newer format, lacks a row or a value, or
            has columns that contradict each other.
        InputError: For a list of tables that differ in their argument, or share no function.

    >>> import tabgen
    >>> print(f"{tabgen.load('n04', complex=True).G0[370]:.4f}")
    -16.0862-10.7320j
    >>> len(tabgen.load(["small", "long"]))
    11001
    """
    if name is None:
        return pd.DataFrame(list_catalogue())

    if isinstance(name, Iterable) and not isinstance(name, str | bytes):
        tables = [open_table(path) for each in name for path in locate(each)]
        frame = _merged(tables, digits)
    else:
        tables = [open_table(path) for path in locate(name)]
        pieces = [_read(table, _names(table, digits)) for table in tables]
        frame = pa.concat_tables(pieces).to_pandas()

    for function in _shared_functions(tables) if complex else ():
        if function.is_complex:
            real, imag = function.parts
            values = frame[real].to_numpy("complex128")
            values.imag = frame.pop(imag).to_numpy()
            frame[real] = values
            frame = frame.rename(columns={real: function.name})
    return frame


def _shared_functions(tables: list[StoredTable]) -> list[Function]:
    first, *others = (table.layout.functions for table in tables)
    return [function for function in first if all(function in other for other in others)]


def _merged(tables: list[StoredTable], digits: bool) -> pd.DataFrame:
    """Join tables in the columns that they share, in the order of their arguments."""
    if not tables:
        raise InputError("the list of tables is empty")
    argument, *others = dict.fromkeys(table.layout.argument for table in tables)
    if others:
        raise InputError(f"these tables differ in their argument: {argument} and {others[0]}")
    parts = [part for function in _shared_functions(tables) for part in function.parts]
    if not parts:
        raise InputError("these tables share no function")

    frames = [_with_keys(table, digits) for table in tables]
    frame = pd.concat(frames, join="inner", ignore_index=True)
    # Different arguments may round to one double. Their exact values then tell them apart.
    tied = frame["_exact"][frame[argument].duplicated(keep=False)].map(read_exact)
    ranks = {exact: rank for rank, exact in enumerate(sorted(set(tied)))}
    frame["_exact"] = pd.Series([ranks[x] for x in tied], tied.index, float)

    # Where two periods meet, the row that begins the later one is kept.
    order = [argument, "_exact", "_coarseness", *(["offset"] if "offset" in frame else [])]
    frame = frame.sort_values(order).drop_duplicates([argument, "_exact"], ignore_index=True)
    # A pole of a function that was left out is no longer one.
    frame["pole"] = frame[parts].isna().any(axis="columns")
    return frame.drop(columns=["_exact", "_coarseness"])


def _with_keys(stored: StoredTable, digits: bool) -> pd.DataFrame:
    """Read a table, with the text of its exact arguments, and a key that prefers more digits."""
    layout, names = stored.layout, _names(stored, digits)
    exact = layout.exact_name or layout.argument + DIGITS_SUFFIX
    frame: pd.DataFrame = _read(stored, list(dict.fromkeys([*names, exact]))).to_pandas()
    coarseness = 0 if stored.is_resaved else -layout.digits
    return frame[names].assign(_exact=frame[exact], _coarseness=coarseness)


def _names(stored: StoredTable, digits: bool) -> list[str]:
    names = schema_of(stored.layout).names
    return [name for name in names if digits or not name.endswith(DIGITS_SUFFIX)]


def _read(stored: StoredTable, names: list[str]) -> Any:
    layout = stored.layout
    if not stored.is_parquet:
        batches = sound_batches(stored, 50_000)
        return pa.concat_tables(_typed(stored, batch, names) for batch in batches)
    with open_parquet(stored.path) as file:
        table = file.read(names)
    stored.check_rows(len(table))
    gaps = pc.indices_nonzero(reduce(pc.or_, map(pc.is_null, table.columns)).combine_chunks())
    batch = parquet_batch(layout, table.take(gaps))
    check_batch(stored, batch, [row + 1 for row in gaps.to_pylist()])
    contradictions.check_columns(stored, table, 1)
    return table.replace_schema_metadata()


def _typed(stored: StoredTable, batch: Batch, names: list[str]) -> Any:
    layout = stored.layout
    has_many_digits = layout.digits > _FEW_DIGITS and not stored.is_resaved
    schema, arrays = schema_of(layout), {}
    for name in names:
        if name in layout.rounded_names and has_many_digits:
            arrays[name] = pa.array(_nearest_doubles(stored, batch, name), pa.float64())
            continue
        cells = pa.array(batch.texts[name.removesuffix(DIGITS_SUFFIX)], pa.string())
        kind = schema.field(name).type
        # A spreadsheet may write an integer as 4.00.
        arrays[name] = (cells.cast(pa.float64()) if kind == pa.int64() else cells).cast(kind)
    return pa.table(arrays)


def _nearest_doubles(stored: StoredTable, batch: Batch, name: str) -> Iterator[float | None]:
    for row, text in enumerate(batch.texts[name]):
        if text is None or rerounding.decides_its_double(text):
            yield None if text is None else float(text)
        else:
            argument = argument_of(stored.layout, batch, row)
            yield rerounding.nearest_double(stored, argument, name, text)
