"""An antenna's impedance, SWR, gain and signal across a sweep."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from numpy.typing import NDArray

from tabgen._common.arrays import Complexes, Doubles
from tabgen.plots.canvas import COLOURS, new_figure

# Past this ratio of its extremes, a quantity is drawn on a logarithmic scale.
_LINEAR_RANGE = 20
_WIDE_IMPEDANCE_OHM, _WIDE_RATIO = 20_000, 100
_LEAST_GAIN_RANGE_DB = 2
_FEW_POINTS = 10
_LABEL_WIDTH = 24


def draw_sweep(
    title: str,
    columns: Mapping[str, NDArray[Any]],
    load: str,
    z0_ohm: float,
    angle: float = 90,
) -> Figure:
    """Draw the columns that the commands write. The load and the angle are for the labels."""
    is_band = "frequency" in columns
    x = columns["frequency" if is_band else "length"]
    impedance_ohm = columns["impedance_re"] + 1j * columns["impedance_im"]
    has_signal = "voltage_abs" in columns or "current_abs" in columns
    rows = 2 + ("gain" in columns) + has_signal
    figure, grid = new_figure(title, rows, 1, 0.8 + 2.2 * rows)
    panels = iter(grid.flat)

    _draw_impedance(next(panels), x, impedance_ohm)
    _draw_standing_waves(next(panels), x, columns["swr"], z0_ohm)
    if "gain" in columns:
        _draw_gain(next(panels), x, columns["gain"], angle)
    if has_signal:
        _draw_signal(next(panels), x, columns, load)

    is_doubtful = columns.get("caution", np.array("")) != ""
    for axes in grid.flat:
        axes.margins(x=0)
        axes.xaxis.set_major_formatter(EngFormatter("Hz" if is_band else "m"))
        if len(x) <= _FEW_POINTS:
            _as_points(axes)
        if is_doubtful.any():
            axes.fill_between(
                x, 0, 1, is_doubtful, color="0.9", transform=axes.get_xaxis_transform()
            )
    shading = "; shaded where there is a caution" if is_doubtful.any() else ""
    grid[-1, 0].set_xlabel(("frequency" if is_band else "length") + shading)
    return figure


def _draw_impedance(axes: Axes, x: Doubles, impedance_ohm: Complexes) -> None:
    axes.plot(x, impedance_ohm.real, color=COLOURS[0], label="resistance")
    axes.plot(x, impedance_ohm.imag, "--", color=COLOURS[1], label="reactance")
    axes.axhline(0, color="0.6", linewidth=0.7, zorder=1)
    axes.set_ylabel("impedance, Ω")
    _add_legend(axes)
    resistance_ohm, size_ohm = impedance_ohm.real, np.abs(impedance_ohm)
    if np.all(resistance_ohm > 0) and size_ohm.max() > _WIDE_RATIO * resistance_ohm.max():
        # A short antenna's resistance would otherwise lie on the axis.
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(np.median(resistance_ohm))))
        axes.locator_params(axis="y", numticks=8)
    elif np.any(size_ohm > _WIDE_IMPEDANCE_OHM):
        axes.set_yscale("symlog", linthresh=100)


def _draw_standing_waves(axes: Axes, x: Doubles, ratio: Doubles, z0_ohm: float) -> None:
    axes.plot(x, ratio, color=COLOURS[2])
    axes.set_ylabel(f"SWR against {z0_ohm:g} Ω")
    if np.any(ratio > _LINEAR_RANGE):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(EngFormatter())
    axes.set_ylim(bottom=1)


def _draw_gain(axes: Axes, x: Doubles, gain_dbi: Doubles, angle: float) -> None:
    axes.plot(x, gain_dbi, color=COLOURS[4])
    axes.set_ylabel(f"gain at {angle:g}°, dBi")
    low, high = axes.get_ylim()
    # A gain that hardly varies is to look flat.
    spare = max(_LEAST_GAIN_RANGE_DB - (high - low), 0) / 2
    axes.set_ylim(low - spare, high + spare)


def _as_points(axes: Axes) -> None:
    """Draw points in place of lines, which would show values that the antenna does not have."""
    axes.margins(x=0.05)
    for line, marker in zip(axes.get_lines(), "os", strict=False):
        line.set(marker=marker, linestyle="")
    if axes.get_legend():
        _add_legend(axes)


def _add_legend(axes: Axes) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _draw_signal(axes: Axes, x: Doubles, columns: Mapping[str, NDArray[Any]], load: str) -> None:
    name, symbol, unit = (
        ("voltage_abs", "|V|", "V") if "voltage_abs" in columns else ("current_abs", "|I|", "A")
    )
    axes.plot(x, columns[name], color=COLOURS[3], label="the whole load")
    if "resistance_voltage_abs" in columns:
        volts = columns["resistance_voltage_abs"]
        axes.plot(x, volts, "--", color=COLOURS[0], label="its resistance alone")
        _add_legend(axes)
    axes.set_ylabel(textwrap.fill(f"peak {symbol} in {load}", _LABEL_WIDTH))
    axes.yaxis.set_major_formatter(EngFormatter(unit))
    axes.set_ylim(bottom=0)
