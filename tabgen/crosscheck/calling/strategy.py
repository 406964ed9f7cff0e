"""Call a function at every argument: with arrays if it takes them, and else one by one.

A call that crashes or hangs is narrowed down to its argument, and the others are still made.
"""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._progress import Progress
from tabgen.crosscheck.calling import conversion
from tabgen.crosscheck.calling.answers import (
    Answer,
    Floats,
    Masked,
    Raised,
    TakesNoArrays,
    WrongLength,
)
from tabgen.crosscheck.calling.hosts import Host, Lost
from tabgen.crosscheck.subject import Subject

# Each lost call costs a new process. Calling ends after this many, or this many in a row.
MOST_LOST, MOST_LOST_IN_A_ROW = 20, 5
MASKED = "the result is masked"
# The first array is this short, and only its time counts.
_TRIAL_ROWS = 3
# An array is meant to take this share of the timeout.
_SHARE_OF_TIMEOUT = 0.1
# One that gave no answer was merely slow if its arguments, one by one, take this share in all.
_SLOW_SHARE = 0.5
_ROWS_A_REQUEST = 20_000


class Called(NamedTuple):
    # [part, row], as `Samples` holds them.
    got: NDArray[Any]
    raised: dict[int, str]
    unanswered: dict[int, str]
    returns_pairs: bool
    # Sentences on how the function was called, and on what it did wrong with an array.
    notes: list[str]
    faults: list[str]


def call(host: Host, subject: Subject, x: NDArray[Any], progress: Progress) -> Called:
    progress.start("calling", len(x))
    calls = _Calls(host, subject, x, progress)
    if calls.array is None:
        calls.one_by_one(range(len(x)))
    else:
        calls.in_arrays(calls.array)
    return calls.outcome()


