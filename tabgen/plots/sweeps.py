"""An antenna's impedance, SWR and current across a sweep."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from tabgen.antenna import _Sweep
from tabgen.plots.canvas import COLOURS, new_figure

# Past this ratio of its extremes, a quantity is drawn on a logarithmic scale.
_LINEAR_RANGE = 20
_WIDE_IMPEDANCE_OHM = 20_000


def draw_sweep(sweep: _Sweep, z0_ohm: float) -> Figure:
    setup, columns = sweep.setup, sweep.columns
    arms = "2 × " if setup.geometry.lower() == "dipole" else ""
    is_band = "frequency" in columns
    x = columns["frequency" if is_band else "length"]
    fixed = EngFormatter("Hz")(sweep.frequency_hz[0])
    fixed = f"{arms}{columns['length'][0]:.6g} m" if is_band else fixed
    title = f"{setup.geometry.capitalize()}, {fixed}, radius {EngFormatter('m')(setup.radius)}"
    signal = next((name for name in ("current_abs", "voltage_abs") if name in columns), None)
    rows = 3 if signal else 2
    figure, grid = new_figure(f"{title}: {setup.model.lower()} model", rows, 1, 0.8 + 2.2 * rows)
    impedance, standing_waves, *rest = grid.flat
    marker = "o" if len(x) == 1 else ""

    for part, label, dash, colour in zip(
        ("re", "im"), ("resistance", "reactance"), ("-", "--"), COLOURS[:2], strict=True
    ):
        impedance.plot(x, columns[f"impedance_{part}"], marker + dash, color=colour, label=label)
    impedance.axhline(0, color="0.6", linewidth=0.7, zorder=1)
    impedance.set_ylabel("impedance, Ω")
    impedance.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    if np.any(np.abs(sweep.impedance_ohm) > _WIDE_IMPEDANCE_OHM):
        impedance.set_yscale("symlog", linthresh=100)

    ratio = sweep.standing_wave_ratio(z0_ohm)
    standing_waves.plot(x, ratio, marker + "-", color=COLOURS[2])
    standing_waves.set_ylabel(f"SWR against {z0_ohm:g} Ω")
    if np.any(ratio > _LINEAR_RANGE):
        standing_waves.set_yscale("log")
        standing_waves.yaxis.set_major_formatter(EngFormatter())
    standing_waves.set_ylim(bottom=1)

    for axes in rest:
        axes.plot(x, columns[signal or ""], marker + "-", color=COLOURS[3])
        load = setup.load if setup.load.imag else setup.load.real
        axes.set_ylabel("|V|, open circuit" if sweep.is_open else f"|I| in {load:g} Ω")
        axes.yaxis.set_major_formatter(EngFormatter("V" if sweep.is_open else "A"))
        axes.set_ylim(bottom=0)
    is_doubtful = columns["caution"] != ""
    for axes in grid.flat:
        axes.margins(x=0)
        axes.xaxis.set_major_formatter(EngFormatter("Hz" if is_band else "m"))
        if is_doubtful.any():
            axes.fill_between(
                x, 0, 1, is_doubtful, color="0.9", transform=axes.get_xaxis_transform()
            )
    shading = "; shaded where there is a caution" if is_doubtful.any() else ""
    grid[-1, 0].set_xlabel(("frequency" if is_band else "length") + shading)
    return figure
