"""The exported C lookup beside the formulas on GSL. It needs a C compiler and libgsl-dev."""

import subprocess
import tempfile
from pathlib import Path

import tabgen
from benchmarks.lookup_speed import RANGES
from benchmarks.timing import ratio_cells
from validation.manual import markdown_table

_SOURCE = Path(__file__).with_suffix(".c")


def measure() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as directory:
        library = tabgen.export("lookup", Path(directory, "tabgen_lookup.c"))
        program = str(Path(directory, "timing"))
        libraries = ["-lgsl", "-lgslcblas", "-lm"]
        subprocess.run(
            ["cc", "-O2", "-I", directory, _SOURCE, library, "-o", program, *libraries], check=True
        )
        for name in ("G0", "M"):
            for title, (low, high) in RANGES.items():
                printed = subprocess.check_output([program, name, str(low), str(high)])
                times = [float(word) for word in printed.split()]
                rows.append([f"{name} in C, {title}", *ratio_cells(times, 1)])
    return markdown_table(
        ["ns a point", "GSL formula", "a loop over the lookup", "its array form"], rows
    )
