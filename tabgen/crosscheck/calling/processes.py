"""End the process in which a user's code runs, and say how one has ended."""

import contextlib
import os
import signal
import subprocess

DEFAULT_TIMEOUT = 60.0
# Windows gives a crashed process the code of its exception as its status, an NTSTATUS.
_FIRST_WINDOWS_CRASH = 0x80000000
_WINDOWS_CRASHES = {
    0xC0000005: "an access violation",
    0xC000001D: "an illegal instruction",
    0xC0000094: "an integer division by zero",
    0xC00000FD: "a stack overflow",
    0xC0000135: "a missing DLL",
    0xC0000374: "a corrupted heap",
    0xC0000409: "an abort or a buffer overrun",
}
# From here on it is a small negative number, as after exit(-1).
_FIRST_NEGATIVE = 0xFFFF0000


def hang_after(seconds: float) -> str:
    return f"gave no answer within the --timeout of {seconds:g} s"


def kill(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process, and any programs that it has started."""
    import psutil

    with contextlib.suppress(psutil.Error):
        if process.poll() is None:
            for descendant in psutil.Process(process.pid).children(recursive=True):
                descendant.kill()
    process.kill()


def kill_session(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process that leads a session, with any programs that it has left in the background."""
    kill(process)
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)


def how_it_ended(status: int) -> str:
    if status >= _FIRST_NEGATIVE:
        return f"ended its process, with status {status - 2**32}"
    if status >= _FIRST_WINDOWS_CRASH:
        cause = _WINDOWS_CRASHES.get(status, "an exception")
        return f"crashed its process, with {cause} (0x{status:08X})"
    if status >= 0:
        return f"ended its process, with status {status}"
    with contextlib.suppress(ValueError):
        return f"crashed its process, with {signal.Signals(-status).name}"
    return f"crashed its process, with signal {-status}"
