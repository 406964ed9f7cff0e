"""Where each line of a file went. A file is read only if this adds up."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tabgen._common.errors import FileError

# Why a line is no row.
COMMENT, HEADER, TITLE, EMPTY = "comment", "header", "title or units", "empty"
OUTSIDE_LINES, CONTINUED = "outside --lines", "within a quoted cell"
_MOST_NAMED = 12


@dataclass
class LineCounts:
    """A count of a file's lines, and of what became of each, so that none is lost unnoticed."""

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


def remarks(left_out: Mapping[str, int], unread: Sequence[str]) -> list[str]:
    """Describe everything that was passed over, except a single header."""
    counts = [f"{count} {why}" for why, count in left_out.items() if (why, count) != (HEADER, 1)]
    found = [f"lines that are no rows: {', '.join(counts)}"] if counts else []
    if unread:
        more = f" and {len(unread) - _MOST_NAMED} more" if len(unread) > _MOST_NAMED else ""
        found.append(f"not read: {', '.join(unread[:_MOST_NAMED])}{more}")
    return found
