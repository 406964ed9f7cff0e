"""Polynomials in double precision, for scalars, NumPy arrays and numba alike."""

from typing import Any

from tabgen.engine.formulas import Number


def horner(series: Any, x: Number) -> Number:
    """The polynomial with these coefficients, the highest first."""
    total = series[0] * x
    for index in range(1, len(series) - 1):
        total += series[index]
        total *= x
    total += series[len(series) - 1]
    return total
