"""A table as a pandas DataFrame."""

from typing import Any

import pandas as pd
import pyarrow as pa

from tabgen._errors import FileError
from tabgen._files import PathLike
from tabgen.tabulation.layout import DIGITS_SUFFIX
from tabgen.tabulation.parquet import schema_of
from tabgen.tabulation.reading import Batch, StoredTable, locate, open_parquet, open_table


def load(name: PathLike, *, digits: bool = False) -> pd.DataFrame:
    """A table of the catalogue by name, `"long"` for n02…n10, or any tabgen table by its path.

    Values are float64, and NaN at a pole. `digits=True` adds the `*_digits` columns of text.
    """
    parts = [_read(open_table(path), digits) for path in locate(name)]
    frame: pd.DataFrame = pa.concat_tables(parts).to_pandas()
    return frame


def _read(stored: StoredTable, digits: bool) -> Any:
    schema = schema_of(stored.description.layout)
    names = [name for name in schema.names if digits or not name.endswith(DIGITS_SUFFIX)]
    if stored.is_parquet:
        with open_parquet(stored.path) as file:
            table = file.read(names)
    else:
        table = pa.concat_tables(_typed(stored, batch, names) for batch in stored.batches(50_000))
    stored.check_rows(len(table))
    return table.replace_schema_metadata()


def _typed(stored: StoredTable, batch: Batch, names: list[str]) -> Any:
    schema = schema_of(stored.description.layout)
    arrays = {}
    for name in names:
        texts = pa.array(batch.texts[name.removesuffix(DIGITS_SUFFIX)], pa.string())
        try:
            arrays[name] = texts.cast(schema.field(name).type)
        except pa.ArrowInvalid as error:
            raise FileError(f"{stored.path}, column {name}: {error}") from None
    return pa.table(arrays)
