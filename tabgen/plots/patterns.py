"""An antenna's gain in each direction, in a plane that holds the wire."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from tabgen._common.arrays import Doubles
from tabgen.antenna import Dipole, Monopole
from tabgen.plots.canvas import COLOURS, DASHES

# From the outer ring to the centre, and from ring to ring.
_RANGE_DB, _RING_DB = 30, 5
# So that no curve runs along the outer ring.
_SPARE_DB = 0.5
# The figure's size in inches, and the axes' box in it. A half circle lies in the middle of its box.
_LAYOUTS = {180: ((7.5, 7.8), (0.1, 0.16, 0.8, 0.74)), 90: ((7.5, 5), (0.08, -0.09, 0.84, 1.26))}


def draw_pattern(title: str, wire: Dipole | Monopole, hertz: Doubles) -> Figure:
    """Draw one curve for each of up to four frequencies. The wire stands upright."""
    widest = 180 if isinstance(wire, Dipole) else 90
    degrees = np.arange(-5 * widest, 5 * widest + 1) / 5
    curves = [wire.gain(one, np.abs(degrees)) for one in hertz]
    # Every curve's peak must show, however lossy the wire is at its frequency.
    outer = _RING_DB * math.ceil((max(map(max, curves)) + _SPARE_DB) / _RING_DB)
    weakest = _RING_DB * math.floor(min(map(max, curves)) / _RING_DB)
    inner = min(outer - _RANGE_DB, weakest - 2 * _RING_DB)

    size, box = _LAYOUTS[widest]
    figure = Figure(figsize=size)
    figure.suptitle(title, parse_math=False)
    axes: Any = figure.add_axes(box, polar=True, theta_offset=math.pi / 2, theta_direction=-1)
    for one, gains, colour, dash in zip(hertz, curves, COLOURS, DASHES, strict=False):
        label = f"{EngFormatter('Hz')(one)}: at most {gains.max():.2f} dBi"
        axes.plot(np.radians(degrees), np.maximum(gains, inner), dash, color=colour, label=label)

    spokes = range(-widest + (30 if widest == 180 else 0), widest + 1, 30)
    axes.set_thetagrids(spokes, [f"{abs(spoke)}°" for spoke in spokes])
    axes.set_thetalim(math.radians(-widest), math.radians(widest))
    axes.set_rlim(inner, outer)
    axes.set_rlabel_position(-10)
    axes.grid(color="0.85")
    figure.legend(
        title="Gain in dBi, against the angle from the upright wire",
        loc="lower center",
        ncols=2,
        frameon=False,
    )
    return figure
