"""A child process ends with its parent, even if that was killed outright.

loky and `subprocess` stop their children only when the parent lives to ask for it.
"""

import contextlib
import os
import threading
import time
from collections.abc import Callable

_POLL_SECONDS = 0.2


def end_with_parent(parent: int, clean_up: Callable[[], object] | None = None) -> None:
    threading.Thread(target=_watch, args=(parent, clean_up), daemon=True).start()


def _watch(parent: int, clean_up: Callable[[], object] | None) -> None:
    import psutil

    with contextlib.suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_POLL_SECONDS)
    if clean_up:
        clean_up()
    os._exit(1)
