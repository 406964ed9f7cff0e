"""A progress bar on standard error, when that is a terminal."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from tabgen._errors import printable

ShowProgress = Callable[[str, int, int | None], None]


@contextlib.contextmanager
def progress_bar() -> Iterator[ShowProgress]:
    """A function of a label, the rows done and all the rows."""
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
        # A thread of its own would keep the workers from being forked.
        auto_refresh=False,
        redirect_stdout=False,
    )
    task = bar.add_task("", total=None)
    drawn_at = 0.0

    def show(label: str, done: int, total: int | None) -> None:
        nonlocal drawn_at
        if done == total:
            # Cleared, so that the line a command prints next stands alone.
            bar.stop()
        elif time.monotonic() > drawn_at + 0.1 or not bar.live.is_started:
            drawn_at = time.monotonic()
            bar.update(task, description=printable(label), completed=done, total=total)
            bar.start()
            bar.refresh()

    try:
        yield show
    finally:
        bar.stop()
