"""Compile with numba, and keep the result on disk until its source changes."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numba


def compile_cached(function: Callable[..., Any], signature: Any = None, **options: Any) -> Any:
    """Compile with numba's cache, which is keyed on the function's file and on its closure."""
    try:
        return numba.njit(signature, cache=True, nogil=True, **options)(function)
    except RuntimeError:  # No directory is writable for the cache.
        return numba.njit(signature, nogil=True, **options)(function)


def hash_of(*modules: ModuleType) -> str:
    """Hash the other files that are compiled in, so that a change to them outdates the cache.

    A kernel says `_ = source`, which puts the hash into its closure.
    """
    files = (Path(module.__file__ or "") for module in modules)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
