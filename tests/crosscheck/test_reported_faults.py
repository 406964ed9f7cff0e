"""The kinds of fault that people report in libraries are found, and right code passes."""

import mpmath
import numpy as np
import pytest
from flint import acb, arb

from tabgen._common.progress import Progress
from tabgen.crosscheck.references.declaration import from_name
from tabgen.engine.functions import Ends
from tabgen.engine.number_formats import FLOAT64
from tabgen.engine.true_values import values_at
from tabgen.testing import Reference, assert_accurate


def rough_at_some(y, x, residue):
    """13 ULP off at one float32 in 25, in one binade."""
    is_hit = (x > 2**21) & (x < 2**22) & (x.view(np.uint32) % 25 == residue)
    return np.where(is_hit, y + 13 * np.spacing(y), y)


def log1p_that_cancels(z):
    real = 0.5 * np.log1p(z.real**2 + 2 * z.real + z.imag**2)
    return np.where(abs(z) > 0.5, real + 1j * np.log1p(z).imag, exact_log1p(z))


@np.vectorize
def exact_log1p(z):
    with mpmath.workprec(300):
        return complex(mpmath.log1p(z))


FAULTS = {
    "a series that is cut too late": (
        np.expm1,
        lambda x: np.where(abs(x) < 1e-14, x, np.expm1(x)),
        arb.expm1,
        {"max_ulp": 4},
    ),
    "a narrow band": (
        np.arctan,
        lambda x: np.where(abs(x + 101.3) < 0.025, 0, np.arctan(x)),
        arb.atan,
        {},
    ),
    "the greatest number": (
        np.arcsinh,
        lambda x: np.where(x == np.finfo(float).max, np.inf, np.arcsinh(x)),
        arb.asinh,
        {},
    ),
    "the least number": (
        np.sqrt,
        lambda x: np.sqrt(np.where(x == 5e-324, 0, x)),
        arb.sqrt,
        {"within": (0, None)},
    ),
    "a modulus that overflows": (
        np.log,
        lambda z: np.where(np.isinf(abs(z)), np.inf, np.log(z)),
        acb.log,
        {"complex": True, "precision": "float32", "within": (1e38, None)},
    ),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_a_default_check_finds(kind):
    right, wrong, reference, options = FAULTS[kind]
    assert_accurate(right, Reference(reference), **options)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_accurate(wrong, Reference(reference), **options)


@pytest.mark.long
@pytest.mark.parametrize("residue", [0, 11, 24])
def test_thorough_finds_a_fault_at_a_few_per_cent_of_a_binade(residue):
    def cos(x):
        return rough_at_some(np.cos(x.astype(float)).astype(np.float32), x, residue)

    with pytest.raises(AssertionError, match="Failing rows"):
        assert_accurate(cos, Reference(arb.cos), precision="float32", max_ulp=4, thorough=True)


@pytest.mark.long
def test_thorough_finds_cancellation_where_one_part_is_0():
    options = {"complex": True, "within": (0.6, 0.9), "max_ulp": 1e9, "skip_regions": "cut"}
    assert_accurate(log1p_that_cancels, Reference(acb.log1p), **options)
    assert_accurate(exact_log1p, Reference(acb.log1p), thorough=True, **options)
    with pytest.raises(AssertionError, match="Failing rows"):
        assert_accurate(log1p_that_cancels, Reference(acb.log1p), thorough=True, **options)


@pytest.mark.parametrize(
    "x", [6134899525417045.0, 1.734777156087391e21, 6381956970095103 * 2.0**798]
)
def test_the_second_double_of_a_far_zero(report, x):
    with mpmath.workprec(1300):
        low = float(mpmath.nint(x / mpmath.pi) * mpmath.pi - x)
    found = report("--reference flint:arb.sin --max-ulp 1", [(x, 1e-15)], status=1)
    assert found["zeros"] == [{"high": repr(x), "low": repr(low)}]


@pytest.mark.parametrize("name", ["flint:arb.log", "mpmath:log"])
def test_a_reference_reports_its_rows_as_it_goes(name):
    class Steps(Progress):
        def advance(self, steps=1):
            counts.append(steps)

    counts, uses = [], name.replace("flint", "arb").partition(":")[0]
    with from_name(name, uses, None, FLOAT64, False, Ends(), Steps()) as log:
        values_at(log, np.arange(-100.0, 900))
    assert (sum(counts), max(counts) < 600) == (1000, True)
