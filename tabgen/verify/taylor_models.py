"""Enclose a run of neighbouring rows at once, by a polynomial and a bound on its remainder.

docs/internals/proof.md derives the bound.
"""

import bisect
import contextlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import floordiv, mul
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpz, fmpz_mat

from tabgen.verify.arb_formulas import exact_ball
from tabgen.verify.arb_series import Envelope, Expansion

# A remainder needs only its order of magnitude.
_ENVELOPE_BITS = 24


class EvenRun(NamedTuple):
    """The arguments start, start + step, …; there are at least two."""

    start: Fraction
    step: Fraction
    rows: int
    in_wavelengths: bool

    @property
    def half_width(self) -> Fraction:
        return self.step * (self.rows - 1) / 2

    def halves(self) -> tuple["Run", "Run"]:
        half = self.rows // 2
        second = self._replace(start=self.start + half * self.step, rows=self.rows - half)
        return self._replace(rows=half), second

    def powers(self, terms: int, bits: int) -> fmpz_mat:
        return _even_powers(self.rows, terms, bits)


class ScatteredRun(NamedTuple):
    """Any arguments, in rising order."""

    points: Sequence[Fraction]
    in_wavelengths: bool

    @property
    def start(self) -> Fraction:
        return self.points[0]

    @property
    def rows(self) -> int:
        return len(self.points)

    @property
    def half_width(self) -> Fraction:
        return (self.points[-1] - self.start) / 2

    def halves(self) -> tuple["Run", "Run"]:
        """Cut at the centre, so that a point far from the rest is soon on its own."""
        half = bisect.bisect(self.points, centre_of(self))
        return self._replace(points=self.points[:half]), self._replace(points=self.points[half:])

    def powers(self, terms: int, bits: int) -> fmpz_mat:
        # Arb's ratios are several times as quick as Python's.
        first, *_, last = points = [fmpq(x.numerator, x.denominator) for x in self.points]
        centre, half_width = (first + last) / 2, (last - first) / 2
        return _powers([(x - centre) / half_width for x in points], terms, bits)


Run = EvenRun | ScatteredRun


def centre_of(run: Run) -> Fraction:
    return run.start + run.half_width


class Enclosures(NamedTuple):
    """Integers, each within `error` of its row's true value times 2**scale."""

    numbers: list[int]
    error: int
    scale: int


def enclose(run: Run, names: Sequence[str], terms: int, bits: int) -> list[list[Enclosures]] | None:
    """Enclose the parts of each attribute of `Expansion`; None if Arb finds no finite bound."""
    # The guard bits make up for a large L, and for the divisions in the series of Cin and Si.
    guard = 12 + 3 * math.ceil(abs(centre_of(run)) + 1).bit_length()
    try:
        with series_of(terms, bits + guard):
            expansion = Expansion(*_in_radians(run), terms)
            coefficients = [expansion.parts(name) for name in names]
        with series_of(terms + 1, _ENVELOPE_BITS + guard):
            envelope = Envelope(*_in_radians(run), terms + 1)
            remainders = [[part[terms] for part in envelope.parts(name)] for name in names]
    except (ValueError, ZeroDivisionError):
        # A series would divide by a ball that holds 0.
        return None

    polynomials = [part for parts in coefficients for part in parts]
    with ctx.workprec(_ENVELOPE_BITS):
        bounds = [remainder for parts in remainders for remainder in parts]
        errors = [_error(*pair, bits) for pair in zip(polynomials, bounds, strict=True)]
    if not all(error.is_finite() for error in errors):
        return None

    floored = fmpz_mat([[_floor(each.mid(), bits) for each in part] for part in polynomials])
    numbers = (floored * run.powers(terms, bits)).tolist()
    found = (
        Enclosures(list(map(int, row)), int(_floor(error.upper(), bits)) + 1, 2 * bits)
        for row, error in zip(numbers, errors, strict=True)
    )
    return [[next(found) for _ in parts] for parts in coefficients]


@contextlib.contextmanager
def series_of(length: int, bits: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, length
    try:
        with ctx.workprec(bits):
            yield
    finally:
        ctx.cap = before


def _in_radians(run: Run) -> tuple[arb, arb]:
    """Give the centre and the half width in radians."""
    unit = 2 * arb.pi() if run.in_wavelengths else arb(1)
    return unit * exact_ball(centre_of(run)), unit * exact_ball(run.half_width)


def _error(coefficients: Sequence[arb], remainder: arb, bits: int) -> arb:
    """Bound the error of a row in units of 2**-bits, for any |t| ≤ 1."""
    uncertain = abs(remainder) + sum(map(arb.rad, coefficients))
    # Flooring the j-th coefficient costs under one unit, and tʲ is off by up to j units.
    count = len(coefficients)
    floors = sum(map(mul, range(count), map(abs, coefficients))) + count * (count + 1) // 2
    return uncertain * arb(2) ** bits + floors


def _floor(point: arb, bits: int) -> fmpz:
    """Multiply a ball that has no radius by 2**bits, and round it down."""
    mantissa, exponent = point.man_exp()
    shift = int(exponent) + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


@lru_cache(maxsize=8)
def _even_powers(rows: int, terms: int, bits: int) -> fmpz_mat:
    return _powers([fmpq(top, rows - 1) for top in range(1 - rows, rows, 2)], terms, bits)


def _powers(offsets: Sequence[fmpq], terms: int, bits: int) -> fmpz_mat:
    """Give t**power times 2**bits as [power, row], for |t| ≤ 1. Each power adds one floor."""
    tops, bottoms = [t.p for t in offsets], [t.q for t in offsets]
    matrix = [[fmpz(1) << bits] * len(offsets)]
    for _ in range(1, terms):
        matrix.append(list(map(floordiv, map(mul, matrix[-1], tops), bottoms)))
    return fmpz_mat(matrix)
