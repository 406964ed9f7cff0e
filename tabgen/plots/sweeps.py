"""An antenna's impedance, SWR and signal across a sweep."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray

from tabgen._radio import Complexes, Reals, standing_wave_ratio
from tabgen.plots.canvas import COLOURS, new_figure

# Past this ratio of its extremes, a quantity is drawn on a logarithmic scale.
_LINEAR_RANGE = 20
_WIDE_IMPEDANCE_OHM = 20_000


def draw_sweep(
    title: str, columns: Mapping[str, NDArray[Any]], load_ohm: complex | None, z0_ohm: float
) -> Figure:
    """From the columns that the commands write."""
    is_band = "frequency" in columns
    x = columns["frequency" if is_band else "length"]
    impedance_ohm = columns["impedance_re"] + 1j * columns["impedance_im"]
    rows = 2 + (load_ohm is not None)
    figure, grid = new_figure(title, rows, 1, 0.8 + 2.2 * rows)
    panels = iter(grid.flat)

    _draw_impedance(next(panels), x, impedance_ohm)
    _draw_standing_waves(next(panels), x, impedance_ohm, z0_ohm)
    if load_ohm is not None:
        _draw_signal(next(panels), x, columns, load_ohm)

    is_doubtful = columns["caution"] != ""
    for axes in grid.flat:
        axes.margins(x=0)
        axes.xaxis.set_major_formatter(EngFormatter("Hz" if is_band else "m"))
        if len(x) == 1:
            for line in axes.get_lines():
                line.set_marker("o" if len(line.get_xdata()) == 1 else "")
        if is_doubtful.any():
            axes.fill_between(
                x, 0, 1, is_doubtful, color="0.9", transform=axes.get_xaxis_transform()
            )
    shading = "; shaded where there is a caution" if is_doubtful.any() else ""
    grid[-1, 0].set_xlabel(("frequency" if is_band else "length") + shading)
    return figure


def _draw_impedance(axes: Axes, x: Reals, impedance_ohm: Complexes) -> None:
    axes.plot(x, impedance_ohm.real, color=COLOURS[0], label="resistance")
    axes.plot(x, impedance_ohm.imag, "--", color=COLOURS[1], label="reactance")
    axes.axhline(0, color="0.6", linewidth=0.7, zorder=1)
    axes.set_ylabel("impedance, Ω")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    if np.any(np.abs(impedance_ohm) > _WIDE_IMPEDANCE_OHM):
        axes.set_yscale("symlog", linthresh=100)


def _draw_standing_waves(axes: Axes, x: Reals, impedance_ohm: Complexes, z0_ohm: float) -> None:
    ratio = standing_wave_ratio(impedance_ohm, z0_ohm)
    axes.plot(x, ratio, color=COLOURS[2])
    axes.set_ylabel(f"SWR against {z0_ohm:g} Ω")
    if np.any(ratio > _LINEAR_RANGE):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(EngFormatter())
    axes.set_ylim(bottom=1)


def _draw_signal(
    axes: Axes, x: Reals, columns: Mapping[str, NDArray[Any]], load_ohm: complex
) -> None:
    is_open = np.isinf(load_ohm)
    axes.plot(x, columns["voltage_abs" if is_open else "current_abs"], color=COLOURS[3])
    load = load_ohm if load_ohm.imag else load_ohm.real
    axes.set_ylabel("|V|, open circuit" if is_open else f"|I| in {load:g} Ω")
    axes.yaxis.set_major_formatter(EngFormatter("V" if is_open else "A"))
    axes.set_ylim(bottom=0)
