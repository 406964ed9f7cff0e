import ctypes.util
import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from tabgen.plots import ulp_errors
from tests.support import rounded, true_complex, true_parts

POINTS = [0.3, 0.7, 1.1, 2.6, 4.4, 13.1]


def si(x):
    return true_parts("Si", x, bits=250)[0]


def test_a_planted_error_is_measured(report):
    rows = [(x, float(si(x))) for x in POINTS]
    rows[2] = (1.1, rows[2][1] + 7 * math.ulp(rows[2][1]))
    error = abs(Fraction(rows[2][1]) - si(1.1))
    found = report("--function Si --max-ulp 6", rows, status=1)
    assert found["overall"]["value"]["correctly_rounded"] == 5 / 6
    worst = found["worst"]["value"][0]
    assert (worst["x"], worst["expected"]) == ("1.1", [repr(float(si(1.1)))])
    assert worst["ulp"] == pytest.approx(float(error) / math.ulp(1.0), rel=1e-8)
    assert worst["absolute_error"] == pytest.approx(float(error), rel=1e-5, abs=0)
    assert worst["condition"] == pytest.approx(math.sin(1.1) / float(si(1.1)), rel=1e-5)
    assert report("--function Si --max-ulp 8", rows)["passed"] is True


def test_parts_and_norm(report):
    value = true_complex("G0", 0.001)
    rows = [(0.001, value.real, value.imag * (1 + 1e-9))]
    found = report("--function G0 --max-ulp 2", rows, status=1)["overall"]
    assert found["re"]["max_ulp"] <= 0.5
    assert found["norm"]["max_ulp"] < 2 < 1e6 < found["im"]["max_ulp"]
    assert report("--function G0 --max-ulp 2 --norm-only", rows)["passed"] is True


def test_no_row_is_dropped_in_silence(report):
    rows = [
        (1, float(true_parts("Ci", 1)[0])),
        (2, "nan"),
        (3, "1e999"),
        (-1, 0),
        ("nan", 0),
        (0, "-inf"),
    ]
    found = report("--function Ci --max-ulp 1e300", rows, status=1)
    counts = [found[key]["count"] for key in ("mismatches", "outside_domain")]
    assert (found["rows"], counts, found["poles"]) == (6, [3, 1], 1)


def test_a_finite_value_at_a_pole_is_a_mismatch(report):
    found = report("--function Q", [(0.25, 1, 1), (0.75, "nan", "nan")], "l_over_lambda re im\n", 1)
    assert found["mismatches"]["count"] == 1


def test_nothing_to_judge_is_an_error(refused):
    Path("r.csv").write_text("-1,0.3\n")
    assert "nothing to judge" in refused("check r.csv --function Ci")


def test_float32(report):
    rows = [(np.float32(x), np.float32(float(si(float(np.float32(x)))))) for x in POINTS]
    found = report("--function Si --precision float32 --max-ulp 0.5", rows)
    assert (found["overall"]["value"]["correctly_rounded"], found["notes"]) == (1, [])


def test_digits_of_multiprecision_results_at_exact_decimals(report):
    rows = [(x, rounded(si(str(x)), 50)) for x in POINTS]
    assert report("--function Si --digits 50", rows)["overall"]["value"]["min_digits"] == 50
    rows[0] = (0.3, rounded(si("0.3") * (1 + Fraction(3, 10**32)), 50))
    assert report("--function Si --digits 50", rows, status=1)["worst"]["value"][0]["digits"] == 31


@pytest.mark.parametrize(("style", "points"), [(".6g", POINTS), (".17f", [*POINTS, math.pi / 1e9])])
def test_too_few_digits_are_noticed(report, style, points):
    [note] = report("--function Si", [(x, format(float(si(x)), style)) for x in points], status=1)[
        "notes"
    ]
    assert "too few digits" in note


@pytest.mark.parametrize(
    ("function", "header", "compute", "note"),
    [
        ("Q", "", lambda x: true_complex("Q_printed", x), "(7) as printed"),
        ("G0", "", lambda x: true_complex("G0_asym_printed", x), "(21) as printed"),
        ("G0", "", lambda x: true_complex("G0", x, True), "taken as l/λ"),
        ("Q", "l_over_lambda Q\n", lambda x: true_complex("Q", x), "l/λ taken for L"),
        ("M", "", lambda x: true_complex("M", x).conjugate(), "conjugate"),
        ("Ci", "", lambda x: -true_complex("Ci", x).real, "the opposite sign"),
        ("Q", "", lambda x: 2 * true_complex("Q", x), None),
    ],
)
def test_a_wrong_formula_is_recognised(report, function, header, compute, note):
    notes = report(f"--function {function}", [(x, compute(x)) for x in POINTS], header, 1)["notes"]
    assert [note in text for text in notes] == ([True] if note else [])


