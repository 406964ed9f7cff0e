"""The record of every answer that the user's code gave, and of every call that was lost."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tabgen._common.progress import Progress
from tabgen.crosscheck.calling import conversion
from tabgen.crosscheck.calling.answers import Answer, Floats, Lost, Masked, Numbers, Raised
from tabgen.crosscheck.options import Signature
from tabgen.engine.functions import pair_remark
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import is_beyond_doubles

# Each lost call costs a new process. Calling ends after this many, or this many in a row.
MOST_LOST, MOST_LOST_IN_A_ROW = 20, 5
MASKED, NOT_CALLED = "the result is masked", "not called"


class Called(NamedTuple):
    # What was called, as a report names it.
    source: str
    # [part, row], as `Results` holds them.
    got: NDArray[Any]
    raised: dict[int, str]
    unanswered: dict[int, str]
    # Sentences on how the code was called, and on what it did wrong with many arguments at once.
    notes: list[str]
    faults: list[str]
    # By row, the exact results, where one is finite and too large for a double.
    beyond_doubles: Mapping[int, Sequence[Numeral]] = {}


class Caller(Protocol):
    """Calls the user's code at the arguments x; with `scalar`, at one argument at a time."""

    def __call__(
        self, signature: Signature, x: NDArray[Any], scalar: bool, progress: Progress
    ) -> Called: ...


class CallLog:
    def __init__(self, signature: Signature, count: int, progress: Progress) -> None:
        self._signature, self._count, self._progress = signature, count, progress
        self._floats: list[tuple[range, Floats]] = []
        self.answers: dict[int, Answer | Lost] = {}
        self.notes: list[str] = []
        self.faults: list[str] = []
        self.lost = self._lost_in_a_row = 0
        progress.start("calling", count)

    @property
    def has_given_up(self) -> bool:
        return self.lost >= MOST_LOST or self._lost_in_a_row >= MOST_LOST_IN_A_ROW

    def record(self, row: int, answer: Answer | Lost) -> None:
        if row not in self.answers:
            self._progress.advance()
        self.answers[row] = answer
        is_lost = isinstance(answer, Lost)
        self.lost += is_lost
        self._lost_in_a_row = self._lost_in_a_row + 1 if is_lost else 0

    def record_many(self, rows: range, answers: Floats | Iterable[Answer | Lost]) -> None:
        if isinstance(answers, Floats):
            self._floats.append((rows, answers))
        else:
            self.answers.update(zip(rows, answers, strict=True))
        self._lost_in_a_row = 0
        self._progress.advance(len(rows))

    def outcome(self, source: str, noun: str) -> Called:
        """Gather the answers. `noun` is "function" or "program"."""
        got, is_answered, has_pairs = conversion.gather(
            self._signature, self._count, self._floats, self.answers
        )
        cause = f"{NOT_CALLED}, after {self.lost} calls had failed"
        unanswered = dict.fromkeys(np.flatnonzero(~is_answered).tolist(), cause)
        raised, lost, beyond = {}, {}, {}
        for row, answer in sorted(self.answers.items()):
            if isinstance(answer, Raised):
                raised[row] = answer.cause
            elif isinstance(answer, Masked):
                lost[row] = MASKED
            elif isinstance(answer, Lost):
                lost[row] = f"the {noun} {answer.cause}"
            elif isinstance(answer, Numbers) and self._signature.format.fits_a_double:
                parts = [x if isinstance(x, Fraction) else float(x) for x in answer.parts]
                if any(map(is_beyond_doubles, parts)):
                    beyond[row] = parts

        if has_pairs:
            source += f" ({pair_remark(self._signature.function)})"
        lost |= unanswered
        return Called(source, got, raised, lost, self.notes, self.faults, beyond)
