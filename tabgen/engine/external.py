"""A function whose values come from a user's reference, and not from the engine."""

import math
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tabgen._arrays import Doubles
from tabgen._errors import PrecisionError
from tabgen.engine.arguments import WILD_EXPONENT, Argument
from tabgen.engine.functions import Function
from tabgen.engine.intervals import Interval
from tabgen.engine.number_formats import Format, Held, to_double

# The decimal exponent of an interval that stands in for a value far outside every format.
STAND_IN_EXPONENT = 2 * WILD_EXPONENT


class Lack(IntEnum):
    """Why a reference gives no value at an argument."""

    NONE = 0
    # As at a pole, or outside the function's domain.
    NO_VALUE = 1
    # Its ball stays too wide.
    UNDECIDED = 2


class LackError(PrecisionError):
    def __init__(self, lack: Lack) -> None:
        super().__init__(lack)
        self.lack = lack


class ArrayValues(NamedTuple):
    lacks: NDArray[np.uint8]
    # [part, row]: a value is within `radius` of high + low, all times 2**exponent.
    high: Doubles
    low: Doubles
    radius: Doubles
    exponent: NDArray[np.int64]


class Evaluator(Protocol):
    def at(self, argument: Argument, bits: int) -> list[Interval] | Lack:
        """Enclose each part, to about 2**-bits of its size."""

    def at_doubles(self, x: NDArray[Any], bits: int) -> ArrayValues:
        """Do the same at an array of finite real or complex doubles."""


class Ends(NamedTuple):
    low: Held = -math.inf
    high: Held = math.inf


@dataclass(frozen=True, eq=False, kw_only=True)
class External(Function):
    evaluator: Evaluator
    # Of the results that it is to judge.
    format: Format
    # Both ends are included. For complex arguments they are those of |z|.
    domain: Ends
    # Where its hard arguments are sought; None if they are not needed.
    window: Ends | None
    # As the user gave it, and the library that it computes with.
    source: str
    uses: str

    def __reduce__(self) -> tuple[object, ...]:
        return _with_fields, (vars(self),)

    def enclose(self, argument: Argument, bits: int) -> list[Interval]:
        size = argument.value
        if argument.imag is not None:
            size = Fraction(min(math.hypot(argument.value, argument.imag), 1e308))
        if not self.domain.low <= size <= self.domain.high:
            raise LackError(Lack.NO_VALUE)
        if isinstance(found := self.evaluator.at(argument, bits), Lack):
            raise LackError(found)
        return found

    def is_in_domain(self, x: NDArray[Any]) -> NDArray[np.bool_]:
        """Flag the finite doubles, or `Held` numbers, that lie within the domain."""
        low, high = self.domain
        if x.dtype == object:
            return np.array([low <= each <= high and abs(each) != math.inf for each in x], bool)
        least, greatest = to_double(low), to_double(high)
        with np.errstate(over="ignore"):
            sizes = np.abs(x) if x.dtype == complex else x
        is_above = sizes >= least if least >= low else sizes > least
        is_below = sizes <= greatest if greatest <= high else sizes < greatest
        return np.asarray(is_above & is_below & np.isfinite(x))

    def enclose_doubles(self, x: NDArray[Any], bits: int) -> tuple[NDArray[np.intp], ArrayValues]:
        """Give the rows that are within the domain, and the values there."""
        rows = np.flatnonzero(self.is_in_domain(x))
        return rows, self.evaluator.at_doubles(x[rows], bits)

    def doubles(self, x: NDArray[Any]) -> NDArray[Any]:
        """Give the values to a double's accuracy, and NaN where there is none."""
        rows, found = self.enclose_doubles(x, 70)
        with np.errstate(all="ignore"):
            parts = np.ldexp(found.high, found.exponent.astype(np.int32))
        values = np.full((len(x), len(parts)), math.nan)
        values[rows] = np.where(found.lacks == Lack.NONE, parts, math.nan).T
        return (values.view(np.complex128) if self.is_complex else values)[:, 0]


def _with_fields(fields: dict[str, Any]) -> External:
    return External(**fields)
