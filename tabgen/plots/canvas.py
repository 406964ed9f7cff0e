"""The figures' common look, and saving them. pyplot and its global state are not used."""

import io
import re
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from numpy.typing import NDArray
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from tabgen._common.files import PICTURES, check_directory_of, check_suffix, replacing

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
# Every picture names this as its creator, by which tabgen knows its own.
_CREATOR = "hallen-tabgen, with Matplotlib"
# Without dates, the same figure is the same file.
_NO_DATE: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
_DATE_IN_EPS = re.compile(rb"%%CreationDate:.*\n")
# Publishers refuse fonts of Type 3, which matplotlib would embed by default. Type 42 is TrueType.
_SAVING: dict[Any, Any] = {"svg.hashsalt": "tabgen", "pdf.fonttype": 42, "ps.fonttype": 42}
SCREEN_DPI = 100


def new_figure(
    title: str | None, rows: int = 1, columns: int = 1, height: float = 4.2, width: float = 0
) -> tuple[Figure, Any]:
    """Make a figure of this size in inches, and give its axes as a two-dimensional array."""
    figure = Figure(figsize=(width or usual_width(columns), height), layout="constrained")
    if title is not None:
        figure.suptitle(title, parse_math=False)
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.grid(color="0.9")
        axes.set_axisbelow(True)
    return figure, grid


def usual_width(columns: int) -> float:
    return 7.5 if columns == 1 else 10


def broken_at_poles(x: NDArray[Any], y: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Put a gap into a curve wherever l/λ passes ¼ + k/2, on a row or between two."""
    gaps = np.flatnonzero(np.diff(np.floor(2 * x + 0.5))) + 1
    return np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)


def check_target(path: Path) -> str:
    check_directory_of(path)
    return check_suffix(path, *PICTURES)


def save(figure: Figure, path: Path, dpi: int = SCREEN_DPI) -> None:
    suffix = check_target(path)
    drawn = io.BytesIO()
    with replacing(path) as file, mpl.rc_context(_SAVING):
        if suffix == ".png":
            figure.savefig(drawn, format="png", dpi=dpi)
            # A palette makes the file a third of the size.
            image = Image.open(drawn).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE)
            texts = PngInfo()
            texts.add_text("Software", _CREATOR)
            image.save(file, "png", optimize=True, dpi=(dpi, dpi), pnginfo=texts)
        elif suffix == ".eps":
            _make_opaque(figure)
            figure.savefig(drawn, format="eps", metadata={"Creator": _CREATOR})
            file.write(_DATE_IN_EPS.sub(b"", drawn.getvalue(), count=1))
        else:
            metadata = {"Creator": _CREATOR, **_NO_DATE[suffix]}
            figure.savefig(file, format=suffix[1:], metadata=metadata)


def is_drawn_by_tabgen(path: Path) -> bool:
    return _CREATOR.encode() in path.read_bytes()


def _make_opaque(figure: Figure) -> None:
    """Fill the legends' frames, as PostScript has no transparency."""
    for legend in figure.findobj(Legend):
        legend.get_frame().set_alpha(1)
