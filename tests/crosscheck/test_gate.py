"""Exit status 0 must mean that all that the user meant was judged, and was good enough."""

import json
import math
import re
from pathlib import Path

import pytest

import tabgen
from tests.support import changed, true_complex, true_parts

CI_GATE = "--function Ci --max-ulp 8 --max-abs 2e-15"
FLUSHING = "sici(np.where(np.abs(x) < 2.0**-1022, 0.0, x))[0]"
REPORT_OF_1_0_0 = Path(__file__).with_name("released") / "1.0.0-rounded-si.json"


def vector_rows(command, options=""):
    lines = command(changed("vectors Si --count 1500", options)).out.splitlines()[1:]
    return [(cells[0], cells[5]) for cells in (line.split(",") for line in lines)]


@pytest.mark.long
def test_an_ordinary_ci_passes_and_a_slightly_wrong_one_fails(command, report, mine):
    assert report(f"--library scipy {CI_GATE}")["passed"] is True
    wrong = mine("sici(x)[1] + 1e-13 * ((5 < x) & (x < 6))")
    found = report(f"{wrong} {CI_GATE}", status=1)
    assert 5 < float(found["failures"]["least_x"]) < float(found["failures"]["greatest_x"]) < 6
    assert all(5 < float(case["x"]) < 6 for case in found["worst"]["value"])
    out = command(f"check {wrong} {CI_GATE}").out
    assert "Failing rows: " in out
    assert out.endswith("FAILED at a limit of 8 ULP or 2e-15 absolute\n")
    assert report(f"{wrong} {CI_GATE} --range 6:")["passed"] is True


@pytest.mark.parametrize("copies", [1, 60], ids=["one by one", "in arrays"])
@pytest.mark.parametrize(
    ("limits", "status"),
    [
        ("--max-abs 1.1e-9", 0),
        ("--max-abs 0.9e-9", 1),
        ("--max-rel 8.5e-9", 0),
        ("--max-rel 8.2e-9", 1),
        ("--max-ulp 1 --max-abs 0 --max-rel 1e-8", 0),
        ("--max-ulp 1 --max-abs 0 --max-rel 0", 1),
    ],
)
def test_a_row_passes_if_it_meets_any_limit(report, limits, status, copies):
    rows = [(3, float(true_parts("Ci", 3)[0]) + 1e-9)] * copies
    assert report(f"--function Ci {limits}", rows, status=status)["passed"] is (status == 0)


@pytest.mark.parametrize("copies", [1, 60], ids=["one by one", "in arrays"])
def test_no_limit_excuses_a_nan(report, copies):
    rows = [(1, "nan")] * copies
    assert report("--function Si --max-abs 1e300 --max-rel 1e300", rows, status=1)["failures"]


def test_the_verdict_says_what_was_left_out(command, mine):
    line = f"check {mine(FLUSHING)} --function Si --max-ulp 4"
    assert command(line).status == 1
    status, out, _ = command(f"{line} --skip-region subnormal --range 0:")
    counts = re.fullmatch(
        r"Passed at a limit of 4 ULP; (\d+) of \d+ rows left out: (\d+) outside the range, "
        r"(\d+) in the skipped region subnormal",
        out.splitlines()[-1],
    )
    total, negative, subnormal = map(int, counts.groups())
    assert (status, total) == (0, negative + subnormal)
    assert negative > 2000 > subnormal >= 52


def test_float32_has_subnormals_of_its_own(report, mine):
    flushing = mine("sici(np.where(np.abs(x) < 2.0**-126, 0, x))[0]")
    report(f"{flushing} --function Si --precision float32 --max-ulp 1 --skip-region subnormal")


def test_a_range_includes_the_doubles_nearest_its_ends(report):
    found = report(
        "--function Si --range 0.1:0.3", [(x, 0) for x in (0.09, 0.1, 0.3, 0.31, "nan")], status=1
    )
    assert (found["overall"]["value"]["count"], found["left_out"]["outside_range"]) == (2, 3)


@pytest.mark.long
@pytest.mark.parametrize(
    ("vectors", "precision", "kept", "missing"),
    [
        ("", "", 3, "are missing"),
        ("", "", 1499, "at least 1 are missing"),
        ("--count 100", "", 60, "at least"),
        ("--precision float32", "--precision float32", 700, "to 3.40282e+38"),
    ],
)
def test_results_that_stop_early(command, report, vectors, precision, kept, missing):
    rows, gate = vector_rows(command, vectors), f"--function Si --max-ulp 1 {precision}"
    assert report(gate, rows)["objections"] == []
    [objection] = report(gate, rows[:kept], status=1)["objections"]
    assert missing in objection
    assert report(f"{gate} --expect-rows {kept}", rows[:kept])["passed"] is True
    report(f"--function Si {precision} --save-baseline b.csv", rows[:kept], status=1)
    assert not Path("b.csv").exists()


