"""Lets a command ask several public functions about one wire, and have it solved once."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

Kept = TypeVar("Kept")
_KEPT: ContextVar[dict[object, Any] | None] = ContextVar("kept", default=None)


@contextlib.contextmanager
def reusing_work() -> Iterator[None]:
    token = _KEPT.set({})
    try:
        yield
    finally:
        _KEPT.reset(token)


def kept(make: Callable[[], Kept]) -> Kept | None:
    """One and the same object throughout a `reusing_work` block, and None outside of any."""
    store = _KEPT.get()
    if store is not None and make not in store:
        store[make] = make()
    return None if store is None else store[make]
