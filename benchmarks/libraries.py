"""The table of docs/crosscheck.md: what `tabgen check --library` finds in each library."""

import json
import subprocess
import sys
from itertools import product

from validation.manual import markdown_table, write_section


def row(library: str, function: str) -> list[str]:
    options = ["--library", library, "--function", function, "--json"]
    report = json.loads(
        subprocess.check_output([sys.executable, "-m", "tabgen", "check", *options])
    )
    measure = list(report["overall"])[-1]
    overall, worst = report["overall"][measure], report["worst"][measure][0]
    return [
        report["source"],
        function,
        f"{100 * overall['correctly_rounded']:.1f} %",
        f"{overall['median_ulp']:.2g}",
        f"{report['regions']['bulk'][measure]['max_ulp']:.2g}",
        f"{overall['max_ulp']:.2g}",
        f"{worst['x']} ({worst['region']})",
        str(overall["mismatches"]),
    ]


def main() -> None:
    cases = [*product(("scipy", "gsl", "mpmath"), ("Si", "Ci", "G0")), ("tabgen", "G0")]
    cases += product(("scipy", "gsl"), ("Ei", "E1", "Shi", "Chi"))
    header = ["library", "function", "correctly rounded", "median ULP", "max ULP in the bulk"]
    table = markdown_table([*header, "max ULP", "at x", "NaN/inf"], [row(*case) for case in cases])
    write_section("crosscheck.md", "libraries", table)


if __name__ == "__main__":
    main()
