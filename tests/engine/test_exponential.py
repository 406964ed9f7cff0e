"""Ei, E1, Shi and Chi against Arb: their bounds where those are tight, digits, doubles, tables."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb, ctx

import tabgen
from tabgen.engine import exponential, primitives
from tabgen.engine.arguments import Argument
from tabgen.engine.dense import fast_paths
from tabgen.engine.dense.limbs import exponentials
from tabgen.engine.dense.limbs.arithmetic import BASE
from tabgen.engine.dense.points import of_fractions
from tabgen.engine.functions import find_function, find_functions
from tabgen.engine.rounding import ROUNDING_MODES
from tabgen.engine.scaled_balls import ScaledBall
from tabgen.verify.arb_formulas import exact_ball
from tests.support import fraction_of, rounded, true_parts

ALL = "Ei,E1,Shi,Chi"
NAMES = pytest.mark.parametrize("name", ALL.split(","))
ZEROS = ["0.37250741078136663446", "0.52382257138986440645"]


def share_of_radius(ball, true):
    """The error of a ball's middle over its radius."""
    assert ball.radius > 0
    scaled = true * arb(2) ** ball.bits / arb(10) ** ball.exponent
    return float(abs(scaled - int(ball.middle)) / int(ball.radius))


def z_of(x, y):
    return exponential.Z(Argument(x, "radians"), Argument(y, "radians"))


def random_z(draws, least, most):
    size, angle = draws.uniform(least, most), draws.choice([0, math.pi, draws.uniform(0, math.pi)])
    x, y = (round(Fraction(size * part(angle)), 7) for part in (math.cos, math.sin))
    return z_of(x, y), acb(exact_ball(x), exact_ball(y))


def test_the_power_sums_lie_within_their_radius_and_near_it():
    draws, shares = random.Random(1), []
    with ctx.workprec(500):
        for _ in range(400):
            z, ball = random_z(draws, 0.01, draws.choice([1, 5, 40]))
            even, odd = exponential.power_sums(z, draws.randint(1, 80))
            true = ball.chi() - ball.log() - arb.const_euler(), ball.shi()
            for found, value in zip((even, odd), true, strict=True):
                shares += map(share_of_radius, (found.re, found.im), (value.real, value.imag))
    assert 0.01 < max(shares) <= 1


def test_the_asymptotic_sum_lies_within_its_radius_and_near_it():
    draws, shares = random.Random(2), []
    with ctx.workprec(500):
        for _ in range(400):
            z, ball = random_z(draws, 4, draws.choice([8, 60, 1e5]))
            found = exponential.asymptotic_sum(z, draws.randint(1, 80))
            true = -(-ball).expint(1)
            shares += map(share_of_radius, (found.re, found.im), (true.real, true.imag))
    assert 0.2 < max(shares) <= 1


def test_the_exponential_and_the_logarithm_from_mpmath():
    draws = random.Random(3)
    with ctx.workprec(2000):
        for _ in range(100):
            x, y = (Fraction(draws.uniform(a, 1)) * 10 ** draws.randint(0, 300) for a in (-1, 0))
            bits = draws.randint(1, 90)
            re, im = (primitives.radians(Argument(part, "radians"), bits) for part in (x, y))
            mantissa, power = primitives.exp(re, bits)
            assert 1 << bits <= mantissa + 1 <= 10 << bits
            assert share_of_radius(ScaledBall(mantissa, 2, bits, power), exact_ball(x).exp()) <= 1
            ln = acb(exact_ball(x), exact_ball(y)).log()
            parts = zip(primitives.complex_ln(re, im, bits), (ln.real, ln.imag), strict=True)
            assert all(share_of_radius(ScaledBall(a, 2, bits), b) <= 1 for a, b in parts)


def test_scaled_balls_enclose_the_results_at_their_ends():
    draws = random.Random(4)
    for _ in range(2000):
        a, b = (
            ScaledBall(draws.randint(-999, 999), draws.randint(0, 30), 4, draws.choice([-40, 0, 1]))
            for _ in range(2)
        )
        for x in a.interval().ends():
            for y in b.interval().ends():
                for ball, true in (
                    (a + b, x + y),
                    (a * b, x * y),
                    (a / -3, x / -3),
                    (2 - a, 2 - x),
                ):
                    low, high = ball.interval().ends()
                    assert low <= true <= high


