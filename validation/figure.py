"""The plot of docs/internals/validation.md."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from numpy.typing import NDArray

from tabgen.plots.canvas import COLOURS, DASHES, new_figure
from tabgen.plots.currents import shade_nulls


def draw_errors(
    l_over_lambda: NDArray[Any], plots: Mapping[str, Mapping[str, NDArray[Any]]]
) -> Figure:
    """Draw each plot under its title, with its curves of relative error under their labels."""
    title = "Relative error, for a dipole in a constant field"
    figure, grid = new_figure(title, len(plots) // 2, 2, 1 + 1.3 * len(plots))
    for axes, (name, curves) in zip(grid.flat, plots.items(), strict=True):
        for index, (label, errors) in enumerate(curves.items()):
            colour, dash = COLOURS[index], DASHES[index]
            axes.semilogy(l_over_lambda, 100 * errors, dash, color=colour, label=label)
        shade_nulls(axes, l_over_lambda[-1])
        axes.set(xlim=(0, l_over_lambda[-1]), ylim=(0.01, 1000), ylabel="%")
        axes.set_yticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
        axes.set_title(name, fontsize="medium")
    for axes in grid[-1]:
        axes.set_xlabel("l/λ")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
