"""Measure what `tabgen check --library` finds in each library.

The table goes into docs/internals/check-trials.md.
"""

import json
import subprocess
import sys
from itertools import product

from validation.manual import markdown_table, write_section


def row(library: str, function: str, *more: str) -> list[str]:
    options = ["--library", library, "--function", function, "--json", *more]
    line = [sys.executable, "-m", "tabgen", "check", *options, "--max-ulp", "0.5"]
    report = json.loads(subprocess.run(line, stdout=subprocess.PIPE, check=False).stdout)
    measure = list(report["overall"])[-1]
    overall = report["overall"][measure]
    return [
        report["source"].split()[0],
        f"complex {function}" if more else function,
        f"{100 * overall['correctly_rounded']:.0f}",
        f"{overall['max_ulp']:.2g}",
        str(overall["mismatches"]),
    ]


def main() -> None:
    cases: list[tuple[str, ...]] = [
        *product(("scipy", "gsl", "mpmath"), ("Si", "Ci")),
        *product(("scipy", "tabgen"), ["G0"]),
    ]
    cases += product(("scipy", "gsl"), ("Ei", "E1", "Shi", "Chi"))
    cases += product(["scipy"], ("Si", "Ci", "Ei", "E1", "Shi", "Chi"), ["--complex"])
    header = ["library", "function", "% correctly rounded", "max ULP", "NaN/inf"]
    table = markdown_table(header, [row(*case) for case in cases])
    write_section("internals/check-trials.md", "libraries", table)


if __name__ == "__main__":
    main()
