"""Where a reference runs: in a child process that can be killed, or in this one."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError, TabgenError
from tabgen._common.progress import SILENT, Progress
from tabgen.crosscheck.calling.answers import Lost
from tabgen.crosscheck.calling.hosts import Answering, ChildProcess, Reply
from tabgen.crosscheck.calling.user_code import import_callable, quietly
from tabgen.crosscheck.references.arithmetic import ARITHMETICS, Exactly
from tabgen.crosscheck.references.evaluation import Evaluation
from tabgen.engine.arguments import Argument
from tabgen.engine.external import ArrayValues, Lack
from tabgen.engine.intervals import Interval
from tabgen.engine.number_formats import Format, Held

DEFAULT_SECONDS = 20.0


class ReferenceHost:
    """Implements `Evaluator`, by passing each question on to an `Evaluation`."""

    def _ask(self, method: Callable[..., Any], *arguments: object) -> Any:
        raise NotImplementedError

    def at(self, argument: Argument, bits: int) -> list[Interval] | Lack:
        found: list[Interval] | Lack = self._ask(Evaluation.at, argument, bits)
        return found

    def at_doubles(self, x: NDArray[Any], bits: int, needs_value: NDArray[np.bool_]) -> ArrayValues:
        found: ArrayValues = self._ask(Evaluation.at_doubles, x, bits, needs_value)
        return found

    def at_infinity(self, sign: int, bits: int) -> Held | Lack:
        try:
            found: Held | Lack = self._ask(Evaluation.at_infinity, sign, bits)
        except InputError:
            # A reference need not be written for arguments so far beyond the format.
            return Lack.UNDECIDED
        return found

    def check_precision(self, points: Sequence[Exactly]) -> None:
        self._ask(Evaluation.check_precision, points)


def _lost(source: str, place: str, cause: str) -> InputError:
    return InputError(
        f"at x = {place}, the reference {source} {cause}; a narrower domain leaves that out"
    )


class ReferenceTarget(NamedTuple):
    """What a child is to load."""

    name: str
    uses: str
    format: Format
    timeout: float

    def start(self, reply: Reply) -> tuple[str, Answering]:
        arithmetic = ARITHMETICS[self.uses](import_callable(self.name))
        evaluation = Evaluation(
            arithmetic, self.name, self.format, self.timeout, lambda *news: reply(news)
        )

        def answer(request: Any) -> None:
            method, *arguments = request
            try:
                reply([method(evaluation, *arguments)])
            except TabgenError as error:
                reply(error)

        return self.name, answer


class InAChild(ReferenceHost):
    def __init__(self, target: ReferenceTarget, progress: Progress = SILENT) -> None:
        self._progress = progress
        self._target, self.child = target, ChildProcess(target, target.timeout)

    def __reduce__(self) -> tuple[object, ...]:
        return _child_of_a_worker, (self._target,)

    def _ask(self, method: Callable[..., Any], *arguments: object) -> Any:
        replies, place = self.child.replies_to((method, *arguments)), ""
        # Each call is announced by a pair, and the answer comes last, in a list.
        while type(reply := next(replies)) is tuple:
            place, finished_rows = reply
            self._progress.advance(finished_rows)
        if isinstance(reply, TabgenError):
            raise reply
        if isinstance(reply, Lost):
            raise _lost(self._target.name, place, reply.cause)
        return reply[0]


@cache
def _child_of_a_worker(target: ReferenceTarget) -> InAChild:
    """Give a worker process one child for all its tasks. It ends with the worker."""
    return InAChild(target)


class _OutOfTime(BaseException):
    """Not an Exception, so that the reference does not catch it."""


class InThisProcess(ReferenceHost):
    """A hang is noticed only in Python code, in the main thread, and if SIGALRM is free."""

    def __init__(self, reference: Callable[[Any], Any], name: str, uses: str, form: Format) -> None:
        self._name, self._place, self._has_alarm = name, "", False
        arithmetic = ARITHMETICS[uses](reference)
        self._evaluation = Evaluation(arithmetic, name, form, DEFAULT_SECONDS, self._before_a_call)

    def _before_a_call(self, place: str, finished_rows: int) -> None:
        self._place = place
        if self._has_alarm:
            signal.setitimer(signal.ITIMER_REAL, DEFAULT_SECONDS)

    def _ask(self, method: Callable[..., Any], *arguments: object) -> Any:
        try:
            with self._alarm(), quietly():
                return method(self._evaluation, *arguments)
        except _OutOfTime:
            cause = f"gave no answer within {DEFAULT_SECONDS:g} s"
            raise _lost(self._name, self._place, cause) from None

    @contextlib.contextmanager
    def _alarm(self) -> Iterator[None]:
        def ring(*_: object) -> None:
            raise _OutOfTime

        is_possible = (
            hasattr(signal, "SIGALRM") and threading.current_thread() is threading.main_thread()
        )
        self._has_alarm = is_possible and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
        if self._has_alarm:
            signal.signal(signal.SIGALRM, ring)
        try:
            yield
        finally:
            if self._has_alarm:
                signal.setitimer(signal.ITIMER_REAL, 0)
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
