"""Enclose a run of evenly spaced rows at once, by a polynomial and a bound on its remainder.

docs/proof.md derives the bound.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpz_mat

from tabgen.verify.arb_formulas import exact_ball
from tabgen.verify.arb_series import Envelope, Expansion

# A remainder needs only its order of magnitude.
_ENVELOPE_BITS = 64


class Run(NamedTuple):
    """The arguments start, start + step, …; there are at least two."""

    start: Fraction
    step: Fraction
    rows: int
    in_wavelengths: bool

    @property
    def half_width(self) -> Fraction:
        return self.step * (self.rows - 1) / 2

    @property
    def centre(self) -> Fraction:
        return self.start + self.half_width


class Enclosures(NamedTuple):
    """Each row's true value, times 2**scale, is within `error` of its number."""

    numbers: list[int]
    error: int
    scale: int


def enclose(run: Run, names: Sequence[str], terms: int, bits: int) -> list[list[Enclosures]] | None:
    """For each attribute of `Expansion` its parts; None if Arb finds no finite bound."""
    # The guard bits make up for a large L, and for the divisions in the series of Cin and Si.
    guard = 32 + 3 * math.ceil(abs(run.centre) + 1).bit_length()
    try:
        with _series_of(terms, bits + guard):
            expansion = Expansion(*_in_radians(run), terms)
            coefficients = [expansion.parts(name) for name in names]
        with _series_of(terms + 1, _ENVELOPE_BITS + guard):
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

    whole = fmpz_mat([[_floor(each.mid(), bits) for each in part] for part in polynomials])
    numbers = (whole * _powers(run.rows, terms, bits)).tolist()
    found = (
        Enclosures(list(map(int, row)), _floor(error.upper(), bits) + 1, 2 * bits)
        for row, error in zip(numbers, errors, strict=True)
    )
    return [[next(found) for _ in parts] for parts in coefficients]


@contextlib.contextmanager
def _series_of(length: int, bits: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, length
    try:
        with ctx.workprec(bits):
            yield
    finally:
        ctx.cap = before


def _in_radians(run: Run) -> tuple[arb, arb]:
    """The centre and the half width."""
    unit = 2 * arb.pi() if run.in_wavelengths else arb(1)
    return unit * exact_ball(run.centre), unit * exact_ball(run.half_width)


def _error(coefficients: Sequence[arb], remainder: arb, bits: int) -> arb:
    """In units of 2**-bits, for any |t| ≤ 1."""
    uncertain = abs(remainder) + sum(each.rad() for each in coefficients)
    # Flooring a coefficient costs under one unit, and flooring its power that times its size.
    floors = sum(abs(each) + 2 for each in coefficients)
    return uncertain * arb(2) ** bits + floors


def _floor(point: arb, bits: int) -> int:
    """Of a ball without a radius, times 2**bits."""
    mantissa, exponent = map(int, point.man_exp())
    shift = exponent + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


@lru_cache(maxsize=8)
def _powers(rows: int, terms: int, bits: int) -> fmpz_mat:
    """[power, row]: t**power times 2**bits and floored, as t goes evenly from −1 to 1."""
    tops, bottom = range(1 - rows, rows, 2), rows - 1
    numerators, divisor, matrix = [1 << bits] * rows, 1, []
    for _ in range(terms):
        matrix.append([numerator // divisor for numerator in numerators])
        numerators = [numerator * top for numerator, top in zip(numerators, tops, strict=True)]
        divisor *= bottom
    return fmpz_mat(matrix)
