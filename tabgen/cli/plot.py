from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from tabgen._common.errors import InputError, printable, quoted
from tabgen._common.ranges import parse_all, parse_periods
from tabgen.cli.options import is_given, number

_NARROWEST_M, _WIDEST_M = 0.06, 0.4
_HIGHEST = 1e100


def plot(
    context: Context,
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME]...",
            help="m, g0-short, q-short, q-long, g0-long, g1, g2, withheld, asymptotic-error or "
            "current; all by default.",
        ),
    ] = None,
    out: Annotated[
        Path, Option(metavar="DIR|FILE", help="A directory, or an image file for one figure.")
    ] = Path("figures"),
    periods: Annotated[
        str,
        Option(
            "--n", metavar="N,...|FROM:TO", help="The long antennas' curves; 4,6,8 for withheld."
        ),
    ] = "2:10",
    image_format: Annotated[
        str, Option("--format", metavar="png|svg|pdf|eps", help="For a directory.")
    ] = "png",
    tables: Annotated[
        Path | None, Option(metavar="DIR", help="Draw from the tables that `build` wrote there.")
    ] = None,
    width: Annotated[
        str | None, Option(metavar="LENGTH", help="The width in print, in mm, cm or in.")
    ] = None,
    no_title: Annotated[bool, Option("--no-title", help="Leave the title to a caption.")] = False,
    asymptotic: Annotated[
        bool, Option("--asymptotic", help="Add the authors' (20) to (23) to the long antennas.")
    ] = False,
    ylim: Annotated[
        str | None, Option(metavar="A:B", help="The bottom and the top of every panel.")
    ] = None,
) -> None:
    """Draw the paper's figures, and those that it left undone.

    They are drawn from the tables. For pictures of a real antenna, see `tabgen antenna`.

    \b
    Examples:
      tabgen plot --out figures
      tabgen plot q-long --n 2,10 --asymptotic --ylim -20:20 --out q.svg
      tabgen plot withheld --width 86mm --no-title --out withheld.pdf
    """
    from tabgen.plots.functions import Drawing
    from tabgen.plots.gallery import draw
    from tabgen.plots.look import Look

    chosen = parse_periods(periods) if is_given(context, "periods") else None
    look = Look(None if width is None else _width_in_inches(width), has_title=not no_title)
    drawing = Drawing(chosen, tables, look, asymptotic, None if ylim is None else _heights(ylim))
    for path in draw(names or [], drawing, out, image_format):
        print(f"wrote {printable(str(path))}")


def _heights(text: str) -> tuple[float, float]:
    bottom, top = parse_all(text, 2, number, "A:B")
    if not -_HIGHEST <= bottom < top <= _HIGHEST:
        raise InputError(f"--ylim {quoted(text)} must rise, and stay within ±{_HIGHEST:g}")
    return bottom, top


def _width_in_inches(text: str) -> float:
    from tabgen.antenna._quantities import LENGTH, is_bare, parse_one

    metres = parse_one(text, LENGTH._replace(example="86mm")) or 0
    if is_bare(text):
        raise InputError(f"the width {quoted(text)} needs its unit: mm, cm or in")
    if not _NARROWEST_M <= metres <= _WIDEST_M:
        limits = f"{1000 * _NARROWEST_M:g}mm to {1000 * _WIDEST_M:g}mm"
        raise InputError(f"the width {quoted(text)} must lie from {limits}")
    return metres / float(LENGTH.units["in"])
