"""A column of cells as arrays, from which a file's bytes come without a loop in Python."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles, as_characters
from tabgen.engine.pointwise import Cells

# Beside its digits a value has a sign, a point, and an ending such as e-21720.
_MARGIN = 9
Rows = NDArray[np.intp]


class CellArrays(NamedTuple):
    # [row, character], in ASCII. A zero byte is padding, wherever it stands.
    texts: NDArray[np.uint8]
    # NaN where there is no value.
    doubles: Doubles

    def put(self, rows: Rows, cells: "CellArrays") -> None:
        """Put those of the cells that have a value into these rows."""
        is_open = np.isnan(cells.doubles)
        kept = ~is_open if is_open.any() else slice(None)
        self.texts[rows[kept]], self.doubles[rows[kept]] = cells.texts[kept], cells.doubles[kept]


# Some rows, and their cells for each part of each function. An undecided cell's double is NaN.
Decided = tuple[Rows, list[CellArrays]]


def empty_cells(rows: int, digits: int) -> CellArrays:
    return CellArrays(np.zeros((rows, digits + _MARGIN), np.uint8), np.full(rows, np.nan))


def as_arrays(cells: Cells, digits: int) -> CellArrays:
    texts = as_characters([text or "" for text in cells.texts], digits + _MARGIN)
    has_text = texts[:, 0] != 0
    return CellArrays(texts, np.where(has_text, np.array(cells.doubles, float), np.nan))
