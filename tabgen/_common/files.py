"""Replace a file only once its successor is complete."""

import contextlib
import errno
import glob
import itertools
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from tabgen._common.errors import FileError, InputError, quoted
from tabgen._common.signals import stop_if_signalled

PathLike = str | os.PathLike[str]
# The suffixes of the files that a figure can be saved in.
PICTURES = (".png", ".svg", ".pdf", ".eps")
# The directories of a path within a sentence. Between quotation marks they may hold spaces.
_ROOT = r"(?:(?:~|\.\.?)?/|[A-Za-z]:[\\/])"
_DIRECTORIES = re.compile(rf"""(?<=['"]){_ROOT}[^'"]*[\\/]|(?<![\w)\]]){_ROOT}[^\s'"]*[\\/]""")


def to_path(given: object) -> Path:
    """Make a path, in which a leading ~ is the home directory. No shell expands it in --out=~/x."""
    if isinstance(given, str | os.PathLike) and "\0" not in str(given):
        return Path(os.path.expanduser(given))  # noqa: PTH111 (this one never raises)
    raise InputError(f"{quoted(given)} is not a path")


def base_name(path: PathLike) -> str:
    """Give a path without its directories, for a report, a picture or another file to publish."""
    return Path(path).name


def without_directories(message: str) -> str:
    """Cut the paths in another program's message down to their base names."""
    return _DIRECTORIES.sub("", message)


def check_suffix(path: Path, *allowed: str) -> str:
    """Refuse any other suffix than those allowed, and give the path's in lower case."""
    suffix = path.suffix.lower()
    if suffix not in allowed:
        choices = " or ".join(filter(None, [", ".join(allowed[:-1]), allowed[-1]]))
        raise InputError(f"cannot write {path}: the name must end in {choices}")
    return suffix


def check_directory_of(path: Path) -> None:
    if not path.parent.is_dir():
        raise FileError(f"cannot write {path}: there is no directory {path.parent}")


def is_same_file(path: Path, other: PathLike) -> bool:
    """Say whether two names lead to one file, through links too. "-" is standard input."""
    try:
        its_status = os.fstat(0) if other == "-" else Path(other).stat()
        return os.path.samestat(path.stat(), its_status)
    except (OSError, ValueError):
        return False


def check_is_no_input(out: Path | None, inputs: Iterable[PathLike | None]) -> None:
    """Refuse to write over a file that is being read."""
    if out is not None and any(is_same_file(out, each) for each in inputs if each is not None):
        raise InputError(f"the output would replace {out}, which is also read: choose another name")


def check_is_ours(path: Path, is_ours: Callable[[Path], bool]) -> None:
    """Refuse to replace a file that tabgen did not write. This is for a name that tabgen chose."""
    with explaining("read", path):
        if path.is_file() and not is_ours(path):
            raise FileError(
                f"{path} would be replaced, and tabgen does not know it as its own: move it away, "
                "or choose another --out"
            )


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
    """Open a temporary file that takes the path's place if the block ends without an error.

    If `is_same(old, new)` holds, the old file is left untouched.
    """
    with explaining("write", path):
        # Through a symbolic link, the file it points to is the one to replace.
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise FileError(f"cannot write {path}: it is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

        if target.exists() and sys.platform == "win32":
            _check_not_open(path, target)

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
            stop_if_signalled()
            _put_in_place(temporary, target, path)
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()


def _check_not_open(path: Path, target: Path) -> None:
    """Refuse at once a file that another program has open, as Windows cannot replace it."""
    try:
        target.open("r+b").close()
    except PermissionError:
        raise FileError(f"cannot write {path}: it is open in another program") from None


def _put_in_place(temporary: Path, target: Path, path: Path) -> None:
    """Rename the finished file to the target. If that fails, keep it beside the target."""
    try:
        temporary.replace(target)
    except OSError as error:
        names = (f"{target.stem}.new{number or ''}{target.suffix}" for number in itertools.count())
        kept = next(each for each in map(target.with_name, names) if not os.path.lexists(each))
        temporary.rename(kept)
        raise FileError(
            f"cannot replace {path}, which another program may have open ({error.strerror}): "
            f"the finished file is kept as {kept}"
        ) from error


def expand_wildcards(names: Iterable[str]) -> list[str]:
    """Expand * and ?, which Windows' shell leaves alone. A file of that very name comes first."""
    found = []
    for name in names:
        is_pattern = ("*" in name or "?" in name) and not os.path.lexists(name)
        # Brackets are no wildcards on Windows.
        matches = glob.glob(name.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        found += sorted(matches) or [name]
    return found


def same_bytes(old: Path, new: Path) -> bool:
    return old.stat().st_size == new.stat().st_size and old.read_bytes() == new.read_bytes()
