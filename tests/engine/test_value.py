"""A Value in a notebook, and the arguments that one brings there."""

import decimal
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

import tabgen
from tabgen.verify.arb_formulas import Point
from tests.support import fraction_of, rounded, true_complex, true_parts


@pytest.mark.parametrize("spec", [".3f", ".10e", "+.5E", ">20.4f", "*<12.2e", ".4g", " .0f"])
def test_a_format_is_that_of_a_float(spec):
    assert format(tabgen.reference("Ci", 3), spec) == format(true_complex("Ci", 3).real, spec)


def test_a_format_rounds_the_true_value():
    # Si lies a hair below this tie, which its three digits do not show.
    assert f"{tabgen.reference('Si', '1.5e-30', digits=3):.0e}" == "1e-30"
    long = f"{tabgen.reference('Si', 1, digits=3):.29e}"
    assert Decimal(long) == rounded(true_parts("Si", 1, bits=200)[0], 30)
    assert f"{tabgen.reference('Si', 1, rounding=decimal.ROUND_FLOOR):.2f}" == "0.94"
    value = tabgen.reference("G0", l_over_lambda="4.37")
    true = true_complex("G0", "4.37", True)
    assert (f"{value}", f"{value:.2f}") == (str(value), f"{true.real:.2f} - {-true.imag:.2f}j")
    with pytest.raises(ValueError, match="format"):
        format(value, "d")


@pytest.mark.parametrize(
    ("name", "x", "digits"),
    [("G0", "4.37", 40), ("Ci", "5", 3), ("M", "1.5e-30", 1), ("Q", "2", 1)],
)
def test_the_modulus_is_correctly_rounded(name, x, digits):
    with ctx.workprec(2000):
        true = fraction_of(abs(getattr(Point(Fraction(x), False), name)))
    assert abs(tabgen.reference(name, x, digits=digits)) == rounded(true, digits)
    assert abs(tabgen.reference("G0", 0)) == 0


def test_mpmath_takes_every_digit():
    real, pair = tabgen.reference("Si", 1, digits=60), tabgen.reference("M", 1, digits=60)
    with mpmath.workdps(70):
        assert abs(mpmath.mpf(real) - mpmath.mpf(str(real.real))) < 1e-68
        for number in (mpmath.mpc(pair), mpmath.mpmathify(pair)):
            assert abs(number - mpmath.mpc(str(pair.real), str(pair.imag))) < 1e-68


@pytest.mark.parametrize(
    ("text", "turns"),
    [
        ("pi", "1/2"),
        ("pi/26", "1/52"),
        ("-3*pi/2", "-3/4"),
        ("0.5π", "1/4"),
        ("3/2*PI", "3/4"),
        ("1e2pi", "50"),
    ],
)
def test_a_multiple_of_pi_is_exact(text, turns):
    assert tabgen.reference("Si", text).real == rounded(true_parts("Si", turns, True, 200)[0], 40)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"L": "pi/2"}, "pole"),
        ({"L": "pi/0"}, "divides by zero"),
        ({"L": "1/2pi"}, "not a finite number"),
        ({"L": "1-pi"}, "not a finite number"),
        ({"l_over_lambda": "pi"}, "only in radians"),
        ({"L": mpmath.inf}, "finite"),
    ],
)
def test_bad_arguments(keywords, cause):
    with pytest.raises(tabgen.TabgenError, match=cause):
        tabgen.reference("G0", **keywords)


def test_mpmaths_numbers_are_their_binary_values():
    assert tabgen.reference("Si", mpmath.mpf(0.1)).real == rounded(
        true_parts("Si", 0.1, bits=200)[0], 40
    )


def test_sympys_numbers():
    sympy = pytest.importorskip("sympy", reason="SymPy needs mpmath 1.3: see make test-oldest")
    cases = [
        (sympy.Rational(1, 3), "1/3", False),
        (sympy.Float(0.1), 0.1, False),
        (sympy.pi / 4, "1/8", True),
    ]
    for given, x, in_wavelengths in cases:
        true = true_parts("Si", x, in_wavelengths, 200)[0]
        assert tabgen.reference("Si", given).real == rounded(true, 40)
    assert tabgen.nearest("M", [sympy.Float(0.5), sympy.Integer(2)])[0] == true_complex("M", 0.5)
    assert tabgen.lookup.m(sympy.Float(0.5)) == pytest.approx(true_complex("M", 0.5))
    with pytest.raises(tabgen.InputError):
        tabgen.reference("Si", sympy.Symbol("x"))
