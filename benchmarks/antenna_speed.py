"""The converged model beside nec2c, across a band."""

import shutil
from functools import partial

import numpy as np

from benchmarks.timing import best_seconds, ratio_cells
from tabgen import antenna
from validation import nec
from validation.manual import markdown_table

MEGAHERTZ = np.linspace(1.5, 72, 100)


def measure() -> str:
    if not shutil.which("nec2c"):
        raise SystemExit("nec2c is not installed: on Debian, apt-get install nec2c")
    sweep = f"FR 0 {len(MEGAHERTZ)} 0 0 {MEGAHERTZ[0]} {MEGAHERTZ[1] - MEGAHERTZ[0]:.9g}"
    deck = ["CE", "GW 1 201 0 0 -10 0 0 10 0.001", "GE 0", sweep, "EX 0 1 101 0 1 0", "XQ", "EN"]
    ours = partial(
        antenna.current,
        length=10,
        radius=0.001,
        frequency=MEGAHERTZ * 1e6,
        load=50,
        model="converged",
    )
    seconds = best_seconds([partial(nec.listing, deck), ours], rounds=15)
    rows = [["1.5 to 72 MHz, 100 frequencies", *ratio_cells(seconds, 1e3 / len(MEGAHERTZ))]]
    return markdown_table(["ms a frequency", "nec2c", "converged model"], rows)
