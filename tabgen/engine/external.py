"""A function whose values come from a user's reference, and not from the engine."""

import math
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tabgen._common.arrays import Doubles
from tabgen._common.errors import PrecisionError
from tabgen.engine.arguments import WILD_EXPONENT, Argument
from tabgen.engine.functions import Ends, Function
from tabgen.engine.intervals import Interval
from tabgen.engine.number_formats import Held

# The decimal exponent of an interval that stands in for a value far outside every format.
STAND_IN_EXPONENT = 2 * WILD_EXPONENT


class Lack(IntEnum):
    """Why there is no true value at an argument."""

    NONE = 0
    # As at a pole, or outside the function's domain.
    NO_VALUE = 1
    # A reference has run out of precision or of time.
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

    def at_doubles(self, x: NDArray[Any], bits: int, needs_value: NDArray[np.bool_]) -> ArrayValues:
        """Do the same at an array of finite real or complex doubles.

        A row within a long stretch without values is presumed to have none, unless `needs_value`.
        """

    def at_infinity(self, sign: int, bits: int) -> Held | Lack:
        """Give the limit of a real function at +∞ or −∞."""


@dataclass(frozen=True, eq=False, kw_only=True)
class External(Function):
    evaluator: Evaluator

    def __reduce__(self) -> tuple[object, ...]:
        return _with_fields, (vars(self),)


def _with_fields(fields: dict[str, Any]) -> External:
    return External(**fields)


def enclose_by(evaluator: Evaluator, domain: Ends, argument: Argument, bits: int) -> list[Interval]:
    """Give what a function's `enclosure` does, or raise `LackError`."""
    size = argument.value
    if argument.imag is not None:
        size = Fraction(min(math.hypot(argument.value, argument.imag), 1e308))
    if not domain.low <= size <= domain.high:
        raise LackError(Lack.NO_VALUE)
    if isinstance(found := evaluator.at(argument, bits), Lack):
        raise LackError(found)
    return found
