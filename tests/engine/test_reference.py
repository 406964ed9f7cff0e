import decimal
import math
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import tabgen
from tabgen.engine import adaptive
from tabgen.engine.rounding import ROUNDING_MODES
from tests.support import ANTENNA, WITH_FORMULAS, rounded, true_parts

NAMES = [function.name for function in WITH_FORMULAS]


def assert_matches_arb(name, x, in_wavelengths, digits, mode=decimal.ROUND_HALF_EVEN):
    keyword = {"l_over_lambda" if in_wavelengths else "L": x}
    value = tabgen.reference(name, digits=digits, rounding=mode, **keyword)
    true = true_parts(name, x, in_wavelengths, 4 * digits + 3000)
    parts, doubles = [value.real, value.imag], [complex(value).real, complex(value).imag]
    if name in ("Si", "Ci", "Cin"):
        parts, doubles = parts[:1], doubles[:1]
    for got, double, part in zip(parts, doubles, true, strict=True):
        assert got == rounded(part, digits, mode)
        assert len(got.as_tuple().digits) == digits
        assert double.hex() == float(part).hex()


@settings(max_examples=300)
@given(
    st.sampled_from(NAMES),
    st.integers(1, 10**12),
    st.integers(-40, 12),
    st.booleans(),
    st.integers(1, 120),
    st.sampled_from(ROUNDING_MODES),
)
def test_random_arguments_and_precisions(name, mantissa, power, in_wavelengths, digits, mode):
    x = mantissa * Fraction(10) ** power / 7
    assume(x.denominator != 4)
    assert_matches_arb(name, x, in_wavelengths, digits, mode)


@pytest.mark.parametrize("name", ANTENNA)
@pytest.mark.parametrize(
    ("x", "in_wavelengths"),
    [
        (Fraction(1, 10**60), True),
        (Fraction(17, 4) + Fraction(1, 10**45), True),
        (Fraction(3, 4) - Fraction(1, 10**45), True),
        (Fraction(10**22), False),
        (Fraction(math.pi / 2), False),
        (Fraction(3), True),
    ],
)
def test_hard_arguments(name, x, in_wavelengths):
    assert_matches_arb(name, x, in_wavelengths, 40)


@pytest.mark.parametrize(
    ("name", "x", "digits", "mode"),
    [
        ("Ci", 0.6165054856207163, 15, decimal.ROUND_HALF_EVEN),
        ("G1", Fraction("13.1"), 1000, decimal.ROUND_HALF_EVEN),
        ("Si", Fraction(10**400), 30, decimal.ROUND_HALF_EVEN),
        ("Si", Fraction(-7, 2), 30, decimal.ROUND_FLOOR),
        ("Cin", Fraction(-7, 2), 30, decimal.ROUND_FLOOR),
        # Si x lies a hair below x: on a rounding boundary, and on a tie.
        ("Si", Fraction(1, 10**400), 10, decimal.ROUND_DOWN),
        ("Si", Fraction(15, 10**100), 1, decimal.ROUND_HALF_UP),
        # A subnormal result a hair below a tie, where rounding twice goes wrong.
        ("Si", Fraction(3, 2**1075), 20, decimal.ROUND_HALF_EVEN),
        ("Cin", 1e-160, 20, decimal.ROUND_HALF_EVEN),
    ],
)
def test_hard_roundings(name, x, digits, mode):
    assert_matches_arb(name, x, False, digits, mode)


def test_a_value_beyond_the_doubles_overflows_only_as_a_double():
    value = tabgen.reference("G2", "1e400", digits=10)
    assert value.real == rounded(true_parts("G2", 10**400)[0], 10)
    assert math.isinf(complex(value).real)


@pytest.mark.parametrize("name", [*ANTENNA, "Si", "Cin", "Q_printed"])
def test_exactly_zero_at_zero(name):
    value = tabgen.reference(name, 0, rounding=decimal.ROUND_UP)
    assert (value.real, value.imag, complex(value)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("name", "x"), [("G0", "0.25"), ("Q", "4.75"), ("G2", 1000.25), ("Q_asym", "9/4"), ("Ci", 0)]
)
def test_poles(name, x):
    with pytest.raises(tabgen.PoleError, match=name):
        tabgen.reference(name, l_over_lambda=x)


def test_m_has_no_pole():
    assert_matches_arb("M", Fraction(1, 4), True, 40)


def test_every_spelling_of_an_argument_is_exact():
    spellings = ["3", "3.0", "0x1.8p1", "6/2", 3, 3.0, Decimal(3), Fraction(3), np.float32(3)]
    expected = rounded(true_parts("Si", 3, bits=200)[0], 40)
    assert {tabgen.reference("si", x).real for x in spellings} == {expected}
    assert tabgen.reference("Si", 0.1).real != tabgen.reference("Si", "0.1").real


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (("G7", 1), {}, "unknown function"),
        (("G0", -1), {}, "negative"),
        (("Ci", "-1"), {}, "negative"),
        (("Si", math.nan), {}, "finite"),
        (("Si", "1/0"), {}, "divides by zero"),
        (("Si", [1]), {}, "not a str"),
        (("Si", "1e401"), {}, "limits"),
        (("Si", "1e-99999999999"), {}, "limits"),
        (("Si",), {}, "exactly one"),
        (("Si", 1), {"l_over_lambda": 1}, "exactly one"),
        (("Si", 1), {"digits": 1001}, "digits"),
        (("Si", 1), {"digits": 0}, "digits"),
        (("Si", 1), {"rounding": "nearest"}, "rounding"),
    ],
)
def test_bad_input(arguments, keywords, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        tabgen.reference(*arguments, **keywords)


def test_the_cap_ends_in_an_error(monkeypatch):
    monkeypatch.setattr(adaptive, "MAX_BITS", 512)
    with pytest.raises(tabgen.PrecisionError, match="undecided"):
        tabgen.reference("Si", "1e-100", digits=10, rounding=decimal.ROUND_DOWN)


def test_the_callers_settings_neither_matter_nor_change():
    expected = rounded(true_parts("Q", "4.37", True, 300)[0], 50)
    strict = decimal.Context(3, decimal.ROUND_UP, -5, 5, traps=[decimal.Inexact, decimal.Rounded])
    with mpmath.workdps(4), decimal.localcontext(strict) as context:
        value = tabgen.reference("Q", l_over_lambda="4.37", digits=50)
        text = str(value)
        assert (mpmath.mp.dps, context.prec, any(context.flags.values())) == (4, 3, False)
    assert value.real == expected
    assert Decimal(text.split()[0]) == expected


def test_threads():
    cases = [(Fraction(k, 7), 10 + 37 * k % 300) for k in range(1, 60)]
    expected = [rounded(true_parts("G0", x, bits=1200)[1], digits) for x, digits in cases]
    with ThreadPoolExecutor(8) as pool:
        values = pool.map(lambda case: tabgen.reference("G0", case[0], digits=case[1]), cases)
    assert [value.imag for value in values] == expected
