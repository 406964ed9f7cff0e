"""A cross-check's error against the argument."""

import math
from fractions import Fraction

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from tabgen._errors import printable
from tabgen.crosscheck.formats import log10
from tabgen.crosscheck.report import Report
from tabgen.crosscheck.vectors import REGIONS
from tabgen.plots.canvas import COLOURS, new_figure

_MARKERS = "osD^v<>P*h"
# Errors outside these powers of ten are drawn on the edge.
_LEAST, _MOST = -3, 20


def draw_errors(report: Report) -> Figure:
    """Both axes hold logarithms, because the values need not fit a double."""
    subject = report.subject
    # Matplotlib's font has no glyph for most of what else a file name may hold.
    title = printable(f"{subject.function.name} from {report.source}")
    title = title.encode("latin-1", "replace").decode("latin-1")[:110]
    figure, grid = new_figure(title, len(subject.measures), 2, 1.2 + 2.8 * len(subject.measures))
    shown = [verdict for verdict in report.verdicts if verdict.errors and verdict.sample.x]
    for index, (measure, pair) in enumerate(zip(subject.measures, grid, strict=True)):
        groups: dict[str, list[tuple[float, float]]] = {}
        for verdict in shown:
            ulps = verdict.errors[index].ulps
            height = _MOST if ulps is None else min(math.log10(max(ulps, 10.0**_LEAST)), _MOST)
            place = log10(abs(Fraction(verdict.sample.x)))
            groups.setdefault("NaN or inf" if ulps is None else verdict.sample.region, []).append(
                (place, height)
            )
        for axes, reach in zip(pair, (math.inf, 3), strict=True):
            for number, name in enumerate((*REGIONS, "NaN or inf")):
                if points := [point for point in groups.get(name, ()) if abs(point[0]) <= reach]:
                    style = {"marker": (_MARKERS + "x")[number], "label": name, "s": 9}
                    colour = COLOURS[number % 6] if name in REGIONS else "black"
                    axes.scatter(*zip(*points, strict=True), color=colour, **style)
            axes.axhline(math.log10(0.5), color="0.3", linewidth=0.8, linestyle="--", label="½ ULP")
            axes.set(xlabel="|argument|" + (", from 1e-3 to 1e3" if reach == 3 else ""))
            axes.set(ylabel="ULP" if measure == "value" else f"ULP, {measure}")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(6, integer=True))
                axis.set_major_formatter(FuncFormatter(_power_of_ten))
    figure.legend(*grid[-1, 0].get_legend_handles_labels(), loc="outside right center")
    return figure


def _power_of_ten(exponent: float, position: object) -> str:
    return f"1e{exponent:.0f}" if exponent == round(exponent) else f"{10 ** min(exponent, 300):.3g}"
