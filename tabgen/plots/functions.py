"""The functions' curves, drawn from the tables."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from tabgen.engine.formulas import m_asym
from tabgen.plots.canvas import COLOURS, DASHES, broken_at_poles, new_figure
from tabgen.tabulation.catalogue.names import period_name
from tabgen.tabulation.read.frames import load

WITHHELD = (4, 6, 8)
_PARTS = {"re": "Re", "im": "Im"}
_OVER = ("", " / L", " / L²")
# Rows closer to a pole than this may leave the picture.
_POLE_MARGIN = 0.075


def _complex(table: pd.DataFrame, name: str) -> NDArray[np.complex128]:
    return np.asarray(table[f"{name}_re"] + 1j * table[f"{name}_im"])


def _scaled(table: pd.DataFrame, column: str, power: int) -> NDArray[np.float64]:
    """Divide a column by L**power, as G1 and G2 grow as L and L². At L = 0 the quotient is 0."""
    return np.asarray(table[column] / table["L"].replace(0, 1) ** power)


def _finish(axes: Axes, curves: list[tuple[Any, Any]], label: str) -> None:
    """Mark the poles, and limit the axes to what lies clear of them."""
    x, y = (np.concatenate(values) for values in zip(*curves, strict=True))
    clear = y[np.abs(x % 0.5 - 0.25) > _POLE_MARGIN]
    padding = 0.15 * np.ptp(clear)
    axes.set(xlim=(0, x.max()), ylim=(clear.min() - padding, clear.max() + padding), xlabel=label)
    axes.axhline(0, color="0.6", linewidth=0.7, zorder=1)
    for pole in np.arange(0.25, x.max(), 0.5):
        axes.axvline(pole, color="0.5", linewidth=0.7, linestyle=":")


def _short_curves(axes: Axes, name: str, power: int = 0) -> None:
    table = load("small")
    x = table["l_over_lambda"].to_numpy()
    curves = [(x, _scaled(table, f"{name}_{part}", power)) for part in _PARTS]
    for curve, title, colour, dash in zip(
        curves, _PARTS.values(), COLOURS[:2], DASHES[:2], strict=True
    ):
        axes.plot(
            *broken_at_poles(*curve), dash, color=colour, label=f"{title} {name}{_OVER[power]}"
        )
    _finish(axes, curves, "l/λ")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _long_curves(pair: Sequence[Axes], name: str, periods: Sequence[int], power: int = 0) -> None:
    """Draw both parts against l/λ − n, divided by L**power."""
    is_few = len(periods) <= len(DASHES)
    colours = COLOURS if is_few else mpl.colormaps["viridis"](np.linspace(0, 0.9, len(periods)))
    tables = [load(period_name(n)) for n in periods]
    for axes, (part, title) in zip(pair, _PARTS.items(), strict=True):
        curves = [(t["offset"].to_numpy(), _scaled(t, f"{name}_{part}", power)) for t in tables]
        for index, (n, curve) in enumerate(zip(periods, curves, strict=True)):
            dash = DASHES[index if is_few else 0]
            axes.plot(*broken_at_poles(*curve), dash, c=colours[index], lw=1.2, label=f"n = {n}")
        _finish(axes, curves, "l/λ − n")
        axes.set_ylabel(f"{title} {name}{_OVER[power]}")


def _period_legend(figure: Figure, axes: Axes) -> Figure:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")
    return figure


def draw_m() -> Figure:
    figure, [[axes]] = new_figure("M(y) and its asymptote (the paper's Fig. 1)")
    table = load("m")
    y, m = table["L"].to_numpy(), _complex(table, "M")
    terms: Any = SimpleNamespace(ln_gamma_L=np.log(y[1:]) + np.euler_gamma, ln2=np.log(2), pi=np.pi)
    asymptote = m_asym(terms)
    axes.plot(y, m.real, color=COLOURS[0], label="Re M")
    axes.plot(y, m.imag, "--", color=COLOURS[1], label="Im M")
    axes.plot(y[1:], asymptote.real, ":", color="black", linewidth=1, label="asymptote (19)")
    axes.plot(y[1:], asymptote.imag, ":", color="black", linewidth=1)
    axes.set(xlim=(0, 40), ylim=(-2.6, 0.2), xlabel="y")
    axes.legend(loc="upper right")
    return figure


def draw_short(name: str, number: int) -> Figure:
    figure, [[axes]] = new_figure(f"{name} for short antennas (the paper's Fig. {number})")
    _short_curves(axes, name)
    return figure


def draw_long(name: str, number: int, periods: Sequence[int]) -> Figure:
    figure, [pair] = new_figure(f"{name} for long antennas (the paper's Fig. {number})", 1, 2)
    _long_curves(pair, name, periods)
    return _period_legend(figure, pair[0])


def draw_withheld(periods: Sequence[int]) -> Figure:
    title = f"G0 and Q for n = {', '.join(map(str, periods))}"
    if tuple(periods) == WITHHELD:
        title += ": the curves left out in 1944"
    figure, grid = new_figure(title, 2, 2, 6.5)
    for pair, name in zip(grid, ("G0", "Q"), strict=True):
        _long_curves(pair, name, periods)
    return _period_legend(figure, grid[0, 0])


def draw_field_function(order: int, periods: Sequence[int]) -> Figure:
    name, shape = f"G{order}", ("linear", "quadratic")[order - 1]
    figure, (upper, lower) = new_figure(f"{name}, for a {shape} field", 2, 2, 7)
    place = upper[0].get_gridspec()[0, :]
    for axes in upper:
        axes.remove()
    _short_curves(figure.add_subplot(place), name, order)
    figure.axes[-1].grid(color="0.9")
    _long_curves(lower, name, periods, order)
    return _period_legend(figure, lower[0])


def draw_asymptotic_error() -> Figure:
    figure, grid = new_figure("Relative error |Δf|/|f| of the asymptotic forms", 3, 1, 6.5)
    exact, asymptotic = load("long"), load("asymptotic")
    x = exact["l_over_lambda"].to_numpy()
    equations = {"M": "(19)", "G0": "(20), (21)", "Q": "(22), (23)"}
    for axes, (name, numbers), colour in zip(
        grid.flat, equations.items(), COLOURS[:3], strict=True
    ):
        values = _complex(exact, name)
        percent = 100 * np.abs(_complex(asymptotic, f"{name}_asym") - values) / np.abs(values)
        curve = (x, percent) if name == "M" else broken_at_poles(x, percent)
        axes.plot(*curve, color=colour, linewidth=1)
        axes.set(xlim=(2, 11), ylim=(0, None), ylabel=f"{name} by {numbers}, %")
    grid[-1, 0].set_xlabel("l/λ")
    return figure
