"""The closed forms against what they were derived from, and against published values."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import tabgen

mp = mpmath.mp.clone()
mp.dps = 30


def value(name, *arguments, **keywords):
    found = tabgen.reference(name, *arguments, **keywords)
    return mp.mpc(str(found.real), str(found.imag))


def integral(integrand, start, stop):
    pieces = mp.linspace(start, stop, 2 + int(stop - start) // 2)
    return mp.quad(integrand, pieces, method="gauss-legendre")


def hallen(u, L):
    """The first iteration of Hallén's equation for the current shape u."""
    at_feed = integral(lambda x: (u(x) * mp.expj(-x) - u(0)) / x, 0, L)
    at_end = sum(integral(lambda x: u(abs(L - x)) * mp.expj(-x) / x, a, a + L) for a in (0, L))
    return -2 * at_feed + at_end / mp.cos(L)


@pytest.mark.parametrize("text", ["0.3", "1", "2.5", "13.1"])
def test_quadrature_of_the_defining_integrals(text):
    L = mp.mpf(text)
    s, c = mp.sin(L), mp.cos(L)
    expected = {
        "M": -integral(lambda x: (1 - mp.expj(-2 * x)) / x, 0, L) / 2,
        "G0": hallen(lambda X: mp.cos(X) / c - 1, L),
        "G1": hallen(lambda X: (L - s) * mp.cos(X) / c - X + mp.sin(X), L),
        "G2": hallen(lambda X: (L * L - 2) * mp.cos(X) / c - X * X + 2, L),
        "Q": -hallen(lambda X: mp.sin(L - X) / c, L),
    }
    for name, number in expected.items():
        assert abs(value(name, text) / number - 1) < 1e-24, name
    assert abs(value("Q_printed", text) - expected["Q"] - 8j * expected["M"]) < 1e-24


@pytest.mark.parametrize(
    ("name", "real", "real_power", "imag", "imag_power"),
    [
        ("M", -1 / 2, 2, -1, 1),
        ("G0", 3 / 2, 2, -2 / 9, 5),
        ("G1", 0.50882683796, 3, -1 / 12, 6),
        ("G2", 19 / 72, 4, -2 / 45, 7),
        ("Q", -2 - 2 * mp.ln2, 1, 1 / 3, 4),
    ],
)
def test_leading_terms(name, real, real_power, imag, imag_power):
    L, found = mp.mpf("1e-70"), value(name, "1e-70")
    assert abs(found.real / L**real_power / real - 1) < 1e-10
    assert abs(found.imag / L**imag_power / imag - 1) < 1e-10


@pytest.mark.parametrize("name", ["M", "G0", "Q"])
def test_the_asymptotic_forms_converge_as_one_over_the_length(name):
    for n in (10, 10**4, 10**12):
        x = n + Fraction(1, 10)
        gap = abs(value(f"{name}_asym", l_over_lambda=x) - value(name, l_over_lambda=x))
        assert 1e-3 / n < gap < 1 / n


def test_21_as_printed_does_not_converge():
    x = Fraction(10**13 + 1, 10)
    gap = value("G0_asym_printed", l_over_lambda=x) - value("G0", l_over_lambda=x)
    assert abs(gap + 1j * mp.pi) < 1e-11


@pytest.mark.parametrize(
    ("name", "x", "published"),
    [
        # GSL, specfunc/test_sf.c (github.com/ampl/gsl, commit cf180cd7).
        ("Si", "-1", "-0.9460830703671830149"),
        ("Si", "50", "1.5516170724859358947"),
        ("Ci", "0.125", "-1.5061295845296396649"),
        ("Ci", "4294967296", "-1.0756463261957757485e-10"),
        # GNU Octave, scripts/specfun/sinint.m (commit 04926a9e) and cosint.m (commit 0384a5aa).
        ("Si", "1e4", "1.5708915453859619157"),
        ("Ci", "1.1", "0.38487337742465081550"),
        ("Ci", "300", "-0.00333219991859211178"),
    ],
)
def test_published_values(name, x, published):
    expected = Decimal(published)
    assert tabgen.reference(name, x, digits=len(expected.as_tuple().digits)).real == expected
