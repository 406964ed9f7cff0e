"""Wrong results that once passed, and right ones that once failed or hid their cause."""

import math
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

import tabgen
from tabgen.engine.functions import CIN, E1, EI, G0
from tabgen.engine.number_formats import BINARY_FORMATS, FLOAT64, log2_floor
from tabgen.testing import assert_accurate
from tabgen.vectors.sets import Vectors
from tests.support import program, true_at_complex, true_parts


def test_a_hexadecimal_zero_has_a_sign(report):
    real, imag = (float(part).hex() for part in true_at_complex("E1", -3, 0))
    rows = [("-0x3p+0", zero, real, imag) for zero in ("0x0p+0", "-0x0p+0")]
    found = report("--function E1 --complex --max-ulp 1", rows, status=1)
    assert found["failures"]["least_x"] == "-3.0-0.0j"
    assert "only the side of the cut differs" in found["notes"][0]


def test_results_beyond_the_doubles_must_be_right(report, refused, mine):
    assert report("--function Ei --max-ulp 0.5", [(800, tabgen.reference("Ei", 800))])["passed"]
    Path("r.txt").write_text("800 1e400\n")
    assert "--precision float80" in refused("check r.txt --function Ei")
    assert "--digits" in refused(f"check {mine('2 * mpmath.ei(x)')} --function Ei --range 720:800")
    [case] = report("r.txt --function Ei --precision float80", status=1)["worst"]["value"]
    assert case["absolute_error"] == "1.00000e+400"


@pytest.mark.parametrize("arguments", [np.array([1 + 2j]), [1, np.complex64(2j)], iter([3j])])
def test_complex_arguments_lose_no_part(arguments):
    with pytest.raises(tabgen.InputError, match="complex=True"):
        assert_accurate(special.exp1, "E1", max_ulp=1, arguments=arguments)


@pytest.mark.long
@pytest.mark.parametrize("options", ["", "--thorough"])
def test_thorough_vectors_that_stop_early(report, options):
    x = np.array(list(dict(Vectors(EI, is_thorough=True).listed().pairs())))
    has_subnormal_result = (x < -702) & (x > -739)

    def rows(x):
        return zip(x.tolist(), tabgen.nearest("Ei", x).tolist(), strict=True)

    options += " --function Ei --max-ulp 0.5"
    assert "missing" in report(options, rows(x[x <= 30]), status=1)["objections"][0]
    assert report(f"{options} --range :30", rows(x[x <= 30]))["passed"]
    assert report(options, rows(x))["passed"]
    plain = np.isin(x, list(dict(Vectors(EI).listed().pairs())))
    assert report(options, rows(x[plain | ~has_subnormal_result]), status=1)["objections"]


def test_a_check_reaches_the_far_ends_and_the_zeros_of_the_plane():
    options = {"complex": True, "norm_only": True}
    with pytest.raises(AssertionError, match=r"zero +-?5\.96518138331108\d[-+]3\.0055956560650"):
        assert_accurate(special.sici, "Si", max_ulp=400, within=(6, 7), **options)
    for sign in (1, -1):

        def si(z, sign=sign):
            return np.where(sign * z.imag > 1e300, math.nan, tabgen.nearest("Si", z))

        with pytest.raises(AssertionError, match="Mismatches"):
            assert_accurate(si, "Si", max_ulp=1, within=(1e300, None), **options)


@pytest.mark.long
@pytest.mark.parametrize(
    ("function", "form"),
    [*((E1, form) for form in BINARY_FORMATS), (CIN, FLOAT64), (G0, FLOAT64)],
    ids=lambda each: each.name,
)
def test_each_subnormal_binade_has_a_result(function, form):
    vectors = dict(Vectors(function, form).listed().pairs())
    x = [x for x in vectors if (5 < x < 12000 if function == E1 else 1e-170 < x < 1e-60)]
    found = {log2_floor(abs(true_parts(function.name, each, bits=20)[-1])) for each in x}
    assert found >= set(range(form.least_exponent - form.places + 1, form.least_exponent))


@pytest.mark.parametrize(("precision", "least"), [("float64", 2.0**-1022), ("float32", 2.0**-126)])
def test_a_results_underflow_decides_its_region(precision, least):
    def flushed(x):
        y = tabgen.nearest("Ei", x.astype(float))
        return np.where(abs(y) < least, 0.0, y)

    options = {"max_ulp": 1, "precision": precision, "within": (-1e9, -1)}
    with pytest.raises(AssertionError, match=r"to x\nunderflow +\d+ .*\n\n"):
        assert_accurate(flushed, "Ei", **options)
    report = assert_accurate(flushed, "Ei", skip_regions="underflow", **options)
    assert list(report["regions"]) == ["negative"]
    # Where float16 underflows is no such place.
    assert_accurate(flushed, "Ei", skip_regions="underflow", **options | {"within": (-15, -14.5)})


