"""A Dask cluster as an executor."""

import contextlib
import logging
import pkgutil
import sys
from collections.abc import Callable, Iterator
from typing import Any

from tabgen import __version__
from tabgen._common.errors import WorkerError, quoted, require_extra

_CONNECT_SECONDS = 4


def is_client(executor: object) -> bool:
    # Dask may not be imported, or another thread may be halfway through that.
    return isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ()))


class Cluster:
    """An executor on Dask's own futures, as `Client.get_executor` can wait for ever."""

    def __init__(self, client: Any) -> None:
        if client.status != "running":
            raise WorkerError("the Dask client is closed")
        _check_releases(client)
        self._client = client
        # How many tasks its workers run at once.
        self.threads: int = sum(client.nthreads().values())

    def submit(self, call: Callable[[], object]) -> "ClusterTask":
        try:
            return ClusterTask(self._client.submit(call, pure=False))
        except Exception as error:  # A closed client of an older Dask raises a bare Exception.
            raise WorkerError("the cluster takes no more work: it was lost") from error


class ClusterTask:
    def __init__(self, future: Any) -> None:
        self._future = future

    def result(self) -> Any:
        """Wait for the result.

        The task's own error is raised as it is, and any other as a WorkerError.
        """
        # Imported here, as it is slow to import and most runs have no cluster.
        import asyncio

        try:
            return self._future.result()
        except (Exception, asyncio.CancelledError) as error:
            if self._future.status != "error":
                raise WorkerError("the cluster was lost, or told to cancel the work") from error
            if type(error).__module__.startswith("distributed") or isinstance(error, ImportError):
                raise WorkerError(f"the cluster failed: {type(error).__name__}") from error
            raise

    def cancel(self) -> None:
        # The scheduler drops what nobody holds, and this needs no answer from it.
        self._future.release()


def _check_releases(client: Any) -> None:
    # A function of the standard library travels by its name. One of ours would need tabgen on the
    # worker, or would travel as bytecode, which crashes another version of Python.
    found = client.run(pkgutil.resolve_name, "tabgen:__version__", on_error="return")
    for worker, theirs in found.items():
        if theirs == __version__:
            continue
        if isinstance(theirs, str):
            cause = f"has tabgen {theirs}"
        elif isinstance(theirs, ModuleNotFoundError):
            cause = "has no tabgen"
        else:
            cause = f"did not say which tabgen it has ({type(theirs).__name__}: {theirs})"
        raise WorkerError(f"the Dask worker {worker} {cause}; it needs tabgen {__version__}")


@contextlib.contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Connect to the scheduler at this address, and yield the client; None for no address."""
    if address is None:
        yield None
        return
    distributed = require_extra("distributed", "cluster")

    # Dask logs a traceback for every failure that it also raises.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise WorkerError(f"cannot reach a Dask scheduler at {quoted(address)}: {error}") from None

    with contextlib.closing(client):
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise WorkerError(f"the Dask scheduler at {quoted(address)} has no workers") from None
        yield client
