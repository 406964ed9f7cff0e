"""The functions' curves, drawn from the tables."""

from collections.abc import Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from tabgen.engine.fast.nearest import nearest
from tabgen.engine.formulas import m_asym
from tabgen.plots.canvas import COLOURS, DASHES, broken_at_poles
from tabgen.plots.look import Look
from tabgen.plots.table_source import load_named
from tabgen.tabulation.catalogue.names import PERIODS, period_name

WITHHELD = (4, 6, 8)
_PARTS = {"re": "Re", "im": "Im"}
_OVER = ("", " / L", " / L²")
# Rows closer to a pole than this may leave the picture.
_POLE_MARGIN = 0.075
_SUBSCRIPTS = str.maketrans("012", "₀₁₂")
_EQUATIONS = {"M": "(19)", "G0": "(20), (21)", "Q": "(22), (23)"}
# The authors' bounds on the error of (19) in per cent, each from its L on.
_CLAIMED_ERRORS = {8: 3.2, 11: 2.3, 15: 1.0}
# The offsets at which the asymptotic forms are marked. None is a pole.
_MARKED_OFFSETS = np.arange(26) / 25
_RINGS: dict[str, Any] = {"linestyle": "none", "marker": "o", "mfc": "none", "mew": 0.6, "ms": 3.5}


class Drawing(NamedTuple):
    """What the user has asked of a figure."""

    # The long antennas' n, if not the figure's usual ones.
    periods: Sequence[int] | None = None
    # A directory of tables, in place of the catalogue.
    tables: Path | None = None
    look: Look = Look()
    # Whether to mark the authors' (20) to (23) on the long antennas' curves of G0 and Q.
    with_asymptotic: bool = False
    # The bottom and the top of every panel, if not those that fit its curves.
    heights: tuple[float, float] | None = None

    def load(self, name: str) -> pd.DataFrame:
        return load_named(name, self.tables)


def _symbol(name: str) -> str:
    return name.translate(_SUBSCRIPTS)


def _complex(table: pd.DataFrame, name: str) -> NDArray[np.complex128]:
    return np.asarray(table[f"{name}_re"] + 1j * table[f"{name}_im"])


def _scaled(table: pd.DataFrame, column: str, power: int) -> NDArray[np.float64]:
    """Divide a column by L**power, as G1 and G2 grow as L and L². At L = 0 the quotient is 0."""
    return np.asarray(table[column] / table["L"].replace(0, 1) ** power)


def _finish(axes: Axes, curves: list[tuple[Any, Any]], label: str) -> None:
    """Mark the poles, and limit the axes to what lies clear of them."""
    x, y = (np.concatenate(values) for values in zip(*curves, strict=True))
    clear = y[np.abs(x % 0.5 - 0.25) > _POLE_MARGIN]
    padding = 0.15 * np.ptp(clear) or 1
    axes.set(xlim=(0, x.max()), ylim=(clear.min() - padding, clear.max() + padding), xlabel=label)
    axes.axhline(0, color="0.6", linewidth=0.7, zorder=1)
    for pole in np.arange(0.25, x.max(), 0.5):
        axes.axvline(pole, color="0.5", linewidth=0.7, linestyle=":")


def _short_curves(axes: Axes, name: str, drawing: Drawing, power: int = 0) -> None:
    table = drawing.load("small")
    x = table["l_over_lambda"].to_numpy()
    curves = [(x, _scaled(table, f"{name}_{part}", power)) for part in _PARTS]
    for curve, title, colour, dash in zip(
        curves, _PARTS.values(), COLOURS[:2], DASHES[:2], strict=True
    ):
        axes.plot(
            *broken_at_poles(*curve),
            dash,
            color=colour,
            label=f"{title} {_symbol(name)}{_OVER[power]}",
        )
    _finish(axes, curves, "l/λ")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _long_curves(pair: Sequence[Axes], name: str, drawing: Drawing, power: int = 0) -> None:
    """Draw both parts against l/λ − n, divided by L**power."""
    periods = drawing.periods or PERIODS
    # In grey, a few curves differ in their dashes, and many also grow lighter with n.
    is_few = len(periods) <= len(DASHES)
    colours = COLOURS if is_few else mpl.colormaps["viridis"](np.linspace(0, 0.85, len(periods)))
    tables = [drawing.load(period_name(n)) for n in periods]
    width = 0.8 * mpl.rcParams["lines.linewidth"]
    for axes, (part, title) in zip(pair, _PARTS.items(), strict=True):
        curves = [(t["offset"].to_numpy(), _scaled(t, f"{name}_{part}", power)) for t in tables]
        for index, (n, curve) in enumerate(zip(periods, curves, strict=True)):
            dash = DASHES[index % len(DASHES)]
            axes.plot(*broken_at_poles(*curve), dash, c=colours[index], lw=width, label=f"n = {n}")
        _finish(axes, curves, "l/λ − n")
        axes.set_ylabel(f"{title} {_symbol(name)}{_OVER[power]}")

    if drawing.with_asymptotic and name in _EQUATIONS:
        # They lie so close to the curves that lines would hide each other.
        for n, colour in zip(periods, colours, strict=False):
            values = nearest(f"{name}_asym", l_over_lambda=n + _MARKED_OFFSETS)
            for axes, heights in zip(pair, (values.real, values.imag), strict=True):
                axes.plot(_MARKED_OFFSETS, heights, color=colour, **_RINGS)
        pair[0].plot([], [], color="black", label="asymptotic", **_RINGS)


