"""Where a user's function runs: in this process, or in a child that can be replaced."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import IO, Any, NamedTuple, Protocol, Self

from numpy.typing import NDArray

from tabgen._common.errors import InputError, TabgenError, WorkerError
from tabgen._common.files import base_name
from tabgen._common.workers.waiting import next_item
from tabgen.crosscheck.calling.answers import Answer, ArrayAnswer, Lost, answer_array, answer_one
from tabgen.crosscheck.calling.processes import DEFAULT_TIMEOUT, hang_after, how_it_ended, kill
from tabgen.crosscheck.calling.user_code import UserFunction, import_callable, quietly
from tabgen.engine.functions import Function
from tabgen.engine.number_formats import Format

_EXIT_SECONDS = 2
Reply = Callable[[Any], None]
Answering = Callable[[Any], None]


class Host(Protocol):
    # The seconds that a call may take, if there is a limit.
    timeout: float | None

    def load(self) -> str:
        """Wait until the function is ready to be called, and give its title."""

    def call_array(self, x: NDArray[Any]) -> ArrayAnswer | Lost:
        """Call with an array."""

    def call_each(self, arguments: Sequence[Any]) -> Iterator[Answer | Lost]:
        """Call at each argument in turn. The answers end early with a call that is lost."""


class ThisProcess:
    timeout: float | None = None

    def __init__(self, user_function: UserFunction, declared: Function) -> None:
        self._called = user_function, declared

    def load(self) -> str:
        user_function, _ = self._called
        return getattr(user_function, "__name__", type(user_function).__name__)

    def call_array(self, x: NDArray[Any]) -> ArrayAnswer:
        with quietly():
            return answer_array(*self._called, x)

    def call_each(self, arguments: Sequence[Any]) -> Iterator[Answer]:
        with quietly():
            return iter([answer_one(*self._called, x) for x in arguments])


class Loadable(Protocol):
    """What a child process is to load."""

    @property
    def name(self) -> str: ...

    def start(self, reply: Reply) -> tuple[str, Answering]:
        """Load the code in the child process. Give its title, and the handler of requests."""


class Target(NamedTuple):
    """The code to judge: `module:name`, or else a library that tabgen knows."""

    name: str
    is_library: bool
    # A user's reference stays in its own process, so here another function of its shape stands in.
    function: Function
    format: Format

    def start(self, reply: Reply) -> tuple[str, Answering]:
        if self.is_library:
            from tabgen.crosscheck.calling.libraries import library_function

            user_function, title = library_function(self.name, self.function, self.format)
        else:
            user_function, title = import_callable(self.name), base_name(self.name)

        def answer(request: Any) -> None:
            if isinstance(request, list):
                for x in request:
                    reply(answer_one(user_function, self.function, x))
            else:
                reply(answer_array(user_function, self.function, request))

        return title, answer


class ChildProcess:
    """A process for the user's function. It starts at once, and again after each lost call.

    An executor would not say at which argument of a batch the function crashed or hung.
    """

    def __init__(self, target: Loadable, timeout: float) -> None:
        self.timeout: float | None = timeout
        self._seconds, self._target = timeout, target
        self._title: str | None = None
        self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *rest: object) -> None:
        self._stop(patience=_EXIT_SECONDS if kind is None and self._title else 0)

    def load(self) -> str:
        if self._title is None:
            if self._is_stopped:
                self._start()
            # An import may well take longer than any call.
            reply = self._receive(max(self._seconds, DEFAULT_TIMEOUT))
            if isinstance(reply, Lost):
                raise InputError(f"cannot load {self._target.name}: it {reply.cause}")
            if isinstance(reply, TabgenError):
                raise reply
            self._title = str(reply)
        return self._title

    def call_array(self, x: NDArray[Any]) -> ArrayAnswer | Lost:
        self.load()
        self._send(x)
        answer: ArrayAnswer | Lost = self._receive(self._seconds)
        return answer

    def call_each(self, arguments: Sequence[Any]) -> Iterator[Answer | Lost]:
        return islice(self.replies_to(list(arguments)), len(arguments))

    def replies_to(self, request: object) -> Iterator[Any]:
        """Send a request, and yield as many replies as are taken. A lost call is the last."""
        self.load()
        self._send(request)
        while not isinstance(reply := self._receive(self._seconds), Lost):
            yield reply
        yield reply

    def _start(self) -> None:
        # With this process's own search path, the child finds the same tabgen.
        code = f"import sys; sys.path[:] = {sys.path!r}; import {__package__}.child as c; c.serve()"
        flags = ["-B"] if sys.dont_write_bytecode else []
        try:
            self._process = subprocess.Popen(
                [sys.executable, *flags, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        except OSError as error:
            raise WorkerError(f"cannot start a process for the function: {error}") from error
        self._is_stopped = False
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        pipe = self._process.stdout
        threading.Thread(target=_relay, args=(pipe, self._replies), daemon=True).start()
        self._send((os.getpid(), self._target))

    def _send(self, request: object) -> None:
        # If the child has died, the reply says so.
        with contextlib.suppress(OSError):
            assert self._process.stdin
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def _receive(self, seconds: float) -> Any:
        try:
            reply = next_item(self._replies, seconds)
        except queue.Empty:
            self._stop(patience=0)
            return Lost(hang_after(seconds), is_hang=True)
        if reply is not None:
            return reply
        self._stop(_EXIT_SECONDS)
        return Lost(how_it_ended(self._process.returncode))

    def _stop(self, patience: float) -> None:
        """End the child's input, and kill it unless its exit handlers finish in time."""
        with contextlib.suppress(OSError):
            assert self._process.stdin
            if not patience:
                kill(self._process)
            self._process.stdin.close()
        try:
            self._process.wait(patience or None)
        except subprocess.TimeoutExpired:
            kill(self._process)
            self._process.wait()
        self._title, self._is_stopped = None, True


def _relay(pipe: IO[bytes], replies: "queue.SimpleQueue[Any]") -> None:
    """Pass on the child's replies, and None when it has gone, even in the middle of one."""
    with pipe, contextlib.suppress(Exception):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(None)
