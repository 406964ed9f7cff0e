"""Take arrays as NumPy, pandas, xarray, pint and astropy users give them, and answer in kind."""

import math
import numbers
import sys
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError, quoted

Doubles = NDArray[np.float64]
Complexes = NDArray[np.complex128]
_BLOCK = 1 << 16


class Domain(NamedTuple):
    """The arguments from `least` to `greatest`, and NaN."""

    least: float
    greatest: float
    advice_on_negatives: str = ""

    def refusal(self, value: Any, where: str = "") -> InputError:
        if isinstance(value, complex):
            cause = "is complex"
        elif not _is_real(value):
            cause = "is not a real number"
        elif value < 0 <= self.least:
            cause = "is negative" + self.advice_on_negatives
        elif abs(value) == math.inf:
            cause = "is infinite"
        else:
            cause = f"is past the limit of {self.greatest:g}"
        return InputError(f"the argument {quoted(value)}{where} {cause}")

    def refusal_at(self, array: NDArray[Any], position: int) -> InputError:
        index = ", ".join(map(str, np.unravel_index(position, array.shape)))
        return self.refusal(array.item(position), f" at index [{index}]" if index else "")


def _is_real(item: object) -> bool:
    # SymPy's Float, like mpmath's, has `_mpf_`.
    return isinstance(item, numbers.Real | Decimal) or hasattr(item, "_mpf_")


def _is_instance(given: object, module: str, *names: str) -> bool:
    """Say whether `given` is of one of a module's classes, without importing that module."""
    loaded = sys.modules.get(module)
    # Another thread may be importing the module, which then lacks some of its classes.
    return isinstance(given, tuple(getattr(loaded, name, ()) for name in names))


def is_from_pandas(given: object) -> bool:
    return _is_instance(given, "pandas", "Series", "DataFrame")


def is_masked(given: object) -> bool:
    return _is_instance(given, "numpy.ma", "MaskedArray")


def is_labelled(given: object) -> bool:
    return is_from_pandas(given) or _is_instance(given, "xarray", "DataArray")


def in_unit(name: str, given: Any, unit: str) -> Any:
    """Convert a pint or astropy quantity to plain numbers in this unit; keep anything else."""
    if _is_instance(given, "xarray", "DataArray"):
        plain = in_unit(name, given.data, unit)
        return given if plain is given.data else given.copy(data=plain)
    if isinstance(given, list | tuple) and ("pint" in sys.modules or "astropy" in sys.modules):
        return [in_unit(name, item, unit) for item in given]

    try:
        if _is_instance(given, "pint", "Quantity"):
            return given.m_as(unit)
        if _is_instance(given, "astropy.units", "Quantity"):
            plain = given.to_value(unit.replace("ohm", "Ohm"))
            return np.ma.array(plain.unmasked, mask=plain.mask) if hasattr(plain, "mask") else plain
        if _is_instance(given, "astropy.table", "Column") and given.unit is not None:
            return given.data * given.unit.to(unit.replace("ohm", "Ohm"))
    except (TypeError, ValueError):
        wanted = f"cannot be converted to {unit}" if unit else "must have no unit"
        raise InputError(f"{name} {quoted(str(given))} {wanted}") from None
    return given


def as_real_array(given: Any, domain: Domain) -> NDArray[Any]:
    """Convert the argument to an array of any real type, without copying one that already is."""
    if is_from_pandas(given):
        missing = given.to_numpy().dtype == object
        given = given.to_numpy(object, na_value=math.nan) if missing else given.to_numpy()
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"the argument {quoted(given)} is not a regular array") from None

    if array.dtype.kind in "biuf":
        return np.where(np.ma.getmaskarray(given), math.nan, array) if is_masked(given) else array
    if array.dtype.kind == "c" and array.size:
        raise domain.refusal_at(array, int(np.argmax(array.imag != 0)))
    for position, item in enumerate(array.flat):
        is_real = _is_real(item) and array.dtype == object
        if not is_real or (isinstance(item, int | Fraction) and max(item, -item) > domain.greatest):
            raise domain.refusal_at(array, position)
    return np.asarray(array.real, dtype=np.float64)


def holds_complex(given: Any) -> bool:
    """Say whether an argument is complex, or is an array of that type or with such a number."""
    try:
        array = np.asarray(given)
    except ValueError:
        return False
    items = array.flat if array.dtype == object else ()
    return array.dtype.kind == "c" or any(
        isinstance(item, complex) or (hasattr(item, "_mpc_") and not _is_real(item))
        for item in items
    )


def as_complex_array(given: Any) -> NDArray[np.complex128]:
    """Convert the argument to complex doubles, none of which is infinite."""
    try:
        array = np.asarray(given, np.complex128)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the argument {quoted(given)} is not an array of numbers") from None
    if is_masked(given):
        array = np.where(np.ma.getmaskarray(given), math.nan, array)
    if (is_infinite := np.isinf(array)).any():
        raise InputError(f"the argument {array[is_infinite][0]} is infinite")
    return array


def blocks(array: NDArray[Any], domain: Domain) -> Iterator[tuple[slice, Doubles]]:
    """Yield contiguous pieces as doubles, each with its place in the flattened array."""
    pieces: Any = np.nditer(
        array, ["external_loop", "buffered", "zerosize_ok"], order="C", buffersize=_BLOCK
    )
    start = 0
    for stored in pieces:
        # Not left to the iterator, whose own conversion garbles a 0-d array in NumPy 1.26.
        piece = np.require(stored, np.float64, ["C", "A"])
        if not (piece.min() >= domain.least and piece.max() <= domain.greatest):
            refused = (piece < domain.least) | (piece > domain.greatest)
            if refused.any():
                raise domain.refusal_at(array, start + int(refused.argmax()))
        yield slice(start, start + len(piece)), piece
        start += len(piece)


def shaped_like(given: Any, result: NDArray[Any]) -> Any:
    """Give the result with the labels or the mask of an argument of the same shape."""
    if is_from_pandas(given):
        labels = {"name": given.name} if given.ndim == 1 else {"columns": given.columns}
        return type(given)(result, index=given.index, copy=False, **labels)
    if is_labelled(given):
        # Its attributes, such as a unit, describe the argument and not the result.
        return type(given)(result, coords=given.coords, dims=given.dims, name=given.name)
    if is_masked(given):
        return np.ma.MaskedArray(result, np.ma.getmaskarray(given).copy())
    return result if result.ndim else result[()]


def as_characters(texts: Sequence[str], width: int = 0) -> NDArray[np.uint8]:
    """Give ASCII texts as [row, character], padded with zeros to this width or the longest's."""
    return np.array(texts, f"S{width or ''}").view(np.uint8).reshape(len(texts), -1)
