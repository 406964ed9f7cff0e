import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabgen.engine import subtabulation
from tabgen.engine.bulk_rounding import round_run, trusted_bits
from tabgen.engine.cells import round_points
from tabgen.engine.differences import interpolate, scale_of
from tabgen.engine.functions import ANTENNA_FUNCTIONS, FUNCTIONS, SI, find_function
from tabgen.engine.panel import Progression, choose_panel
from tabgen.engine.subtabulation import round_progression
from tests.support import rounded, true_parts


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
def test_dense_grids_are_interpolated(monkeypatch, functions, start, step, unit, digits):
    plain_rows = []

    def counting(functions, points, unit, digits):
        points = list(points)
        plain_rows.extend(points)
        return round_points(functions, points, unit, digits)

    monkeypatch.setattr(subtabulation, "round_points", counting)
    assert_paths_agree(functions, Progression(Fraction(start), Fraction(step), 400, unit), digits)
    assert len(plain_rows) < 200


def test_a_sparse_grid_has_no_panel():
    run = Progression(Fraction(1), Fraction(1, 10), 1000, "l_over_lambda")
    assert choose_panel(ANTENNA_FUNCTIONS, run, 200) is None


@pytest.mark.parametrize(("name", "start"), [("M", "3"), ("Ci", "0.01"), ("M_asym", "50")])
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
    assert texts[:3] == doubles[:3] == [None] * 3
    assert (Fraction(texts[3]), doubles[3]) == (rounded(clear, digits), float(clear))


def test_bulk_rounding_carries_into_the_next_decade():
    assert round_run([9_999_600 << 200, 0], 200, 4) == (["1.000e+07", None], [9_999_600.0, None])
