"""A cross-check's error over the plane of its complex arguments."""

import numpy as np
from matplotlib.figure import Figure

from tabgen.crosscheck.verdict import Verdict

# The half width of the picture of the plane itself.
_WINDOW = 64
# The colours span these powers of ten.
_LEAST, _MOST = -1, 6
_MOST_POINTS = 20_000
_TITLES = {"re": "Real part", "im": "Imaginary part", "norm": "In norm"}


def draw_plane(verdict: Verdict, figure: Figure, grid: np.ndarray) -> None:
    """Draw each measure near 0, and beside it at every size, by direction and log |z|."""
    z, errors = verdict.run.results.x, verdict.errors
    with np.errstate(all="ignore"):
        views = (z.real, z.imag), (np.log10(np.abs(z)), np.degrees(np.angle(z)))
    is_near = np.maximum(np.abs(z.real), np.abs(z.imag)) <= _WINDOW

    for measure, ulps, (near, plane) in zip(_TITLES, errors.ulps, grid, strict=True):
        # The worst are drawn last, and so on top.
        order = np.argsort(ulps)
        order = order[errors.is_measured[order]]
        thinned = order[: -_MOST_POINTS // 2 : len(order) // _MOST_POINTS + 1]
        order = np.concatenate([thinned, order[-_MOST_POINTS // 2 :]])
        for axes, (x, y), rows in (
            (near, views[0], order[is_near[order]]),
            (plane, views[1], order),
        ):
            numbers, others = rows[~np.isnan(ulps[rows])], rows[np.isnan(ulps[rows])]
            shades = np.log10(ulps[numbers].clip(10.0**_LEAST, 10.0**_MOST))
            dots = axes.scatter(x[numbers], y[numbers], 9, shades, vmin=_LEAST, vmax=_MOST)
            crosses = axes.scatter(x[others], y[others], 18, "#D00000", marker="x")
        near.set(title=_TITLES[measure], xlabel="Re z", ylabel="Im z")
        plane.set(xlabel="log₁₀ |z|", ylabel="arg z, degrees", yticks=range(-180, 181, 90))

    figure.colorbar(dots, ax=grid, label="log₁₀ of the error in ULP", extend="both", shrink=0.6)
    figure.legend([crosses], ["NaN or inf"], loc="outside lower right")
