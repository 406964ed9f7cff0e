"""Run tasks on several cores, in order, with only a few in flight, and stop promptly."""

import multiprocessing
import multiprocessing.connection
import numbers
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from itertools import chain, islice
from typing import Self, TypeVar

from tabgen._errors import InputError, WorkerError, quoted

MAX_JOBS = 1024
_TASKS_PER_JOB = 4
_POLL_SECONDS = 0.2

Task = TypeVar("Task")
Result = TypeVar("Result")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """A context manager over the caller's executor, or over processes started when needed."""

    def __init__(self, jobs: int | None = None, executor: Executor | None = None) -> None:
        if jobs is None:
            jobs = available_cores()
        elif not isinstance(jobs, numbers.Integral) or not 1 <= jobs <= MAX_JOBS:
            raise InputError(
                f"jobs must be a whole number from 1 to {MAX_JOBS}, not {quoted(jobs)}"
            )
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"{quoted(executor)} is not a concurrent.futures.Executor")
        self._jobs = int(jobs)
        self._executor = executor
        self._pool: _Pool | None = None
        self._pending: deque[Future[object]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._pool:
            self._pool.stop()
        else:
            for future in self._pending:
                future.cancel()

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """The results in order. The first tasks start at once, before any result is asked for."""
        tasks = iter(tasks)
        first = list(islice(tasks, _TASKS_PER_JOB * self._jobs if self._jobs > 1 else 2))
        if self._executor is None:
            if self._jobs == 1 or len(first) < 2:
                return map(work, chain(first, tasks))
            self._executor = self._pool = _Pool(self._jobs)
        executor = self._executor
        pending = self._pending = deque()

        def submit(batch: Iterable[Task]) -> None:
            try:
                pending.extend(executor.submit(work, task) for task in batch)
            except BrokenExecutor as error:
                raise _worker_died() from error

        def results() -> Iterator[Result]:
            while pending:
                result: Result = self._wait_for(pending[0])  # type: ignore[assignment]
                pending.popleft()
                submit(islice(tasks, 1))
                yield result

        submit(first)
        return results()

    def _wait_for(self, future: Future[Result]) -> Result:
        # The pool does not notice a worker that dies halfway through sending its result.
        while not wait([future], _POLL_SECONDS).done:
            if self._pool and self._pool.has_lost_a_worker():
                raise _worker_died()
        try:
            return future.result()
        except BrokenExecutor as error:
            raise _worker_died() from error


def _worker_died() -> WorkerError:
    return WorkerError("a worker process died: it was killed, ran out of memory or could not start")


class _Pool(ProcessPoolExecutor):
    def __init__(self, jobs: int) -> None:
        # Forking saves each worker the imports, but is safe only without other threads.
        can_fork = sys.platform == "linux" and threading.active_count() == 1
        context = multiprocessing.get_context("fork" if can_fork else "spawn")
        super().__init__(jobs, context, _start_worker)

    def has_lost_a_worker(self) -> bool:
        sentinels = [process.sentinel for process in self._processes.values()]
        return bool(multiprocessing.connection.wait(sentinels, 0))

    def stop(self) -> None:
        for process in list(self._processes.values()):
            process.kill()
        # With the last writer gone, a read of half a result ends instead of waiting for ever.
        self._result_queue._writer.close()  # type: ignore[attr-defined]
        self.shutdown()


def _start_worker() -> None:
    # Ctrl-C reaches the whole process group, and is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
