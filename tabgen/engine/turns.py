"""Sine and cosine of l/λ in double precision, without a rounded L between."""

import math

import numpy as np

from tabgen.engine.formulas import Number


def sin_cos_of_turns(turns: Number) -> tuple[Number, Number]:
    """Of 2π·turns; the cosine keeps its relative accuracy beside a pole, and is 0 on it."""
    fraction = turns - np.rint(turns)
    return np.sin(math.tau * fraction), np.sin(math.tau * (0.25 - np.abs(fraction)))