@NAMES
def test_random_digits_and_roundings(name):
    draws = random.Random(name)
    arguments = [*ZEROS, "1e-400", "1e-30", "709.9", "1e5", "99999.99"]
    arguments += [f"{10 ** draws.uniform(-3, 3.5):.9f}" for _ in range(25)]
    for text in arguments:
        digits, mode = int(2 ** draws.uniform(0, 8)), draws.choice(ROUNDING_MODES)
        x = Fraction(text) * (draws.choice([1, -1]) if find_function(name).takes_negative else 1)
        [true] = true_parts(name, x, bits=4 * digits + (3000 if abs(x) < 1e-9 else 100))
        assert tabgen.reference(name, x, digits=digits, rounding=mode).real == rounded(
            true, digits, mode
        )


@NAMES
def test_both_sides_of_the_change_of_method_and_1000_digits(name):
    for digits, middle in ((17, 80), (40, 136), (1000, 2352)):
        methods = set()
        for x in (middle - 3, middle + 3):
            methods.add(exponential._is_far(z_of(x, 0), math.ceil(digits * 3.322) + 40))
            [true] = true_parts(name, x, bits=4 * digits + 40)
            assert tabgen.reference(name, x, digits=digits).real == rounded(true, digits)
        assert methods == {False, True}


def test_published_values_and_wavelengths():
    assert str(tabgen.reference("Ei", "1e5", digits=20)) == "2.8066914276210769533e+43424"
    assert str(tabgen.reference("E1", 50000, digits=20)) == "3.7750798955530484802e-21720"
    assert abs(tabgen.reference("Ei", -50000, digits=5)) == Decimal("3.7751e-21720")
    for x in ("0.3", "300.1"):
        [true] = true_parts("Chi", x, in_wavelengths=True, bits=200)
        assert tabgen.reference("Chi", l_over_lambda=x).real == rounded(true, 40)


def test_doubles_overflow_and_underflow_as_ieee_has_it():
    x = [716, 717, 1e300, -738, -739, -1e300]
    expected = ["1.2605029106040893e+308", "inf", "inf", "-5e-324", "-0.0", "-0.0"]
    assert list(map(repr, tabgen.nearest("Ei", x).tolist())) == expected
    assert tabgen.nearest("E1", 720.0) == float(true_parts("E1", 720)[0]) > 0
    assert repr(tabgen.nearest("Shi", [-0.0, -1e300]).tolist()) == "[-0.0, -inf]"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("eval Ei -100000.1", "limit of |x| = 1e5"),
        ("eval Shi --l-over-lambda 15916", "limit of |x| = 1e5"),
        ("table --radians 0:2e5:0.001 --functions E1 --out t.csv", "limit of |x| = 1e5"),
        ("eval E1 -1", "its domain is from 0 up"),
        ("eval Chi -1", "its domain is from 0 up"),
        ("eval Ei 0", "logarithmic pole"),
    ],
)
def test_refusals(words, cause, refused):
    assert cause in refused(words)


@pytest.mark.parametrize(
    ("per_unit", "unit", "start"),
    [(1, "radians", 8), (1, "radians", 500), (64, "radians", 8), (8, "l_over_lambda", 8)],
)
@pytest.mark.parametrize("count", [4, 9])
def test_the_limbs_enclose_the_values_at_the_ends_of_an_anchors_reach(per_unit, unit, start, count):
    offsets = (Fraction(-1, 2), Fraction(499, 1000), Fraction(1, 7), Fraction(3, 2))
    for sign, names in ((1, ALL), (-1, "Ei,Shi")):
        points, functions = [sign * (start + t) / per_unit for t in offsets], find_functions(names)
        found = exponentials.scaled_values(functions, of_fractions(points, unit), per_unit, count)
        for function, number, exponents in zip(functions, *found, strict=True):
            assert number.radius < 2e8
            for x, limbs, exponent in zip(points, number.limbs.T, exponents.tolist(), strict=True):
                middle = sum(int(limb) * BASE**k for k, limb in enumerate(limbs[::-1]))
                [true] = true_parts(function.name, x, unit != "radians", 300)
                scaled = true * BASE ** (count - 1) / Fraction(10) ** exponent
                assert abs(middle - scaled) <= number.radius
                assert 1e-3 < abs(scaled) / BASE ** (count - 1) < 30


