"""The fast steps' bounds against Arb: the worst error lies within each, and not far below it."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx

import tabgen
from tabgen.engine import double_double
from tabgen.engine.fast import fitting, pieces, steps
from tabgen.engine.fast.backends import NUMPY, find_backend
from tabgen.engine.fast.values import enclose_doubles, has_fast_steps
from tabgen.engine.functions import FUNCTIONS, find_function
from tabgen.verify.arb_formulas import Point, cin
from tests.support import fraction_of

WITH_STEPS = list(filter(has_fast_steps, FUNCTIONS))
BORDERS = [2.0**-200, 2.0**-112, 0.5, 1, 40, 80, 160, 700, 2.0**200]


def share_of_radius(true, high, low, radius, exponent=0):
    return float(abs(true / arb(2) ** int(exponent) - float(high) - float(low)) / float(radius))


def true_balls(name, x, unit):
    bits = 260 + 8 * abs(math.frexp(x)[1]) if x < 1 else 260 + math.frexp(x)[1]
    with ctx.workprec(bits):
        return Point(Fraction(x), unit != "radians").parts(name)


def shares_of(function, x, unit, backend=NUMPY, is_quick=False):
    """Each error over its radius; and each radius over its value."""
    shares, widths, seen = [], [], 0
    with np.errstate(all="ignore"), ctx.workprec(200):
        for rows, parts in enclose_doubles(function, x, unit, backend, is_quick):
            seen += len(x[rows])
            for i, point in enumerate(x[rows].tolist()):
                trues = true_balls(function.name, point, unit)
                for true, ((high, low, radius), exponent) in zip(trues, parts, strict=True):
                    shares.append(share_of_radius(true, high[i], low[i], radius[i], exponent[i]))
                    widths.append(radius[i] / abs(high[i]))
    assert seen == len(x)
    return shares, widths


@pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
@pytest.mark.parametrize("function", WITH_STEPS, ids=lambda function: function.name)
def test_each_function_in_every_zone_and_on_both_sides_of_each_border(function, unit):
    draws = np.random.default_rng([FUNCTIONS.index(function), len(unit)])
    end = 760 if function.exponential_slope else 1e307
    borders = np.array(BORDERS) / (1 if unit == "radians" else math.tau)
    x = [borders * (1 + k * 2.0**-51) for k in (-1, 0, 4)]
    x += [draws.uniform(0, top, 40) for top in (1, 200)]
    x = np.concatenate([*x, 2.0 ** draws.uniform(-1074, 1020, 40), [5e-324]])
    x = x[x * (1 if unit == "radians" else math.tau) < end]
    if function.takes_negative:
        x[::2] *= -1
    shares, widths = shares_of(function, x, unit)
    assert 0.002 < max(shares) <= 1
    assert np.median(widths) < 2.0**-86


@pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
@pytest.mark.parametrize("name", ["Si", "Ci", "Cin"])
def test_the_quick_steps(name, unit):
    draws = np.random.default_rng([len(name), len(unit)])
    x = [draws.uniform(160, 200, 300), 10 ** draws.uniform(2.3, 9, 500)]
    x = np.concatenate([*x, 10 ** draws.uniform(9, 307, 200)]) / (1 if unit == "radians" else 6.28)
    # In l/λ a large argument is a multiple of 2π, where the sine tests nothing.
    x = x[(unit == "radians") | (x < 1e12)]
    shares, _ = shares_of(find_function(name), x, unit, is_quick=True)
    assert 0.1 < max(shares) <= 1


def test_the_quick_sine_at_the_ends_of_its_pieces():
    turns = (np.arange(1024) + 0.5 + np.random.default_rng(1).uniform(-0.01, 0.01, 1024)) / 1024
    sine, cosine = steps.quick_sin_cos(turns, pieces.stored(), True)
    with ctx.workprec(200):
        true = [(2 * arb(x)).sin_cos_pi() for x in turns.tolist()]
        shares = [share_of_radius(s, *ball) for (s, _), *ball in zip(true, *sine, strict=True)]
        errors = [float(abs(c - float(x))) for (_, c), x in zip(true, cosine, strict=True)]
    assert 0.1 < max(shares) <= 1
    assert max(errors) <= 1.1 * 2.0**-53


@pytest.mark.parametrize("backend", ["numpy", pytest.param("numba", marks=pytest.mark.long)])
@pytest.mark.parametrize("name", ["Si", "Ci", "Cin"])
def test_the_quick_steps_change_no_bit(name, backend):
    x = 10 ** np.random.default_rng(1944).uniform(2, 7, 90_000)
    in_short_arrays = np.concatenate([tabgen.nearest(name, some) for some in np.split(x, 100)])
    assert np.array_equal(tabgen.nearest(name, x, backend=backend), in_short_arrays)


def test_the_doubles_nearest_to_multiples_of_half_pi_at_every_exponent():
    """Continued fractions find them. Ci or Si − π/2 then nearly vanishes, so the bound counts."""
    hard = []
    with ctx.workprec(1400):
        for exponent in range(-45, 972):
            ratio = fraction_of(arb(2) ** (exponent + 1) / arb.pi()) % 1
            hard.append(math.ldexp(ratio.limit_denominator(2**53 - 1).denominator, exponent))
    x = np.array(hard)
    with ctx.workprec(1400):
        assert max(abs(float(arb(2 * a).sin())) for a in hard[60:-1]) < 2.0**-44
        expected = [float(fraction_of(arb(a).ci())) for a in hard]
    assert max(shares_of(find_function("Ci"), x, "radians")[0]) <= 1
    assert tabgen.nearest("Ci", x).tolist() == expected


def short_part(series):
    function = pieces.SHORT_FUNCTIONS[series // 2]
    power = function.leading_powers[series % 2]
    return lambda x: (
        Point(fraction_of(abs(x)), False).parts(function.name)[series % 2] / abs(x) ** power
    )


def auxiliary(u):
    x = 1 / u.sqrt()
    value = acb(0, x).exp() * acb(0, x).expint(1)
    return -x * value.imag, x * x * value.real


SERIES = [
    (pieces.SINE, 0, lambda x: (2 * x).sin_pi()),
    (pieces.LOGARITHM, 0, lambda x: x.log() + arb.const_euler()),
    (pieces.POWER, 0, lambda x: arb(2) ** x),
    (pieces.TRIGONOMETRIC, 0, lambda x: x.si() / x),
    (pieces.TRIGONOMETRIC, 1, lambda x: cin(x) / x / x),
    (pieces.AUXILIARY, 0, lambda u: auxiliary(u)[0]),
    (pieces.AUXILIARY, 1, lambda u: auxiliary(u)[1]),
    (pieces.ENTIRE, 0, lambda x: (abs(x).log() + arb.const_euler() - (-x).ei()) / x),
    (pieces.ENTIRE, 1, lambda x: x.shi() / x),
    (pieces.ENTIRE, 2, lambda x: (abs(x).chi() - abs(x).log() - arb.const_euler()) / x / x),
    (pieces.DAMPED, 0, lambda x: x.ei() / x.exp()),
    (pieces.DAMPED, 1, lambda x: -(-x).ei() * x.exp()),
    (pieces.DAMPED, 2, lambda x: x.shi() / x.exp()),
    (pieces.DAMPED, 3, lambda x: x.chi() / x.exp()),
    (pieces.ARCTANGENT, 0, lambda x: x.atan() / x),
    *((pieces.SHORT, series, short_part(series)) for series in range(12)),
]


@pytest.mark.parametrize(("family", "series", "true"), SERIES)
def test_the_stored_pieces_at_their_ends(family, series, true):
    draws = np.random.default_rng([family.start, series])
    chosen = np.append(draws.integers(0, family.pieces, 150), [0, family.pieces - 1])
    centres, halves = np.array(fitting.centres(family), float)[chosen].T
    t = halves * draws.choice([-1, 1], len(chosen)) * (1 - draws.random(len(chosen)) ** 3 / 3)
    if family == pieces.AUXILIARY:
        t = np.abs(t) * 2 / pieces.TRIGONOMETRIC_END**2
    t_low = t * 2.0**-54 * draws.random(len(t))
    found = pieces.polynomial(pieces.stored(), family, series, chosen, t, t_low)
    with ctx.workprec(500):
        x = (arb(a) + b + c for a, b, c in zip(centres, t, t_low, strict=True))
        shares = list(map(share_of_radius, map(true, x), *found))
    assert 0.005 < max(shares) <= 1


def test_the_reduction_and_the_constants():
    x = 2.0 ** np.random.default_rng(1).uniform(-190, 1023, 3000)
    highs, lows = steps.turns(x, pieces.stored(), False)
    with ctx.workprec(1400):
        errors = (arb(a) / 2 / arb.pi() - b - c for a, b, c in zip(x, highs, lows, strict=True))
        worst = max(abs(error - round(error)) for error in map(fraction_of, errors))
        constants = {steps.HALF_PI: arb.pi() / 2, steps.LN2: arb(2).log()}
        constants[steps.LOG2_E] = 1 / arb(2).log()
        assert all(share_of_radius(true, *ball) <= 1 for ball, true in constants.items())
    assert 2.0**-107 < worst <= 2.0**-102


@pytest.mark.parametrize("radius", [0, 1e-20, 0.2])
@pytest.mark.parametrize("name", ["plus", "minus", "times", "over"])
def test_the_arithmetic_of_balls_at_their_ends(name, radius):
    draws = np.random.default_rng(2)
    highs = draws.uniform(1, 2, (2, 400)) * draws.choice([-1, 1], (2, 400))
    a, b = ((high, 2.0**-53 * draws.uniform(-1, 1, 400), np.full(400, radius)) for high in highs)
    exact = {"plus": "__add__", "minus": "__sub__", "times": "__mul__", "over": "__truediv__"}[name]
    shares = []
    for row, (high, low, bound) in enumerate(zip(*getattr(double_double, name)(a, b), strict=True)):
        x, y = (sum(Fraction(part[row]) for part in ball[:2]) for ball in (a, b))
        for dx, dy in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
            true = getattr(x + dx * Fraction(radius), exact)(y + dy * Fraction(radius))
            shares.append(abs(true - Fraction(high) - Fraction(low)) / Fraction(bound))
    assert (0.99 if radius else 0.01) < max(shares) <= 1 + 1e-14
    assert double_double.over((1.0, 0.0, 0.0), (1.0, 0.0, 0.5))[2] == math.inf


@pytest.mark.parametrize("exponent", [0, 970, 971, 5000, -1074, -1075, -1090, -1126, -1127, -9000])
def test_a_ball_is_rounded_only_if_it_is_clear_of_a_tie(exponent):
    """The ball lies about a tie of the result, be that normal, subnormal or at an overflow."""
    place = max(1, 2 ** min(-1074 - exponent, 53))
    tie = (2**53 - 1) // place * place + Fraction(place, 2)
    for sign in (1, -1):
        for offset, is_clear in ((0, False), (0.9, False), (-0.9, False), (5, True), (-5, True)):
            radius = place * 2.0**-30
            middle = sign * (tie + Fraction(offset * radius))
            ball = np.array([[float(middle)], [float(middle - Fraction(float(middle)))], [radius]])
            with np.errstate(all="ignore"):
                [found] = double_double.nearest_double(tuple(ball), np.array([exponent]))
            true = middle * Fraction(2) ** exponent
            expected = float(Decimal(true.numerator) / true.denominator)
            is_known = is_clear or abs(exponent) > 1127 or exponent == -1127
            assert repr(float(found)) in (["nan"] * (not is_clear) + [repr(expected)] * is_known)
    assert math.isnan(double_double.nearest_double((1.0, 0.0, 1.0), np.int64(-9000)))


@pytest.mark.parametrize(
    "name",
    ["Ci", *(pytest.param(f.name, marks=pytest.mark.long) for f in WITH_STEPS if f.name != "Ci")],
)
def test_numba_gives_the_same_balls_with_its_fused_multiplication(name):
    function, draws = find_function(name), np.random.default_rng(3)
    x = np.append(2.0 ** draws.uniform(-1074, 1000, 3000), draws.uniform(0, 800, 3000))
    x[::2] *= -1 if function.takes_negative else 1
    for unit, key in (("radians", "L"), ("l_over_lambda", "l_over_lambda")):
        with np.errstate(all="ignore"):
            plain, fused = (
                [np.ravel([*ball, power]) for _, parts in found for ball, power in parts]
                for each in (NUMPY, find_backend("numba"))
                for found in [enclose_doubles(function, x, unit, each)]
            )
        # Only low parts that underflow may differ.
        np.testing.assert_allclose(np.concatenate(plain), np.concatenate(fused), 0, 1e-300)
        results = (tabgen.nearest(name, **{key: x}, backend=each) for each in ("numpy", "numba"))
        assert len({result.tobytes() for result in results}) == 1


def test_the_fitting_gives_the_stored_pieces():
    family, [logarithm] = list(fitting._families())[1]
    with fitting.decimal.localcontext(fitting._ARITHMETIC):
        found = np.ravel(list(fitting._fitted(family, logarithm)))
    assert found.tobytes() == pieces.stored()[family.start : pieces.end_of(family)].tobytes()
