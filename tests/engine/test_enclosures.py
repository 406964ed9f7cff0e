"""Every enclosure against Arb, at precisions so low that a bound has little to spare."""

import random
from fractions import Fraction

import pytest
from flint import arb, ctx

from tabgen.engine import adaptive, primitives
from tabgen.engine.arguments import Argument
from tabgen.engine.dense.anchored_terms import AnchoredTerms
from tabgen.engine.dense.anchors import anchors
from tabgen.engine.dense.separate_terms import FarTerms, NearTerms, SeparateTerms, _asymptotic_sums
from tabgen.engine.terms import PointTerms
from tabgen.verify.arb_formulas import Point
from tests.support import WITH_FORMULAS, fraction_of, true_parts

UNITS = pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])


def true_terms(x, unit):
    with ctx.workprec(400):
        point = Point(x, unit == "l_over_lambda")
        terms = {"L": point.L, "c": point.c, "s": point.s, "si": point.Si, "cin": point.Cin}
        terms |= {"ci": point.Ci, "ln2": arb(2).log(), "pi": arb.pi()}
        return {name: fraction_of(ball) for name, ball in terms.items()}


def some_points(seed, count):
    draws = random.Random(seed)
    scales = (Fraction(1, 7), 1, 8, 300, 10**9)
    return [draws.choice(scales) * Fraction(draws.randrange(1, 10**9), 10**9) for _ in range(count)]


@UNITS
@pytest.mark.parametrize("bits", [8, 20, 60, 200])
def test_the_terms_at_one_point(unit, bits):
    for x in some_points(bits, 120):
        terms = PointTerms(Argument(x, unit), bits)
        for name, true in true_terms(x, unit).items():
            ball = getattr(terms, name)
            assert abs(int(ball.middles[0]) - true * 2**bits) <= ball.radius, (name, x)


@UNITS
@pytest.mark.parametrize("bits", [12, 30, 90, 200])
@pytest.mark.parametrize(
    "points",
    [
        some_points(1, 60),
        # Halfway between anchors, where a series is at its worst; and barely off them.
        [Fraction(2 * k + 1, 4) + Fraction(k % 2, 32) for k in range(2, 60)],
        [k + Fraction(1, 3000) for k in range(2, 30)],
    ],
    ids=["random", "far", "near"],
)
def test_the_terms_from_anchors(unit, bits, points):
    terms = AnchoredTerms(points, unit, bits)
    true = [true_terms(x, unit) for x in points]
    for name in true[0]:
        ball = getattr(terms, name)
        errors = [abs(int(m) - t[name] * 2**bits) for m, t in zip(ball.middles, true, strict=True)]
        assert max(errors) <= ball.radius, name


@UNITS
def test_an_anchors_own_error_reaches_its_points(unit, monkeypatch):
    monkeypatch.setattr(primitives, "RADIUS", 1000)
    anchors.cache_clear()
    radius = AnchoredTerms([Fraction(22, 7)], unit, 50).cin.radius
    anchors.cache_clear()
    assert radius > 1000


@UNITS
def test_a_series_error_is_added_to_its_anchors(unit, monkeypatch):
    """Cin's radius at an anchor is wide enough to hide it, but that of cos and sin is not."""
    monkeypatch.setattr(
        "tabgen.engine.dense.anchored_terms.anchors",
        lambda *key: lambda index: anchors(*key)(index)._replace(radius=1),
    )
    points = some_points(3, 100)
    ball = AnchoredTerms(points, unit, 60).c
    true = [true_terms(x, unit)["c"] * 2**60 for x in points]
    assert 1 < max(abs(int(m) - t) for m, t in zip(ball.middles, true, strict=True)) <= ball.radius


@UNITS
@pytest.mark.parametrize("function", WITH_FORMULAS, ids=lambda function: function.name)
def test_every_function_at_low_precision(function, unit):
    enclosed = 0
    for x, bits in zip(some_points(2, 40), [10, 16, 24, 50] * 10, strict=True):
        [intervals] = adaptive.enclose([function], Argument(x, unit), bits)
        if not intervals and function.has_poles:
            # At so few bits, cos L may not be known to differ from 0.
            continue
        true = true_parts(function.name, x, unit == "l_over_lambda")
        for (low, high, scale, _), part in zip(intervals, true, strict=True):
            assert low <= part * scale <= high
        enclosed += 1
    assert enclosed >= 35


@UNITS
@pytest.mark.parametrize("bits", [8, 20, 60, 200])
@pytest.mark.parametrize("kind", [SeparateTerms, NearTerms, FarTerms])
def test_the_terms_without_anchors(kind, unit, bits):
    points = [x + 4 * (kind is FarTerms) for x in some_points(bits, 60)]
    if kind is NearTerms:
        points = [x / (1 + x) / 32 for x in points]
    shares = []
    for x in points:
        terms = kind([x], unit, bits)
        found = {name: (getattr(terms, name), true) for name, true in true_terms(x, unit).items()}
        found["si_4"] = terms.si_at(2), true_terms(4 * x, unit)["si"]
        found["cin_2"] = terms.cin_at(1), true_terms(2 * x, unit)["cin"]
        shares += [abs(int(b.middles[0]) - t * 2**bits) / int(b.radius) for b, t in found.values()]
    assert 0.3 < max(shares) <= 1


@pytest.mark.parametrize("bits", [8, 20, 60, 200])
def test_the_auxiliary_functions_by_themselves(bits):
    """Within Si and Ci, the radii of cos and sin would hide too small a bound of f and g."""
    for x in some_points(bits, 60):
        L = int((x + 4) * 2**bits)
        sums, radius = _asymptotic_sums(L, bits)
        true = []
        with ctx.workprec(400):
            for y in (arb(factor * L) / 2**bits for factor in (1, 2, 4)):
                ci, rest = y.ci(), arb.pi() / 2 - y.si()
                true += [ci * y.sin() + rest * y.cos(), rest * y.sin() - ci * y.cos()]
            assert all(abs(t * 2**bits - s) <= radius for s, t in zip(sums, true, strict=True)), x
