"""NumPy's .npy and .npz as a sheet. Nothing is ever unpickled."""

import contextlib
import io
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError, quoted
from tabgen.reader import arrow
from tabgen.reader.line_counts import LineCounts
from tabgen.reader.options import Options
from tabgen.reader.sheet import BLOCK_ROWS, Block, Sheet, check_size, choose_part, wanted_rows

MAGIC = b"\x93NUMPY"
# An argument and two parts.
_MOST_QUANTITIES = 3
Columns = list[tuple[str, NDArray[Any]]]


def npy_sheet(content: bytes, source: str, options: Options) -> Sheet:
    with _explained(source):
        array = _only_array(io.BytesIO(content), source)
    return _sheet(source, _columns(array, source), options)


def npz_sheet(content: bytes, source: str, options: Options) -> Sheet:
    arrays = {}
    with _explained(source), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            if name in arrays:
                raise FileError(f"{source} has the array {quoted(name)} twice")
            arrays[name] = _only_array(io.BytesIO(archive.read(member)), source)

    unit = next((str(arrays[name]) for name in ("unit", "units") if name in arrays), "")
    # Single numbers and words are settings, not data.
    unread = [f"the setting {quoted(name)}" for name, array in arrays.items() if not array.ndim]
    arrays = {name: array for name, array in arrays.items() if array.ndim}

    are_columns = all(
        array.size == len(array) and not array.dtype.names for array in arrays.values()
    )
    if are_columns and options.sheet is None:
        columns = [(name, array.ravel()) for name, array in arrays.items()]
        if len({len(array) for _, array in columns}) > 1:
            lengths = ", ".join(f"{name} has {len(array)}" for name, array in columns)
            raise FileError(f"{source} has arrays of unequal length ({lengths}); see --sheet")
    else:
        name = choose_part(source, "array", list(arrays), options.sheet)
        columns = _columns(arrays[name], source, name)
        unread += [f"the array {quoted(other)}" for other in arrays if other != name]

    sheet = _sheet(source, columns, options)
    sheet.line_counts.unread += unread
    return sheet._replace(unit_text=unit)


def _only_array(file: io.BytesIO, source: str) -> NDArray[Any]:
    """Read a file's only array. Of several, NumPy would read the first and say nothing."""
    array = np.asarray(np.load(file, allow_pickle=False))
    if file.read(1):
        raise FileError(f"{source} has more after its first array: save all the rows as one array")
    return array


def _columns(array: NDArray[Any], source: str, name: str = "") -> Columns:
    if array.ndim > 2 or (array.dtype.names and array.ndim > 1):
        raise FileError(f"{source} has an array of shape {array.shape}, which is not a table")
    if array.dtype.names:
        return [(field, np.atleast_1d(array[field])) for field in array.dtype.names]
    if array.ndim < 2:
        return [(name, np.atleast_1d(array))]
    if len(array) <= _MOST_QUANTITIES < array.shape[1]:
        # As np.save(file, [x, y]) writes it.
        return [(f"the array's row {number}", row) for number, row in enumerate(array, 1)]
    check_size(source, 1, array.shape[1])
    return [("", column) for column in array.T]


def _sheet(source: str, columns: Columns, options: Options) -> Sheet:
    names, arrays = [name for name, _ in columns], [array for _, array in columns]
    rows = max(map(len, arrays), default=0)
    check_size(source, options.count_of(rows), len(arrays))
    whole = Block(1 + np.arange(rows), list(map(_column, arrays)))
    sheet = Sheet(source, whole.pieces(BLOCK_ROWS), LineCounts(given=rows))
    return wanted_rows(sheet._replace(names=names if any(names) else []), options.lines)


def _column(array: NDArray[Any]) -> Any:
    """Leave floats as they are, and give any other values as texts."""
    if array.dtype.kind in "fc" and array.ndim == 1:
        return array
    return arrow.as_texts(array.tolist())


@contextlib.contextmanager
def _explained(source: str) -> Iterator[None]:
    damage = (OSError, EOFError, MemoryError, RuntimeError, SyntaxError, TypeError, OverflowError)
    try:
        yield
    except FileError:
        raise
    except (ValueError, *damage, tokenize.TokenError, zipfile.BadZipFile, zlib.error) as error:
        cause = (
            "a truncated or damaged NumPy file, or holds pickled objects, which are never loaded"
        )
        raise FileError(f"{source} is {cause}") from error
