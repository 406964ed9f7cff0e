"""Correctly rounded auxiliary functions of the straight receiving antenna.

The public interface is listed in docs/interface.md; every other name is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from tabgen._errors import (
    FileError,
    InputError,
    MissingExtraError,
    PoleError,
    PrecisionError,
    TabgenError,
    WorkerError,
)

__version__ = "1.0.0"

__all__ = [
    "FileError",
    "InputError",
    "MissingExtraError",
    "PoleError",
    "PrecisionError",
    "TabgenError",
    "Value",
    "WorkerError",
    "antenna",
    "load",
    "lookup",
    "reference",
    "testing",
    "write_table",
]

# Imported on first use, so that the lookup needs nothing but NumPy.
_HOMES = {
    "Value": "tabgen.engine.reference",
    "reference": "tabgen.engine.reference",
    "load": "tabgen.tabulation.loading",
    "write_table": "tabgen.tabulation.writing",
}

if TYPE_CHECKING:
    from tabgen import antenna, lookup, testing
    from tabgen.engine.reference import Value, reference
    from tabgen.tabulation.loading import load
    from tabgen.tabulation.writing import write_table
else:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(_import_module(_HOMES[name]), name)
        if name in __all__:
            return _import_module(f"tabgen.{name}")
        raise AttributeError(f"module 'tabgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
