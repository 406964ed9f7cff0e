"""Batches and the fast steps against Arb: each function, both units, 1 to 1000 digits."""

import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tabgen
from tabgen.engine.functions import FUNCTIONS, SI
from tests.support import WITH_FORMULAS, round_batch, rounded, true_parts

EVERY_FUNCTION = pytest.mark.parametrize(
    "function", WITH_FORMULAS, ids=lambda function: function.name
)
UNITS = pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
DIGITS = [(1, 1), (2, 20), (21, 110), (111, 400), (401, 1000)]


def assert_cells_are_true(function, columns, points, unit, digits, rows):
    for row in rows:
        true = true_parts(function.name, points[row], unit == "l_over_lambda", 4 * digits + 120)
        for cells, part in zip(columns, true, strict=True):
            assert Decimal(cells.texts[row]) == rounded(part, digits), (points[row], digits)
            assert cells.doubles[row] == float(part), points[row]


@EVERY_FUNCTION
@UNITS
def test_batches(function, unit):
    draws = random.Random(f"{function.name} {unit}")
    for least, most in DIGITS:
        digits, centre = draws.randint(least, most), Fraction(draws.randint(1, 80), 2)
        # Offsets of one size with all their bits set are the largest that their length allows.
        scale = 2 ** draws.randint(9, 30)
        points = [centre + Fraction(127 - 2 * k, scale) for k in range(4)]
        points += [centre + Fraction(draws.randint(1, 99), 3 * scale) for _ in range(4)]
        columns = round_batch([function], points, unit, digits)
        assert_cells_are_true(function, columns, points, unit, digits, range(0, 8, 2))


@EVERY_FUNCTION
@UNITS
def test_nearest_doubles(function, unit):
    draws = np.random.default_rng([FUNCTIONS.index(function), len(unit)])
    centres = 2.0 ** draws.uniform(-12, 9, (12, 1))
    x = (centres + np.minimum(centres, 0.01) * draws.random((12, 8))).ravel()
    keyword = "L" if unit == "radians" else unit
    for point, value in zip(x, tabgen.nearest(function.name, **{keyword: x}), strict=True):
        true = true_parts(function.name, point, unit == "l_over_lambda")
        assert value == complex(*map(float, true)), point


def test_offsets_just_below_a_power_of_two():
    points = [1 + Fraction(k, 1024) for k in range(120, 128)]
    columns = round_batch([SI], points, "radians", 300)
    assert_cells_are_true(SI, columns, points, "radians", 300, range(8))


def test_a_constant_part_in_arrays(command):
    value = complex(*map(float, true_parts("M_asym", 1)))
    assert tabgen.nearest("M_asym", [1.0] * 48).tolist() == [value] * 48
    Path("r.txt").write_text(f"1 {value.real} {value.imag}\n" * 48)
    assert command("check r.txt --function M_asym --max-ulp 1").status == 0