class _Calls:
    def __init__(self, host: Host, subject: Subject, x: NDArray[Any], progress: Progress) -> None:
        self._host, self._subject, self._x, self._progress = host, subject, x, progress
        # None if NumPy has no type for the format.
        self.array = conversion.as_typed_array(subject.format, x)
        self._floats: list[tuple[range, Floats]] = []
        self._answers: dict[int, Answer | Lost] = {}
        self._notes: list[str] = []
        self._faults: list[str] = []
        self._lost = self._lost_in_a_row = 0
        self._wraps_scalars = False

    @property
    def _has_given_up(self) -> bool:
        return self._lost >= MOST_LOST or self._lost_in_a_row >= MOST_LOST_IN_A_ROW

    def in_arrays(self, array: NDArray[Any]) -> None:
        rest, size = range(len(array)), self._first_size(array)
        while rest and not self._has_given_up:
            self._host.load()
            rows, started = rest[:size], time.monotonic()
            answer = self._host.call_array(array[rows.start : rows.stop])
            size = self._size_after(len(rows), time.monotonic() - started)

            if isinstance(answer, TakesNoArrays | WrongLength):
                self._note_misfit(answer, len(rows))
                self.one_by_one(rest)
                return
            if isinstance(answer, Lost):
                self._narrow_down(rows, answer)
            else:
                self._keep(rows, answer)
            rest = rest[len(rows) :]

    def _first_size(self, array: NDArray[Any]) -> int:
        if self._host.timeout is None or len(array) <= _TRIAL_ROWS:
            return len(array)
        self._host.load()
        trial = range(len(array) // 2 - 1, len(array))[:_TRIAL_ROWS]
        # A first call may be slow for once, as it imports or compiles.
        for _ in range(2):
            started = time.monotonic()
            answer = self._host.call_array(array[trial])
            if isinstance(answer, Lost):
                self._narrow_down(trial, answer)
                return 1 if answer.is_hang and not self._faults else len(array)
            size = self._size_after(_TRIAL_ROWS, time.monotonic() - started)
            if size == len(array):
                break
        return size

    def _size_after(self, rows: int, seconds: float) -> int:
        if self._host.timeout is None:
            return rows
        size = rows * _SHARE_OF_TIMEOUT * self._host.timeout / max(seconds, 1e-6)
        return int(min(max(size, 1), len(self._x)))

    def _keep(self, rows: range, answer: Floats | list[Answer]) -> None:
        if isinstance(answer, Floats):
            self._floats.append((rows, answer))
        else:
            for row, each in zip(rows, answer, strict=True):
                self._record(row, each)
        self._progress.advance(len(rows))

    def _record(self, row: int, answer: Answer | Lost) -> None:
        """A later answer does not undo a crash."""
        if not isinstance(self._answers.get(row), Lost):
            self._answers[row] = answer

    def _note_misfit(self, answer: TakesNoArrays | WrongLength, count: int) -> None:
        if isinstance(answer, WrongLength):
            self._faults.append(
                f"The function gave {answer.results} results for {count} arguments."
            )
        else:
            self._notes.append(f"The function {answer.how}, so it was called with scalars.")

    def _narrow_down(self, rows: range, lost: Lost) -> None:
        self._lost += 1
        self._host.load()
        before, started = self._lost, time.monotonic()
        self.one_by_one(rows)
        if self._lost > before:
            return

        is_slow = time.monotonic() - started > _SLOW_SHARE * (self._host.timeout or 0)
        what = f"For an array of {len(rows)} arguments the function {lost.cause}"
        if lost.is_hang and is_slow:
            self._notes.append(f"{what}, so it was called with them one by one.")
        else:
            self._faults.append(f"{what}, though not for any of them alone.")

    def one_by_one(self, rows: range) -> None:
        self._call_runs(rows)
        answers = [self._answers.get(row) for row in rows]
        if self.array is None or self._wraps_scalars or not _all_raised(answers):
            return

        # It may take only arrays, and have raised for one element of the whole.
        self._wraps_scalars = True
        self._progress.start("calling", len(rows))
        self._call_runs(rows)
        if _all_raised([self._answers.get(row) for row in rows]):
            self._wraps_scalars = False
            self._answers |= {row: each for row, each in zip(rows, answers, strict=True) if each}

    def _call_runs(self, rows: range) -> None:
        """Beside a lost call more are likely, so the rest is tried from its middle outwards."""
        runs = [rows]
        while (runs := [run for run in runs if run]) and not self._has_given_up:
            runs.sort(key=len)
            run = runs.pop()
            answered = self._call_until_lost(run[:_ROWS_A_REQUEST])
            if answered == len(run[:_ROWS_A_REQUEST]):
                runs.append(run[answered:])
            else:
                rest = run[answered + 1 :]
                runs += [rest[: len(rest) // 2][::-1], rest[len(rest) // 2 :]]

    def _call_until_lost(self, rows: range) -> int:
        """How many were answered."""
        if self.array is None:
            arguments = conversion.as_exact_scalars(self._x[rows])
        else:
            arguments = conversion.as_scalars(self.array[rows], self._wraps_scalars)

        for answered, answer in enumerate(self._host.call_each(arguments)):
            self._record(rows[answered], answer)
            self._progress.advance()
            if isinstance(answer, Lost):
                self._lost += 1
                self._lost_in_a_row += 1
                return answered
            self._lost_in_a_row = 0
        return len(rows)

    def outcome(self) -> Called:
        got, is_answered, has_pairs = conversion.gather(
            self._subject, len(self._x), self._floats, self._answers
        )
        cause = f"not called, after {self._lost} calls had crashed or hung"
        unanswered = dict.fromkeys(np.flatnonzero(~is_answered).tolist(), cause)
        raised, lost = {}, {}
        for row, answer in sorted(self._answers.items()):
            if isinstance(answer, Raised):
                raised[row] = answer.cause
            elif isinstance(answer, Masked):
                lost[row] = MASKED
            elif isinstance(answer, Lost):
                lost[row] = f"the function {answer.cause}"
        return Called(got, raised, lost | unanswered, has_pairs, self._notes, self._faults)


def _all_raised(answers: Sequence[object]) -> bool:
    return all(isinstance(answer, Raised) for answer in answers)