def test_the_worst_cases_show_each_failing_region(report):
    found = report("--library scipy --function Ci --max-ulp 0.6", status=1)
    assert {case["region"] for case in found["worst"]["value"]} == set(found["failures"]["regions"])
    x = sorted(
        float(case["x"])
        for case in report("--library scipy --function Ci --save-baseline b.csv")["worst"]["value"]
    )
    assert (len(x), min(np.diff(np.log(x))) > 1e-3) == (5, True)


@pytest.mark.parametrize("expression", ["sici(x)", "list(sici(float(x)))"])
@pytest.mark.parametrize("function", ["Si", "Ci"])
def test_a_pair_is_si_and_ci(report, mine, expression, function):
    found = report(f"{mine(expression)} --function {function} --max-ulp 8 --max-abs 2e-15")
    assert "(Si, Ci)" in found["source"]


@pytest.mark.long
def test_a_file_with_a_cached_numba_function_that_prints_from_c(tmp_path):
    (tmp_path / "fast.py").write_text("""
import ctypes, os, numba
@numba.njit(cache=True)
def half(x):
    return x / 2
def si(x):
    ctypes.CDLL(None).printf(b"from C")
    os.system("echo from a child")
    return half(x)
""")
    line = [sys.executable, "-m", "tabgen", "check", "--callable", "fast.py:si", "--function", "Si"]
    for _ in ("compiled", "loaded from the cache"):
        done = subprocess.run([*line, "--json"], capture_output=True, text=True, cwd=tmp_path)
        assert (done.returncode, json.loads(done.stdout)["raised"]["count"]) == (1, 0)
        assert "from C" in done.stderr


def test_no_two_regions_look_alike():
    markers, colours = zip(*ulp_errors.STYLES.values(), strict=True)
    assert len(set(markers)) == len(set(colours)) == len(markers) > 10


def test_our_own_tables_are_for_decimal_arguments(command, report):
    command("table --l-over-lambda 4.1:4.4:0.05 --out t.parquet")
    assert "--digits" in report("t.parquet --function Q --max-ulp 1", status=1)["notes"][0]
    assert report("t.parquet --function Q --digits 40")["overall"]["norm"]["correctly_rounded"] == 1


def test_scipy(report):
    ci = report("--library scipy --function Ci --max-ulp 4", status=1)
    assert ci["regions"]["zero"]["value"]["max_ulp"] > 1e16
    assert ci["worst"]["value"][0]["absolute_error"] < 1e-15
    assert report("--library scipy --function Si --max-ulp 4")["passed"] is True


@pytest.mark.skipif(not ctypes.util.find_library("gsl"), reason="needs libgsl-dev")
def test_gsl(report):
    regions = report("--library gsl --function Ci", status=1)["regions"]
    assert min(regions[name]["value"]["max_ulp"] for name in ("zero", "huge")) > 1e15


def test_mpmath(report):
    found = report(
        "--library mpmath --function Ci --digits 15 --range 0.6:0.7 --worst 20 --max-ulp 1",
        status=1,
    )
    [first_zero] = [c for c in found["worst"]["value"] if c["x"].startswith("6.1650548562071627")]
    assert first_zero["digits"] == 5


def test_our_own_lookup(report):
    assert report("--library tabgen --function M --max-ulp 45 --norm-only")["passed"] is True


def test_a_callable_that_prints_and_raises(report, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("mine.py").write_text("""
from scipy.special import sici
def si(x):
    print("debugging")
    if x < 0:
        raise ValueError("no negatives")
    return sici(x)[0]
""")
    found = report("--callable mine.py:si --function Si --max-ulp 4", status=1)
    assert found["raised"]["count"] == found["failures"]["count"] > 100
    assert found["raised"]["examples"][0]["error"] == "ValueError: no negatives"
    assert found["overall"]["value"]["max_ulp"] < 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "exactly one"),
        ("--library boost", "unknown library"),
        ("--library tabgen", "has no Si"),
        ("--callable math", "module:name"),
        ("--callable nowhere:f", "No module named"),
        ("--callable math:pi", "not callable"),
        ("--callable builtins:dir", "not one real number"),
        ("--library scipy --max-ulp inf", "finite"),
        ("--library scipy --precision float8", "unknown precision"),
        ("--library scipy --digits 1001", "digits"),
        ("--library scipy --plot no/p.png", "no directory"),
        ("missing.csv", "No such file"),
    ],
)
def test_bad_input(refused, options, cause):
    assert cause in refused(f"check --function Si {options}")


def test_the_text_report_and_plot_keep_a_file_name_as_text(command):
    name = "$\\frac$[red]\x1b[2J.csv"
    Path(name).write_text("1,0.9\n1e300,nan\n5e-324,1e308\n")
    status, out, _ = command("check --function Si --plot p.svg", name)
    assert status == 1
    assert "$\\frac$[red]\\x1b[2J.csv" in out
    assert "got nan, expected 1.5707963267948966" in out
    assert "$\\frac$[red]" in Path("p.svg").read_text()
