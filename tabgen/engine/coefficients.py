"""Arrays of coefficients that come with tabgen. Each file has its SHA-256 in a file beside it."""

import contextlib
import hashlib
import io
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import FileError
from tabgen._common.files import replacing, same_bytes

_ADVICE = "reinstall tabgen, or run make tables in a clone"


class ArrayForm(NamedTuple):
    """The type and shape that an array must have, as compiled code reads its bytes unchecked."""

    dtype: type
    shape: tuple[int, ...]


def load_coefficients(path: Path, form: ArrayForm) -> NDArray[Any]:
    """Read an array, or raise FileError if it is missing, damaged or of another form."""
    content = _read(path)
    if _read(_checksum_path(path)).split() != _checksum_line(path, content).split():
        raise FileError(f"{path} is damaged, as it does not match its checksum: {_ADVICE}")
    return _as_array(path, content, form)


def load_without_checksum(path: Path, form: ArrayForm) -> NDArray[Any]:
    """Read an array whatever its checksum, for a proof that is to judge it."""
    return _as_array(path, _read(path), form)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise FileError(f"cannot read {path}: {_ADVICE}") from error


def _as_array(path: Path, content: bytes, form: ArrayForm) -> NDArray[Any]:
    with contextlib.suppress(ValueError):
        array: NDArray[Any] = np.lib.format.read_array(io.BytesIO(content))
        if array.dtype == form.dtype and array.shape == form.shape and array.flags.c_contiguous:
            return array
    raise FileError(
        f"{path} is damaged, as it is no array of {form.dtype.__name__} with the shape "
        f"{form.shape}, in C's order and this machine's byte order: {_ADVICE}"
    )


def save_coefficients(path: Path, array: NDArray[Any]) -> None:
    """Write an array and its checksum. A file that would not change is left untouched."""
    buffer = io.BytesIO()
    np.save(buffer, array)
    content = buffer.getvalue()
    with replacing(path, same_bytes) as file:
        file.write(content)
    with replacing(_checksum_path(path), same_bytes) as file:
        file.write(_checksum_line(path, content))


def _checksum_path(path: Path) -> Path:
    return path.with_suffix(".sha256")


def _checksum_line(path: Path, content: bytes) -> bytes:
    """Give the line that `sha256sum` prints."""
    return f"{hashlib.sha256(content).hexdigest()}  {path.name}\n".encode()
