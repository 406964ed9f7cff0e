"""Decimal limbs: their bounds where those are tight, their rounding at ties, and their tables."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from flint import ctx

from tabgen.engine.complex_balls import parts_of
from tabgen.engine.dense import batches, fast_paths
from tabgen.engine.dense.limbs import rounding, terms
from tabgen.engine.dense.limbs.arithmetic import BASE, CARRIED, Limbs, dropped
from tabgen.engine.dense.limbs.rounding import reciprocal, round_limbs
from tabgen.engine.dense.points import of_fractions, of_range
from tabgen.engine.functions import ANTENNA_FUNCTIONS, find_functions
from tabgen.verify.arb_formulas import Point, is_pole
from tests.support import WITH_FORMULAS, fraction_of, rounded, true_parts

UNITS = pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
EVERY_FUNCTION = pytest.mark.parametrize(
    "function", WITH_FORMULAS, ids=lambda function: function.name
)


def unit_of(count):
    return Fraction(1, BASE ** (count - 1))


def middles(number):
    return [
        sum(Fraction(limb) / BASE**k for k, limb in enumerate(row))
        for row in number.limbs.T.tolist()
    ]


def limbs_of(values, count, radius=0):
    """These values, cut to the limbs and then taken as exact but for the radius."""
    tops, bottoms = np.array([x.as_integer_ratio() for x in values], object).T
    number = Limbs.of_ratios(tops, bottoms, count)
    number.radius = radius
    return number


def worst_error(number, true):
    """In units. Every other bound that the number states must hold too."""
    found = middles(number)
    assert max(map(abs, found)) <= number.size * (1 + 1e-14)
    assert np.abs(number.limbs[1:]).max() <= number.largest
    assert np.abs(number.limbs[0]).max() <= number.largest_first * (1 + 1e-14)
    assert (number.limbs == np.rint(number.limbs)).all()
    found *= len(true) // len(found)
    errors = (abs(x - y) for x, y in zip(found, true, strict=True))
    return max(errors) / unit_of(len(number.limbs))


def assert_encloses(number, true, tightness=0):
    assert tightness * number.radius <= worst_error(number, true) <= number.radius * (1 + 1e-14)


def texts_of(cells):
    return [row.tobytes().replace(b"\0", b"").decode() for row in cells.texts]


def assert_true_where_decided(cells, true, digits):
    """Give the rows that are undecided."""
    for text, double, value in zip(texts_of(cells), cells.doubles.tolist(), true, strict=True):
        if not math.isnan(double):
            expected = rounded(value, digits)
            figures = f"{expected:.{digits - 1}e}".partition("e")[0]
            assert text == f"{figures}e{expected.adjusted() if value else 0:+03d}"
            assert double == float(value)
    return np.flatnonzero(np.isnan(cells.doubles)).tolist()


@pytest.mark.parametrize("count", [2, 3, 7])
@pytest.mark.parametrize("kind", [np.int64, object])
def test_ratios_are_enclosed(count, kind):
    draws = random.Random(count)
    pairs = [(draws.randint(-(10**12), 10**12), draws.randint(10**8, 10**12)) for _ in range(200)]
    number = Limbs.of_ratios(*np.array(pairs, kind).T, count)
    assert_encloses(number, [Fraction(*pair) for pair in pairs], 0.9)
    assert number.largest <= CARRIED
    assert number.size < max(abs(top / bottom) for top, bottom in pairs) + 1e-5


def test_fixed_point_numbers_bring_their_radius():
    number = Limbs.of_fixed([7**20, -(7**19)], 60, 3, radius=10**9)
    assert_encloses(number, [Fraction(x + 10**9, 2**60) for x in (7**20, -(7**19))], 0.99)


@pytest.mark.parametrize("count", [2, 3, 5])
@pytest.mark.parametrize("radii", [(0, 0), (10**9, 0), (0, 10**9), (10**8, 10**9)])
def test_each_operation_holds_at_the_edge_of_its_operands(count, radii):
    """Limbs of half the base lose the most in a product, and equal signs let the errors add up."""
    tail = sum(Fraction(499_999, BASE**k) for k in range(1, count))
    exact = [[3 + tail, -3 - tail, tail], [700 + tail, -700 - tail, -tail]]
    x, y = (limbs_of(values, count, r) for values, r in zip(exact, radii, strict=True))
    xs, ys = (
        np.array([v + (r if v > 0 else -r) * unit_of(count) for v in values])
        for values, r in zip(exact, radii, strict=True)
    )
    assert_encloses(x * y, xs * ys, 0.3)
    assert_encloses(y * x, xs * ys, 0.3)
    assert_encloses((x * y).carried(), xs * ys)
    assert_encloses((x + x + y) * (x * 1000), (2 * xs + ys) * xs * 1000)
    assert_encloses(x + y, xs + ys, 0.99)
    assert_encloses(x - -y, xs + ys, 0.99)
    assert_encloses(-7 * y, -7 * ys, 0.99)
    assert_encloses(5 - x, 5 - xs, 0.99)
    assert_encloses(x - 5, xs - 5, 0.99)
    assert_encloses(y / 3, ys / 3)
    if count > 2:
        assert_encloses((x + y).cut(count - 1), xs + ys)
        assert_encloses(y.cut(2), ys, 0.4)


def test_cutting_may_make_a_number_larger():
    tight = limbs_of([Fraction(1) - unit_of(3) * 400_000], 3)
    tight.size = 1 - 4e-7
    assert_encloses(tight.cut(2), middles(tight), 0.3)


@pytest.mark.parametrize("log2_reach", [-1, 1.65])
def test_the_powers_errors_are_summed_with_their_coefficients(log2_reach):
    """The n-th coefficient may be as large as reachⁿ/n!."""
    count, offset = 9, Fraction(996, 997)
    powers, lengths, radius = terms._powers(
        limbs_of([offset], count, 10**9), terms.log2_sizes_within(log2_reach, 50)
    )
    true, total = offset + 10**9 * unit_of(count), 0
    for n, length in enumerate(lengths):
        [power] = middles(Limbs(powers[:length, n], 0, 1, CARRIED))
        total += abs(power - true**n) * Fraction(2**log2_reach) ** n / math.factorial(n)
    assert lengths[0] == count > lengths[-1]
    assert 0.3 * radius < total / unit_of(count) <= radius

    # With an exact offset, each product still drops its last limbs, which are coarser if it is cut.
    weights = (2 ** (n * log2_reach) / math.factorial(n) for n in range(1, 50))
    lost = (BASE ** (count - k) * dropped(k, 5e5, 5e5) for k in lengths[2:])
    least = sum(x * y for x, y in zip(islice(weights, 1, None), lost, strict=True))
    assert (
        terms._powers(limbs_of([offset], count), terms.log2_sizes_within(log2_reach, 50))[2]
        >= least
    )


@pytest.mark.parametrize("count", [3, 11, 46])
def test_the_series_tail_is_below_a_unit(count):
    assert Fraction(1, 2 ** (terms.bits_of(count) - terms._GUARD_BITS)) <= unit_of(count)


def test_carrying_keeps_the_value_of_the_largest_limbs():
    limbs = np.random.default_rng(1).integers(-(2**51), 2**51, (5, 300)).astype(float)
    limbs[0] = 0
    number = Limbs(limbs, 0, 2.0**52 / BASE, 2.0**51)
    before = middles(number)
    assert worst_error(number.carried(), before) == 0
    assert number.largest <= CARRIED


@pytest.mark.parametrize(
    "operation",
    [
        lambda x: x * x,
        lambda x: x * 10**8,
        lambda x: limbs_of([Fraction(1, 3)], 4) * (x * 1000),
        lambda x: x._integer(10**8) * x._integer(10**8),
        lambda x: x * 1000 * limbs_of([Fraction(1, 3)], 4),
        lambda x: round_limbs(x * 1000, 5),
    ],
)
def test_a_sum_that_doubles_might_round_is_refused(operation):
    with pytest.raises(OverflowError, match="may not be exact"):
        operation(limbs_of([10**8 + Fraction(1, 3)], 4))


def test_a_product_at_the_limit_is_exact_in_any_order():
    tail = sum(Fraction(499_999, BASE**k) for k in range(1, 40))
    x, y = limbs_of([8 * 10**9 + tail], 40), limbs_of([30_000 + tail], 40)
    first, second = (list(map(int, number.limbs[:, 0])) for number in (x, y))
    exact = [sum(first[i] * second[k - i] for i in range(k + 1)) for k in range(40)]
    assert (x * y).limbs[:, 0].tolist() == exact
    assert max(exact) > 2**51


def pole_free_parts(function, x, unit):
    with ctx.workprec(600):
        point = Point(x, unit == "l_over_lambda")
        factor = point.c * point.c if function.has_poles else 1
        return [fraction_of(part * factor) for part in point.parts(function.name)]


def drawn_points(draws, unit, count):
    """Near anchors, and as far from them as can be, with short and with long denominators."""
    spacing = Fraction(1, terms.LIMB_ANCHORS_PER_UNIT[unit])
    bottom = draws.choice([10**4 + 1, 10**11 + 3, 10**30 + 7])
    reach = draws.choice([2, 2, 300])
    places = [draws.choice([0, 0, 1, 2, 7, 40]) + 1 for _ in range(count)]
    offsets = [draws.choice([-1, 1]) * (bottom // reach - draws.randint(1, 9)) for _ in places]
    return [(n + Fraction(t, bottom)) * spacing for n, t in zip(places, offsets, strict=True)]


@EVERY_FUNCTION
@UNITS
def test_the_formulas_are_enclosed_at_few_limbs(function, unit):
    draws = random.Random(f"{function.name} {unit}")
    for count in (3, 4, 5, 9, 14):
        points = [*drawn_points(draws, unit, 5), Fraction(1, draws.randint(9, 99))]
        found = function.pole_free(terms.LimbTerms([function], of_fractions(points, unit), count))
        true = zip(*(pole_free_parts(function, x, unit) for x in points), strict=True)
        for part, values in zip(parts_of(found), true, strict=True):
            assert_encloses(part, values)
            # At most three limbs are lost.
            assert part.radius < 1e15


@UNITS
@pytest.mark.parametrize("step", ["0.001", "0.00002", "0.00003", "1e-9"])
def test_an_even_grid_shares_its_powers_from_piece_to_piece(unit, step):
    tops = range(3 * 10**9, 10**11, int(Fraction(step) * 10**9))
    for first in (0, 2600):
        points = of_range(tops[first : first + 2600], 10**9, unit)
        found = terms.LimbTerms(ANTENNA_FUNCTIONS, points, 5)
        rows = [0, 1, 1249, 1250, 1251, 2599]
        with ctx.workprec(300):
            true = [Point(x, unit == "l_over_lambda") for x in points.at(rows).fractions()]
            pairs = [
                (found.L, [x.L for x in true]),
                (found.si_at(2), [(4 * x.L).si() for x in true]),
            ]
            for number, values in pairs:
                some = Limbs(number.limbs[:, rows], number.radius, number.size, number.largest)
                assert_encloses(some, list(map(fraction_of, values)))
                assert number.radius < 1e12


@UNITS
@pytest.mark.parametrize("count", [3, 4, 6, 11, 30])
def test_the_terms_are_enclosed_at_few_limbs(unit, count):
    draws = random.Random(f"{count} {unit}")
    for _ in range(4):
        points = drawn_points(draws, unit, 12)
        found = terms.LimbTerms(ANTENNA_FUNCTIONS, of_fractions(points, unit), count)
        with ctx.workprec(800):
            true = [Point(x, unit == "l_over_lambda") for x in points]
            pairs = [
                (found.L, [x.L for x in true]),
                (found.c, [x.c for x in true]),
                (found.s, [x.s for x in true]),
                (found.si_at(2), [(4 * x.L).si() for x in true]),
                (found.cin_at(0), [x.Cin for x in true]),
                (found.ln_L, [x.L.log() for x in true]),
                (found.constant("pi"), [true[0].L.pi()]),
            ]
        for number, balls in pairs:
            assert_encloses(number, list(map(fraction_of, balls)))


@pytest.mark.parametrize("count", [3, 4, 8, 20, 46])
@pytest.mark.parametrize("radius", [0, 1000])
def test_a_reciprocal_is_within_its_bound(count, radius):
    draws = random.Random(count)
    values = [Fraction(draws.randint(1, 2 * 10**9), 10**9 + 7) / 7**k for k in range(40)]
    number = limbs_of([*values, Fraction(0), Fraction(-1, 3)], count, radius)
    true = [x - radius * unit_of(count) for x in middles(number)]
    inverse, exponents, radii = reciprocal(number)
    rows = zip(true, middles(inverse), exponents.tolist(), radii.tolist(), strict=True)
    for x, middle, exponent, bound in rows:
        if x <= 0:
            assert bound == math.inf
        elif bound < math.inf:
            found = middle * Fraction(10) ** exponent
            assert abs(1 / x - found) <= Fraction(bound) * unit_of(count) * found
    assert radii[0] < 100 * count * BASE


def test_a_reciprocal_that_newton_has_not_found_is_bounded_by_its_residual(monkeypatch):
    monkeypatch.setattr(rounding.math, "ceil", lambda _: 0)
    [x] = middles(number := limbs_of([Fraction(3, 7)], 9))
    inverse, _, [bound] = reciprocal(number)
    error = abs(1 / x / (10 * middles(inverse)[0]) - 1) / unit_of(9)
    assert 1e20 < error <= bound < 9 * error


def test_a_divisor_that_may_be_zero_has_no_reciprocal():
    assert reciprocal(limbs_of([Fraction(1, 2)], 6, radius=0.6 * BASE**5)).radii[0] == math.inf


def test_a_value_below_the_doubles_reach_is_undecided():
    assert np.isnan(round_limbs(limbs_of([Fraction(7, 3 * 10**280)], 52), 5).doubles).all()


def tie_beside(value, digits, on_double):
    if on_double:
        return Fraction(float(value)) + Fraction(math.ulp(float(value))) / 2
    below = rounded(value, digits)
    return Fraction(below) + Fraction(10) ** (below.adjusted() - digits + 1) / 2


@pytest.mark.parametrize("digits", [1, 2, 6, 7, 12, 13, 17, 40, 100])
@pytest.mark.parametrize("on_double", [False, True])
@pytest.mark.parametrize("divided", [False, True])
def test_a_value_whose_ball_holds_a_tie_is_never_rounded(digits, on_double, divided):
    """Its middle is on one side of the tie, and the true value just on the other."""
    draws, count = random.Random(digits), 10 + digits // 6
    for _ in range(60):
        size = Fraction(draws.randint(110, 880), 101) * Fraction(10) ** draws.randint(-12, 3)
        tie = draws.choice([1, -1]) * tie_beside(size, digits, on_double)
        distance = abs(tie) / Fraction(10) ** (draws.randint(0, 14) + (17 if on_double else digits))
        divisor = Fraction(draws.randint(1, 999), 1000) if divided else 1
        sides = [tie + distance, tie - distance]
        numerators, divisors = limbs_of([x * divisor for x in sides], count), None
        if divided:
            divisors = limbs_of([divisor] * 2, count)
        if divided and draws.random() < 0.5:
            divisors.radius = float(distance / abs(tie) * divisor / unit_of(count)) + 1
        else:
            numerators.radius = float(distance * divisor / unit_of(count)) + 1
        cells = round_limbs(numerators, digits, reciprocal(divisors) if divided else None)
        assert np.isnan(cells.doubles).all()


@pytest.mark.parametrize("digits", [1, 2, 3, 6, 7, 12, 13, 17, 18, 19, 40, 100])
def test_exact_values_beside_ties_and_powers_of_ten(digits):
    draws, count = random.Random(digits), 40 + digits // 6
    values, clear = [], []
    for _ in range(150):
        power = Fraction(10) ** draws.choice([draws.randint(-150, 9), draws.randint(-7, 3)])
        size = Fraction(draws.randint(110, 10**3), 101) * power
        clear.append(draws.choice([1, -1]) * size * Fraction(1_000_003, 1_000_033))
        nines = power * (1 - Fraction(1, 2 * 10**digits))
        for edge in (power, nines, tie_beside(size, digits, False), tie_beside(size, 0, True)):
            gap = Fraction(draws.choice([-1, 1]), 10 ** draws.randint(1, digits + 35))
            values.append(draws.choice([1, -1]) * edge * (1 + gap))
    number = limbs_of([*clear, *values, Fraction(0)], count)
    true = middles(number)
    undecided = assert_true_where_decided(round_limbs(number, digits), true, digits)
    assert min(undecided) >= len(clear)
    assert undecided[-1] == len(true) - 1


def test_a_value_that_rounds_up_to_a_power_of_ten():
    cells = round_limbs(limbs_of([Fraction("9999.6"), Fraction("-0.099996")], 9), 4)
    assert texts_of(cells) == ["1.000e+04", "-1.000e-01"]
    assert cells.doubles.tolist() == [9999.6, -0.099996]


@pytest.fixture
def left_over(monkeypatch):
    """The points that the limbs have left to the batches."""
    points = []
    monkeypatch.setattr("tabgen.engine.dense.limbs.columns.FEWEST_ROWS", 16)

    def decide(functions, offered, digits):
        points.extend(offered.fractions())
        return batches.round_in_batches(functions, offered, digits)

    monkeypatch.setattr(
        fast_paths,
        "FAST_PATHS",
        (*fast_paths.FAST_PATHS[:-1], fast_paths.FastPath("rest", lambda _: True, decide, ())),
    )
    return points


def assert_columns_are_true(functions, points, unit, digits, every=1):
    found = iter(fast_paths.round_columns(functions, of_fractions(points, unit), digits).columns)
    in_wavelengths = unit == "l_over_lambda"
    for function in functions:
        parts = [(texts_of(cells), cells.doubles) for cells in islice(found, len(function.parts))]
        for row in range(0, len(points), every):
            x, cells = points[row], [(texts[row], doubles[row]) for texts, doubles in parts]
            if is_pole(function.name, x, in_wavelengths):
                assert all(text == "" and math.isnan(double) for text, double in cells)
                continue
            true = true_parts(function.name, x, in_wavelengths, 4 * digits + 400) if x else [0, 0]
            expected = [(rounded(Fraction(part), digits), float(part)) for part in true]
            assert [(Decimal(text), double) for text, double in cells] == expected[: len(cells)], x


@EVERY_FUNCTION
@UNITS
def test_scattered_points_at_random_digits(function, unit, left_over):
    draws = random.Random(f"{function.name} {unit}")
    for least, most in [(1, 16), (17, 60), (61, 220)]:
        start = draws.choice([1, 3, 40])
        points = [start + Fraction(draws.randrange(10**9), 10**9 + 7) for _ in range(40)]
        assert_columns_are_true([function], points, unit, draws.randint(least, most), 4)
    assert len(left_over) < 10


@pytest.mark.parametrize(
    ("names", "middle", "step", "unit", "digits"),
    [
        ("M,G0,G1,G2,Q", "0.001", "1e-5", "l_over_lambda", 40),
        ("M,G0,G1,G2,Q", "4.25", "1e-5", "l_over_lambda", 40),
        ("G0,Q", "4.25", "1e-14", "l_over_lambda", 25),
        ("G0,Q", "1.5707963267948966", "1e-17", "radians", 3),
        ("Ci", "0.61650548562071623", "1e-18", "radians", 20),
        ("M,G2", "2e-20", "1e-22", "radians", 12),
        ("Si,Cin", "0", "0.03", "radians", 30),
        ("M,G0,Q,Ci", "9e7", "1e-3", "radians", 17),
    ],
)
def test_hard_grids_are_decided_in_limbs(left_over, names, middle, step, unit, digits):
    points = [Fraction(middle) + k * Fraction(step) for k in range(-100, 100)]
    assert_columns_are_true(find_functions(names), points, unit, digits, 5)
    assert len(left_over) < 50


@pytest.mark.parametrize("middle", ["1e-300", "1e-60", "3e5", "1e9", "1e140"])
def test_what_limbs_cannot_hold_is_left_to_integers(left_over, middle):
    points = [Fraction(middle) + Fraction(k, 997) * min(Fraction(middle), 1) for k in range(40)]
    assert_columns_are_true(find_functions("G2"), points, "radians", 9, 13)
    assert left_over == points


def test_arguments_at_which_si_is_next_to_a_tie(left_over):
    """Newton's method finds them, for ever smaller distances from the tie."""
    points = []
    for closeness in range(22, 62):
        x = Fraction(closeness, 37)
        tie = tie_beside(true_parts("Si", x)[0], 20, on_double=closeness % 2)
        target = tie + Fraction((-1) ** (closeness // 2), 10**closeness)
        for _ in range(6):
            slope = Fraction(math.sin(x) / x)
            x = round(x - (true_parts("Si", x, bits=300)[0] - target) / slope, 75)
        points.append(x)
    assert_columns_are_true(find_functions("Si"), points, "radians", 20)
    assert 10 < len(left_over) < 40
