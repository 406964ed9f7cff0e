"""Where each line of a file went. A file is read only if this adds up."""

from collections import Counter
from dataclasses import dataclass, field

from tabgen._errors import FileError

# Why a line is no row.
COMMENT, HEADER, TITLE, EMPTY = "comment", "header", "title or units", "empty"
OUTSIDE_LINES, CONTINUED = "outside --lines", "within a quoted cell"


@dataclass
class Account:
    """A format counts what the file holds before anything is made of it; later steps place it."""

    # The lines that are not blank, or the rows or records.
    given: int = 0
    rows: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    # The columns, sheets, keys and arrays that are not used, each in a few words.
    unread: list[str] = field(default_factory=list)

    def leave_out(self, reason: str, count: int = 1) -> None:
        if count:
            self.left_out[reason] += count

    def check(self, source: str) -> None:
        placed = self.rows + self.left_out.total()
        if placed != self.given:
            raise FileError(
                f"{source} was not read whole: it has {self.given} lines, and {placed} are "
                "accounted for"
            )

    def remarks(self) -> list[str]:
        """All that was passed over, but for a single header."""
        counts = [
            f"{count} {reason}"
            for reason, count in self.left_out.items()
            if (reason, count) != (HEADER, 1)
        ]
        remarks = [f"lines that are no rows: {', '.join(counts)}"] if counts else []
        if self.unread:
            more = f" and {len(self.unread) - 12} more" if len(self.unread) > 12 else ""
            remarks.append(f"not read: {', '.join(self.unread[:12])}{more}")
        return remarks
