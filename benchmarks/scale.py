"""Time and peak memory from 1e5 to 1e7 rows. It takes five minutes and 4 GB of disk."""

import tempfile
from pathlib import Path

from benchmarks.generation import table_words
from benchmarks.timing import seconds_and_megabytes
from tabgen._common.workers import available_cores
from validation.manual import markdown_table, write_section


def _cells(words: list[str]) -> list[str]:
    seconds, megabytes = seconds_and_megabytes(words)
    return [f"{seconds:.1f}", f"{megabytes:.0f}"]


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as directory:
        out = Path(directory, "table.parquet")
        for power in (5, 6, 7):
            row = [f"1e{power}", *_cells(table_words(f"4:5:1e-{power}", available_cores(), out))]
            rows.append(row + _cells(["verify", str(out)]))
    header = ["rows", "`table`, s", "MB", "`verify`, s", "MB"]
    write_section("internals/performance.md", "scale", markdown_table(header, rows))


if __name__ == "__main__":
    main()
