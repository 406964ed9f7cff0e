"""The vectors of Ei, E1, Shi and Chi: their ends in each format, and the faults that they find."""

import ctypes.util
import math
from fractions import Fraction

import pytest
import scipy
from scipy.special import shichi

from tabgen.engine.functions import find_function
from tabgen.engine.number_formats import BINARY_FORMATS
from tabgen.testing import assert_accurate
from tabgen.vectors.sets import Vectors
from tests.support import in_format, true_parts

HAS_KNOWN_FAULTS = pytest.mark.skipif(scipy.__version__ != "1.17.1", reason="of SciPy 1.17.1")


@pytest.mark.parametrize("form", BINARY_FORMATS, ids=lambda form: form.name)
@pytest.mark.parametrize(("name", "region"), [("Chi", "overflow"), ("Ei", "underflow")])
def test_neighbours_lie_on_either_side_of_each_formats_end(name, region, form):
    vectors = dict(Vectors(find_function(name), form).listed().pairs())
    sizes = {
        abs(Fraction(x)): abs(in_format(true_parts(name, x)[0], form.name))
        for x, label in vectors.items()
        if label == region
    }
    last = max(x for x, size in sizes.items() if 0 < size < math.inf)
    assert sizes[last + form.ulp(last)] in (0, math.inf)


@pytest.mark.long
@HAS_KNOWN_FAULTS
@pytest.mark.parametrize(
    ("name", "within", "region", "least_ulp"),
    [
        ("Ei", "40:41", "switch", 100),
        ("Ei", "0.3:0.4", "zero", 1e14),
        ("Chi", "0.5:0.6", "zero", 1e14),
        *((name, "710:716", "overflow", None) for name in ("Ei", "Shi", "Chi")),
    ],
)
def test_scipys_faults_are_found(name, within, region, least_ulp, report):
    found = report(f"--library scipy --function {name} --range {within} --max-ulp 8", status=1)
    figures = found["regions"][region]["value"]
    assert figures["max_ulp"] > least_ulp if least_ulp else figures["mismatches"] > 0


@pytest.mark.skipif(not ctypes.util.find_library("gsl"), reason="needs libgsl-dev")
@pytest.mark.parametrize("name", ["Ei", "Shi", "Chi"])
def test_gsls_early_overflow_is_found(name, report):
    found = report(f"--library gsl --function {name} --range 702:709 --max-ulp 1e9", status=1)
    assert found["mismatches"]["count"] > 0


@pytest.mark.long
@pytest.mark.parametrize(
    "options",
    [
        "Ei --max-ulp 1 --special --skip-region zero",
        "E1 --max-ulp 1 --digits 25 --range 1000:",
        "Shi --max-ulp 1 --precision float128 --range 700:",
    ],
)
def test_mpmath_passes_at_every_size(options, report):
    assert report(f"--library mpmath --function {options}")["passed"]


def test_a_pair_is_shi_and_chi():
    found = assert_accurate(shichi, "Chi", max_weighted_ulp=100, within=(0, 700))
    assert found["source"].endswith("(a pair taken as (Shi, Chi))")
