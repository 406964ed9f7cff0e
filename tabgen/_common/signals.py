"""Turn Ctrl-C, SIGTERM and SIGHUP into an exception that the command cannot lose.

Python raises a handler's exception wherever the program happens to be, and some places discard it:
a finaliser does, and so does pyarrow while it imports pandas. So the first signal is remembered,
and is sent again and again until the command has ended.
"""

import _thread
import signal
import sys
import time

ENDINGS = {"SIGINT": "interrupted", "SIGTERM": "terminated", "SIGHUP": "hung up"}
_NUMBERS = [getattr(signal, name) for name in ENDINGS if hasattr(signal, name)]
_SECONDS_BETWEEN_REPEATS = 0.05

_first_signal: int | None = None
_has_command_ended = False


class Stopped(BaseException):
    """Unwinds a command, which stops its workers and removes its temporary files.

    It is no SystemExit, which a user's function may raise and be blamed for.
    """

    def __init__(self, number: int) -> None:
        self.number = number


def start_handling() -> None:
    sys.unraisablehook = _report_unless_stopped
    for number in _NUMBERS:
        # As under nohup, a signal that is ignored stays so.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _on_signal)


def stop_if_signalled() -> None:
    """Raise Stopped if a signal has come. Call this before a step that cannot be undone."""
    if _first_signal is not None:
        raise Stopped(_first_signal)


def end_handling() -> None:
    global _has_command_ended
    _has_command_ended = True
    for number in _NUMBERS:
        signal.signal(number, signal.SIG_IGN)


def _on_signal(number: int, frame: object) -> None:
    global _first_signal
    if _has_command_ended:
        return
    if _first_signal is None:
        _first_signal = number
        # `threading` takes locks, which the interrupted code may hold.
        _thread.start_new_thread(_repeat, (number, _thread.get_ident()))
    elif _is_cleaning_up():
        return
    stop_if_signalled()


def _is_cleaning_up() -> bool:
    """Say whether an `except`, `finally` or `__exit__` is at work on the first signal."""
    error = sys.exception()
    while error is not None and not isinstance(error, Stopped | GeneratorExit):
        error = error.__context__
    return error is not None


def _repeat(number: int, main_thread: int) -> None:
    time.sleep(_SECONDS_BETWEEN_REPEATS)
    while not _has_command_ended:
        if sys.platform == "win32":
            signal.raise_signal(number)
        else:
            # Sent to the main thread, it also ends a wait for input.
            signal.pthread_kill(main_thread, number)
        time.sleep(_SECONDS_BETWEEN_REPEATS)


def _report_unless_stopped(unraisable: "sys.UnraisableHookArgs") -> None:
    if not isinstance(unraisable.exc_value, Stopped):
        sys.__unraisablehook__(unraisable)
