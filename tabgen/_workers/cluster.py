"""A Dask cluster as an executor."""

import contextlib
import logging
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

from tabgen import __version__
from tabgen._errors import WorkerError, quoted, require_extra

_CONNECT_SECONDS = 4


def is_client(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


def is_its_failure(error: Exception) -> bool:
    """Whether this comes from Dask and not from the task."""
    return type(error).__module__.startswith("distributed") or isinstance(error, ImportError)


def open_executor(client: Any) -> tuple[Executor, int]:
    """The client's executor, and how many tasks its workers run at once."""
    if client.status != "running":
        raise WorkerError("the Dask client is closed")

    def release() -> str:
        """Being local, it travels by value, and so runs on a worker that lacks tabgen."""
        return str(__import__("tabgen").__version__)

    for worker, theirs in client.run(release, on_error="return").items():
        if theirs != __version__:
            found = f"tabgen {theirs}" if isinstance(theirs, str) else "no tabgen"
            raise WorkerError(
                f"the Dask worker {worker} has {found}; it needs tabgen {__version__}"
            )
    return client.get_executor(pure=False), sum(client.nthreads().values())


@contextlib.contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at this address; None for no address."""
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
