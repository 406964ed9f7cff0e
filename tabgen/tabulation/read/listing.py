"""The catalogue, as its files describe it."""

from typing import NamedTuple

from tabgen.engine.functions import names_of
from tabgen.tabulation.catalogue.names import NAMES, locate
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.read.opening import open_table


class Entry(NamedTuple):
    name: str
    arguments: str
    functions: str
    rows: int
    digits: int


def list_catalogue() -> list[Entry]:
    entries = []
    for name in NAMES:
        layout, rows, segments, *_ = open_table(locate(name)[0]).description
        span = "hard doubles"
        if segments:
            last = segments[-1].start + (segments[-1].rows - 1) * segments[-1].step
            span = f"{layout.argument} = {exact_text(segments[0].start)} to {exact_text(last)}"
        functions = " ".join(names_of(layout.functions))
        entries.append(Entry(name, span, functions, rows or 0, layout.digits))
    return entries
