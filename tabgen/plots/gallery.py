"""The figures of `tabgen plot`, by name."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from tabgen._common.errors import InputError, quoted
from tabgen._common.files import PICTURES, check_is_ours, make_directory
from tabgen.plots import canvas, functions
from tabgen.plots.currents import draw_current
from tabgen.plots.functions import Drawing
from tabgen.tabulation.catalogue.names import PERIODS

FIGURES: dict[str, Callable[[Drawing], Figure]] = {
    "m": functions.draw_m,
    "g0-short": partial(functions.draw_short, "G0", 2),
    "q-short": partial(functions.draw_short, "Q", 3),
    "q-long": partial(functions.draw_long, "Q", 4),
    "g0-long": partial(functions.draw_long, "G0", 5),
    "g1": partial(functions.draw_field_function, 1),
    "g2": partial(functions.draw_field_function, 2),
    "withheld": functions.draw_withheld,
    "asymptotic-error": functions.draw_asymptotic_error,
    "current": lambda drawing: draw_current(drawing.look),
}
_WITH_ASYMPTOTIC = ("q-long", "g0-long", "withheld")
# Such as .jpg or .tiff. A new directory may still be called figures-1.5 or figures.v2.
_SUFFIX_OF_A_FILE = re.compile(r"\.[a-z]{2,}\d?", re.IGNORECASE)


def draw(names: Sequence[str], drawing: Drawing, out: Path, ending: str) -> Iterator[Path]:
    """Draw the named figures, or all, and yield the path of each."""
    chosen = list(dict.fromkeys(name.lower() for name in names)) or list(FIGURES)
    for name in chosen:
        if name not in FIGURES:
            raise InputError(f"unknown figure {quoted(name)}; choose from {', '.join(FIGURES)}")
    if drawing.with_asymptotic and not set(chosen) & set(_WITH_ASYMPTOTIC):
        raise InputError(f"--asymptotic applies only to {', '.join(_WITH_ASYMPTOTIC)}")
    for n in drawing.periods or ():
        if n not in PERIODS:
            raise InputError(f"there is no table for n = {n}; choose from 2 to 10")
    if f".{ending.lower()}" not in PICTURES:
        raise InputError(f"unknown format {quoted(ending)}; choose png, svg, pdf or eps")

    is_file = _SUFFIX_OF_A_FILE.fullmatch(out.suffix) and not out.is_dir()
    if is_file:
        canvas.check_target(out)
        if len(chosen) > 1:
            raise InputError(f"{out} can hold one figure: name it, or give a directory")
        paths = {chosen[0]: out}
    else:
        paths = {name: out / f"{name}.{ending.lower()}" for name in chosen}
        for path in paths.values():
            check_is_ours(path, canvas.is_drawn_by_tabgen)

    with mpl.rc_context(drawing.look.settings):
        # All are made first, so that a missing table leaves no files behind.
        figures = {name: FIGURES[name](drawing) for name in chosen}
        if not is_file:
            make_directory(out)
        for name, figure in figures.items():
            for axes in figure.axes if drawing.heights else ():
                axes.set_ylim(drawing.heights)
            canvas.save(figure, paths[name], drawing.look.dpi)
            yield paths[name]
