"""The figures of `tabgen plot`, by name."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from tabgen._errors import InputError, quoted
from tabgen._files import PICTURES, make_directory
from tabgen.plots import canvas, functions
from tabgen.plots.currents import draw_current
from tabgen.tabulation.catalogue.names import PERIODS

FIGURES: dict[str, Callable[[Sequence[int]], Figure]] = {
    "m": lambda periods: functions.draw_m(),
    "g0-short": lambda periods: functions.draw_short("G0", 2),
    "q-short": lambda periods: functions.draw_short("Q", 3),
    "q-long": lambda periods: functions.draw_long("Q", 4, periods),
    "g0-long": lambda periods: functions.draw_long("G0", 5, periods),
    "g1": lambda periods: functions.draw_field_function(1, periods),
    "g2": lambda periods: functions.draw_field_function(2, periods),
    "withheld": functions.draw_withheld,
    "asymptotic-error": lambda periods: functions.draw_asymptotic_error(),
    "current": lambda periods: draw_current(),
}


def draw(
    names: Sequence[str], periods: Sequence[int] | None, out: Path, ending: str
) -> Iterator[Path]:
    """Draw the named figures, or all, and yield the path of each."""
    chosen = list(dict.fromkeys(name.lower() for name in names)) or list(FIGURES)
    for name in chosen:
        if name not in FIGURES:
            raise InputError(f"unknown figure {quoted(name)}; choose from {', '.join(FIGURES)}")
    for n in periods or ():
        if n not in PERIODS:
            raise InputError(f"there is no table for n = {n}; choose from 2 to 10")
    if f".{ending.lower()}" not in PICTURES:
        raise InputError(f"unknown format {quoted(ending)}; choose png, svg or pdf")

    if out.suffix.lower() not in PICTURES:
        make_directory(out)
        paths = [out / f"{name}.{ending.lower()}" for name in chosen]
    elif len(chosen) == 1:
        paths = [out]
    else:
        raise InputError(f"{out} can hold one figure: name it, or give a directory")

    for name, path in zip(chosen, paths, strict=True):
        usual = functions.WITHHELD if name == "withheld" else PERIODS
        canvas.save(FIGURES[name](periods or usual), path)
        yield path
