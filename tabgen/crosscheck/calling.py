"""Call a user's function, scalar or vectorised, and take its results exactly."""

import contextlib
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._errors import quoted
from tabgen._progress import Progress
from tabgen.crosscheck.subject import Subject
from tabgen.crosscheck.user_code import UserFunction, describe, quietly
from tabgen.crosscheck.user_numbers import exact_number
from tabgen.engine.functions import SICI
from tabgen.engine.notation import Numeral
from tabgen.engine.number_formats import FLOAT64
from tabgen.reader.numerals import two_parts
from tabgen.tabulation.exact_text import decimal_places, exact_text

# The parts of a result, or the exception that took its place.
Outcome = tuple[Numeral, ...] | str


class Called(NamedTuple):
    # [part, row], as `Samples` holds them.
    got: NDArray[Any]
    raised: dict[int, str]
    returns_pairs: bool


def call(function: UserFunction, subject: Subject, x: NDArray[Any], progress: Progress) -> Called:
    caller = _Caller(function, subject, progress)
    with quietly():
        outcomes = caller.outcomes(x)
    if isinstance(outcomes, np.ndarray):
        return Called(subject.format.as_array(outcomes), {}, caller.has_seen_pair)
    raised = {row: outcome for row, outcome in enumerate(outcomes) if isinstance(outcome, str)}
    absent = (np.nan,) * len(subject.function.parts)
    parts = [part for found in outcomes for part in (absent if isinstance(found, str) else found)]
    got = subject.format.as_array(parts).reshape(-1, len(absent)).T
    return Called(got, raised, caller.has_seen_pair)


class _Caller:
    def __init__(self, function: UserFunction, subject: Subject, progress: Progress) -> None:
        self._function, self._subject, self._progress = function, subject, progress
        self.has_seen_pair = False

    def outcomes(self, x: NDArray[Any]) -> list[Outcome] | NDArray[np.float64]:
        if self._subject.format.is_decimal:
            return self._each(list(map(_as_decimal, x)))
        array = x.astype(self._subject.format.name)
        with contextlib.suppress(Exception, SystemExit):
            return self._all_at_once(array)
        one_by_one = self._each(array.tolist() if array.dtype == np.float64 else list(array))
        if not all(isinstance(outcome, str) for outcome in one_by_one):
            return one_by_one
        # It may take only arrays, and have raised for one element of the whole.
        by_array = self._each(list(array.reshape(-1, 1)))
        return one_by_one if all(isinstance(outcome, str) for outcome in by_array) else by_array

    def _all_at_once(self, array: NDArray[Any]) -> list[Outcome] | NDArray[np.float64]:
        """Raises if the function is not vectorised."""
        declared, returned = self._subject.function, self._function(array.copy())
        results = np.asarray(returned)
        is_pair = results.shape == (2, len(array)) and isinstance(returned, tuple | list)
        if is_pair and declared.is_complex and results.dtype.char in "efd":
            return results.astype(np.float64)
        if is_pair and declared in SICI:
            results, self.has_seen_pair = results[SICI.index(declared)], True
        if results.shape != array.shape:
            raise ValueError("not one result for each argument")
        if results.dtype.char in ("efdFD" if declared.is_complex else "efd"):
            return np.array([results.real, results.imag][: len(declared.parts)], np.float64)
        return list(map(self._parts, results))

    def _each(self, arguments: list[Any]) -> list[Outcome]:
        outcomes = []
        self._progress.start("calling", len(arguments))
        for x in arguments:
            outcomes.append(self._once(x))
            self._progress.advance()
        return outcomes

    def _once(self, x: object) -> Outcome:
        try:
            result = self._function(x)
        except (Exception, SystemExit) as error:
            return describe(error)
        try:
            return self._parts(result)
        except (TypeError, ValueError):
            kind = "complex" if self._subject.function.is_complex else "real"
            return f"returned {quoted(result)}, which is not one {kind} number"

    def _parts(self, result: Any) -> tuple[Numeral, ...]:
        declared = self._subject.function
        if (
            isinstance(result, tuple | list | np.ndarray)
            and np.size(result) == 2
            and declared in SICI
        ):
            result, self.has_seen_pair = (
                np.ravel(np.array(result, object))[SICI.index(declared)],
                True,
            )
        if isinstance(result, np.ndarray | list) and np.size(result) == 1:
            result = np.ravel(result)[0]

        if isinstance(result, str):
            real, imag = two_parts(result) or (result, 0)
        elif isinstance(result, tuple | list) and declared.is_complex:
            real, imag = result
        else:
            real, imag = getattr(result, "real", result), getattr(result, "imag", 0)

        if declared.is_complex:
            return _numeral(real), _numeral(imag)
        if _numeral(imag) != 0:
            raise ValueError("not real")
        return (_numeral(real),)


def _numeral(number: Any) -> Numeral:
    """A float stays one, with the sign of its zero."""
    is_double = isinstance(number, float | np.float32) or (type(number) is int and not number)
    return float(number) if is_double else exact_number(number)


def _as_decimal(x: Fraction | float) -> Decimal | Fraction:
    """Exactly; a Fraction if it has no decimal form."""
    if isinstance(x, float) or FLOAT64.nearest(x) == x:
        return Decimal.from_float(float(x))
    return x if decimal_places(x.denominator) is None else Decimal(exact_text(x))
