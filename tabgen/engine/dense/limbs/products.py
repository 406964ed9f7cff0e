"""The one matrix product that is left to the BLAS, and the checksum that guards it.

A BLAS can be wrong in silence, as when other threads of the process multiply matrices too.
`np.einsum` and products of integers are NumPy's own loops, and never call it.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tabgen._arrays import Doubles
from tabgen.engine.dense.limbs.arithmetic import CARRIED, Integers, check_exact

# Each row's weight in the checksum is a different odd number below this.
_WEIGHT_LIMIT = 2**20


class WrongProductError(ArithmeticError):
    """The BLAS has returned a product that fails its checksum."""


def series_sums(
    anchors: Sequence[tuple[Doubles, slice]], powers: Doubles, used: Sequence[int]
) -> Doubles:
    """Multiply coefficients by powers, and give the sums as [limb, series, row].

    Args:
        anchors: Each anchor's coefficients as [limb, series, power], with the rows that it serves.
        powers: As [limb, power, row], carried.
        used: For each limb, how many of the powers have it.

    Raises:
        WrongProductError: If the result fails its checksum.
    """
    count, series, _ = anchors[0][0].shape
    sums = np.zeros((count * series, powers.shape[2]))
    # Apple's BLAS raises floating-point flags on right results.
    with np.errstate(all="ignore"):
        for coefficients, rows in anchors:
            matrix = coefficients.reshape(count * series, -1)
            for k, n in enumerate(used):
                shift = k * series
                sums[shift:, rows] += matrix[: len(matrix) - shift, :n] @ powers[k, :n, rows]

        integers, weights = sums.astype(np.int64), _weights()[: sums.shape[1]]
        found = np.einsum("ir,r->i", integers, weights)
        are_integers = np.array_equal(integers, sums)
    if not are_integers or not np.array_equal(found, _checksums(anchors, powers, used, weights)):
        raise WrongProductError
    return sums.reshape(count, series, -1)


def _checksums(
    anchors: Sequence[tuple[Doubles, slice]],
    powers: Doubles,
    used: Sequence[int],
    weights: Integers,
) -> Integers:
    """Give the weighted sum over the rows of each limb and series, modulo 2⁶⁴.

    This is Freivalds' check: (A·P)·w equals A·(P·w), and the second is far quicker to compute.
    """
    check_exact(CARRIED * float(weights.sum()))
    count, series, _ = anchors[0][0].shape
    doubles = weights.astype(float)
    # [anchor, limb, power]
    weighted = np.array(
        [np.einsum("knr,r->kn", powers[..., rows], doubles[rows]) for _, rows in anchors], np.int64
    )
    matrices = np.array([coefficients for coefficients, _ in anchors], np.int64)
    checksums = np.zeros((count, series), np.int64)
    for k, n in enumerate(used):
        checksums[k:] += np.einsum(
            "aisn,an->is", matrices[:, : count - k, :, :n], weighted[:, k, :n]
        )
    return checksums.ravel()


@cache
def _weights() -> Integers:
    # No piece has more rows than this, as its checksum would not be exact.
    halves = np.random.default_rng(1944).choice(_WEIGHT_LIMIT // 2, 2**15, replace=False)
    return np.asarray(2 * halves + 1, np.int64)
