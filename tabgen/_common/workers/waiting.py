"""Wait on a queue in a way that Ctrl-C can interrupt."""

import math
import queue
import time
from typing import TypeVar

Item = TypeVar("Item")

# On Windows a signal is handled only between two waits.
_LONGEST_WAIT = 0.1


def next_item(items: "queue.SimpleQueue[Item]", seconds: float = math.inf) -> Item:
    """Take the next item from the queue, or raise queue.Empty after this many seconds."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return items.get(timeout=max(0, min(deadline - time.monotonic(), _LONGEST_WAIT)))
        except queue.Empty:
            if time.monotonic() >= deadline:
                raise
