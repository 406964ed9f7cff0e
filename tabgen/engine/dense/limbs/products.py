"""The one matrix product that is left to the BLAS, and the checksum that guards it.

A BLAS can be wrong in silence, as when other threads of the process multiply matrices too.
`np.einsum` and products of integers are NumPy's own loops, and never call it.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.dense.cell_arrays import Rows
from tabgen.engine.dense.limbs.arithmetic import CARRIED, Integers, check_exact

# Each row's weight in the checksum is a different odd number below this.
_WEIGHT_LIMIT = 2**20


class WrongProductError(ArithmeticError):
    """The BLAS has returned a product that fails its checksum."""


def series_sums(
    anchors: Sequence[tuple[Doubles, slice]],
    powers: Doubles,
    used: Sequence[int],
    places: Rows | None = None,
) -> Doubles:
    """Multiply coefficients by powers, and give the sums as [limb, series, row].

    Args:
        anchors: Each anchor's coefficients as [limb, series, power], with the rows that it serves.
        powers: As [limb, power, offset], carried.
        used: For each limb, how many of the powers have it.
        places: Each row's offset, if rows share them.

    Raises:
        WrongProductError: If the result fails its checksum.
    """
    count, series, _ = anchors[0][0].shape
    sums = np.zeros((count * series, powers.shape[2] if places is None else len(places)))
    weights = _weights()[: sums.shape[1]]
    check_exact(CARRIED * float(weights.sum()))
    weighted = []
    # Apple's BLAS raises floating-point flags on right results.
    with np.errstate(all="ignore"):
        for coefficients, rows in anchors:
            its_powers = powers[..., rows if places is None else _as_slice(places[rows])]
            matrix = coefficients.reshape(count * series, -1)
            for k, n in enumerate(used):
                shift = k * series
                sums[shift:, rows] += matrix[: len(matrix) - shift, :n] @ its_powers[k, :n]
            weighted.append(np.einsum("knr,r->kn", its_powers, weights[rows].astype(float)))

        integers = sums.astype(np.int64)
        found = np.einsum("ir,r->i", integers, weights)
        are_integers = np.array_equal(integers, sums)
    if not are_integers or not np.array_equal(found, _checksums(anchors, weighted, used)):
        raise WrongProductError
    return sums.reshape(count, series, -1)


def _as_slice(places: Rows) -> Rows | slice:
    """Turn indices that count up by one, as those of an even grid do, into a slice."""
    is_counting = np.all(places[1:] == places[:-1] + 1)
    return slice(places[0], places[-1] + 1) if is_counting else places


def _checksums(
    anchors: Sequence[tuple[Doubles, slice]], weighted: Sequence[Doubles], used: Sequence[int]
) -> Integers:
    """Give the weighted sum over the rows of each limb and series, modulo 2⁶⁴.

    This is Freivalds' check: (A·P)·w equals A·(P·w), and the second is far quicker to compute.
    `weighted` has each anchor's P·w, as [limb, power].
    """
    count, series, _ = anchors[0][0].shape
    vectors = np.array(weighted, np.int64)
    matrices = np.array([coefficients for coefficients, _ in anchors], np.int64)
    checksums = np.zeros((count, series), np.int64)
    for k, n in enumerate(used):
        checksums[k:] += np.einsum(
            "aisn,an->is", matrices[:, : count - k, :, :n], vectors[:, k, :n]
        )
    return checksums.ravel()


@cache
def _weights() -> Integers:
    # No piece has more rows than this, as its checksum would not be exact.
    halves = np.random.default_rng(1944).choice(_WEIGHT_LIMIT // 2, 2**15, replace=False)
    return np.asarray(2 * halves + 1, np.int64)
