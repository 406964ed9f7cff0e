"""Complex arguments against Arb, above all on the axes, on the cut and just beside them."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import tabgen
from tabgen.engine.rounding import ROUNDING_MODES
from tests.support import in_format, rounded, true_at_complex

NAMES = pytest.mark.parametrize("name", ["Si", "Ci", "Cin", "Ei", "E1", "Shi", "Chi"])


def random_parts(draws):
    """Two sizes with signs: on an axis, hundreds of orders apart, or alike."""
    larger = 10 ** draws.choice([draws.uniform(-1, 2.2), draws.uniform(-40, 3.2)])
    smaller = larger * draws.choice([0, 0, 10 ** draws.uniform(-280, -1), draws.random()])
    parts = [draws.choice([1, -1]) * float(size) for size in (larger, smaller)]
    return parts if draws.random() < 0.6 else parts[::-1]


@NAMES
def test_random_digits_roundings_and_doubles(name):
    draws = random.Random(name)
    for _ in range(40):
        x, y = random_parts(draws)
        digits, mode = int(2 ** draws.uniform(0, 6.5)), draws.choice(ROUNDING_MODES)
        # A directed rounding beside 0 rests on a part's second term.
        bits = 4 * digits + (2400 if 0 < min(abs(x), abs(y)) < 1e-5 or abs(x + y) < 0.1 else 100)
        true = true_at_complex(name, x, y, bits, is_below=math.copysign(1, y) < 0)
        value = tabgen.reference(name, complex(x, y), digits=digits, rounding=mode)
        assert [value.real, value.imag] == [rounded(part, digits, mode) for part in true], (x, y)
        expected = complex(*(in_format(part, "float64") for part in true))
        assert tabgen.nearest(name, complex(x, y)) == complex(value) == expected, (x, y)


@NAMES
def test_the_corners_of_the_limits(name):
    for growing, other in (
        ("1e5", "1e-400"),
        ("-1e5", "3"),
        ("1e-400", "1e400"),
        ("-900", "1e-400"),
    ):
        x, y = (other, growing) if name in ("Si", "Ci", "Cin") else (growing, other)
        value = tabgen.reference(name, f"{x}+{y}j", digits=25)
        assert [value.real, value.imag] == [rounded(p, 25) for p in true_at_complex(name, x, y)]


@NAMES
def test_the_conjugate_gives_the_conjugate_to_the_sign_of_a_zero(name):
    z = np.array(
        [complex(-41, 0), complex(3, 0), 2j, complex(-0.0, 2), 1e300 + 1e300j, -800 + 1e-320j]
    )
    assert tabgen.nearest(name, z.conj()).tobytes() == tabgen.nearest(name, z).conj().tobytes()


@pytest.mark.parametrize("name", ["Si", "Shi"])
@pytest.mark.parametrize("zero", [0.0, -0.0])
@pytest.mark.parametrize("other", [2.0, -2.0])
def test_an_odd_function_keeps_the_zero_of_an_axis(name, zero, other):
    """Both functions rise along either axis as far as π, so a part of 0 keeps its sign."""
    assert repr(float(tabgen.nearest(name, complex(zero, other)).real)) == repr(zero)
    assert repr(float(tabgen.nearest(name, complex(other, zero)).imag)) == repr(zero)


def test_doubles_beyond_the_range_keep_their_signs():
    assert repr(tabgen.nearest("Ei", [1e300 + 2j, -1e300 + 2j]).tolist()) == repr(
        [complex(-math.inf, math.inf), complex(0.0, math.pi)]
    )
    assert repr(complex(tabgen.nearest("Si", complex(-0.0, 1e308)))) == "(-0+infj)"


@pytest.mark.parametrize(
    "given",
    [
        "4+2j",
        "4 + 2i",
        "(4+2J)",
        "8/2+0x1p1j",
        "40e-1+2e+0j",
        np.complex64(4 + 2j),
        mpmath.mpc(4, 2),
    ],
    ids=str,
)
def test_spellings(given):
    value = tabgen.reference("E1", given, digits=20)
    assert str(value) == "-2.5563623519437646255e-03 - 2.3503623199658276685e-03j"


def test_the_side_of_the_cut_and_exact_zeros(command):
    sides = ("-41+0j", "-41-0j", mpmath.mpc(-41, 0), "−41 − 0j")
    pi = Decimal("3.14")
    assert [tabgen.reference("E1", z, digits=3).imag for z in sides] == [-pi, pi, -pi, pi]
    assert tabgen.reference("Ei", "-41-0j").imag == tabgen.reference("Si", "-j").real == 0
    assert f"{tabgen.reference('Ci', '2j'):.3f}" == "2.453 + 1.571j"
    assert command("eval Chi -2+0j --double").out == "(2.4526669226469147+3.141592653589793j)\n"


def test_shapes_labels_and_nan():
    found = tabgen.nearest("Ci", pd.Series([1j, math.nan, 0], ["a", "b", "c"]))
    assert (found.dtype, np.isnan(found).tolist()) == (np.complex128, [False, True, True])
    assert tabgen.nearest("Si", [[mpmath.mpc(0, 1), Fraction(1)]]).shape == (1, 2)
    assert tabgen.nearest("Si", np.ma.array([1j, 2j], mask=[0, 1])).mask.tolist() == [False, True]
    with pytest.raises(tabgen.InputError, match="infinite"):
        tabgen.nearest("Si", [complex(0, math.inf)])
    with pytest.raises(tabgen.InputError, match=r"-1\+0j"):
        tabgen.nearest("E1", [-1.0])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("eval E1 -1", "-1+0j"),
        ("eval E1 100001+j", "|Re z| = 1e5"),
        ("eval Si 1-100001j", "|Im z| = 1e5"),
        ("eval Si 1+1e-401j", "outside the limits"),
        ("eval Si 1+2+3j", "not a complex number"),
        ("eval Ci 0j", "pole"),
        ("eval G0 1+j", "takes no complex argument"),
        ("eval Si --l-over-lambda 1+2j", "are real"),
        ("table --radians 1.5,2+3j --functions Si --out t.csv", "are real"),
    ],
)
def test_refusals(words, cause, refused):
    assert cause in refused(words)


def test_a_huge_exponent_beside_a_tiny_mantissa():
    """Beside a zero of its real part, Ei is far smaller than its factor eˣ = 10²⁰⁴¹."""
    with mpmath.workdps(1900):
        zero = mpmath.findroot(
            lambda y: mpmath.ei(mpmath.mpc(4700, y)).real / mpmath.exp(4700), 1.57
        )
        y = mpmath.nstr(zero, 1741)
    true, _ = true_at_complex("Ei", 4700, Fraction(y))
    assert 1e280 < abs(true) < 1e308
    assert complex(tabgen.reference("Ei", f"4700+{y}j", digits=17)).real == float(true)


@pytest.mark.parametrize("name", ["Si", "Shi", "Cin"])
@pytest.mark.parametrize("x", [0.0, -0.0])
@pytest.mark.parametrize("y", [0.0, -0.0])
def test_the_origin_keeps_the_signs_of_its_zeros(name, x, y):
    expected = complex(0.0 if name == "Cin" else x, y)
    assert repr(complex(tabgen.nearest(name, complex(x, y)))) == repr(expected)
