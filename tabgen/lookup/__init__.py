"""M, G0, G1, G2 and Q as complex128, by interpolation (docs/lookup.md).

The positional argument is L in radians; `l_over_lambda=` gives l/λ instead. Scalars give scalars,
and arrays keep their shape. NaN gives NaN, and a pole nan+nanj.
"""

from collections.abc import Iterable as _Iterable
from typing import Any as _Any

from tabgen.engine import functions as _functions
from tabgen.lookup import _dispatch

__all__ = ["evaluate", "g0", "g1", "g2", "m", "q"]

m = _dispatch.public_function(_functions.M)
g0 = _dispatch.public_function(_functions.G0)
g1 = _dispatch.public_function(_functions.G1)
g2 = _dispatch.public_function(_functions.G2)
q = _dispatch.public_function(_functions.Q)


def evaluate(
    L: _Any = None,
    functions: str | _Iterable[str] = ("M", "G0", "Q"),
    backend: str = "numpy",
    *,
    l_over_lambda: _Any = None,
) -> dict[str, _Any]:
    """Several functions at the same arguments, by name; faster than one call for each.

    `backend="numba"` needs the `fast` extra.
    """
    return _dispatch.evaluate_named(functions, L, l_over_lambda, backend)
