"""Several n side by side, as CSV. Any other CSV export is a table, and is written as one."""

from typing import BinaryIO

from tabgen._common.progress import Progress
from tabgen.exporting.side_by_side import SideBySide
from tabgen.tabulation.exact_text import exact_text
from tabgen.tabulation.layout import NO_VALUE


def write_side_by_side(
    table: SideBySide, digits: int | None, file: BinaryIO, progress: Progress
) -> None:
    def write_line(*cells: str) -> None:
        file.write(f"{','.join(cells)}\n".encode())

    shown = digits or table.most_digits
    write_line("offset", "pole", *(column.name for column in table.columns))
    for row in table.rows(progress):
        values = (
            excerpt.shortened(row.by_period[n], part, shown) or NO_VALUE
            for _, part, n, excerpt in table.columns
        )
        write_line(exact_text(row.offset), "true" if table.is_pole(row) else "false", *values)
