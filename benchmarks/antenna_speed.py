"""The converged model beside nec2c, across a band."""

import shutil
from functools import partial
from typing import Any

import numpy as np

from benchmarks.timing import Rival, best_seconds, ratio_cells
from tabgen import antenna
from validation import nec
from validation.manual import markdown_table

_LOW_MHZ, _HIGH_MHZ, _FREQUENCIES, _MANY = 1.5, 72, 100, 10_000
_WIRE: dict[str, Any] = {"radius": 0.001, "load": 50, "model": "converged"}


def _band(count: int) -> object:
    return antenna.current(
        length=10, frequency=np.linspace(_LOW_MHZ, _HIGH_MHZ, count) * 1e6, **_WIRE
    )


def measure() -> str:
    if not shutil.which("nec2c"):
        raise SystemExit("nec2c is not installed: on Debian, apt-get install nec2c")
    sweep = f"FR 0 {_FREQUENCIES} 0 0 {_LOW_MHZ} {(_HIGH_MHZ - _LOW_MHZ) / (_FREQUENCIES - 1):.9g}"
    deck = ["CE", "GW 1 201 0 0 -10 0 0 10 0.001", "GE 0", sweep, "EX 0 1 101 0 1 0", "XQ", "EN"]
    rivals: list[Rival] = [
        partial(nec.listing, deck),
        partial(_band, _FREQUENCIES),
        partial(_band, _MANY),
    ]
    peer, few, many = best_seconds(rivals, rounds=9)
    [optimum] = best_seconds([partial(antenna.optimum, frequency=7e6, **_WIRE)], rounds=3)

    rows = [["1.5 to 72 MHz, 100 frequencies", *ratio_cells([peer, few], 1e3 / _FREQUENCIES)]]
    table = markdown_table(["ms a frequency", "nec2c", "converged model"], rows)
    return (
        f"{table}\n{_MANY:,} frequencies take {many / few:.1f} times as long as {_FREQUENCIES}. "
        f"`optimum` takes {optimum:.1f} s for all eleven periods.\n"
    )
