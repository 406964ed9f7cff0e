"""How long work says how far it has come."""

from collections.abc import Callable


class Progress:
    """Work calls these methods as it goes. This class shows nothing; its subclasses do."""

    def start(self, label: str, total: int | None = None) -> None:
        """Begin a stage, which has `total` steps if that is known."""

    def advance(self, steps: int = 1) -> None:
        """Count this many more steps of the stage as done."""

    def hide(self) -> None:
        """Hide the progress, as something is about to be printed. The next step shows it again."""


SILENT = Progress()


class CallingBack(Progress):
    """Calls a user's function with the steps done and all the steps."""

    def __init__(self, callback: Callable[[int, int], object]) -> None:
        self._callback = callback
        self._done = self._total = 0

    def start(self, label: str, total: int | None = None) -> None:
        self._done, self._total = 0, total or 0

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        self._callback(self._done, self._total)
