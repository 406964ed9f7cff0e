"""Formats other than doubles, also with real programs in C."""

import json
import math
import platform
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.special import sici

import tabgen
from tabgen.engine.arguments import parse_exact
from tabgen.testing import assert_accurate
from tests.support import BITS, in_format, rounded, true_parts

ON_X86_WITH_C = pytest.mark.skipif(
    not (shutil.which("cc") and platform.machine() == "x86_64"), reason="needs cc on x86-64"
)
POINTS = ["0.1", "0.7", "3.3", "12.9", "40.1"]


def right_rows(precision, name="Si"):
    points = [in_format(Fraction(x), precision) for x in POINTS]
    return [(x, in_format(true_parts(name, x, bits=200)[0], precision)) for x in points]


@pytest.mark.long
@pytest.mark.parametrize("precision", ["float16", "bfloat16", "float80", "float128"])
def test_the_vectors_hold_correctly_rounded_values(command, report, precision):
    assert command(f"vectors Ci --precision {precision} --count 90 --out v.json").status == 0
    vectors = json.loads(Path("v.json").read_text())["vectors"]
    assert len(vectors) == 90
    for record in vectors:
        x = parse_exact(record["x_hex"])
        [true] = true_parts("Ci", x, bits=300)
        nearest = in_format(Fraction(record["Ci_nearest"]), precision)
        assert (in_format(x, precision), nearest) == (x, in_format(true, precision))
        assert Fraction(record["Ci"]) == rounded(true, 40)
    # Beside a zero, the value is a few of the argument's ULP.
    zeros = [abs(float(record["Ci"])) for record in vectors if record["region"] == "zero"]
    assert min(zeros) < 2.0 ** (8 - BITS[precision][0])

    command(f"vectors Ci --precision {precision} --count 90 --out v.csv")
    gate = f"v.csv --function Ci --precision {precision} --max-ulp 0.5 --expect-rows 90"
    regions = report(gate)["regions"]
    assert set(regions) - {"underflow"} == {record["region"] for record in vectors} - {"underflow"}
    assert command("verify v.csv -j1").status == (0 if "16" in precision else 2)


@pytest.mark.parametrize(
    ("precision", "digits"), [("bfloat16", 4), ("float16", 5), ("float80", 21), ("float128", 36)]
)
def test_one_ulp_is_noticed_in_each_format(report, precision, digits):
    rows = [[rounded(x, digits) for x in row] for row in right_rows(precision)]
    gate = f"--function Si --precision {precision} --max-ulp 0.5"
    assert report(gate, rows)["notes"] == []

    _, value = right_rows(precision)[2]
    rows[2][1] = rounded(value * (1 + Fraction(2) ** (1 - BITS[precision][0])), digits)
    assert report(gate, rows, status=1)["failures"]["count"] == 1


@pytest.mark.parametrize(("precision", "bits"), [("float16", "0x3b92"), ("bfloat16", "0x3f72")])
def test_bit_patterns_of_16_bits(report, precision, bits):
    assert report(f"--function Si --precision {precision} --max-ulp 0.5", [(1, bits)])["passed"]


@pytest.mark.skipif(np.finfo(np.longdouble).nmant != 63, reason="needs x87's long double")
def test_long_doubles_never_pass_through_a_double(report):
    def as_long_double(x):
        return np.longdouble(str(rounded(x, 30)))

    def si(x):
        [true] = true_parts("Si", Fraction(*x.as_integer_ratio()), bits=200)
        return as_long_double(in_format(true, "float80"))

    gate = {"max_ulp": 0.5, "precision": "float80", "arguments": POINTS}
    assert assert_accurate(si, "Si", **gate)["overall"]["value"]["correctly_rounded"] == 1
    for damaged in (lambda x: float(si(x)), lambda x: si(np.longdouble(float(x)))):
        with pytest.raises(AssertionError, match="FAILED"):
            assert_accurate(damaged, "Si", **gate)

    np.save("r.npy", [list(map(as_long_double, row)) for row in right_rows("float80")])
    assert report("r.npy --function Si --precision float80 --max-ulp 0.5")["passed"] is True


