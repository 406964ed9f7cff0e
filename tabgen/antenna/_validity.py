"""Where the theory cannot be trusted."""

import warnings

import numpy as np
from numpy.typing import NDArray

from tabgen.antenna._wire import Wire

Flags = dict[str, NDArray[np.bool_]]

EXPLANATIONS = {
    "thick": "the wire is too thick for the theory, which needs Ω = 2 ln(2l/ϱ) ≥ 12",
    "near_null": "the theory is poor within 0.1 of l/λ = 1, 2, …, where I nearly vanishes",
    "near_pole": "the paper's model fails within 0.05 of l/λ = ¼ + k/2; use the ratio model",
}
# So that a limit given in decimals falls on the side that the text says.
_SLACK = 1e-9


class ValidityWarning(UserWarning):
    """A result lies where the theory, or the paper's form of it, is not to be trusted."""


def flags(wire: Wire) -> Flags:
    x = wire.l_over_lambda
    return {
        "thick": wire.omega < 12 - _SLACK,  # (1)
        "near_null": (x > 0.5) & (np.abs(x - np.rint(x)) <= 0.1 + _SLACK),  # (26)
        "near_pole": (np.abs(x % 0.5 - 0.25) <= 0.05 + _SLACK) & (wire.model == "paper"),
    }


def warn(wire: Wire) -> None:
    """Once for each cause, at the line that called the public function."""
    for name, raised in flags(wire).items():
        if raised.any():
            share = f" ({raised.sum()} of {raised.size} values)" if raised.size > 1 else ""
            warnings.warn(EXPLANATIONS[name] + share, ValidityWarning, stacklevel=3)
