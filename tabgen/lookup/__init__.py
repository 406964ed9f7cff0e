"""M, G0, G1, G2 and Q as complex128, by interpolation (docs/reference/values.md).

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
    """Several functions at the same arguments; faster than one call for each.

    Args:
        L: The antenna's height times 2π/λ, in radians, from 0 to 1e100.
        functions: Their names, as a list or as "M,G0".
        backend: "numpy", or "numba" with the `fast` extra.
        l_over_lambda: The height in wavelengths, in place of `L`.

    Returns:
        By name, what each function of this module returns.

    Raises:
        InputError: For an unknown name, or an argument that is negative, complex, infinite or
            above 1e100.

    >>> from tabgen import lookup
    >>> print(f"{lookup.evaluate(l_over_lambda=0.5, functions='G0,Q')['Q']:.4f}")
    -2.0902+3.3181j
    """
    return _dispatch.evaluate_named(functions, L, l_over_lambda, backend)
