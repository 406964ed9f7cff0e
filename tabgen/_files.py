"""Replace a file only once its successor is complete."""

import contextlib
import errno
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from tabgen._errors import FileError, InputError, quoted

PathLike = str | os.PathLike[str]


def to_path(given: object) -> Path:
    if isinstance(given, str | os.PathLike) and "\0" not in str(given):
        return Path(given)
    raise InputError(f"{quoted(given)} is not a path")


def check_suffix(path: Path, *allowed: str) -> str:
    """The path's ending in lower case, which selects the format to write."""
    suffix = path.suffix.lower()
    if suffix not in allowed:
        raise InputError(f"cannot write {path}: the name must end in {' or '.join(allowed)}")
    return suffix


@contextlib.contextmanager
def explaining(action: str, path: object) -> Iterator[None]:
    """Turn an OSError into one line that names the file and the cause."""
    try:
        yield
    except OSError as error:
        raise FileError(f"cannot {action} {path}: {error.strerror or error}") from error


def make_directory(path: Path) -> None:
    with explaining("create the directory", path):
        path.mkdir(parents=True, exist_ok=True)


@contextlib.contextmanager
def replacing(
    path: Path, is_same: Callable[[Path, Path], bool] | None = None
) -> Iterator[BinaryIO]:
    """A temporary file that takes the path's place if the block ends without an error.

    If `is_same(old, new)` holds, the old file is left untouched.
    """
    with explaining("write", path):
        # Through a symbolic link, the file it points to is the one to replace.
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise FileError(f"cannot write {path}: it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

        temporary = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.partial")
        try:
            with temporary.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                if is_same and is_same(target, temporary):
                    return
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()


def same_bytes(old: Path, new: Path) -> bool:
    return old.stat().st_size == new.stat().st_size and old.read_bytes() == new.read_bytes()
