"""The stored anchors of complex E1: where they lie in the upper half plane, and their records.

The size of a point is the larger of |x| and y. From size 8 on, the anchors have integer parts.
Each binade below that has a finer grid of its own, so that an anchor is always 8 spacings from 0.
A record holds E1(a) and e⁻ᵃ/a, each as the high and the low double of its two parts.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np

from tabgen._common.arrays import Doubles
from tabgen.engine.coefficients import ArrayForm, load_coefficients
from tabgen.engine.double_double import Array, bits_of, choose, power_of_two

PATH = Path(__file__).with_name("anchors.npy")
# The sizes that the anchors serve.
ANCHORS_START, ANCHORS_END = 0.25, 72
RECORD_LENGTH = 8
_FINE_GRIDS = 5
# A grid has the columns −n to n and the rows 0 to n, where n is this or ANCHORS_END.
_FINE_REACH = 16
_IN_A_FINE_GRID = (2 * _FINE_REACH + 1) * (_FINE_REACH + 1)
_RECORDS = _FINE_GRIDS * _IN_A_FINE_GRID + (2 * ANCHORS_END + 1) * (ANCHORS_END + 1)
_FORM = ArrayForm(np.float64, (RECORD_LENGTH * _RECORDS,))


@cache
def stored_anchors() -> Doubles:
    return load_coefficients(PATH, _FORM)


def nearest_anchor(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """Give the two parts of the anchor that serves x + jy, and where its record begins."""
    binade = (bits_of(np.maximum(abs(x), y)) >> 52) - 1023
    halvings = np.maximum(3 - binade, 0)
    per_unit, spacing = power_of_two(halvings), power_of_two(-halvings)
    column, row = np.rint(x * per_unit), np.rint(y * per_unit)
    reach = choose(halvings > 0, _FINE_REACH, ANCHORS_END)
    place = (_FINE_GRIDS - halvings) * _IN_A_FINE_GRID + np.int64(row * (2 * reach + 1) + column)
    return column * spacing, row * spacing, RECORD_LENGTH * (place + reach)


def all_anchors() -> Iterator[complex | None]:
    """Yield the anchors in the order of their records, and None for a record that is never read."""
    for halvings in range(_FINE_GRIDS, -1, -1):
        reach = _FINE_REACH if halvings else ANCHORS_END
        for row in range(reach + 1):
            for column in range(-reach, reach + 1):
                is_used = max(abs(column), row) >= _FINE_REACH // 2
                yield complex(column, row) / 2**halvings if is_used else None
