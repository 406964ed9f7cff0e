"""A function joins by the steps of the manual's "Adding a function", and by no others."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tabgen
from tabgen.engine import functions
from tabgen.engine.intervals import Interval
from tabgen.testing import assert_accurate
from tabgen.verify.arb_formulas import Point


def enclose_hypot(argument, bits):
    """Enclose √(2 + x²) − ⅓, for x in radians."""
    root = math.isqrt(math.floor((2 + argument.value**2) * 4**bits))
    return [Interval(3 * root - (1 << bits), 3 * root + 3 - (1 << bits), 3 << bits)]


@pytest.fixture(autouse=True)
def declared(monkeypatch):
    hypot = functions.Function(
        "Hyp",
        "Hyp(x) = sqrt(2 + x^2) - 1/3",
        enclosure=enclose_hypot,
        at_zero=None,
        is_complex=False,
        takes_negative=True,
        is_of_length=False,
    )
    monkeypatch.setattr(functions, "FUNCTIONS", (*functions.FUNCTIONS, hypot))
    in_arb = property(lambda at: ((2 + at.L * at.L).sqrt() * 3 - 1) / 3)
    monkeypatch.setattr(Point, "Hyp", in_arb, raising=False)


def test_its_values():
    assert str(tabgen.reference("Hyp", 0, digits=11)) == "1.0808802290e+00"
    assert tabgen.reference("Hyp", "-1e400", digits=5).real == 10**400
    x = np.linspace(-9, 9, 101)
    np.testing.assert_allclose(tabgen.nearest("Hyp", x), np.sqrt(2 + x * x) - 1 / 3, rtol=1e-15)
    assert_accurate(lambda x: np.hypot(x, 2**0.5) - 1 / 3, "Hyp", max_ulp=4)


def test_its_table_beside_a_function_that_has_quicker_ways(command):
    assert command("table --radians -1:1:0.01 --functions Si,Hyp -j1 --out t.parquet").status == 0
    assert command("verify -j1 t.parquet").status == 0
    assert tabgen.load("t.parquet").Hyp[100] == pytest.approx(2**0.5 - 1 / 3)


def test_its_vectors(command):
    assert command("vectors Hyp --out v.parquet").status == 0
    assert command("verify -j1 v.parquet").out.startswith("v.parquet: proved 1500 rows")
    command("vectors Hyp --precision float16 --count 30 --out v.json")
    for row in json.loads(Path("v.json").read_text())["vectors"]:
        assert float((Fraction(row["Hyp"]) + Fraction(1, 3)) ** 2) == pytest.approx(
            2 + row["x"] ** 2
        )
