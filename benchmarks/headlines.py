"""The README's table of speed, from the rows that the benchmarks wrote into the manual."""

import re

from validation.manual import DOCS, markdown_table, write_section

_SCIPY, _ARB = "the formulas in SciPy", "a loop in Arb"
# The start of a row in docs/internals/performance.md, the README's words for it, and its peer.
_ROWS = (
    ("M, G0 and Q, l/λ up to 11", "The lookup of a million points, up to 11 wavelengths", _SCIPY),
    ("100 up to l/λ = 11", "The lookup of 100 points, the worst size from 1 to a million", _SCIPY),
    ("200 from L = 0.01 to 100", "The lookup of 200 points, some beyond 11 wavelengths", _SCIPY),
    (
        "Si, Ci, Cin, log",
        "200,000 nearest doubles of Si, Ci or Cin, from 1e-300 to 1e300",
        _ARB,
    ),
    ("the catalogue's grid", "Writing 9001 rows of 40 digits, from 2 to 11 wavelengths", _ARB),
    ("1 | numpy", "The worst case: one nearest double a call, from 1e-320 to 1e300", _ARB),
)


def write_headlines() -> None:
    lines = (DOCS / "internals/performance.md").read_text("utf-8").splitlines()
    rows = []
    for start, work, peer in _ROWS:
        line = next(line for line in lines if line.startswith(f"| {start}"))
        rows.append([work, peer, re.findall(r"[\d.]+(?: to [\d.]+)?×", line)[0]])
    header = ["work, on one core and without numba", "peer", "speed"]
    write_section("../README.md", "speed", markdown_table(header, rows))
