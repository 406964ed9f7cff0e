"""One HTML file that holds the tables, their curves and their formulas, and works offline."""

import json
import re
from collections.abc import Sequence
from importlib.resources import files
from typing import BinaryIO

from tabgen import __version__
from tabgen._common.errors import InputError, printable, require_extra
from tabgen._common.progress import Progress
from tabgen.exporting import printed
from tabgen.exporting.excerpt import Excerpt, Row

MAX_PAGE_ROWS = 200_000
# In the order in which they depend on each other.
_SCRIPTS = (
    *("digits", "exact", "tables", "view", "address", "lookup"),
    *("lines", "heights", "curves", "sketch", "rows", "main"),
)
_IMPORT_OR_EXPORT = re.compile(r"^import [^;]*;\n|^export ", re.M)
# After stored digits that end in a 5 and zeros, it says that the true value is smaller in size.
_BELOW_THE_TIE = "v"
_ESCAPED_END = r"<\/script"


def write(
    excerpts: Sequence[Excerpt], digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    if (rows := sum(excerpt.row_count for excerpt in excerpts)) > MAX_PAGE_ROWS:
        raise InputError(
            f"{rows:,} rows are past a page's limit of {MAX_PAGE_ROWS:,}: choose some with --rows"
        )
    library: str = require_extra("plotly.offline", "page").get_plotlyjs()
    own_script = _IMPORT_OR_EXPORT.sub("", "\n".join(_source(f"{name}.js") for name in _SCRIPTS))
    page = _source("page.html").replace("<!-- style -->", f"<style>\n{_source('page.css')}</style>")
    before, after = page.split("<!-- scripts -->")

    file.write(before.encode())
    about = {"release": __version__, "tables": [_described(each, digits) for each in excerpts]}
    # With its angle brackets escaped, no name can end the element.
    text = json.dumps(about).replace("<", r"\u003c")
    file.write(f'<script type="application/json" id="about">{text}</script>\n'.encode())
    for index, excerpt in enumerate(excerpts):
        file.write(f'<script type="text/csv" id="rows-{index}">'.encode())
        for row in excerpt.rows(progress):
            file.write(_line(excerpt, row, digits or excerpt.most_digits).encode())
        file.write(b"</script>\n")

    # The numbers can be read while the larger script, which draws the curves, is still loading.
    for script in (f'(() => {{\n"use strict";\n{own_script}}})();', library):
        file.write(f"<script>\n{script.replace('</script', _ESCAPED_END)}\n</script>\n".encode())
    file.write(after.encode())


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _columns(excerpt: Excerpt) -> list[str]:
    """Name the columns that follow the argument."""
    layout = excerpt.layout
    period = ["n", "offset"] if layout.has_period else []
    return [*(["exact"] if layout.exact_name else []), *period, *excerpt.parts]


def _described(excerpt: Excerpt, digits: int | None) -> dict[str, object]:
    return {
        "name": printable(excerpt.name),
        "columns": [excerpt.layout.argument, *_columns(excerpt)],
        "digits": digits or excerpt.most_digits,
        "isVectors": excerpt.layout.is_vectors,
        "isResaved": excerpt.table.is_resaved,
        "exactness": printed.exactness(excerpt, printed.EXACT),
        "functions": [
            {
                "name": function.name,
                "parts": function.parts,
                "hasPoles": function.has_poles,
                "isInfiniteAtZero": function.is_logarithmic,
                "isExponential": function.exponential_slope is not None,
                "isOfLength": function.is_of_length,
                "formula": function.definition,
            }
            for function in excerpt.functions
        ],
    }


def _line(excerpt: Excerpt, row: Row, digits: int) -> str:
    cells = [excerpt.argument_text(row)]
    for name in _columns(excerpt):
        if name == "exact":
            cells.append(excerpt.exact_argument_text(row))
        elif name in excerpt.layout.rounded_names:
            cells.append(_marked(excerpt, row, name, digits))
        else:
            cells.append(row.text(name) or "")
    return ",".join(cells) + "\n"


def _marked(excerpt: Excerpt, row: Row, name: str, digits: int) -> str:
    """Give a cell's digits, with the mark that lets the page shorten a tie correctly."""
    if (text := excerpt.shortened(row, name, digits)) is None:
        return ""
    figures = _figures(text).rstrip("0")
    if len(figures) > 1 and figures.endswith("5"):
        shorter = excerpt.shortened(row, name, len(figures) - 1) or ""
        if _figures(shorter) == figures[:-1]:
            return text + _BELOW_THE_TIE
    return text


def _figures(text: str) -> str:
    return text.partition("e")[0].lstrip("-").replace(".", "")
