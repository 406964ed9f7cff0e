import operator
from fractions import Fraction

from hypothesis import assume, given
from hypothesis import strategies as st

from tabgen.engine.ball import Ball

BITS = 8
whole = st.integers(-5000, 5000)
# Rational points on the unit circle, to reach a ball's very edge.
directions = st.sampled_from([(5, 0), (-5, 0), (0, 5), (3, 4), (-4, 3), (-3, -4), (4, -3)])


@st.composite
def ball_and_edge(draw, is_real=False):
    ball = Ball(draw(whole), 0 if is_real else draw(whole), draw(st.integers(0, 50)), BITS)
    across, up = draw(st.sampled_from([(5, 0), (-5, 0)]) if is_real else directions)
    parts = (5 * ball.re + across * ball.radius, 5 * ball.im + up * ball.radius)
    return ball, [Fraction(part, 5 << BITS) for part in parts]


def contains(ball, real, imag):
    return (real * 2**BITS - ball.re) ** 2 + (imag * 2**BITS - ball.im) ** 2 <= ball.radius**2


@given(ball_and_edge(), ball_and_edge())
def test_sums_and_products_contain_the_exact_result(first, second):
    (x, (a, b)), (y, (c, d)) = first, second
    for operation in (operator.add, operator.sub):
        assert contains(operation(x, y), operation(a, c), operation(b, d))
    assert contains(x * y, a * c - b * d, a * d + b * c)
    assert contains(3 - 2j * x, 3 + 2 * b, -2 * a)
    assert contains(x / 4, a / 4, b / 4)


@given(ball_and_edge(), ball_and_edge(is_real=True))
def test_quotients_contain_the_exact_result(first, second):
    (x, (a, b)), (y, (c, _)) = first, second
    assume(abs(y.re) > y.radius)
    assert contains(x / y, a / c, b / c)
