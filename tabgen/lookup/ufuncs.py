"""The lookup as NumPy ufuncs. They need the `fast` extra, and each is compiled at its first use.

`m`, `g0`, `g1`, `g2` and `q` take L in radians, and `m_l_over_lambda` and so on take l/λ.
"""

import contextlib as _contextlib
import threading as _threading

import numpy as _np

from tabgen._common.errors import require_extra as _require_extra
from tabgen.engine.functions import ANTENNA_FUNCTIONS as _FUNCTIONS

_require_extra("numba", "fast")

# By name, the function and whether its argument is in wavelengths.
_DECLARED = {
    function.name.lower() + ending: (function, bool(ending))
    for ending in ("", "_l_over_lambda")
    for function in _FUNCTIONS
}
__all__ = list(_DECLARED)
# A ufunc is pickled by its name, so two threads must not each make their own.
_LOCK = _threading.Lock()


def __getattr__(name: str) -> _np.ufunc:
    if name not in _DECLARED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tabgen.lookup._kernels import ufunc

    with _LOCK:
        if name not in globals():
            globals()[name] = ufunc(*_DECLARED[name], name)
            # Before NumPy 2.2 a ufunc has no module, and pickle searches for it.
            with _contextlib.suppress(AttributeError):
                globals()[name].__module__ = __name__
    found: _np.ufunc = globals()[name]
    return found


def __dir__() -> list[str]:
    return __all__
