"""Load a user's code, and keep what it prints out of the report."""

import contextlib
import ctypes
import importlib.util
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import reduce
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from tabgen._common.errors import InputError, quoted
from tabgen._common.files import without_directories

UserFunction = Callable[[Any], Any]
_OUTPUT, _ERRORS = 1, 2


def describe(error: BaseException) -> str:
    return without_directories(f"{type(error).__name__}: {error}"[:2000])[:200]


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Send what is printed to standard error, and keep warnings from becoming errors."""
    with warnings.catch_warnings(), np.errstate(all="ignore"), _descriptor_redirected():
        warnings.simplefilter("ignore")
        with contextlib.redirect_stdout(sys.stderr):
            yield


@contextlib.contextmanager
def _descriptor_redirected() -> Iterator[None]:
    """Redirect descriptor 1 too, as C code and child processes know nothing of `sys.stdout`."""
    _flush()
    with contextlib.ExitStack() as stack:
        # A program without a console has no descriptors to redirect.
        with contextlib.suppress(OSError):
            saved = os.dup(_OUTPUT)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, _OUTPUT)
            stack.callback(_flush)
            os.dup2(_ERRORS, _OUTPUT)
        yield


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.__stdout__)):
        with contextlib.suppress(ValueError):
            stream.flush()
    with contextlib.suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)


def import_callable(name: str) -> UserFunction:
    """Import `module:name`, also from the current directory, or `path/to/file.py:name`."""
    home, _, attribute = name.rpartition(":")
    if not home or not attribute:
        raise InputError(f"{quoted(name)} is not of the form module:name")

    is_file = home.endswith(".py")
    sys.path.insert(0, str(Path(home).parent.absolute() if is_file else Path.cwd()))
    try:
        with quietly():
            module = _import_file(Path(home)) if is_file else importlib.import_module(home)
            found: Any = reduce(getattr, attribute.split("."), module)
    except (Exception, SystemExit) as error:
        advice = ""
        if is_file and type(error) is ImportError and Path(home).parent.name:
            dotted = ".".join(Path(os.path.relpath(home)).with_suffix("").parts)
            advice = f"; if the file is part of a package, give {dotted}:{attribute}"
        raise InputError(f"cannot load {name}: {describe(error)}{advice}") from error
    if not callable(found):
        raise InputError(f"{name} is not callable")
    function: UserFunction = found
    return function


def _import_file(path: Path) -> ModuleType:
    """Import a file under its own name if that is free, so that numba and pickle find it."""
    name, taken = path.stem, sys.modules.get(path.stem)
    if taken and Path(getattr(taken, "__file__", None) or "").resolve() != path.resolve():
        name = f"_checked_{name}"
    spec: Any = importlib.util.spec_from_file_location(name, path.absolute())
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
