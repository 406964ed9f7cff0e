import math
from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabgen.engine.dense import batches, fast_paths
from tabgen.engine.dense.bulk_rounding import Estimates, round_quotients, round_run, trusted_bits
from tabgen.engine.functions import ANTENNA_FUNCTIONS, G0, SI, M
from tabgen.engine.pointwise import round_points
from tests.support import WITH_FORMULAS, round_batch, rounded, true_parts


@pytest.fixture
def one_by_one(monkeypatch):
    """For each row that had to be decided on its own, the functions that needed it."""
    rows = []
    monkeypatch.setattr(
        fast_paths,
        "round_points",
        lambda *a: rows.extend([list(a[0])] * len(a[1])) or round_points(*a),
    )
    return rows


def assert_paths_agree(functions, points, unit, digits):
    found = round_batch(functions, points, unit, digits)
    # As text, so that the signs of zeros count.
    assert repr(found) == repr(round_points(functions, points, unit, digits))


def test_a_near_tie_is_decided_on_its_own_for_its_function_alone(one_by_one):
    """Im M is a hair above −L, and every other L is a tie at five digits."""
    points = [Fraction("1e-12") + k * Fraction("5e-17") for k in range(40)]
    assert_paths_agree(ANTENNA_FUNCTIONS, points, "radians", 5)
    assert 20 == one_by_one.count([M]) > len(one_by_one) - 5


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(WITH_FORMULAS), min_size=1, max_size=3, unique=True),
    st.lists(st.fractions(0, 12, max_denominator=10**30), min_size=4, max_size=9),
    st.sampled_from([1, 1, Fraction(1, 10**9), 10**25]),
    st.sampled_from(["radians", "l_over_lambda"]),
    st.sampled_from([1, 17, 40, 120]),
)
def test_batches_give_the_same_cells(functions, points, scale, unit, digits):
    points = [*points, Fraction(0), Fraction(1, 4), *(scale * x for x in points)]
    with mock.patch.object(batches, "_FEWEST_TO_AN_ANCHOR", -99 if digits == 17 else 4):
        assert_paths_agree(functions, points, unit, digits)


def test_scattered_points_are_decided_in_batches(one_by_one):
    points = [Fraction(k * k, 49_999) for k in range(22, 400)]
    columns = round_batch(ANTENNA_FUNCTIONS, points, "l_over_lambda", 40)
    assert Fraction(columns[7].texts[99]) == rounded(true_parts("G2", points[99], True, 200)[1], 40)
    assert len(one_by_one) < 10


def test_sparse_points_compute_no_anchors(one_by_one, monkeypatch):
    monkeypatch.setattr(batches, "AnchoredTerms", pytest.fail)
    assert_paths_agree([SI], list(map(Fraction, range(1, 500, 7))), "radians", 40)
    assert not one_by_one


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
