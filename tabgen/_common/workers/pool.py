"""tabgen's own worker processes, which loky starts afresh and never forks."""

import contextlib
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from multiprocessing import resource_tracker
from pathlib import Path
from queue import SimpleQueue
from typing import Any, NamedTuple

from tabgen._common.workers.lifetime import end_with_parent
from tabgen._common.workers.waiting import next_item

_FEEDER_SECONDS = 1
# In characters, and well below what a pipe holds.
_LONG_COMMAND_LINE = 2000
# Each worker has one core, for which the threads of its matrix products would fight.
_ONE_BLAS_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


class _Spooled(NamedTuple):
    path: Path


class Pool:
    """Worker processes whose results come back through files.

    A worker can be killed at any moment, and half a result in a pipe would block its reader.
    """

    def __init__(self, jobs: int) -> None:
        # Imported here, as most runs start no process.
        import loky

        self._earlier_threads = set(threading.enumerate())
        self._arriving: SimpleQueue[Future[Any]] = SimpleQueue()
        self._finished: set[object] = set()
        self._spool = Path(tempfile.mkdtemp(prefix="tabgen-"))
        try:
            with _terminal_signals_held():
                self._executor = loky.ProcessPoolExecutor(
                    jobs,
                    initializer=_start_worker,
                    initargs=(os.getpid(), self._spool),
                    env=_ONE_BLAS_THREAD,
                )
        except BaseException:
            self._spool.rmdir()
            raise

    def submit(self, call: Callable[[], object]) -> Future[Any]:
        with _terminal_signals_held(), _long_command_line_hidden():
            future: Future[Any] = self._executor.submit(_run, call, self._spool)
            future.add_done_callback(self._arriving.put)
        return future

    def wait_for(self, future: object) -> None:
        """Wait until a future is done, without taking its lock.

        A signal's exception could leave that held, and loky needs it to stop the workers.
        """
        while future not in self._finished:
            self._finished.add(next_item(self._arriving))
        self._finished.remove(future)

    def collect(self, result: object) -> Any:
        if not isinstance(result, _Spooled):
            return result
        content = result.path.read_bytes()
        result.path.unlink()
        return pickle.loads(content)

    def stop(self) -> None:
        self._executor.shutdown(kill_workers=True)
        # The thread that fed them frees a semaphore as it ends. If the program ended first, loky
        # would warn of a leak.
        for thread in set(threading.enumerate()) - self._earlier_threads:
            if thread.name == "QueueFeederThread":
                thread.join(_FEEDER_SECONDS)
        shutil.rmtree(self._spool, ignore_errors=True)


@contextlib.contextmanager
def _terminal_signals_held() -> Iterator[None]:
    """Block Ctrl-C and hang-ups, which reach every process but are the parent's to handle.

    A process started in this block never sees them, not even while it imports.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    held = {signal.SIGINT, signal.SIGHUP}
    before = signal.pthread_sigmask(signal.SIG_BLOCK, held)
    try:
        # loky would start this helper too, and starting it lets SIGINT through again.
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_BLOCK, held)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _long_command_line_hidden() -> Iterator[None]:
    """Keep a long `sys.argv` from the workers, which have no use for it.

    loky writes it into a pipe. If that is full and the worker has died, loky waits for ever.
    """
    whole = sys.argv
    if len(" ".join(whole)) > _LONG_COMMAND_LINE:
        sys.argv = whole[:1]
    try:
        yield
    finally:
        sys.argv = whole


def _run(call: Callable[[], object], spool: Path) -> object:
    result = call()
    path = spool / os.urandom(8).hex()
    try:
        path.write_bytes(pickle.dumps(result))
    except OSError:
        # A full temporary directory need not end the run.
        path.unlink(missing_ok=True)
        return result
    return _Spooled(path)


def _start_worker(parent: int, spool: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent(parent, lambda: shutil.rmtree(spool, ignore_errors=True))
