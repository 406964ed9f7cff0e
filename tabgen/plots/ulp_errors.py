"""A cross-check's error against the argument."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from tabgen._common.errors import printable
from tabgen.crosscheck.options import Limits
from tabgen.crosscheck.rows import REGIONS
from tabgen.crosscheck.verdict import Verdict
from tabgen.engine.number_formats import log10
from tabgen.plots.canvas import new_figure
from tabgen.plots.error_plane import draw_plane

_MISMATCH = "NaN or inf"
# No two share a marker or a colour. The colours are Paul Tol's.
_MARKERS = "osD^v<>P*hHp183dX+x"
_COLOURS = (
    *("#332288", "#88CCEE", "#44AA99", "#0077BB", "#999933", "#DDCC77", "#AA4499"),
    *(
        "#EE7733",
        "#CC3311",
        "#117733",
        "#661100",
        "#6699CC",
        "#EE3377",
        "#009988",
        "#BBBBBB",
        "#882255",
        "#777777",
        "#33BBEE",
        "#000000",
    ),
)
STYLES = dict(zip((*REGIONS, _MISMATCH), zip(_MARKERS, _COLOURS, strict=True), strict=True))
_LIMIT_COLOUR = "#D00000"
# Errors outside these powers of ten are drawn on the edge.
_LEAST, _MOST = -3, 20
# Of a region with more, its worst and an even choice of the others are drawn.
_MOST_POINTS = 4000


def draw_errors(verdict: Verdict) -> Figure:
    """Draw error against argument. The axes hold logarithms, as values may not fit a double."""
    signature, results = verdict.run.signature, verdict.run.results
    # Matplotlib's font has no glyph for most of what else a file name may hold.
    title = printable(f"{signature.function.name} from {verdict.run.source}")
    title = title.encode("latin-1", "replace").decode("latin-1")[:110]
    figure, grid = new_figure(
        title, len(signature.measures), 2, 1.2 + 2.8 * len(signature.measures)
    )

    if signature.function.takes_complex:
        draw_plane(verdict, figure, grid)
        return figure

    places, limits = _logarithms(results.x), verdict.limits or Limits()
    is_shown = verdict.errors.is_measured & np.isfinite(places)
    for measure, ulps, pair in zip(signature.measures, verdict.errors.ulps, grid, strict=True):
        heights = np.log10(np.nan_to_num(ulps, nan=np.inf).clip(10.0**_LEAST, 10.0**_MOST))
        codes = np.where(np.isnan(ulps), len(REGIONS), results.regions)
        for axes, reach in zip(pair, (math.inf, 3), strict=True):
            for code, (name, (marker, colour)) in enumerate(STYLES.items()):
                rows = np.flatnonzero(is_shown & (codes == code) & (np.abs(places) <= reach))
                if len(rows := _thinned(rows, heights)):
                    style = {"marker": marker, "color": colour, "label": name, "linewidths": 0.6}
                    axes.scatter(places[rows], heights[rows], 12, **style)

            axes.axhline(math.log10(0.5), color="0.3", linewidth=0.8, linestyle="--", label="½ ULP")
            if (limit := limits.ulp) is not None:
                height = np.clip(np.log10(max(limit, 1e-300)), _LEAST, _MOST)
                axes.axhline(height, color=_LIMIT_COLOUR, label=f"limit, {limit:g} ULP")
            if any(limits[1:]):
                _draw_other_limits(axes, verdict, measure, places, reach)
            axes.set(xlabel="|argument|" + (", from 1e-3 to 1e3" if reach == 3 else ""))
            axes.set(ylabel="ULP" if measure == "value" else f"ULP, {measure}")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(6, integer=True))
                axis.set_major_formatter(FuncFormatter(_power_of_ten))

    handles = grid[-1, 0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside right center", markerscale=2)
    return figure


def _draw_other_limits(
    axes: Axes, verdict: Verdict, measure: str, places: NDArray[np.float64], reach: float
) -> None:
    """Draw an absolute, a relative or a weighted limit, which in ULP differs from row to row."""
    errors, limits = verdict.errors, (verdict.limits or Limits())
    index = verdict.run.signature.measures.index(measure)
    rows = np.flatnonzero(errors.is_measured & (errors.ulps[index] > 0) & (np.abs(places) <= reach))
    rows = rows[np.argsort(places[rows])][:: len(rows) // _MOST_POINTS + 1]

    margins = np.full(len(rows), -np.inf)
    for limit, logarithms in (
        (limits.absolute, errors.log_absolute),
        (limits.relative, errors.log_relative),
        (limits.weighted_ulp, np.log10(np.maximum(errors.weighted_ulps, 1e-300))),
    ):
        if limit:
            margins = np.maximum(margins, math.log10(limit) - logarithms[index][rows])
    heights = (np.log10(errors.ulps[index][rows]) + margins).clip(_LEAST, _MOST)
    axes.plot(
        places[rows],
        heights,
        ":",
        color=_LIMIT_COLOUR,
        linewidth=1,
        label="limit, abs., rel. or weighted",
    )


def _logarithms(x: NDArray[Any]) -> NDArray[np.float64]:
    if x.dtype == object:
        return np.array([math.nan if isinstance(v, float) or not v else log10(abs(v)) for v in x])
    with np.errstate(divide="ignore"):
        return np.asarray(np.log10(np.abs(x)))


def _thinned(rows: NDArray[np.intp], heights: NDArray[np.float64]) -> NDArray[np.intp]:
    if len(rows) <= _MOST_POINTS:
        return rows
    worst = rows[np.argsort(heights[rows])[-_MOST_POINTS // 2 :]]
    return np.union1d(worst, rows[:: 2 * len(rows) // _MOST_POINTS])


def _power_of_ten(exponent: float, position: object) -> str:
    return f"1e{exponent:.0f}" if exponent == round(exponent) else f"{10 ** min(exponent, 300):.3g}"