@pytest.mark.parametrize("index", [8, -8, 500])
def test_the_terms_that_the_limbs_leave_out_are_below_a_unit(index):
    """A series of more limbs has those terms. The anchors nearest to 0 converge most slowly."""
    count, more = 4, 9
    functions = tuple(find_functions(ALL if index > 0 else "Ei,Shi"))
    longer, _ = exponentials._anchor(functions, Argument(Fraction(1), "radians"), index, more)
    coefficients = sum(limb / float(BASE) ** k for k, limb in enumerate(longer.limbs))
    for series in abs(coefficients).reshape(len(functions), -1):
        assert series[exponentials._terms(count) :].sum() < BASE ** (1 - count)


@pytest.mark.parametrize(("edge", "taken"), [("560", range(100)), ("1e-11", range(100, 200))])
def test_the_limbs_take_no_row_beyond_their_range(edge, taken):
    x = [Fraction(edge) * (1 + Fraction(k, 10**6)) for k in range(-199, 200, 2)]
    decided = exponentials.round_exponentials(find_functions(ALL), of_fractions(x, "radians"), 20)
    assert [row for rows, _ in decided for row in rows] == list(taken)


@pytest.mark.parametrize(
    ("grid", "names", "digits"),
    [
        ("--radians 0.2:0.6:0.001", ALL, 40),
        ("--radians -42:-38:0.02", "Ei,Shi,Si", 7),
        ("--l-over-lambda 80:81:1/301", ALL, 100),
    ],
)
def test_grids_are_decided_in_limbs_and_proved(grid, names, digits, command, monkeypatch):
    left, round_points = [], fast_paths.round_points
    monkeypatch.setattr(
        fast_paths, "round_points", lambda *a: left.extend(a[1]) or round_points(*a)
    )
    command(f"table {grid} --functions {names} --digits {digits} -j1 --out t.parquet")
    assert command("verify -j1 t.parquet").status == 0
    assert len(left) < 30


@NAMES
def test_a_table_beyond_the_doubles_is_proved_and_a_bent_cell_is_not(name, command):
    for out in ("t.parquet", "t.csv"):
        command(f"table --radians 0,1,738,1e5 --functions {name} --digits 9 -j1 --out {out}")
        assert command(f"verify -j1 {out}").status == 0
        assert tabgen.load(out)[name][3] == (0 if name == "E1" else math.inf)
    assert command("show t.csv --digits 3").out.split()[-1][-5:] in ("43424", "43435")
    command("export t.parquet --out t.dat")
    assert Path("t.dat").read_text().split()[-1][-5:] in ("43424", "43435")
    assert np.loadtxt("t.dat")[-1, -1] == (0 if name == "E1" else math.inf)

    lines = Path("t.csv").read_text().splitlines()
    for row in (2, 4):
        start, _, exponent = lines[row].rpartition("e")
        bent = f"{start[:-1]}{(int(start[-1]) + 1) % 10}e{exponent}"
        Path("b.csv").write_text("\n".join([*lines[:row], bent, *lines[row + 1 :], ""]))
        assert command("verify -j1 b.csv").status == 1


def test_arb_agrees_with_the_definitions_by_quadrature():
    with ctx.workprec(100):
        shi = acb.integral(lambda u, _: (u * 1j).sinc(), 0, 2).real
        e1 = acb.integral(lambda u, _: (-u).exp() / u, 2, 90).real
        ei, chi = 2 * shi - e1, shi - e1
    for name, ball in zip(ALL.split(","), (ei, e1, shi, chi), strict=True):
        assert tabgen.reference(name, 2, digits=20).real == rounded(fraction_of(ball), 20)