def test_faults_of_different_sizes_are_listed_apart(report):
    x = np.arange(1.0, 41)
    y = tabgen.nearest("Si", x) * np.where(x > 30, 1.01, 1 + 1e-14)
    found = report("--function Si --max-ulp 4", zip(x.tolist(), y.tolist(), strict=True), status=1)
    stretches = [(each["least_x"], each["greatest_x"]) for each in found["failures"]["stretches"]]
    assert stretches == [("1.0", "30.0"), ("31.0", "40.0")]


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Re(z) Im(z) Re(E1) Im(E1)", ""),
        ("b a re im", "--x-column b,a"),
        ("p q re im", "--x-column 1,2"),
    ],
)
def test_the_parts_of_an_argument(report, header, options):
    rows = [(1, 2, *map(float, true_at_complex("E1", 1, 2)))]
    assert report(f"--function E1 --complex --max-ulp 0.5 {options}", rows, header + "\n")["passed"]


def test_arguments_in_a_file_of_their_own(report, refused):
    Path("x.txt").write_text("x\n1.25\n9.5\n")
    rows = [(float(*true_parts("Chi", x)),) for x in (1.25, 9.5)]
    options = "--function Chi --arguments x.txt --max-ulp 0.5"
    assert report(options, rows)["rows"] == 2
    assert report(options, rows[::-1], status=1)["failures"]["count"] == 2
    assert report("--function Chi --arguments x.txt --library scipy")["rows"] == 2
    Path("r.txt").write_text("1.0\n")
    assert "has 2 arguments, and r.txt has 1 result" in refused(f"check r.txt {options}")


def test_complex_arguments_in_a_file_of_their_own(report):
    pd.DataFrame({"x_re": [1.0, -3.0], "x_im": [2.0, 0.5]}).to_parquet("x.parquet")
    rows = [map(float, true_at_complex("E1", *z)) for z in ((1, 2), (-3, 0.5))]
    assert report("--function E1 --complex --arguments x.parquet --max-ulp 0.5", rows)["passed"]


def test_a_filtered_frame(report):
    frame = pd.DataFrame({"x": np.arange(1, 13) / 4})
    frame["Si"] = [float(*true_parts("Si", x)) for x in frame.x]
    Path("f.txt").write_text(frame.iloc[[11, 3, 4, 8]].to_string(float_format="%.17g"))
    assert report("f.txt --function Si --max-ulp 0.5")["rows"] == 4


def test_source_code_is_not_read(refused):
    Path("v.inc").write_text("  {{ LIT(0.75), LIT(1.2073328160012218) }},\n")
    assert "--run" in refused("check v.inc --function Ei")


def test_an_error_beside_a_pole_is_not_weighed_away():
    # A quarter radian from the pole, one side is on it.
    x = math.pi / 2 - math.pi / 18
    x = [x, x + 1e-9, 3 * math.pi / 2 + 0.25]

    def rough(x):
        return tabgen.nearest("Q", x) * (1 + 1e-10)

    with pytest.raises(AssertionError, match="Failing rows: 3"):
        assert_accurate(rough, "Q", arguments=x, max_weighted_ulp=1e5, norm_only=True)


HEADER_TEST = r"""
#include <stdio.h>
#include "v.h"
int main(void) {
    double right = 0, plain = 0, weighted = 0, nan = INFINITY;
    for (int i = 0; i < TABGEN_EI_COUNT; i++) {
        tabgen_ei_vector v = tabgen_ei_vectors[i];
        double error = tabgen_ei_error(i, v.nearest);
        if (!(error <= right)) right = error;
        nan = fmin(nan, tabgen_ei_error(i, NAN));
        if (v.x < 0.37 || v.x > 0.375) continue;
        plain = fmax(plain, tabgen_ei_error(i, v.nearest + 1e-15));
        weighted = fmax(weighted, tabgen_ei_weighted_error(i, v.nearest + 1e-15));
    }
    printf("%g %g %g %g", right, plain, weighted, nan);
}
"""


def test_the_header_gives_a_rows_error(command):
    command("vectors Ei --count 1500 --out v.h")
    Path("t.c").write_text(HEADER_TEST)
    flags = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    subprocess.run([program("cc"), *flags, "t.c", "-o", "t", "-lm"], check=True)
    right, plain, weighted, nan = map(float, subprocess.check_output("./t").split())
    assert (right <= 0.5, plain > 1e15, nan) == (True, True, math.inf)
    # Nearby, Ei is about 0.18, whose ULP is 2.8e-17.
    assert 20 < weighted < 60
