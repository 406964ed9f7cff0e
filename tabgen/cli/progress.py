"""A progress bar on standard error, when that is a terminal."""

import contextlib
import sys
from collections.abc import Iterator

from tabgen._common.errors import printable
from tabgen._common.progress import SILENT, Progress


class _Bar(Progress):
    def __init__(self) -> None:
        # Imported here, as a run in a script shows no bar.
        from rich import progress as bars
        from rich.console import Console

        self._bar = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TimeElapsedColumn(),
            bars.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=5,
            redirect_stdout=False,
        )

    def start(self, label: str, total: int | None = None) -> None:
        for task in self._bar.task_ids:
            self._bar.remove_task(task)
        self._bar.add_task(printable(label), total=total)
        self._bar.start()

    def advance(self, steps: int = 1) -> None:
        [task] = self._bar.tasks
        self._bar.advance(task.id, steps)
        if task.finished:
            # Cleared, so that the line a command prints next stands alone.
            self.hide()
        else:
            self._bar.start()

    def hide(self) -> None:
        self._bar.stop()


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    progress = _Bar() if sys.stderr.isatty() else SILENT
    try:
        yield progress
    finally:
        progress.hide()
