"""Scalar lookups to call inside your own `@numba.njit` code. They need the `fast` extra.

Each takes L in radians, or `l_over_lambda=`, and returns a complex number.
"""

from tabgen._common.errors import require_extra as _require_extra
from tabgen.engine import functions as _functions

_require_extra("numba", "fast")

from tabgen.lookup._kernels import scalar_kernel as _scalar_kernel  # noqa: E402

__all__ = ["g0", "g1", "g2", "m", "q"]

m = _scalar_kernel(_functions.M)
g0 = _scalar_kernel(_functions.G0)
g1 = _scalar_kernel(_functions.G1)
g2 = _scalar_kernel(_functions.G2)
q = _scalar_kernel(_functions.Q)