def test_rows_beyond_the_range_are_not_missed(command, report):
    rows = [row for row in vector_rows(command) if float(row[0]) <= 60]
    assert report("--function Si --max-ulp 1 --range :60", rows)["passed"] is True


@pytest.mark.parametrize("form", ["", "--precision float32", "--digits 9"])
@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("Si", [("inf", math.pi / 2), ("-inf", -math.pi / 2)], [("inf", "nan"), ("-inf", 42)]),
        ("Ci", [("inf", 0), ("nan", "nan")], [("inf", "nan"), ("nan", 1)]),
        ("Cin", [("inf", "inf"), ("-inf", "inf")], [("inf", 42), ("-inf", "-inf")]),
        ("M", [("inf", "-inf", -math.pi / 4)], [("inf", "nan", 0), ("nan", 0, 0)]),
    ],
)
def test_infinity_and_nan_are_judged(report, name, right, wrong, form):
    gate = f"--function {name} --max-ulp 1 {form}"
    assert report(gate, right)["regions"]["special"]
    assert report(gate, wrong, status=1)["mismatches"]["count"] == 2


def test_a_wrong_limit_fails_and_a_missing_one_is_outside_the_domain(report):
    report("--function Si --max-ulp 1", [("-inf", -1.5708)], status=1)
    rows = [(1, true_complex("Q", 1)), ("inf", 0j)]
    assert report("--function Q --max-ulp 1", rows)["outside_domain"]["count"] == 1


def test_an_argument_squeezed_through_a_double(report, mine):
    gate = "--function Si --digits 40 --max-ulp 0.5 --range 0.01:20"
    found = report(f"{mine('mpmath.workdps(50)(mpmath.si)(float(x))')} {gate}", status=1)
    assert list(found["failures"]["regions"]) == ["decimal"]
    assert found["overall"]["value"]["min_digits"] in (15, 16)
    report(f"{mine('mpmath.workdps(60)(lambda: mpmath.si(mpmath.mpf(str(x))))()')} {gate}")


def test_every_key_of_a_report_of_release_1_0_0_keeps_its_meaning(command, report):
    old, new = (
        json.loads(REPORT_OF_1_0_0.read_text()),
        report("--function Si", vector_rows(command)),
    )
    assert set(old) <= set(new)
    assert set(old["worst"]["value"][0]) <= set(new["worst"]["value"][0])
    assert list(old["regions"]) == list(new["regions"])
    for name, figures in old["regions"].items():
        kept = {key: new["regions"][name]["value"][key] for key in figures["value"]}
        assert kept == pytest.approx(figures["value"], abs=1e-7)


def test_random_samples(report):
    seen = []

    def si(x):
        seen.append(x)
        return tabgen.nearest("Si", x)

    for within, seed in (((0, 60), 1), ((0, 60), 1), ((0, 60), 2), ((1e-6, 100), None)):
        tabgen.testing.assert_accurate(
            si, "Si", max_ulp=0.5, within=within, samples=4000, seed=seed
        )
    even, again, other, decades = seen
    assert even.tolist() == again.tolist() != other.tolist()
    assert (even < 30).mean() == pytest.approx(0.5, abs=0.03)
    assert (decades < 1e-2).mean() == pytest.approx(0.5, abs=0.03)
    assert report("--library scipy --function Si --range -1:1 --samples 99 --seed 3")["rows"] == 99


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--max-abs -1", "absolute"),
        ("--max-rel inf", "relative"),
        ("--range 5", "not a range"),
        ("--range 5:1", "reversed"),
        ("--range a:b", "not a finite number"),
        ("--range 1.0001:1.0002", "leave no row"),
        ("--skip-region tiny,big", "unknown region 'big'"),
        ("--samples 9", "two finite ends"),
        ("--samples 2000001 --range 0:1", "2,000,000"),
        ("--seed 1", "only to random samples"),
        ("--baseline none.json", "No such file"),
        ("--lines 1:2", "only to a FILE"),
    ],
)
def test_bad_options(refused, options, cause):
    assert cause in refused(f"check --library scipy --function Si {options}")


def test_the_plot_draws_the_limit(command):
    Path("r.txt").write_text("1 0.9\n2 1.6\n")
    command("check r.txt --function Si --max-ulp 4 --max-abs 1e-3 --plot p.svg")
    assert all(f"limit, {kind}" in Path("p.svg").read_text() for kind in ("4 ULP", "abs."))


@pytest.mark.parametrize("stand_in", [(-1e-9, -1e-9), ("nan", "nan"), (0, 0)])
def test_no_other_row_stands_in_for_a_test_vector(command, report, stand_in):
    rows = vector_rows(command)
    (lost, _), rows[700] = rows[700], stand_in
    found = report("--function Si --max-ulp 1 --expect-rows 1500", rows, status=1)
    assert f"1 are missing, at x = {float(lost):.6g}" in found["objections"][-1]
