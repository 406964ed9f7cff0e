"""The program as a process: signals, standard output and the exit.

It imports little, so that a signal is handled from the first moments.
"""

import contextlib
import gc
import io
import os
import signal
import sys

from tabgen._common import signals
from tabgen._common.signals import Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_SIGPIPE = 13
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Output(io.FileIO):
    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            # Typer would turn this into status 1, which means that a proof failed.
            raise Stopped(_SIGPIPE) from None


def _prepare_output() -> None:
    from tabgen.cli.spelling_out import ERROR_HANDLER

    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(errors=ERROR_HANDLER)
    given = sys.stdout
    if not isinstance(given, io.TextIOWrapper):
        return
    if given.isatty():
        given.reconfigure(errors=ERROR_HANDLER)
        return
    # Under PYTHONUNBUFFERED, Python's own stream drops what a short write leaves over.
    buffer = io.BufferedWriter(_Output(given.fileno(), "w", closefd=False))
    sys.stdout = io.TextIOWrapper(
        buffer, given.encoding, ERROR_HANDLER, line_buffering=given.write_through
    )


def _run() -> int:
    signals.start_handling()
    _prepare_output()
    # By default the search for garbage takes a tenth of the start, among modules that make none.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # tabgen's matrices are small, and idle BLAS threads would spin on the workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imported only now that the signals are handled.
    try:
        from tabgen.cli.main import run
    except (ImportError, MemoryError) as error:
        signals.stop_if_signalled()
        print(f"tabgen: cannot start: {error!r}", file=sys.stderr)
        return 2

    return run(sys.argv[1:])


def main() -> None:
    try:
        try:
            status = _run()
        finally:
            signals.end_handling()
        signals.stop_if_signalled()
    except Stopped as stopped:
        status = 128 + stopped.number
        if stopped.number != _SIGPIPE:
            ending = signals.ENDINGS[signal.Signals(stopped.number).name]
            with contextlib.suppress(OSError):
                print(f"tabgen: {ending}; no file was left half written", file=sys.stderr)

    with contextlib.suppress(OSError, Stopped, AttributeError):
        sys.stdout.flush()
    # Output that could not be written would otherwise be reported again at exit.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Spares the exit a search for garbage in every imported module.
    gc.freeze()
    sys.exit(status)
