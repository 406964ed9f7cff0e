"""Feed tasks to an executor, and hand back their results in order."""

import contextlib
import multiprocessing
import numbers
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from functools import partial
from itertools import chain, islice
from typing import Any, Self, TypeVar

from tabgen._common.caching import cached_property
from tabgen._common.errors import InputError, WorkerError, quoted
from tabgen._common.workers import cluster
from tabgen._common.workers.pool import Pool

MAX_JOBS = 1024
# Windows cannot wait on more processes than this.
MAX_WINDOWS_JOBS = 61
_TASKS_PER_JOB = 4

Task = TypeVar("Task")
Result = TypeVar("Result")
Pending = Future[Any] | cluster.ClusterTask


def available_cores() -> int:
    """Count the cores within this process's affinity and its container's limit."""
    # Imported here, as most runs start no process.
    import loky

    return int(loky.cpu_count())


def process_count(jobs: int) -> int:
    """Give how many of these jobs this process can start."""
    if multiprocessing.current_process().daemon:
        return 1
    # loky's own thread takes one of Windows' places.
    return min(jobs, MAX_WINDOWS_JOBS - 1) if sys.platform == "win32" else jobs


class Workers:
    """A context manager over the caller's executor, or over processes started when needed."""

    def __init__(self, jobs: int | None = None, executor: Any = None) -> None:
        if jobs is not None and not (isinstance(jobs, numbers.Integral) and 1 <= jobs <= MAX_JOBS):
            raise InputError(f"jobs must be an integer from 1 to {MAX_JOBS}, not {quoted(jobs)}")

        if cluster.is_client(executor):
            executor = cluster.Cluster(executor)
            jobs = jobs or executor.threads
        elif executor is not None and not hasattr(executor, "submit"):
            raise InputError(
                f"{quoted(executor)} is neither a concurrent.futures.Executor nor a Dask Client"
            )

        self._wanted_jobs = jobs
        self._executor: Executor | cluster.Cluster | None = executor
        self._pool: Pool | None = None
        self._pending: deque[Pending] = deque()

    @cached_property
    def jobs(self) -> int:
        jobs = int(self._wanted_jobs or available_cores())
        return process_count(jobs) if self._executor is None else jobs

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._pool:
            self._pool.stop()
        else:
            for future in self._pending:
                future.cancel()

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """Yield the results in order.

        The first tasks start at once, before any result is asked for.
        """
        tasks = iter(tasks)
        first = list(islice(tasks, _TASKS_PER_JOB * self.jobs if self.jobs > 1 else 2))
        if self._executor is None and (len(first) < 2 or not self._has_pool()):
            return map(work, chain(first, tasks))

        pending = self._pending = deque()

        def submit(batch: Iterable[Task]) -> None:
            # As a partial, a task is opaque to Dask, which looks into tuples for more tasks.
            pending.extend(self._submit(partial(work, task)) for task in batch)

        def results() -> Iterator[Result]:
            while pending:
                result = self._result(pending[0])
                pending.popleft()
                submit(islice(tasks, 1))
                yield result

        submit(first)
        return results()

    def _has_pool(self) -> bool:
        """Start one if several jobs are wanted, and if this machine can."""
        if self._pool is None and self.jobs > 1:
            try:
                self._pool = Pool(self.jobs)
            except (OSError, NotImplementedError):
                # A container may have no /dev/shm for the semaphores, or no temporary directory.
                self.jobs = 1
        return self._pool is not None

    def _submit(self, call: Callable[[], object]) -> Pending:
        target: Any = self._pool or self._executor
        with self._explaining():
            try:
                future: Pending = target.submit(call)
            except BrokenExecutor:
                raise
            except RuntimeError as error:
                raise WorkerError(f"the executor takes no more work: {error}") from error
        return future

    def _result(self, future: Pending) -> Any:
        if self._pool:
            self._pool.wait_for(future)
        with self._explaining():
            result = future.result()
        return self._pool.collect(result) if self._pool else result

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except BrokenExecutor as error:
            cause = "it was killed, ran out of memory or could not start"
            raise WorkerError(f"a worker process died: {cause}") from error
        except CancelledError as error:
            cause = "the executor was shut down, or told to cancel it"
            raise WorkerError(f"the work was cancelled: {cause}") from error
