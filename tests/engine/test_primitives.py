"""The engine stays clear of mpmath's known faults."""

from fractions import Fraction

import pytest
from flint import arb, ctx

from tabgen.engine import primitives


@pytest.mark.parametrize("power_of_two", [Fraction(1, 4), Fraction(1, 2), Fraction(1), Fraction(2)])
def test_the_logarithm_of_an_argument_that_is_longer_than_the_precision(power_of_two):
    x = power_of_two + Fraction(1, 2**200)
    found = primitives.ln_of_size(primitives.from_fraction(x, 300), 53)
    with ctx.workprec(300):
        true = (arb(x.numerator) / x.denominator).log() * 2**53
        assert abs(true - int(found)) < primitives.RADIUS


def test_zero_has_no_logarithm():
    zero = primitives.from_fraction(Fraction(0), 53)
    with pytest.raises(ValueError, match="no logarithm"):
        primitives.ln_of_size(zero, 53)
    with pytest.raises(ValueError, match="no logarithm"):
        primitives.complex_ln(zero, zero, 53)
