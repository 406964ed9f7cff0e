"""Compile with numba, and keep the result on disk until its source changes."""

import contextlib
import hashlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

_WRAPPERS: list[object] = []


class _OptionalCache(FunctionCache):
    """numba's cache on disk, where a file that cannot be read or written only costs time."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(OSError):
            return cast(Any, super()).load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            cast(Any, super()).save_overload(signature, compiled)
        except OSError:
            # The index is written first, and could now point to the code of an older source.
            with contextlib.suppress(OSError):
                cast(Any, self).flush()


def compile_cached(function: Callable[..., Any], signature: Any = None, **options: Any) -> Any:
    """Compile with numba's cache, which is keyed on the function's file and on its closure."""
    if cast(Any, numba.config).DISABLE_JIT:
        return function
    dispatcher: Any = numba.njit(nogil=True, **options)(function)
    # numba raises RuntimeError if no directory is writable, and has no option for another cache.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = cast(Any, _OptionalCache)(function)
    if signature is not None:
        dispatcher.compile(signature)
        dispatcher.disable_compile()
    return dispatcher


def compile_ufunc(element: Callable[..., Any], signature: Any, **options: Any) -> np.ufunc:
    """Compile one of NumPy's own ufuncs, with the same cache as `compile_cached`."""
    wrapper = cast(Any, numba).vectorize(**options)(element)
    with contextlib.suppress(RuntimeError):
        wrapper._dispatcher.cache = cast(Any, _OptionalCache)(element)
    wrapper.add(signature)
    # numba's wrapper is no `np.ufunc`. It owns the machine code, and so must stay alive.
    _WRAPPERS.append(wrapper)
    return cast(np.ufunc, wrapper.ufunc)


def hash_of(*modules: ModuleType) -> str:
    """Hash the other files that are compiled in, so that a change to them outdates the cache.

    A kernel says `_ = source`, which puts the hash into its closure.
    """
    files = (Path(module.__file__ or "") for module in modules)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
