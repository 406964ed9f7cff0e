"""Linear algebra that does not trust NumPy's BLAS, which has given wrong results under threads.

`np.einsum` forms its sums itself, and never calls the BLAS unless it is told to optimise.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import PrecisionError
from tabgen.antenna._radio import Complexes

# Of the size of an equation's terms. On 1500 random wires, no residual was above 2e-14 of that.
_TOLERATED_RESIDUAL = 1e-11


def product(first: NDArray[Any], second: NDArray[Any]) -> Any:
    """Multiply `first`, along its last axis, by a vector or a matrix."""
    return np.einsum("...j,j" if second.ndim == 1 else "...j,jk->...k", first, second)


def solve(matrix: Complexes, right: NDArray[Any]) -> Complexes:
    """Solve with LAPACK, and refuse a solution that does not satisfy each equation."""
    solution = np.linalg.solve(matrix, right)

    # One weighted sum stands for all the columns, as checking each would cost more than solving.
    # The weights bring the columns to one size, and differ so that errors do not cancel.
    x, b = solution.reshape(len(matrix), -1), right.reshape(len(matrix), -1)
    weights = np.linspace(1, 2, b.shape[1]) / np.where(b.any(axis=0), np.abs(b).max(axis=0), 1)
    residual = np.abs(product(matrix, product(x, weights)) - product(b, weights))
    size = product(np.abs(matrix), product(np.abs(x), weights))
    if not np.all(residual <= _TOLERATED_RESIDUAL * size):
        raise PrecisionError(
            "NumPy's LAPACK gave a wrong solution of the wire's equations: set "
            "OPENBLAS_NUM_THREADS=1 before Python starts, or install another build of NumPy"
        )
    return np.asarray(solution, np.complex128)
