"""A column of cells as arrays, from which a file's bytes come without a loop in Python."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles, as_characters
from tabgen.engine.pointwise import Cells

# Beside its digits a value has a sign, a point, and an ending such as e-2800.
_MARGIN = 8


class CellArrays(NamedTuple):
    # [row, character], in ASCII. A zero byte is padding, wherever it stands.
    texts: NDArray[np.uint8]
    # NaN where there is no value.
    doubles: Doubles

    def put(self, rows: Any, cells: "CellArrays") -> None:
        self.texts[rows], self.doubles[rows] = cells


def empty_cells(rows: int, digits: int) -> CellArrays:
    return CellArrays(np.zeros((rows, digits + _MARGIN), np.uint8), np.full(rows, np.nan))


def as_arrays(cells: Cells, digits: int) -> CellArrays:
    texts = as_characters([text or "" for text in cells.texts], digits + _MARGIN)
    return CellArrays(texts, np.array(cells.doubles, float))