def test_a_function_of_float128_gets_exact_decimals():
    def si(x):
        return in_format(true_parts("Si", Fraction(x), bits=200)[0], "float128")

    assert assert_accurate(si, "Si", max_ulp=0.5, precision="float128", arguments=POINTS)["passed"]


@pytest.mark.parametrize("precision", ["float16", "bfloat16"])
def test_a_function_of_16_bits(precision):
    def si(x):
        assert x.dtype == (np.float16 if precision == "float16" else np.float32)
        return tabgen.nearest("Si", x.astype(float).clip(-1e300, 1e300))

    found = assert_accurate(si, "Si", max_ulp=0.5, precision=precision)
    assert found["regions"]["subnormal"]["value"]["count"] > 0


SERIES = """
#include <quadmath.h>
#include <stdio.h>
#include <stdlib.h>
#include "vectors.h"

int main(void) {
    for (int i = 0; i < COUNT; i++) {
        REAL x = VECTORS[i].x, power = x, sum = x;
        if (x < 0.01 || x > 1) continue;
        for (int k = 3; k < 41; k += 2) sum += (power *= -x * x / (k * (k - 1))) / k;
        REAL error = ((sum - VECTORS[i].nearest) - VECTORS[i].residual) / VECTORS[i].ulp;
        if (error > 8 || error < -8) return 1;
        PRINT(x); PRINT(sum); puts("");
    }
}
"""
PRINTING = {
    "float80": '#define REAL long double\n#define PRINT(x) printf("%STYLE ", x)',
    "float128": "#define REAL __float128\nchar text[99];\n"
    '#define PRINT(x) quadmath_snprintf(text, 99, "%STYLE", x), printf("%s ", text)',
}


@ON_X86_WITH_C
@pytest.mark.parametrize(
    ("precision", "styles"), [("float80", ["La", ".21Lg"]), ("float128", ["Qa", ".36Qg"])]
)
def test_a_program_in_c(command, report, precision, styles):
    command(f"vectors Si --precision {precision} --count 300 --out vectors.h")
    stem = f"tabgen_si_{precision}"
    names = f"\n#define COUNT {stem.upper()}_COUNT\n#define VECTORS {stem}_vectors\n"
    reports = []
    for style in styles:
        Path("si.c").write_text(PRINTING[precision].replace("STYLE", style) + names + SERIES)
        subprocess.run(["cc", "si.c", "-o", "si", "-lquadmath"], check=True)
        Path("si.txt").write_bytes(subprocess.check_output("./si"))
        reports.append(report(f"si.txt --function Si --precision {precision} --range 0.01:1"))
    assert reports[0]["overall"] == reports[1]["overall"]
    assert reports[0]["overall"]["value"]["max_ulp"] > 0.5


@pytest.mark.parametrize("copies", [1, 60], ids=["one by one", "in arrays"])
def test_where_the_value_underflows_the_error_is_relative_to_the_least_normal(report, copies):
    gate = "--function Cin --precision float32 --max-rel"
    true = float(true_parts("Cin", float(np.float32(1e-20)))[0])
    rows = [(1e-20, true + 2e-6 * 2.0**-126)] * copies
    report(f"{gate} 2.2e-6", rows)
    report(f"{gate} 1.8e-6", rows, status=1)


def test_correctly_rounded_doubles_meet_a_relative_limit():
    options = {"max_rel": 1e-6, "skip_regions": "special"}
    assert assert_accurate(lambda x: tabgen.nearest("Cin", x), "Cin", **options)["passed"]


def test_the_infinity_of_ci_at_0_is_negative(report):
    gate = {"max_ulp": 8, "arguments": [1], "special": True}
    assert assert_accurate(sici, "Ci", **gate)["poles"] == 2
    with pytest.raises(AssertionError, match=r"x = 0\.0: got inf"):
        assert_accurate(lambda x: np.where(x == 0, np.inf, sici(x)[1]), "Ci", **gate)

    rows = [(1, float(true_parts("Ci", 1)[0]))]
    report("--function Ci --max-ulp 1", [*rows, (0, -math.inf)])
    report("--function Ci --max-ulp 1", [*rows, (0, math.inf)], status=1)
