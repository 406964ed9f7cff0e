"""Time and peak memory from 1e5 to 1e7 rows. It takes a quarter of an hour and 4 GB of disk."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.generation import table_command
from benchmarks.timing import hardware, print_table
from tabgen._workers import available_cores

# Linux counts a child's peak from the size of its parent, so the parent is a small one.
_WATCHER = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def measure(line: list[str]) -> list[str]:
    """The seconds, and the megabytes of the largest process."""
    start = time.perf_counter()
    kibibytes = int(subprocess.check_output([sys.executable, "-c", _WATCHER, *line]))
    return [f"{time.perf_counter() - start:.1f}", f"{kibibytes * 1024 / 1e6:.0f}"]


def main() -> None:
    print(hardware(), end="\n\n")
    rows = []
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        for power in (5, 6, 7):
            row = [f"1e{power}", *measure(table_command(f"1e-{power}", available_cores(), out))]
            verify = [sys.executable, "-m", "tabgen", "verify", os.fspath(out)]
            rows.append(row + (measure(verify) if power < 7 else ["", ""]))
    print_table(["rows", "`table`, s", "MB", "`verify`, s", "MB"], rows)


if __name__ == "__main__":
    main()
