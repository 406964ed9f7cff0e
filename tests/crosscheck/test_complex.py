"""Complex test vectors, and `check --complex` on every kind of source."""

import json
import math
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy.special import exp1, sici

import tabgen
from tabgen.engine.functions import E1, SI, of_complex
from tabgen.engine.number_formats import FLOAT32, FLOAT64
from tabgen.testing import assert_accurate
from tabgen.vectors.sets import Vectors
from tests.support import in_format, program, rounded, true_at_complex

Z = [4 + 2j, complex(-3, 0.0), complex(-3, -0.0), -0.5j, 7 - 1j]
PARTS = [
    [z.real, z.imag, *map(float, true_at_complex("E1", z.real, z.imag, is_below=k == 2))]
    for k, z in enumerate(Z)
]
GATE = "--function E1 --complex --max-ulp 0.5"


@pytest.mark.parametrize("form", [FLOAT64, FLOAT32], ids=lambda form: form.name)
@pytest.mark.parametrize("function", [SI, E1], ids=lambda function: function.name)
def test_the_vectors_have_every_region(function, form):
    listed = Vectors(of_complex(function), form).listed().pairs()
    assert len({repr(z) for z, _ in listed}) == len(listed) > 5000
    regions = {"subnormal", "tiny", "small", "bulk", "large", "huge"}
    assert {region for _, region in listed} >= regions | {"cut", "axis", "switch", "overflow"}
    assert {"(-41+0j)", "(-41-0j)"} <= {repr(z) for z, region in listed if region == "cut"}


@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_the_written_vectors_are_arbs_in_json_csv_and_c(precision, command):
    for out in ("v.json", "v.csv", "v.h"):
        words = f"vectors Ci --complex --precision {precision} --count 40 --out {out}"
        assert command(words).status == 0
    rows = json.loads(Path("v.json").read_text(), parse_constant=pytest.fail)["vectors"]
    table = pd.read_csv("v.csv", dtype=str)
    for row, (_, line) in zip(rows, table.iterrows(), strict=True):
        x, y = row["x_re"], row["x_im"]
        if abs(y) > 1e5:
            # Ci has no digits there.
            continue
        true = true_at_complex("Ci", x, y, 200, is_below=math.copysign(1, y) < 0)
        for name, part in zip(("Ci_re", "Ci_im"), true, strict=True):
            assert rounded(part, 40) == Decimal(row[name])
            assert float(row[f"{name}_nearest"]) == in_format(part, precision)
            assert (line[name], line.x_im_hex) == (row[name], y.hex())
    subprocess.run([program("cc"), "-std=c99", "-pedantic-errors", "-c", "v.h"], check=True)
    words = f"check v.csv --function Ci --complex --precision {precision} --max-ulp 0.5"
    assert command(words).status == 0


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("x_re,x_im,E1_re,E1_im\n", "{},{},{},{}"),
        ("", "{} {} {} {}"),
        ("z,E1\n", "{}{:+}j,{}{:+}j"),
        ("", "({},{}) ({},{})"),
    ],
)
def test_files_and_the_side_of_the_cut(header, pattern, command, refused):
    text = header + "".join(pattern.format(*row) + "\n" for row in PARTS)
    Path("r.txt").write_text(text)
    assert command(f"check r.txt {GATE} --expect-rows 5").status == 0
    if header or "(" in pattern:
        assert "--complex" in refused("check r.txt --function E1")
    Path("r.txt").write_text(re.sub(r"-0\.0(?!\d)", "+0.0", text))
    assert command(f"check r.txt {GATE}").status == 1
    assert command(f"check r.txt {GATE} --skip-region cut").status == 0


def test_a_file_that_stops_early_fails(command):
    Path("v.csv").write_text("\n".join(command("vectors E1 --complex --count 60").out.split()[:40]))
    ran = command(f"check v.csv {GATE}")
    assert (ran.status, "are missing" in ran.out) == (1, True)


def test_a_program_reads_and_prints_two_numbers_a_line(report):
    Path("shi.py").write_text(
        "import sys\nfor line in sys.stdin:\n    z = complex(*map(float, line.split()))\n"
        "    w = z + z**3 / 18\n    print(w.real, w.imag)\n"
    )
    options = "--function Shi --complex --norm-only --max-ulp 2 --range"
    more = ["--run", f"{sys.executable} -S shi.py"]
    assert report(f"{options} 1e-9:1e-4", more=more)["account"]["good"] > 20
    report(f"{options} 1e-9:0.1", status=1, more=more)


def test_callables_pairs_samples_and_float32():
    options = {"complex": True, "norm_only": True, "within": (0.1, 0.7), "max_ulp": 16}
    for more in ({}, {"scalar": True}, {"samples": 50}, {"precision": "float32"}):
        assert "(Si, Ci)" in assert_accurate(sici, "Si", **options, **more)["source"]
    assert_accurate(exp1, "E1", complex=True, max_weighted_ulp=1e4, arguments=Z)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_accurate(lambda z: exp1(z.conj()), "E1", **options)


def test_a_check_finds_a_fault_in_one_quadrant_of_one_binade():
    def faulty(z):
        return tabgen.nearest("Ei", z) * np.where((z.real < 0) & (z.imag > 0), 2, 1)

    options = {"complex": True, "max_ulp": 1, "within": (1e-200, 4e-200)}
    assert_accurate(lambda z: tabgen.nearest("Ei", z), "Ei", **options)
    with pytest.raises(AssertionError, match="FAILED"):
        assert_accurate(faulty, "Ei", **options)


@pytest.mark.skipif(scipy.__version__ != "1.17.1", reason="the faults are those of SciPy 1.17.1")
@pytest.mark.parametrize(
    ("name", "size", "region", "measure", "least_ulp"),
    [
        ("E1", "4.99:4.99", "axis", "norm", 4000),
        ("E1", "41:41", "cut", "im", 1e15),
        ("Ei", "41:41", "axis", "im", 1e300),
        ("Chi", "41:41", "axis", "im", 1e300),
        ("Ci", "1e9:1e9", "axis", "im", 1e7),
    ],
)
def test_scipys_faults_are_found(name, size, region, measure, least_ulp, report):
    found = report(f"--library scipy --function {name} --complex --range {size}", status=1)
    assert found["regions"][region][measure]["max_ulp"] > least_ulp


@pytest.mark.long
def test_mpmath_a_baseline_and_a_plot(report, mine, refused):
    options = "--function Cin --complex --range 9:11 --norm-only"
    report(f"--library mpmath {options} --skip-region cut --max-ulp 100 --plot p.png")
    assert Path("p.png").stat().st_size > 10_000
    right = "__import__('tabgen').nearest('Cin', x)"
    report(f"{mine(right)} {options} --save-baseline b.csv")
    assert report(f"{mine(right)} {options} --baseline b.csv")["passed"]
    report(f"{mine(right + ' * (1 + 1e-14)')} {options} --baseline b.csv", status=1)
    assert "complex" in refused(f"check {mine(right)} --function Cin --baseline b.csv")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("check --library gsl --function E1", "scipy and mpmath do"),
        ("check --library scipy --function G0", "takes no complex argument"),
        ("check --library scipy --function E1 --digits 30", "float64 or float32"),
        ("check --library scipy --function E1 --range -1:1", "|z|"),
        ("check --library scipy --function E1 --special", "are real"),
        ("check --library scipy --function E1 --precision float32 --all", "too many"),
        ("vectors E1 --unit l-over-lambda", "is real"),
        ("vectors E1 --out v.txt", ".csv"),
    ],
)
def test_refusals(words, cause, refused):
    assert cause in refused(f"{words} --complex")
