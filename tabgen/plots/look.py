"""How a figure of `tabgen plot` is laid out: for a screen, or at a width for print."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tabgen.plots.canvas import SCREEN_DPI, new_figure

# Below this width in inches, which is that of a journal's column and a half, panels are stacked.
_NARROW = 5
_LEAST_PANEL_HEIGHT = 1.35
_POINTS = 8
_FOR_PRINT: dict[Any, Any] = {
    "font.size": _POINTS,
    "figure.titlesize": _POINTS,
    "lines.linewidth": 1,
    "axes.linewidth": 0.6,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.4,
    "legend.borderaxespad": 0.2,
}
# Of text of that size, with room to spare.
_CHARACTERS_AN_INCH, _LINE_INCHES = 14, 0.14


class Look(NamedTuple):
    # In inches; None for a screen.
    width: float | None = None
    has_title: bool = True

    @property
    def settings(self) -> dict[Any, Any]:
        """Matplotlib's settings, which must hold while the figure is made and saved."""
        return _FOR_PRINT if self.width else {}

    @property
    def dpi(self) -> int:
        return 600 if self.width else SCREEN_DPI

    def figure(
        self, title: str, rows: int = 1, columns: int = 1, height: float = 4.2
    ) -> tuple[Figure, Any]:
        """Make a figure and its axes, in an array of these rows and columns even if stacked.

        `height` is for a screen. In print the height follows from the width.
        """
        if self.width is None:
            return new_figure(title if self.has_title else None, rows, columns, height)

        lines = (
            textwrap.wrap(title, int(self.width * _CHARACTERS_AN_INCH)) if self.has_title else []
        )
        across = 1 if self.width < _NARROW else columns
        down = rows * columns // across
        # The panels share a height of so many widths, but none is lower than its labels need.
        shape = 0.9 if down > across else 0.6 if down == across else 0.4
        panel_height = max(_LEAST_PANEL_HEIGHT, shape * self.width / down)
        height = down * panel_height + _LINE_INCHES * (len(lines) + 3)
        figure, grid = new_figure("\n".join(lines) or None, down, across, height, self.width)
        return figure, grid.reshape(rows, columns)

    def add_legend(self, figure: Figure, axes: Axes) -> None:
        """Put the legend of these axes below the figure, in as few rows as fit across it."""
        handles, labels = axes.get_legend_handles_labels()
        characters = figure.get_figwidth() * _CHARACTERS_AN_INCH
        # A sample of the line and the spaces are as wide as four characters.
        fitting = max(1, int(characters // (max(map(len, labels)) + 4)))
        rows = math.ceil(len(labels) / fitting)
        columns = math.ceil(len(labels) / rows)
        figure.legend(
            _by_columns(handles, columns),
            _by_columns(labels, columns),
            loc="outside lower center",
            ncols=columns,
            frameon=False,
        )


def _by_columns(entries: Sequence[Any], columns: int) -> list[Any]:
    """Reorder a legend's entries to read across, as matplotlib fills each column first."""
    return [entry for column in range(columns) for entry in entries[column::columns]]
