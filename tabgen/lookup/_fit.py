"""Fit the lookup's coefficients: `python -m tabgen.lookup._fit DIRECTORY`, as `make tables` does.

Each polynomial interpolates correctly rounded values at rational points close to Chebyshev's
nodes, in decimal arithmetic, so the coefficients are the same on every machine.
"""

import decimal
import math
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from operator import mul
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen._common.files import make_directory
from tabgen._common.workers import Workers
from tabgen.engine.arguments import L_OVER_LAMBDA
from tabgen.engine.coefficients import save_coefficients
from tabgen.engine.functions import ANTENNA_FUNCTIONS, L_ITSELF, Function
from tabgen.engine.pointwise import round_points
from tabgen.engine.rounding import decimal_context
from tabgen.lookup import _scheme as scheme

_VALUE_DIGITS = 30
_ARITHMETIC = decimal_context(70)


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def _values(
    functions: Sequence[Function], points: Sequence[Fraction], digits: int = _VALUE_DIGITS
) -> list[list[Decimal]]:
    columns = round_points(functions, points, L_OVER_LAMBDA, digits)
    return [[Decimal(text or "nan") for text in cells.texts] for cells in columns]


@cache
def _tau() -> Decimal:
    return _values([L_ITSELF], [Fraction(1)], 60)[0][0]


def _chebyshev(count: int) -> list[Fraction]:
    """Give the positive half of 2·count nodes on −1…1, too coarsely rounded for libm to matter."""
    angles = (math.pi * (2 * i + 1) / (4 * count) for i in range(count))
    return [Fraction(round(4096 * math.cos(angle)), 4096) for angle in angles]


@cache
def _monomial_weights(nodes: tuple[Fraction, ...]) -> list[tuple[Decimal, ...]]:
    """Give the matrix whose row j turns values at the nodes into the coefficient of power j."""
    bases = []
    for node in nodes:
        basis = [Fraction(1)]
        for other in (other for other in nodes if other != node):
            shifted = zip([Fraction(0), *basis], [*basis, Fraction(0)], strict=True)
            basis = [(lower - other * same) / (node - other) for lower, same in shifted]
        bases.append(map(_decimal, basis))
    return list(zip(*bases, strict=True))


def _interpolate(nodes: Sequence[Fraction], values: list[Decimal], unit: Decimal) -> list[Decimal]:
    """Interpolate, and give the coefficients in a variable `unit` times that of the nodes."""
    rows = enumerate(_monomial_weights(tuple(nodes)))
    return [sum(map(mul, row, values), Decimal(0)) / unit**power for power, row in rows]


def _as_complex(parts: list[list[Decimal]]) -> NDArray[np.complex128]:
    """Join each function's real and imaginary series, as [function, power]."""
    doubles = np.array([[float(coefficient) for coefficient in part] for part in parts])
    return np.asarray(doubles[0::2] + 1j * doubles[1::2], "<c16")


def fit_tile(tile: int) -> NDArray[np.complex128]:
    half = [node / (2 * scheme.TILES_PER_WAVELENGTH) for node in _chebyshev(scheme.TILE_TERMS // 2)]
    nodes = [*half, *(-node for node in half)]
    points = [Fraction(tile, scheme.TILES_PER_WAVELENGTH) + node for node in nodes]
    pole = Fraction(2 * (tile >> scheme.POLE_SHIFT) + 1, 4)
    owners = [function for function in ANTENNA_FUNCTIONS for _ in function.parts]
    parts = []
    with decimal.localcontext(_ARITHMETIC):
        squares = [(_tau() * _decimal(point - pole)) ** 2 for point in points]
        for function, values in zip(owners, _values(ANTENNA_FUNCTIONS, points), strict=True):
            smooth = list(map(mul, values, squares)) if function.has_poles else values
            parts.append(_interpolate(nodes, smooth, _tau()))
    return _as_complex(parts)


def fit_short() -> NDArray[np.complex128]:
    points = [node * Fraction(scheme.SHORT_END) for node in _chebyshev(scheme.SHORT_TERMS)]
    squares = [point * point for point in points]
    powers = [power for function in ANTENNA_FUNCTIONS for power in function.leading_powers or ()]
    columns = _values(ANTENNA_FUNCTIONS, points)
    by_unit = []
    with decimal.localcontext(_ARITHMETIC):
        for unit in (_tau(), Decimal(1)):
            parts = []
            for power, values in zip(powers, columns, strict=True):
                leading = [(unit * _decimal(point)) ** -power for point in points]
                parts.append(_interpolate(squares, list(map(mul, values, leading)), unit**2)[::-1])
            by_unit.append(_as_complex(parts))
    return np.array(by_unit)


def locate_poles() -> NDArray[np.float64]:
    count = (scheme.LAST_TILE >> scheme.POLE_SHIFT) + 1
    by_unit = []
    for unit in (Fraction(_tau()), Fraction(1)):
        exact = [unit * (2 * index + 1) / 4 for index in range(count)]
        remainders = [float(pole - Fraction(float(pole))) for pole in exact]
        by_unit.append([list(map(float, exact)), remainders])
    return np.array(by_unit, dtype="<f8")


def write_coefficients(directory: Path) -> None:
    with Workers() as workers:
        tiles = list(workers.map(fit_tile, range(scheme.FIRST_TILE, scheme.LAST_TILE + 1)))
    arrays: dict[str, NDArray[Any]] = {
        "tiles": np.stack(tiles, axis=1),
        "short": fit_short(),
        "poles": locate_poles(),
    }
    make_directory(directory)
    for name, array in arrays.items():
        save_coefficients(directory / f"{name}.npy", array)


if __name__ == "__main__":
    # Workers find a function by its module's name, and theirs is another `__main__`.
    from tabgen.lookup import _fit

    _fit.write_coefficients(Path(sys.argv[1]))
