import math
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tabgen
from tabgen.engine.dense import batches, subtabulation
from tabgen.engine.dense.bulk_rounding import Estimates, round_quotients, round_run, trusted_bits
from tabgen.engine.dense.differences import interpolate, scale_of
from tabgen.engine.dense.panel import Panel, Progression, choose_panel
from tabgen.engine.dense.subtabulation import round_progression
from tabgen.engine.functions import ANTENNA_FUNCTIONS, FUNCTIONS, G0, SI, M, find_function
from tabgen.engine.pointwise import round_points
from tests.support import rounded, true_parts


@pytest.fixture
def one_by_one(monkeypatch):
    """For each row that had to be decided on its own, the functions that needed it."""
    rows = []
    monkeypatch.setattr(batches, "round_points", lambda *a: rows.append(a[0]) or round_points(*a))
    return rows


def assert_paths_agree(functions, run, digits):
    dense = round_progression(functions, run, digits)
    plain = round_points(functions, map(run.point, range(run.rows)), run.unit, digits)
    # As text, so that the signs of zeros count.
    assert repr(dense) == repr(plain)


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(FUNCTIONS), min_size=1, max_size=3, unique=True),
    st.sampled_from([0, "1/4", "19/4", 3, "0.6165054856207163", "1.5707963", "1e6", "1e-30"]),
    st.integers(0, 200),
    st.fractions(1, 10, max_denominator=7),
    st.one_of(st.integers(4, 9), st.integers(4, 60)),
    st.integers(1, 300),
    st.sampled_from(["radians", "l_over_lambda"]),
    st.integers(1, 70),
)
def test_both_paths_give_the_same_cells(
    functions, centre, before, factor, power, rows, unit, digits
):
    step = factor / 10**power
    start = max(Fraction(centre) - min(before, rows) * step, Fraction(0))
    assert_paths_agree(functions, Progression(start, step, rows, unit), digits)


@pytest.mark.parametrize(
    ("functions", "start", "step", "unit", "digits"),
    [
        (ANTENNA_FUNCTIONS, "0", "1e-5", "l_over_lambda", 40),
        (ANTENNA_FUNCTIONS, "4.248", "1e-5", "l_over_lambda", 40),
        (ANTENNA_FUNCTIONS, "4.2499999999999999999999", "1e-24", "l_over_lambda", 25),
        (ANTENNA_FUNCTIONS, "1e-46", "1e-47", "radians", 12),
        (ANTENNA_FUNCTIONS, "1e160", "1e-6", "radians", 17),
        ((SI,), "-0.002", "1e-5", "radians", 300),
    ],
)
def test_hard_dense_grids_are_decided_in_bulk(one_by_one, functions, start, step, unit, digits):
    run = Progression(Fraction(start), Fraction(step), 400, unit)
    assert_paths_agree(functions, run, digits)
    assert len(one_by_one) < 100


def test_near_ties_do_not_raise_the_precision(one_by_one, monkeypatch):
    """Im M is a hair above −L, and every other L is a tie at five digits."""
    estimate, precisions = subtabulation.estimate, []
    monkeypatch.setattr(
        subtabulation, "estimate", lambda *a: precisions.append(a[3]) or estimate(*a)
    )
    run = Progression(Fraction("1e-12"), Fraction("5e-17"), 400, "radians")
    assert_paths_agree(ANTENNA_FUNCTIONS, run, 5)
    assert len(precisions) == 1
    assert 200 == one_by_one.count([M]) > len(one_by_one) - 5


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(FUNCTIONS), min_size=1, max_size=3, unique=True),
    st.lists(st.fractions(0, 12, max_denominator=10**30), min_size=4, max_size=9),
    st.sampled_from([1, 1, Fraction(1, 10**9), 10**25]),
    st.sampled_from(["radians", "l_over_lambda"]),
    st.sampled_from([1, 17, 40, 120]),
)
def test_batches_give_the_same_cells(functions, points, scale, unit, digits):
    points = [*points, Fraction(0), Fraction(1, 4), *(scale * x for x in points)]
    with mock.patch.object(batches, "_repay_their_anchors", return_value=True):
        found = batches.round_batch(functions, points, unit, digits)
    assert repr(found) == repr(round_points(functions, points, unit, digits))


def test_scattered_points_are_decided_in_batches(one_by_one):
    points = [Fraction(k * k, 49_999) for k in range(22, 400)]
    columns = batches.round_batch(ANTENNA_FUNCTIONS, points, "l_over_lambda", 40)
    assert Fraction(columns[7].texts[99]) == rounded(true_parts("G2", points[99], True, 200)[1], 40)
    assert len(one_by_one) < 10


def test_unsorted_points_share_anchors_across_batches(one_by_one, tmp_path):
    # Five points to an anchor in all, but under two in any one batch.
    points = [Fraction(k * 1237 % 3001, 75) + Fraction(1, 7) for k in range(3001)]
    path = tabgen.write_table(tmp_path / "t.csv", l_over_lambda=points, functions="Si", jobs=1)
    last = path.read_text().splitlines()[-1].rpartition(",")[2]
    assert Fraction(last) == rounded(true_parts("Si", points[-1], True, 200)[0], 40)
    assert len(one_by_one) < 10


def test_anchors_too_many_to_keep_are_not_repaid():
    points = [Fraction(k, 100) for k in range(100, 1100)]
    assert batches.repaid_precisions([SI], points, "l_over_lambda", 40)
    assert not batches.repaid_precisions([SI], points, "l_over_lambda", 1000)


