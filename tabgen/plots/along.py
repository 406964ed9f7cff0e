"""The size and the phase of the current along an antenna."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from tabgen._common.arrays import Complexes, Doubles
from tabgen.plots.canvas import COLOURS, DASHES, new_figure


def draw_along(
    title: str, hertz: Doubles, metres: Doubles, currents: Mapping[str, Complexes]
) -> Figure:
    """Draw two panels under each heading, from its currents [frequency, position]."""
    figure, grid = new_figure(title, 2, len(currents), 5.6)
    for (sizes, phases), (heading, curves) in zip(grid.T, currents.items(), strict=True):
        for one, curve, colour, dash in zip(hertz, curves, COLOURS, DASHES, strict=False):
            sizes.plot(metres, np.abs(curve), dash, color=colour, label=EngFormatter("Hz")(one))
            phases.plot(metres, _degrees(curve), dash, color=colour)

        sizes.set(title=heading, ylabel="size of the current", xlim=metres[[0, -1]], ylim=0)
        sizes.yaxis.set_major_formatter(EngFormatter("A"))
        phases.set(
            xlabel="position from the feed, m", ylabel="phase, degrees", xlim=metres[[0, -1]]
        )
        phases.set(ylim=(-190, 190), yticks=range(-180, 181, 90))

    handles, labels = grid[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(hertz), frameon=False)
    return figure


def _degrees(curve: Complexes) -> Doubles:
    """Give the phase, with a gap where there is no current and where it wraps around."""
    degrees = np.angle(curve, deg=True)
    wraps = np.abs(np.diff(degrees, prepend=degrees[0])) > 180
    return np.where((curve == 0) | (wraps & (np.roll(curve, 1) != 0)), np.nan, degrees)
