"""What the tables that tabgen ships contain."""

import csv
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tabgen._common.errors import InputError, quoted
from tabgen._common.files import explaining
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS, Unit, check_digits, to_exact
from tabgen.engine.functions import (
    ANTENNA_FUNCTIONS,
    ASYMPTOTIC_FUNCTIONS,
    CHI,
    CI,
    CIN,
    E1,
    EI,
    SHI,
    SI,
    Function,
    M,
    find_function,
)
from tabgen.tabulation.catalogue.names import GROUPS, PERIODS, period_name
from tabgen.tabulation.grid import MAX_TABLE_ROWS, Grid, Segment
from tabgen.tabulation.layout import Table

_DIGITS, _ASYMPTOTIC_DIGITS = 40, 20
_STEP = Fraction(1, 1000)
_OF_INTEGRALS = {"sici": (SI, CI, CIN), "expint": (EI, E1, SHI, CHI)}
# The last decade goes on to include 1e-2.
_DECADES = [
    Segment(Fraction(1, 10**k), Fraction(1, 10 ** (k + 1)), 91 if k == 3 else 90)
    for k in range(12, 2, -1)
]


class Density(NamedTuple):
    """Every table's digits, if not its usual ones, and the step in l/λ."""

    digits: int | None = None
    step: Fraction = _STEP


def choose_density(digits: int | None, step: str | None) -> Density:
    exact = _STEP if step is None else to_exact(step)
    finest = Fraction(len(PERIODS) + 1, MAX_TABLE_ROWS)
    if exact.numerator != 1 or exact < finest or 10**10 % exact.denominator:
        raise InputError(
            f"the step {quoted(step)} must be a decimal that divides 1, such as 0.0001 or 0.025, "
            f"and no finer than {float(finest):g}"
        )
    return Density(None if digits is None else check_digits(digits), exact)


def table_named(name: str, density: Density) -> Table:
    step, digits = density.step, density.digits or _DIGITS
    steps = step.denominator
    periods = {period_name(n): Segment(Fraction(n), step, steps + 1, n) for n in PERIODS}

    def table(functions: tuple[Function, ...], unit: Unit, *segments: Segment) -> Table:
        return Table(Grid(unit, segments), functions, digits)

    if name in GROUPS["vectors"]:
        function = find_function(name.removeprefix("vectors/"))
        return vectors_table(function, shipped_arguments(function), digits)
    if name == "asymptotic":
        digits = density.digits or _ASYMPTOTIC_DIGITS
        return table(ASYMPTOTIC_FUNCTIONS, L_OVER_LAMBDA, *periods.values())
    if name == "m":
        return table((M,), RADIANS, Segment(Fraction(0), 10 * step, 4 * steps + 1))
    if name in _OF_INTEGRALS:
        return table(_OF_INTEGRALS[name], RADIANS, Segment(Fraction(0), 10 * step, 5 * steps + 1))
    segments = {"small": [Segment(Fraction(0), step, 2 * steps + 1)], "tiny": _DECADES}
    return table(ANTENNA_FUNCTIONS, L_OVER_LAMBDA, *(segments.get(name) or [periods[name]]))


@cache
def shipped_arguments(function: Function) -> Mapping[float, str]:
    """Give the arguments of a function's shipped test vectors with their regions, in order."""
    path = Path(__file__).with_name("vector_arguments") / f"{function.name.lower()}.csv"
    with explaining("read", path), path.open(newline="") as file:
        return {float(row["x"]): row["region"] for row in csv.DictReader(file)}


def vectors_table(
    function: Function, regions: Mapping[float, str], digits: int = _DIGITS, unit: Unit = RADIANS
) -> Table:
    grid = Grid(unit, points=tuple(map(Fraction, regions)))
    return Table(grid, (function,), digits, tuple(regions.values()))
