from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

from tabgen._errors import printable
from tabgen._ranges import parse_periods
from tabgen.cli.options import is_given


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
        str, Option("--format", metavar="png|svg|pdf", help="For a directory.")
    ] = "png",
) -> None:
    """Draw the paper's figures, and those that it left undone.

    They are drawn from the tables. For pictures of a real antenna, see `tabgen antenna`.

    \b
    Examples:
      tabgen plot --out figures
      tabgen plot q-long --n 4,6,8 --out q.svg
    """
    from tabgen.plots.gallery import draw

    chosen = parse_periods(periods) if is_given(context, "periods") else None
    for path in draw(names or [], chosen, out, image_format):
        print(f"wrote {printable(str(path))}")
