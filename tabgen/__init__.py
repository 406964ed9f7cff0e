"""Correctly rounded auxiliary functions of the straight receiving antenna.

The public interface is listed in docs/reference/interface.md; every other name is private.

>>> import tabgen
>>> print(tabgen.reference("Si", 1, digits=10))
9.460830704e-01
"""

from importlib import import_module as _import_module

from tabgen._common.errors import (
    FileError,
    InputError,
    MissingExtraError,
    PoleError,
    PrecisionError,
    TabgenError,
    WorkerError,
)

__version__ = "2.0.0"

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
    "export",
    "load",
    "lookup",
    "nearest",
    "reference",
    "testing",
    "write_table",
]

# Imported on first use, so that the lookup needs nothing but NumPy.
_HOMES = {
    "Value": "tabgen.engine.value",
    "reference": "tabgen.engine.reference",
    "nearest": "tabgen.engine.fast.nearest",
    "export": "tabgen.exporting.tables",
    "load": "tabgen.tabulation.read.frames",
    "write_table": "tabgen.tabulation.write.streaming",
}

# Not taken from `typing`, whose import would delay the command's handling of Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from tabgen import antenna, lookup, testing
    from tabgen.engine.fast.nearest import nearest
    from tabgen.engine.reference import reference
    from tabgen.engine.value import Value
    from tabgen.exporting.tables import export
    from tabgen.tabulation.read.frames import load
    from tabgen.tabulation.write.streaming import write_table
else:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            globals()[name] = getattr(_import_module(_HOMES[name]), name)
            return globals()[name]
        if name in __all__:
            return _import_module(f"tabgen.{name}")
        raise AttributeError(f"module 'tabgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
