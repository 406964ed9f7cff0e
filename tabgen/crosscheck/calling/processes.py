"""End the process in which a user's code runs, and say how one has ended."""

import contextlib
import signal
import subprocess

DEFAULT_TIMEOUT = 60.0


def kill(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process, and any programs that it has started."""
    import psutil

    with contextlib.suppress(psutil.Error):
        if process.poll() is None:
            for descendant in psutil.Process(process.pid).children(recursive=True):
                descendant.kill()
    process.kill()


def how_it_ended(status: int) -> str:
    if status >= 0:
        return f"ended its process, with status {status}"
    with contextlib.suppress(ValueError):
        return f"crashed its process, with {signal.Signals(-status).name}"
    return f"crashed its process, with signal {-status}"
