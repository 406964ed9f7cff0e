"""The tables that tabgen ships."""

from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from tabgen._errors import InputError, quoted
from tabgen.engine.arguments import L_OVER_LAMBDA, RADIANS
from tabgen.engine.functions import (
    ANTENNA_FUNCTIONS,
    ASYMPTOTIC_FUNCTIONS,
    INTEGRALS,
    Function,
    M,
    find_function,
)
from tabgen.tabulation.grid import Grid, Segment
from tabgen.tabulation.layout import Table

PERIODS = range(2, 11)
VECTOR_FUNCTIONS = (*INTEGRALS, *ANTENNA_FUNCTIONS)
_DIGITS = 40
_STEP = Fraction(1, 1000)


def period_name(n: int) -> str:
    return f"n{n:02d}"


def vectors_name(function: Function) -> str:
    return f"vectors/{function.name.lower()}"


def _over_wavelengths(*segments: Segment) -> Table:
    return Table(Grid(L_OVER_LAMBDA, segments), ANTENNA_FUNCTIONS, _DIGITS)


_PERIODS = tuple(Segment(Fraction(n), _STEP, 1001, n) for n in PERIODS)
# The last decade goes on to include 1e-2.
_DECADES = [
    Segment(Fraction(1, 10**k), Fraction(1, 10 ** (k + 1)), 91 if k == 3 else 90)
    for k in range(12, 2, -1)
]
_GRID_TABLES = {
    "small": _over_wavelengths(Segment(Fraction(0), _STEP, 2001)),
    "tiny": _over_wavelengths(*_DECADES),
    **{period_name(n): _over_wavelengths(part) for n, part in zip(PERIODS, _PERIODS, strict=True)},
    "asymptotic": Table(Grid(L_OVER_LAMBDA, _PERIODS), ASYMPTOTIC_FUNCTIONS, 20),
    "m": Table(Grid(RADIANS, (Segment(Fraction(0), Fraction(1, 100), 4001),)), (M,), _DIGITS),
}
GROUPS = {
    "long": tuple(map(period_name, PERIODS)),
    "vectors": tuple(map(vectors_name, VECTOR_FUNCTIONS)),
}
NAMES = (*_GRID_TABLES, *GROUPS["vectors"])
NAMES_IN_BRIEF = "small, tiny, n02…n10, long, asymptotic, m, vectors/si and the other vectors"


def expand(names: Iterable[str]) -> list[str]:
    """The tables that these names and groups stand for, each once."""
    found: list[str] = []
    for name in names:
        if name.lower() not in (*NAMES, *GROUPS):
            raise InputError(f"unknown table {quoted(name)}; choose from {NAMES_IN_BRIEF}")
        found += GROUPS.get(name.lower(), [name.lower()])
    return list(dict.fromkeys(found))


def table_named(name: str) -> Table:
    if name in _GRID_TABLES:
        return _GRID_TABLES[name]
    from tabgen.crosscheck.vectors import hard_arguments

    function = find_function(name.removeprefix("vectors/"))
    regions = hard_arguments(function)
    grid = Grid(RADIANS, points=tuple(map(Fraction, regions)))
    return Table(grid, (function,), _DIGITS, tuple(regions.values()))


def shipped_directory() -> Path:
    """Inside the package if that came from a wheel, else in the checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "_tables" if (package / "_tables").is_dir() else package.parent / "tables"
