"""One chooser gives hard arguments for every function, format and unit."""

import math
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import acb, arb

import tabgen
from tabgen._common.files import same_bytes
from tabgen.engine.arguments import from_mpf
from tabgen.engine.functions import CI, SI, VECTOR_FUNCTIONS, Q
from tabgen.engine.number_formats import BINARY_FORMATS, FLOAT32, FLOAT128
from tabgen.tabulation.write.parquet import same_content
from tabgen.testing import Reference, assert_accurate
from tabgen.vectors.sets import Vectors
from tests.support import BITS, TABLES, in_format


def called_at(function, **options):
    """The arguments of a check, but for the special ones."""
    seen = []
    with pytest.raises(AssertionError):
        assert_accurate(
            lambda x: seen.append(x) or x * math.nan, function, skip_regions="special", **options
        )
    return np.concatenate(seen).astype(complex if options.get("complex") else float)


@pytest.mark.parametrize("form", BINARY_FORMATS, ids=lambda form: form.name)
def test_the_ends_of_the_format_every_binade_and_no_gap(form):
    bits, least, greatest = BITS[form.name]
    x = [Fraction(each) for each in Vectors(SI, form).of_a_check().x]
    assert x == sorted(set(x))
    if not form.is_wide:
        tiny, top = Fraction(2) ** (least - bits + 1), Fraction(2) ** (greatest - bits + 1)
        extremes = {
            tiny,
            2 * tiny,
            2 ** (bits - 1) * tiny,
            (2**bits - 1) * top,
            (2**bits - 2) * top,
        }
        assert extremes | {-each for each in extremes} <= set(x)
        negative = np.array([float(each) for each in x if each < 0])
        assert set(np.frexp(negative)[1] - 1) == set(range(least - bits + 1, greatest + 1))

    # A gap of 0.05 has no number of the format inside it.
    near = [each for each in x if abs(each) < 129]
    assert min(-near[0], near[-1]) > 127.95
    gaps = [(a, b) for a, b in pairwise(near) if b - a >= 0.05 and max(-a, b) <= 128]
    assert all(in_format((a + b) / 2, form.name) in (a, b) for a, b in gaps)


def test_wide_arguments_use_their_last_bits_and_meet_a_zero_exactly():
    x = Vectors(CI, FLOAT128).of_a_check().x.tolist()
    assert np.mean([each.numerator.bit_length() > 100 for each in x]) > 0.7
    with mpmath.workprec(200):
        zero = from_mpf(mpmath.findroot(mpmath.ci, 3.38))
    assert in_format(zero, "float128") in x


def test_the_poles_in_either_unit():
    assert {0.25, 10.75, 1000.25} <= set(Vectors(Q, FLOAT32, unit="l_over_lambda").of_a_check().x)
    assert float(np.float32(21 * math.pi / 2)) in Vectors(Q, FLOAT32).of_a_check().x


@pytest.mark.parametrize("function", VECTOR_FUNCTIONS, ids=lambda function: function.name)
def test_the_shipped_vectors_are_the_first_1500(function):
    shipped = tabgen.load(f"vectors/{function.name.lower()}")
    assert Vectors(function, count_wanted=1500).listed().pairs() == list(
        zip(shipped.x, shipped.region, strict=True)
    )
    if not function.has_poles:
        assert set(shipped.x) < set(Vectors(function, count_wanted=1501).listed().x)


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_count_of_1500_writes_the_shipped_file(command, suffix):
    assert command(f"vectors cin --count 1500 --out v{suffix}").status == 0
    # The bytes of a Parquet file depend on the version of pyarrow.
    is_same = same_content if suffix == ".parquet" else same_bytes
    assert is_same(TABLES / f"vectors/cin{suffix}", Path(f"v{suffix}"))
    assert command(f"check v{suffix} --function Cin --max-ulp 0.5").status == 0


@pytest.mark.parametrize(
    ("words", "function", "options"),
    [
        ("Ci --precision float32", "Ci", {"precision": "float32"}),
        (
            "--reference flint:arb.sin --precision bfloat16",
            Reference(arb.sin),
            {"precision": "bfloat16"},
        ),
        pytest.param(
            "Si --precision float16 --thorough",
            "Si",
            {"precision": "float16", "thorough": True},
            marks=pytest.mark.long,
        ),
        pytest.param(
            "E1 --complex --precision float32",
            "E1",
            {"precision": "float32", "complex": True},
            marks=pytest.mark.long,
        ),
    ],
)
def test_vectors_writes_the_arguments_that_a_check_calls(command, words, function, options):
    assert command(f"vectors {words} --out v.parquet -j1").status == 0
    rows = pd.read_parquet("v.parquet")
    written = rows.x_re + 1j * rows.x_im if "complex" in options else rows.x
    assert (
        np.sort(called_at(function, **options)).tolist()
        == np.sort(written[(written != 0) | ("complex" in options)]).tolist()
    )


def test_thorough_has_hundreds_in_each_binade_of_float32():
    plain, thorough = (
        Vectors(SI, FLOAT32, is_thorough=each).of_a_check().x for each in (False, True)
    )
    assert set(plain) < set(thorough)
    assert 190_000 < len(thorough) < 220_000
    normal = thorough[thorough < -(2.0**-126)]
    assert np.unique(np.frexp(normal)[1], return_counts=True)[1].min() >= 360


@pytest.mark.parametrize(
    ("function", "point"),
    [
        (acb.lambertw, complex(-1 / math.e, 0)),
        (lambda z: (z - 7.3).sqrt(), complex(7.3, 0)),
        (lambda z: (z * z + 10).sqrt(), complex(0, -math.sqrt(10))),
    ],
)
def test_branch_points_are_found_from_the_reference_alone(function, point):
    z = called_at(
        Reference(function),
        complex=True,
        precision="float32",
        within=(abs(point) * 0.99, abs(point) * 1.01),
    )
    at_the_point = z[z == np.complex64(point)]
    sides = np.signbit(at_the_point.imag if point.real else at_the_point.real)
    assert sorted(sides) == [False, True]
