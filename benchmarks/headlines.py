"""The README's table of speed, from the rows that the benchmarks wrote into the manual."""

import re

from validation.manual import DOCS, markdown_table, write_section

_SCIPY, _ARB = "the formulas in SciPy", "a loop in Arb"
# The start of a row in docs/internals/performance.md, what the README calls that work, and its
# peer.
_ROWS = (
    ("M, G0 and Q, l/λ up to 11", "Lookup of arrays up to l/λ = 11", _SCIPY),
    ("M, G0 and Q, 70 < L", "Lookup of arrays for 70 < L < 1e4", _SCIPY),
    ("200,000 values of Si, Ci, Cin, from 0", "`nearest` of Si, Ci and Cin from 0 to 60", _ARB),
    ("200,000 values of Si, Ci, Cin, log", "The same from 1e-300 to 1e300", _ARB),
    ("a file of 1,000,000", "`check`, a million results of Si from 0 to 60", _ARB),
    ("4:5:0.00001, the whole", "Writing a table in steps of 0.00001", _ARB),
    ("the catalogue's grid", "Writing a table in steps of 0.001", _ARB),
    ("10,000 scattered", "Writing 10,000 scattered points", _ARB),
    ("2000 rows, log", "Writing 2000 rows from 1e-20 to 1e20", _ARB),
    ("4:4.02:0.00001 at 1000", "Writing 1000 digits", _ARB),
    ("without gmpy2: 4:4.02:0.00001 at 1000", "Writing 1000 digits without gmpy2", _ARB),
    ("a table of ten rows", "Writing a table of ten rows", _ARB),
    ("proving steps of 0.00001", "Proving a table in steps of 0.00001", _ARB),
    ("proving steps of 0.001", "Proving a table in steps of 0.001", _ARB),
    ("proving 10,000 scattered", "Proving 10,000 scattered points", _ARB),
    ("proving a table of 11", "Proving a table of 11 rows", _ARB),
    ("1.5 to 72 MHz, 100 ", "An antenna at 100 frequencies", "nec2c"),
)


def write_headlines() -> None:
    lines = (DOCS / "internals/performance.md").read_text("utf-8").splitlines()
    rows = []
    for start, work, peer in _ROWS:
        line = next(line for line in lines if line.startswith(f"| {start}"))
        speed, *others = re.findall(r"\*\*(.*?)\*\*", line)
        if peer == _SCIPY or "values of" in start:
            speed += f"; with numba {others[0]}"
        rows.append([work, peer, speed])
    header = ["work, on one core", "peer", "speed"]
    write_section("../README.md", "speed", markdown_table(header, rows))