def _after_the_paper(name: str, number: int) -> str:
    correction = ", with (7) corrected" if name == "Q" else ""
    return f"the paper's Fig. {number}{correction}"


def draw_m(drawing: Drawing) -> Figure:
    figure, [[axes]] = drawing.look.figure(f"M(y) and its asymptote: {_after_the_paper('M', 1)}")
    table = drawing.load("m")
    y, m = table["L"].to_numpy(), _complex(table, "M")
    terms: Any = SimpleNamespace(ln_gamma_L=np.log(y[1:]) + np.euler_gamma, ln2=np.log(2), pi=np.pi)
    asymptote = m_asym(terms)
    axes.plot(y, m.real, color=COLOURS[0], label="Re M")
    axes.plot(y, m.imag, "--", color=COLOURS[1], label="Im M")
    axes.plot(y[1:], asymptote.real, ":", color="black", linewidth=1, label="asymptote (19)")
    axes.plot(y[1:], asymptote.imag, ":", color="black", linewidth=1)
    axes.set(xlim=(0, 40), ylim=(-2.6, 0.2), xlabel="y")
    drawing.look.add_legend(figure, axes)
    return figure


def draw_short(name: str, number: int, drawing: Drawing) -> Figure:
    title = f"{_symbol(name)} for short antennas: {_after_the_paper(name, number)}"
    figure, [[axes]] = drawing.look.figure(title)
    _short_curves(axes, name, drawing)
    return figure


def draw_long(name: str, number: int, drawing: Drawing) -> Figure:
    title = f"{_symbol(name)} for long antennas: {_after_the_paper(name, number)}"
    if drawing.with_asymptotic:
        title += ". The rings are " + (
            "(20) and the corrected (21)" if name == "G0" else "(22), (23)"
        )
    figure, [pair] = drawing.look.figure(title, 1, 2)
    _long_curves(pair, name, drawing)
    drawing.look.add_legend(figure, pair[0])
    return figure


def draw_withheld(drawing: Drawing) -> Figure:
    periods = tuple(drawing.periods or WITHHELD)
    title = f"G₀ and Q for n = {', '.join(map(str, periods))}"
    if periods == WITHHELD:
        title += ": the curves left out in 1944"
    corrected = "(7) and (21)" if drawing.with_asymptotic else "(7)"
    figure, grid = drawing.look.figure(f"{title}, with {corrected} corrected", 2, 2, 6.5)
    for pair, name in zip(grid, ("G0", "Q"), strict=True):
        _long_curves(pair, name, drawing._replace(periods=periods))
    drawing.look.add_legend(figure, grid[0, 0])
    return figure


def draw_field_function(order: int, drawing: Drawing) -> Figure:
    name, shape = f"G{order}", ("linear", "quadratic")[order - 1]
    title = f"{_symbol(name)}, for a {shape} field"
    figure, [[short], [real], [imag]] = drawing.look.figure(title, 3, 1, 8)
    _short_curves(short, name, drawing, order)
    _long_curves([real, imag], name, drawing, order)
    drawing.look.add_legend(figure, real)
    return figure


def draw_asymptotic_error(drawing: Drawing) -> Figure:
    title = "Relative error of the asymptotic forms, with (7) and (21) corrected"
    figure, grid = drawing.look.figure(title, 3, 1, 6.5)
    exact = pd.concat(map(drawing.load, ["small", *map(period_name, PERIODS)]))
    exact = exact[exact["l_over_lambda"] >= 1]
    x = exact["l_over_lambda"].to_numpy()

    for axes, (name, numbers) in zip(grid.flat, _EQUATIONS.items(), strict=True):
        values, symbol = _complex(exact, name), _symbol(name)
        errors = nearest(f"{name}_asym", l_over_lambda=x) - values
        percent = 100 * np.abs(errors) / np.abs(values)
        if name == "M":
            _errors_of_m(axes, exact["L"], percent, 100 * np.abs(errors.imag / values.imag))
        else:
            axes.plot(*broken_at_poles(x, percent), color=COLOURS[0], linewidth=1)
            axes.set(xlim=(1, 11), ylim=(0, None), xlabel="l/λ")
        axes.set_ylabel(f"error of {symbol}, %\nby {numbers}")
    drawing.look.add_legend(figure, grid[0, 0])
    return figure


def _errors_of_m(axes: Axes, L: Any, percent: Any, percent_of_imaginary: Any) -> None:
    """Draw the errors of (19) against L, with the authors' bounds."""
    axes.plot(L, percent, color=COLOURS[0], linewidth=1, label="complex value")
    axes.plot(L, percent_of_imaginary, "--", color=COLOURS[1], linewidth=0.7, label="Im M alone")
    lengths, bounds = list(_CLAIMED_ERRORS), list(_CLAIMED_ERRORS.values())
    axes.plot(lengths, bounds, "v", color="black", markersize=4, label="claimed")
    for length, bound in _CLAIMED_ERRORS.items():
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        axes.annotate(
            f"{bound} %", (length, bound), (3, 3), textcoords="offset points", bbox=backing
        )
    axes.set(xscale="log", xlim=(L.min(), L.max()), ylim=(0, 5), xlabel="L")
    ticks = [*lengths, 30, 60]
    axes.set_xticks(ticks, list(map(str, ticks)))
    axes.minorticks_off()
