"""The error of a result, by both ways to measure it."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import tabgen
from tabgen.crosscheck import measure
from tabgen.crosscheck.measure_arrays import measure_arrays
from tabgen.crosscheck.options import Signature
from tabgen.crosscheck.rows import Results
from tabgen.engine import true_values
from tabgen.engine.arguments import Argument
from tabgen.engine.functions import CIN, find_function
from tabgen.engine.number_formats import FLOAT32, FLOAT64, choose_format
from tabgen.engine.pointwise import true_parts as measured_parts
from tests.support import true_parts

HAIR = Fraction(1, 10**60)


@pytest.mark.parametrize(
    ("form", "value", "ulp"),
    [
        (FLOAT64, Fraction(8), 2.0**-49),
        (FLOAT64, 8 - HAIR, 2.0**-50),
        (FLOAT64, -8 - HAIR, 2.0**-49),
        (FLOAT64, Fraction(1, 2**1030), 5e-324),
        (FLOAT32, Fraction(1, 4), 2.0**-25),
        (FLOAT32, Fraction(0), 2.0**-149),
        (choose_format(None, 5), Fraction(1000), Fraction(1, 10)),
        (choose_format(None, 5), 1000 - HAIR, Fraction(1, 100)),
    ],
)
def test_the_ulp_at_and_beside_a_power_of_the_base(form, value, ulp):
    assert form.ulp(value) == ulp


def test_the_nearest_number_at_ties_and_at_overflow():
    assert FLOAT32.nearest(1 + Fraction(1, 2**24)) == 1
    assert FLOAT32.nearest(1 + Fraction(1, 2**24) + HAIR) == 1 + 2.0**-23
    assert FLOAT32.nearest(Fraction(2**128 - 2**103)) == math.inf
    assert FLOAT32.nearest(2**128 - 2**103 - HAIR) == np.finfo(np.float32).max


def test_the_true_value_is_refined_until_it_rounds_one_way():
    # Cin lies a relative 2⁻¹³⁰ below a tie.
    for odd in range(2**27 - 39, 2**27, 2):
        x = Fraction(odd, 2**90)
        [found] = measured_parts(CIN, Argument(x, "radians"), 10, FLOAT64)
        assert float(found) == float(true_parts("Cin", x, bits=300)[0])


def judged(name, form, x, got):
    signature = Signature(find_function(name), "radians", form)
    samples = Results(x, got, np.zeros(len(x), np.uint8), {}, {})
    return measure.measure(signature, samples)


@pytest.mark.parametrize("in_arrays", [True, False])
@pytest.mark.parametrize("form", [FLOAT64, FLOAT32], ids=lambda form: form.name)
@pytest.mark.parametrize("name", ["Si", "Ci", "G1"])
def test_planted_errors_against_arb(monkeypatch, name, form, in_arrays):
    if not in_arrays:
        monkeypatch.setattr(true_values, "trusted_enclosures", lambda *_: ())
    draws, kind = np.random.default_rng(1944), np.dtype(form.name).type
    # Si of a small power of two lies just below it, where the ULP is half as large.
    x = np.array(
        [*draws.uniform(0.5, 5, 150), *2.0 ** np.arange(-30, -10), 0.6165054856207163], kind
    )
    x = x[x > (0.1 if name == "G1" else 0)].astype(float)
    true = np.array([true_parts(name, point, bits=200) for point in x.tolist()]).T
    nearest = true.astype(float).astype(kind)
    got = (
        (nearest + draws.integers(-3, 4, true.shape) * np.spacing(nearest))
        .astype(kind)
        .astype(float)
    )
    gaps = np.abs(np.vectorize(Fraction)(got) - true).astype(float)
    below = np.where(
        np.abs(true) < np.abs(nearest.astype(float)), np.nextafter(nearest, kind(0)), nearest
    )
    expected = gaps / np.spacing(np.abs(below)).astype(float)
    found = judged(name, form, x, got)
    np.testing.assert_allclose(found.ulps[: len(true)], expected, rtol=1e-12, atol=2e-8)
    np.testing.assert_array_equal(found.is_correctly_rounded[: len(true)], got == nearest)
    if len(true) == 2:
        norm = np.hypot(*gaps) / np.spacing(np.hypot(*true.astype(float)).astype(kind))
        np.testing.assert_allclose(found.ulps[2], norm, rtol=1e-12, atol=3e-8)
        np.testing.assert_array_equal(found.is_correctly_rounded[2], (got == nearest).all(axis=0))


@pytest.mark.parametrize(
    ("form", "high", "low", "radius", "is_settled"),
    [
        (FLOAT64, 1.5, 2.0**-55, 2.0**-90, True),
        (FLOAT64, 1.5, 2.0**-55, 2.0**-60, False),
        (FLOAT64, 1.5, 2.0**-53 - 2.0**-95, 2.0**-90, False),
        (FLOAT64, 2.0, 2.0**-95, 2.0**-90, False),
        (FLOAT32, 1.5 + 2.0**-24, 2.0**-60, 2.0**-90, False),
        (FLOAT32, 1e39, 0.0, 1.0, True),
    ],
    ids=["clear", "too wide", "near a tie", "at a power of two", "float32 tie", "overflow"],
)
def test_arrays_leave_doubtful_rows_to_the_engine(form, high, low, radius, is_settled):
    ball = np.array([[high], [low], [radius]]), np.array([0])
    # Beside a power of two, the size of an ULP matters only to a result that is off.
    got = np.nextafter(high, 0) if high == 2 else high
    with np.errstate(all="ignore"):
        assert measure_arrays(form, np.array([[got]]), [ball])[0].tolist() == [is_settled]


def test_many_rows_are_shared_among_processes(report, command, monkeypatch):
    alone = report("--library scipy --function G0 --range 3:9", status=1)
    monkeypatch.setattr(measure, "_LEAST_SHARED_WORK", 0)
    out = command("check --library scipy --function G0 --range 3:9 --json -j2").out
    assert json.loads(out) == alone


def test_arrays_never_understate_an_error():
    """The true value may lie anywhere in its ball, so the far edge counts."""
    ball = np.array([[1.5], [2.0**-55], [2.0**-85]]), np.array([0])
    is_settled, errors = measure_arrays(FLOAT64, np.array([[1.5]]), [ball])
    assert is_settled.all()
    assert errors.ulps[0, 0] >= (2.0**-55 + 2.0**-85) / 2.0**-52


@pytest.mark.parametrize("form", [FLOAT64, FLOAT32], ids=lambda form: form.name)
@pytest.mark.parametrize("name", ["Ei", "Cin", "G2"])
def test_arrays_and_the_exact_way_agree_at_the_ends_of_the_range(name, form, monkeypatch):
    draws = np.random.default_rng(5)
    x = 2.0 ** draws.uniform(form.least_exponent, form.overflow_exponent, 150)
    x = form.round_doubles(np.append(x, draws.uniform(80, 760, 50)))
    x[::2] *= -1 if name == "Ei" else 1
    right = tabgen.nearest(name, x)
    right = np.array([right.real, right.imag][: 1 + (name == "G2")])
    with np.errstate(all="ignore"):
        wrong = right * draws.choice([1, 1, 1.001, -1, 0, np.inf], right.shape)
        got = form.round_doubles(np.where(draws.random(right.shape) < 0.1, 1e30, wrong))
    quick = judged(name, form, x, got)
    monkeypatch.setattr(true_values, "trusted_enclosures", lambda *_: ())
    exact = judged(name, form, x, got)
    np.testing.assert_allclose(quick.ulps, exact.ulps, rtol=1e-9, atol=2e-8)
    np.testing.assert_array_equal(quick.is_correctly_rounded, exact.is_correctly_rounded)
    is_wrong = exact.ulps > 1
    for logs in ("log_absolute", "log_relative"):
        found = (getattr(each, logs)[is_wrong].clip(-400, 400) for each in (quick, exact))
        np.testing.assert_allclose(*found, atol=1e-6)