def test_sparse_points_compute_no_anchors(one_by_one, monkeypatch):
    monkeypatch.setattr(batches, "estimate", pytest.fail)
    assert_paths_agree([SI], Progression(Fraction(1), Fraction(1), 50, "radians"), 40)
    assert len(one_by_one) == 50


@pytest.mark.parametrize("degree", [4, 12, 30])
def test_the_pivots_errors_grow_no_more_than_allowed(degree):
    """Errors that alternate in sign are the worst, and the true polynomial here is 0."""
    panel = Panel(degree, 8, Fraction(0))
    errors = Estimates([1000 * (-1) ** k for k in range(degree + 1)], 1000)
    rows = subtabulation.interpolated(
        subtabulation.with_panel_error(errors, panel, 0), panel, panel.rows
    )
    assert rows.error / 1000 < max(map(abs, rows.values)) <= rows.error


@pytest.mark.parametrize("name", ["Si", "M"])
def test_interpolated_rows_enclose_the_true_values(name):
    """The pivots have far more bits than the panel, so its truncation is all of the error."""
    function, run = (
        find_function(name),
        Progression(Fraction(3), Fraction(1, 10**4), 10**4, "radians"),
    )
    panel = choose_panel([function], run, 30)
    [pivots, *_], bits = subtabulation.estimate_pivots([function], run, panel, 200, 5)
    rows = subtabulation.interpolated(pivots, panel, panel.rows)
    scale = scale_of(panel.degree, panel.stride) << bits
    for row in range(0, panel.rows, panel.stride // 3):
        assert (
            abs(rows.values[row] - true_parts(name, run.point(row), bits=250)[0] * scale)
            <= rows.error
        )


@pytest.mark.parametrize("digits", [5, 40])
@pytest.mark.parametrize("in_divisor", [False, True])
def test_an_estimate_on_the_wrong_side_of_a_tie_is_never_rounded(digits, in_divisor):
    """The true value is 1 unit below a tie, and its estimate is above by all of its error."""
    one, exact = 1 << 400, 0
    tie = one * (2 * 9 * 10 ** (digits - 1) + 1) // (2 * 10 ** (digits - 1))
    for bits in range(trusted_bits(digits) - 21, trusted_bits(digits) + 30):
        error = tie >> bits
        estimates = [Estimates([tie - 1 + error], error), Estimates([one], exact)]
        if in_divisor:
            estimates = [Estimates([tie - 1], exact), Estimates([one - (one >> bits)], one >> bits)]
        numerator, cos2 = estimates
        assert round_quotients([G0], [numerator, numerator, cos2], one, digits)[0].texts == [None]


def test_a_dense_grid_has_a_panel_and_a_sparse_one_none():
    run = Progression(Fraction(1), Fraction(1, 10), 1000, "l_over_lambda")
    assert choose_panel(ANTENNA_FUNCTIONS, run, 200) is None
    assert choose_panel(ANTENNA_FUNCTIONS, run._replace(step=Fraction(1, 10**5)), 200)


@pytest.mark.parametrize(("name", "start"), [("M", "3"), ("Ci", "0.2"), ("M_asym", "50")])
def test_the_truncation_bound_holds_against_arb(name, start):
    run = Progression(Fraction(start), Fraction(1, 10**5), 10**5, "radians")
    panel = choose_panel([find_function(name)], run, 100)
    exact = [
        true_parts(name, run.point(row), bits=400)[0] for row in range(0, panel.rows, panel.stride)
    ]
    values = interpolate([round(value * 2**400) for value in exact], panel.stride, panel.stride)
    # The error is greatest in the first interval.
    row = panel.stride // 3
    found = Fraction(values[row], scale_of(panel.degree, panel.stride) << 400)
    assert (
        0 < abs(found - true_parts(name, run.point(row), bits=400)[0]) < panel.truncation < 2**-99
    )


@given(st.lists(st.integers(-(10**9), 10**9), min_size=2, max_size=9), st.integers(1, 9))
def test_interpolation_reproduces_a_polynomial(coefficients, stride):
    degree = len(coefficients) - 1
    values = [sum(c * i**k for k, c in enumerate(coefficients)) for i in range(degree * stride + 1)]
    scaled = [value * scale_of(degree, stride) for value in values]
    assert interpolate(values[::stride], stride, len(values)) == scaled


@given(st.integers(1, 30), st.integers(-330, 300), st.integers(0, 10**30), st.booleans())
def test_bulk_rounding_decides_only_what_its_error_allows(digits, power, figures, on_double):
    tie = (10 ** (digits - 1) + figures % (9 * 10 ** (digits - 1)) + Fraction(1, 2)) / 10**digits
    tie *= Fraction(10) ** power
    if on_double:
        tie = Fraction(float(tie)) + Fraction(math.ulp(float(tie))) / 2
    near = [tie * (1 + Fraction(k, 2 ** trusted_bits(digits))) for k in (-1, 0, 1)]
    clear = -tie * Fraction(1_000_003, 999_983) ** 7
    texts, doubles = round_run([round(value * 2**1500) for value in (*near, clear)], 1500, digits)
    assert (doubles if on_double else texts)[:3] == [None] * 3
    assert (Fraction(texts[3]), doubles[3]) == (rounded(clear, digits), float(clear))


def test_bulk_rounding_carries_into_the_next_decade():
    assert round_run([9_999_600 << 200, 0], 200, 4) == (["1.000e+07", None], [9_999_600.0, None])
