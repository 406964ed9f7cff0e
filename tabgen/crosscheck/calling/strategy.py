"""Call a function at every argument: with arrays if it takes them, and else one by one.

A call that crashes or hangs is narrowed down to its argument, and the others are still made.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.crosscheck.calling import conversion
from tabgen.crosscheck.calling.answers import Lost, Raised, TakesNoArrays, WrongShape
from tabgen.crosscheck.calling.call_log import Called, Caller, CallLog
from tabgen.crosscheck.calling.hosts import ChildProcess, Host, Target
from tabgen.crosscheck.options import Signature

# The first array is this short, and shows how fast the function is.
_FIRST_ROWS = 5
# An array is meant to take this share of the timeout.
_SHARE_OF_TIMEOUT = 0.1
_ROWS_A_REQUEST = 20_000


def call(
    host: Host, signature: Signature, x: NDArray[Any], scalar: bool, progress: Progress
) -> Called:
    source = host.load()
    calls = _Calls(host, signature, x, CallLog(signature, len(x), progress))
    if scalar or calls.array is None:
        calls.one_by_one(range(len(x)))
    else:
        calls.in_arrays(calls.array)
    return calls.log.outcome(source, "function")


@contextmanager
def in_a_child(target: Target, timeout: float) -> Iterator[Caller]:
    """Start a process for a function, and give what calls it there."""
    with ChildProcess(target, timeout) as host:
        yield partial(call, host)


class _Calls:
    def __init__(self, host: Host, signature: Signature, x: NDArray[Any], log: CallLog) -> None:
        self._host, self._x, self.log = host, x, log
        # None if NumPy has no type for the format.
        self.array = conversion.as_typed_array(signature.format, x)
        self._took_arrays = self._wraps_scalars = False

    def in_arrays(self, array: NDArray[Any]) -> None:
        """Call at each argument once, so that no answer is replaced by a later one."""
        size, pending = len(array), [range(len(array))]
        if self._host.timeout is not None and size > 3 * _FIRST_ROWS:
            pending = [range(_FIRST_ROWS), range(_FIRST_ROWS, size)]

        while (pending := list(filter(None, pending))) and not self.log.has_given_up:
            self._host.load()
            rows, started = pending[0][:size], time.monotonic()
            answer = self._host.call_array(array[rows.start : rows.stop])
            size = self._size_after(len(rows), time.monotonic() - started)

            if isinstance(answer, TakesNoArrays | WrongShape):
                self._note_misfit(answer, len(rows))
                is_first = not (self._took_arrays or self.log.answers)
                self._singly_or_wrapped([range(len(array))] if is_first else pending)
                return
            if isinstance(answer, Lost):
                self._narrow_down(array, rows, answer)
                size = size if answer.is_hang else len(array)
            else:
                self.log.record_many(rows, answer)
                self._took_arrays = True
            pending[0] = pending[0][len(rows) :]

    def _size_after(self, rows: int, seconds: float) -> int:
        if self._host.timeout is None:
            return rows
        size = rows * _SHARE_OF_TIMEOUT * self._host.timeout / max(seconds, 1e-6)
        return int(min(max(size, 1), len(self._x)))

    def _note_misfit(self, answer: TakesNoArrays | WrongShape, count: int) -> None:
        if isinstance(answer, WrongShape):
            results = " × ".join(map(str, answer.shape))
            self.log.faults.append(f"The function gave {results} results for {count} arguments.")
        else:
            self.log.notes.append(f"The function {answer.how}, so it was called with scalars.")

    def _narrow_down(self, array: NDArray[Any], rows: range, lost: Lost) -> None:
        self.log.lost += 1
        self._host.load()
        before = self.log.lost
        self._singly_or_wrapped([rows])
        if self.log.lost == before:
            self.log.faults.append(
                f"For an array of {len(rows)} arguments the function {lost.cause}, though not for "
                "any of them alone."
            )

    def _singly_or_wrapped(self, runs: list[range]) -> None:
        """Call with scalars. If every one raises, try arrays of one argument instead."""
        self.one_by_one(*runs)
        answers = self.log.answers

        def all_raised() -> bool:
            return all(isinstance(answers.get(row), Raised) for run in runs for row in run)

        if self._wraps_scalars or not all_raised():
            return
        self._wraps_scalars, for_scalars = True, answers.copy()
        self.one_by_one(*runs)
        if all_raised():
            self._wraps_scalars = False
            answers.update(for_scalars)

    def one_by_one(self, *rows: range) -> None:
        """Call with scalars, and go on after each call that is lost."""
        for run in rows:
            while run and not self.log.has_given_up:
                run = run[self._call_until_lost(run[:_ROWS_A_REQUEST]) :]

    def _call_until_lost(self, rows: range) -> int:
        """Call at these rows in turn, and say how many calls were made."""
        if self.array is None:
            arguments = conversion.as_exact_scalars(self._x[rows])
        else:
            arguments = conversion.as_scalars(self.array[rows], self._wraps_scalars)

        for answered, answer in enumerate(self._host.call_each(arguments)):
            self.log.record(rows[answered], answer)
            if isinstance(answer, Lost):
                return answered + 1
        return len(rows)
