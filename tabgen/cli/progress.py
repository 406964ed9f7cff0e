"""A progress bar on standard error, when that is a terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from tabgen._errors import printable

ShowProgress = Callable[[str, int, int | None], None]


@contextlib.contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """A function of a label, the steps done and all the steps, if those are known."""
    if not sys.stderr.isatty():
        yield lambda label, done, total: None
        return
    from rich import progress as bars
    from rich.console import Console

    bar = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
    )
    shown: tuple[str, int | None] | None = None

    def show(label: str, done: int, total: int | None) -> None:
        nonlocal shown
        if done == total:
            # Cleared, so that the line a command prints next stands alone.
            bar.stop()
            return
        if shown != (label, total):
            shown = label, total
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(printable(label), total=total, completed=done)
        bar.update(bar.task_ids[0], completed=done)
        bar.start()

    try:
        yield show
    finally:
        bar.stop()
