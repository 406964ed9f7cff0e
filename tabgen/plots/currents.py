"""The current against the antenna's length."""

import math
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tabgen import antenna
from tabgen.plots.canvas import COLOURS, broken_at_poles
from tabgen.plots.look import Look

_OMEGA = 15


def shade_nulls(axes: Axes, longest: float) -> None:
    for n in range(1, math.ceil(longest + 0.1)):
        label = "theory poor (26)" if n == 1 else None
        axes.axvspan(n - 0.1, n + 0.1, color="0.9", zorder=0, label=label)


def draw_current(look: Look) -> Figure:
    title = f"Current in a dipole's load, with (7) corrected: Ω = {_OMEGA}, λ = 1 m, E = 1 V/m"
    figure, grid = look.figure(title, 3, 1, 7)
    x = np.arange(2, 601) / 200
    for axes, load in zip(grid.flat, (0, 73, 2000), strict=True):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", antenna.ValidityWarning)
            radius = 2 * x * math.exp(-_OMEGA / 2)
            wire: Any = {"length": x, "radius": radius, "wavelength": 1, "load": load}
            true, ratio, paper = (
                1000 * abs(antenna.current(model=model, **wire))
                for model in ("converged", "ratio", "paper")
            )

        axes.plot(x, true, color=COLOURS[6], label="converged model")
        axes.plot(x, ratio, "-.", color=COLOURS[0], linewidth=1, label="ratio model")
        axes.plot(
            *broken_at_poles(x, paper), "--", color=COLOURS[1], linewidth=1, label="paper's (5)"
        )
        shade_nulls(axes, 3)
        axes.set(
            xlim=(0, 3), ylim=(0, 1.3 * max(true.max(), ratio.max())), ylabel=f"|I| in {load} Ω, mA"
        )

    grid[-1, 0].set_xlabel("l/λ")
    look.add_legend(figure, grid[0, 0])
    return figure
