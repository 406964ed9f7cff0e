"""Each operation's result must contain the exact result for the very edges of its operands."""

import operator
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tabgen.engine.balls import Balls
from tabgen.engine.complex_balls import Pair
from tabgen.engine.fast.backends import NUMPY
from tabgen.engine.fast.values import DoubleBalls
from tabgen.engine.intervals import Interval
from tabgen.engine.rounding import round_double

BITS = 8
balls = st.builds(
    Balls,
    st.lists(st.integers(-5000, 5000), min_size=2, max_size=2),
    st.sampled_from([0, 1, 7, 50]),
    st.just(BITS),
)
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]


def edges(ball, row):
    return [Fraction(ball.middles[row] + sign * ball.radius, 1 << BITS) for sign in (-1, 1)]


def contains(ball, row, value):
    low, high = edges(ball, row)
    return low <= value <= high and abs(ball.middles[row]) <= ball.reach


@settings(max_examples=400)
@given(balls, balls, st.sampled_from(OPERATIONS))
def test_two_balls(x, y, operation):
    assume(operation != operator.truediv or min(map(abs, y.middles)) > y.radius)
    result = operation(x, y)
    for row in (0, 1):
        for a, b in product(edges(x, row), edges(y, row)):
            assert contains(result, row, operation(a, b))


@given(balls, st.sampled_from([-7, -2, -1, 1, 3, 4]), st.sampled_from(OPERATIONS))
def test_a_ball_and_an_integer(x, number, operation):
    for a in edges(x, 1):
        assert contains(operation(x, number), 1, operation(a, number))
        assert contains(number - x, 1, number - a)


@given(balls, balls, balls)
def test_complex_arithmetic(x, y, z):
    result = 3 - 2j * (Pair(x, y) * Pair(z, x) - 1j * z) / 4
    for a, b, c in product(edges(x, 0), edges(y, 0), edges(z, 0)):
        assert contains(result.re, 0, 3 + (a * a + b * c - c) / 2)
        assert contains(result.im, 0, -(a * c - b * a) / 2)


def test_what_cannot_be_enclosed_is_refused():
    with pytest.raises(ZeroDivisionError):
        Balls([1, 1], 0, BITS) / Balls([900, 3], 3, BITS)
    with pytest.raises(TypeError, match="exact"):
        Balls([1], 0, BITS) * 0.5j


def double_balls(random, relative_radius):
    high = random.uniform(-4, 4, 300)
    low = np.spacing(high) * random.uniform(-0.5, 0.5, 300)
    return DoubleBalls((high, low, relative_radius * abs(high)), NUMPY)


def double_edges(balls, row, margin=1):
    high, low, radius = (Fraction(part[row]) for part in balls.ball)
    return high + low - radius * margin, high + low + radius * margin


@pytest.mark.parametrize("relative_radius", [0, 1e-25, 1e-3])
@pytest.mark.parametrize(
    "operation", [*OPERATIONS, lambda x, y: x * 3, lambda x, y: x / 3, lambda x, y: x * -4 + y / 2]
)
def test_double_double(operation, relative_radius):
    random = np.random.default_rng(1944)
    x, y = double_balls(random, relative_radius), double_balls(random, relative_radius)
    result = operation(x, y)
    for row in range(300):
        # The radius is itself a rounded double.
        low, high = double_edges(result, row, 1 + Fraction(1, 10**14))
        for a, b in product(double_edges(x, row), double_edges(y, row)):
            assert low <= operation(a, b) <= high


def test_an_interval_across_a_tie_has_no_nearest_double():
    tie = 2**60 + 2**7
    assert round_double(Interval(tie - 1, tie + 1, 1)) is None
    assert round_double(Interval(tie + 1, tie + 3, 1)) == 2.0**60 + 2**8
