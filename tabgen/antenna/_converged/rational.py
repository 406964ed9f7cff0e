"""Fit several functions by rational ones that share their poles.

This is the AAA algorithm of Nakatsukasa, Sète and Trefethen (SIAM J. Sci. Comput. 40, 2018), for
vectors. SciPy's takes one function, and SciPy is not a dependency.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen.antenna._converged import linear
from tabgen.antenna._radio import Complexes, Reals

# The other samples must outnumber the weights, given that each counts for two functions or more.
_MOST_AS_SUPPORT = 0.65
_CLOSE_ENOUGH = 1e-10


class Rational(NamedTuple):
    """Σ w·f/(x − s) over Σ w/(x − s), which takes the values f at the support points s."""

    support: Reals
    values: Complexes
    weights: Complexes

    def at(self, x: Reals) -> Complexes:
        """Evaluate the functions, as [x, function]."""
        distances = x[:, None] - self.support
        with np.errstate(all="ignore"):
            terms = self.weights / distances
            numerators = linear.product(terms, self.values)
            result: Complexes = numerators / terms.sum(axis=1, keepdims=True)

        rows, points = np.nonzero(distances == 0)
        result[rows] = self.values[points]
        return result


def fit(x: Reals, values: Complexes) -> Rational:
    """Fit values[x, function] of a size near 1. The worst sample becomes the next support point."""
    is_support = np.zeros(len(x), bool)
    misses = np.abs(values - values.mean(axis=0)).max(axis=1)

    for _ in range(int(_MOST_AS_SUPPORT * len(x))):
        is_support[np.where(is_support, -1, misses).argmax()] = True
        fitted = _with_best_weights(x, values, is_support)
        misses = np.abs(fitted.at(x) - values).max(axis=1)
        if misses.max() < _CLOSE_ENOUGH:
            break
    return fitted


def _with_best_weights(x: Reals, values: Complexes, is_support: NDArray[np.bool_]) -> Rational:
    """Find the best weights, which are the Loewner matrix's last right singular vector."""
    support, known = x[is_support], values[is_support]
    differences = values[~is_support, :, None] - known.T
    loewner = differences / (x[~is_support, None, None] - support)
    # Wrong weights would make a poor fit, which the band's own checks then find.
    vectors = np.linalg.svd(loewner.reshape(-1, len(support)), full_matrices=False)[2]
    return Rational(support, known, vectors[-1].conj())
