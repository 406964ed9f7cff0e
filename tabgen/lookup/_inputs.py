"""Take arguments as NumPy and pandas users give them, and give results back in the same form."""

import math
import numbers
import sys
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import InputError, quoted
from tabgen.lookup._scheme import LARGEST

_BLOCK = 1 << 16


def refusal(value: object, where: str = "") -> InputError:
    if isinstance(value, complex):
        cause = "is complex"
    elif not isinstance(value, numbers.Real | Decimal):
        cause = "is not a real number"
    elif value < 0:
        cause = "is negative"
    else:
        cause = "is infinite" if value == math.inf else f"is past the limit of {LARGEST:g}"
    return InputError(f"the argument {quoted(value)}{where} {cause}")


def refusal_at(array: NDArray[Any], position: int) -> InputError:
    index = ", ".join(map(str, np.unravel_index(position, array.shape)))
    return refusal(array.item(position), f" at index [{index}]" if index else "")


def _is_from_pandas(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.Series | pandas.DataFrame)


def as_real_array(given: Any) -> NDArray[Any]:
    """An array of any real type; it is not copied if it is one already."""
    if _is_from_pandas(given):
        missing = given.to_numpy().dtype == object
        given = given.to_numpy(object, na_value=math.nan) if missing else given.to_numpy()
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"the argument {quoted(given)} is not a regular array") from None
    if array.dtype.kind in "biuf":
        if hasattr(given, "mask") and isinstance(given, np.ma.MaskedArray):
            return np.where(np.ma.getmaskarray(given), math.nan, array)
        return array
    if array.dtype.kind == "c" and array.size:
        raise refusal_at(array, int(np.argmax(array.imag != 0)))
    for position, item in enumerate(array.flat):
        is_real = isinstance(item, numbers.Real | Decimal) and array.dtype == object
        if not is_real or (isinstance(item, int | Fraction) and not -LARGEST <= item <= LARGEST):
            raise refusal_at(array, position)
    return np.asarray(array.real, dtype=np.float64)


def blocks(array: NDArray[Any]) -> Iterator[tuple[slice, NDArray[np.float64]]]:
    """Contiguous pieces as doubles, each with its place in the flattened array."""
    pieces: Any = np.nditer(
        array, ["external_loop", "buffered", "zerosize_ok"], order="C", buffersize=_BLOCK
    )
    start = 0
    for stored in pieces:
        # Not left to the iterator, whose own conversion garbles a 0-d array in NumPy 1.26.
        piece = np.require(stored, np.float64, ["C", "A"])
        if not (piece.min() >= 0 and piece.max() <= LARGEST):
            refused = (piece < 0) | (piece > LARGEST)
            if refused.any():
                raise refusal_at(array, start + int(refused.argmax()))
        yield slice(start, start + len(piece)), piece
        start += len(piece)


def shaped_like(given: Any, result: NDArray[np.complex128]) -> Any:
    if _is_from_pandas(given):
        labels = {"name": given.name} if given.ndim == 1 else {"columns": given.columns}
        return type(given)(result, index=given.index, copy=False, **labels)
    if hasattr(given, "mask") and isinstance(given, np.ma.MaskedArray):
        return np.ma.MaskedArray(result, np.ma.getmaskarray(given).copy())
    return result if result.ndim else result[()]
