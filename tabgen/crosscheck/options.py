"""What a check is of, and what the user asks of it."""

import math
import numbers
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from tabgen._common.errors import InputError, quoted
from tabgen._common.ranges import parse_ends
from tabgen.crosscheck.rows import REGIONS, SPECIAL
from tabgen.crosscheck.user_numbers import typed_number
from tabgen.engine.arguments import Unit
from tabgen.engine.functions import Ends, Function
from tabgen.engine.number_formats import Format

NORM = "norm"
_RANGE = "A:B such as 0:60"


class Signature(NamedTuple):
    """The function that the code computes, the unit of its argument, and its number format."""

    function: Function
    unit: Unit
    format: Format

    @property
    def measures(self) -> tuple[str, ...]:
        """The errors that a row has. That in norm is the last."""
        return ("re", "im", NORM) if self.function.is_complex else ("value",)

    @property
    def names(self) -> tuple[str, ...]:
        """What a baseline must have in common with a check."""
        names = self.function.name, self.function.name_of_unit(self.unit), self.format.name
        return (*names, "complex") if self.function.takes_complex else names


class Limits(NamedTuple):
    """An error is allowed if it meets any of these."""

    ulp: float | None = None
    absolute: float | None = None
    relative: float | None = None
    weighted_ulp: float | None = None


DEFAULT_LIMITS = Limits(weighted_ulp=16)


class Options(NamedTuple):
    """The options of `tabgen check` and of `assert_accurate`, which the manual describes."""

    # When a row passes. The limits are None unless one is given.
    limits: Limits | None = None
    norm_only: bool = False
    baseline: Path | None = None
    save_baseline: Path | None = None
    expected_rows: int | None = None

    # Which rows are left out.
    within: Ends = Ends()
    skipped: tuple[str, ...] = ()

    # Where code is called, and how.
    arguments: Iterable[object] | None = None
    samples: int | None = None
    seed: int | None = None
    thorough: bool = False
    exhaustive: bool = False
    special: bool = False
    scalar: bool = False

    worst: int | None = None
    jobs: int | None = 1

    @property
    def has_range(self) -> bool:
        return self.within != Ends()

    @property
    def is_at_vectors(self) -> bool:
        """Whether tabgen chooses hard arguments for the code."""
        return self.samples is None and self.arguments is None and not self.exhaustive

    @property
    def is_recording(self) -> bool:
        """Whether it only saves a baseline, and asks nothing of the results."""
        asked = self.limits, self.baseline, self.expected_rows
        return self.save_baseline is not None and asked == (None, None, None)

    @property
    def measures(self) -> slice:
        """The measures that decide whether a row passes."""
        return slice(-1, None) if self.norm_only else slice(None)


def refuse_contradictions(signature: Signature, options: Options) -> None:
    has_own_arguments = options.samples is not None or options.arguments is not None
    takes_complex = signature.function.takes_complex
    if options.samples is None and options.seed is not None:
        raise InputError("a seed applies only to random samples")
    if options.samples is not None and options.arguments is not None:
        raise InputError("give either arguments or samples, not both")
    if takes_complex and -math.inf < options.within.low < 0:
        raise InputError("the range of complex arguments is one of |z|, and cannot begin below 0")
    if options.special and SPECIAL in options.skipped:
        raise InputError("the special arguments cannot be both asked for and skipped")
    if options.special and takes_complex:
        raise InputError("the special arguments are real; the region cut has both complex zeros")
    if options.exhaustive and (has_own_arguments or options.thorough):
        raise InputError("an exhaustive check has its own arguments, and takes no others")
    if options.thorough and has_own_arguments:
        raise InputError("a thorough check has its own arguments, and takes no samples or others")
    if options.exhaustive and options.expected_rows is not None:
        raise InputError("an exhaustive check takes no count of rows")


def parse_limits(
    ulp: object, absolute: object, relative: object, weighted: object
) -> Limits | None:
    kinds = ("in ULP", "on the absolute error", "on the relative error", "on the weighted error")
    limits = Limits(*map(_parse_limit, kinds, (ulp, absolute, relative, weighted)))
    return None if limits == Limits() else limits


def _parse_limit(kind: str, limit: object) -> float | None:
    if limit is None:
        return None
    if isinstance(limit, numbers.Real) and 0 <= float(limit) < math.inf:
        return float(limit)
    raise InputError(f"the limit {kind} must be a finite number from 0 up, not {quoted(limit)}")


def parse_regions(given: str | Iterable[str]) -> tuple[str, ...]:
    listed = given.split(",") if isinstance(given, str) else given
    names = tuple(dict.fromkeys(str(name).strip().lower() for name in listed))
    for name in names:
        if name not in REGIONS:
            raise InputError(f"unknown region {quoted(name)}; choose from {', '.join(REGIONS)}")
    return names


def parse_range(within: object) -> Ends:
    """Read None, "A:B" or a pair. An empty or None end is open."""
    if within is None:
        low = high = None
    elif isinstance(within, str):
        low, high = parse_ends(within, typed_number, _RANGE)
    elif isinstance(within, Iterable) and len(pair := list(within)) == 2:
        low, high = (None if end is None or end == "" else typed_number(end) for end in pair)
    else:
        raise InputError(f"{quoted(within)} is not a range {_RANGE}")

    ends = Ends(-math.inf if low is None else low, math.inf if high is None else high)
    if not ends.low <= ends.high:
        raise InputError(f"the range {quoted(within)} is reversed or not one of numbers")
    return ends
