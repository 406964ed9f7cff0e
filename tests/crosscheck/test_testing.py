from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.special import sici

import tabgen
from tabgen.testing import assert_accurate
from tests.support import rounded, true_parts


def test_a_good_function_passes_and_a_bad_one_gets_the_report():
    assert assert_accurate(lambda x: sici(x)[0], "Si", max_ulp=4)["rows"] > 10_000
    with pytest.raises(AssertionError, match=r"(?s)3\.3841804225511862.*FAILED"):
        assert_accurate(lambda x: sici(x)[1], "Ci", max_ulp=4)


def test_a_function_of_arrays_only_is_reported_where_it_raises():
    def picky(x):
        if (x[:] > 5).any():
            raise OverflowError("too large")
        return sici(x)[0]

    with pytest.raises(AssertionError, match=r"exception: 1\n  x = 9\.0: OverflowError"):
        assert_accurate(picky, "Si", max_ulp=4, arguments=[1, 2, 9])


def test_float32_arguments_are_float32():
    def narrow(x):
        assert x.dtype == np.float32
        return sici(x)[0]

    found = assert_accurate(narrow, "Si", max_ulp=1, precision="float32")
    assert found["regions"]["subnormal"]["value"]["count"] >= 23


def test_multiprecision_results_keep_their_digits():
    def precise(x):
        with mpmath.workdps(60):
            return mpmath.si(mpmath.mpf(str(x)))

    found = assert_accurate(precise, "Si", max_ulp=0.5, digits=50, arguments=[0.1, 7])
    assert found["overall"]["value"]["min_digits"] == 50


@pytest.mark.parametrize("argument", ["0.3", Decimal("0.3"), Fraction(3, 10), Fraction(1, 3)])
def test_an_exact_argument_stays_exact(argument):
    @mpmath.workdps(50)
    def si(x):
        return mpmath.si(mpmath.mpf(Fraction(x).numerator) / Fraction(x).denominator)

    gate = {"max_ulp": 1, "digits": 40, "arguments": [argument]}
    assert assert_accurate(si, "Si", **gate)["passed"] is True
    expected = str(rounded(true_parts("Si", argument, bits=200)[0], 40))
    with pytest.raises(AssertionError, match=expected[3:]):
        assert_accurate(lambda x: si(float(x)), "Si", **gate)


def test_the_gates_options():
    found = assert_accurate(sici, "Ci", max_rel=1e-13, within=(None, 0.5), skip_regions=["tiny"])
    assert set(found["regions"]) == {"subnormal", "small", "switch", "zero"}
    with pytest.raises(AssertionError, match="FAILED"):
        assert_accurate(sici, "Ci", max_rel=1e-13)


def test_no_arguments_is_not_a_pass():
    with pytest.raises(tabgen.InputError, match="nothing to judge"):
        assert_accurate(abs, "Si", max_ulp=1, arguments=[])


def test_the_vectors_hold_the_hard_places():
    ci, q = tabgen.load("vectors/ci"), tabgen.load("vectors/q")
    assert {0.6165054856207163, 3.3841804225511862, 4.0, 1e22, 5e-324} <= set(ci.x)
    assert np.pi / 2 in set(q.x[q.region == "pole"])
    assert np.abs(q.Q_re[(q.region == "zero") & (q.x > 0)]).min() < 1e-15
