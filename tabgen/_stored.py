"""Arrays of coefficients that come with tabgen. Each file has its SHA-256 in a file beside it."""

import hashlib
import io
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import FileError
from tabgen._files import replacing, same_bytes


def load_coefficients(path: Path) -> NDArray[Any]:
    """Read an array, or raise FileError if it is missing or does not match its checksum."""
    advice = "reinstall tabgen, or run make tables in a clone"
    try:
        content, checksum = path.read_bytes(), _checksum_path(path).read_bytes()
    except OSError as error:
        raise FileError(f"cannot read {error.filename}: {advice}") from error
    if checksum.split() != _checksum_line(path, content).split():
        raise FileError(f"{path} is damaged, as it does not match its checksum: {advice}")
    array: NDArray[Any] = np.load(io.BytesIO(content))
    return array


def load_unchecked(path: Path) -> NDArray[Any]:
    """Read an array whatever its checksum, for a proof that is to judge it."""
    try:
        array: NDArray[Any] = np.load(path)
    except (OSError, ValueError, EOFError):
        return load_coefficients(path)
    return array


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
