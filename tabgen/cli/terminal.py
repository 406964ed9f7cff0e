"""Print columns so that a terminal never breaks a line inside a number."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from tabgen._common.errors import printable
from tabgen._common.text_table import GAP, aligned, column_widths

Rows = Sequence[Sequence[str]]


def print_columns(header: Sequence[str], batches: Iterable[Rows], left: int = 0) -> bool:
    """Print the rows under the header, and say whether there were any.

    On a terminal too narrow for them, the columns go in groups that each repeat the first.
    """
    room = _room()
    widths: list[int] = []
    for rows in filter(None, batches):
        is_first = not widths
        fitting = column_widths([header, *rows])
        widths = list(map(max, fitting, widths or fitting))
        groups = list(_groups(widths, room))

        for number, group in enumerate(groups):
            if len(groups) > 1 and (number or not is_first):
                print()
            shown = [header, *rows] if is_first or len(groups) > 1 else rows
            cells = [[printable(row[column]) for column in group] for row in shown]
            print(
                *aligned(cells, len([i for i in group if i < left]), [widths[i] for i in group]),
                sep="\n",
            )
    return bool(widths)


def print_wrapped(text: str) -> None:
    print(textwrap.fill(text, _room(), break_on_hyphens=False))


def warn(sentence: str) -> None:
    print(f"tabgen: warning: {printable(sentence)}", file=sys.stderr)


def _room() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def _groups(widths: Sequence[int], room: int) -> Iterator[list[int]]:
    def fits(columns: list[int]) -> bool:
        return sum(widths[column] + len(GAP) for column in columns) - len(GAP) <= room

    group = [0]
    for column in range(1, len(widths)):
        if not fits([*group, column]):
            yield group
            # A number too long to stand beside the first column stands alone.
            group = [0] if fits([0, column]) else []
        group.append(column)
    yield group
