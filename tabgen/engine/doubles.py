"""Arithmetic in plain doubles, for scalars, NumPy arrays and numba alike."""

import math
from typing import Any

import numpy as np

from tabgen.engine.formulas import Number


def sin_cos_of_turns(turns: Number) -> tuple[Number, Number]:
    """Give sin and cos of 2π·turns. The cosine stays accurate beside a pole, and is 0 on it."""
    fraction = turns - np.rint(turns)
    return np.sin(math.tau * fraction), np.sin(math.tau * (0.25 - np.abs(fraction)))


def horner(series: Any, x: Number) -> Number:
    """Evaluate the polynomial with these coefficients, the highest first."""
    total = series[0] * x
    for index in range(1, len(series) - 1):
        total += series[index]
        total *= x
    total += series[len(series) - 1]
    return total
