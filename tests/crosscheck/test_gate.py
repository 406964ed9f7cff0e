"""Exit status 0 must mean that all that the user meant was judged, and was good enough."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.special import sici

import tabgen
from tests.support import true_complex, true_parts

CI_GATE = "--function Ci --max-ulp 8 --max-abs 2e-15"
FLUSHING = "sici(np.where(np.abs(x) < 2.0**-1022, 0.0, x))[0]"
REPORT_OF_1_0_0 = Path(__file__).with_name("released") / "1.0.0-rounded-si.json"


def vector_rows(command, options=""):
    lines = command(f"vectors Si {options}").out.splitlines()[1:]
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
    reasons = "100 outside the range, 39 in the skipped region subnormal"
    assert (status, out.splitlines()[-1]) == (
        0,
        f"Passed at a limit of 4 ULP; 139 of 1500 rows left out: {reasons}",
    )


def test_float32_has_subnormals_of_its_own(report, mine):
    flushing = mine("sici(np.where(np.abs(x) < 2.0**-126, 0, x))[0]")
    report(f"{flushing} --function Si --precision float32 --max-ulp 1 --skip-region subnormal")


def test_a_range_includes_the_doubles_nearest_its_ends(report):
    found = report("--function Si --range 0.1:0.3", [(x, 0) for x in (0.09, 0.1, 0.3, 0.31, "nan")])
    assert (found["overall"]["value"]["count"], found["left_out"]["outside_range"]) == (2, 3)


@pytest.mark.long
@pytest.mark.parametrize(
    ("vectors", "precision", "kept", "missing"),
    [
        ("", "", 3, ": 1497 are missing"),
        ("", "", 1499, ": 1 are missing"),
        ("--count 100", "", 60, "at least"),
        ("--precision float32", "--precision float32", 700, ": 800 are missing"),
    ],
)
def test_results_that_stop_early(command, report, vectors, precision, kept, missing):
    rows, gate = vector_rows(command, vectors), f"--function Si --max-ulp 1 {precision}"
    assert report(gate, rows)["objections"] == []
    [objection] = report(gate, rows[:kept], status=1)["objections"]
    assert missing in objection
    assert report(f"{gate} --expect-rows {kept}", rows[:kept])["passed"] is True
    assert missing in report(f"--function Si {precision}", rows[:kept])["notes"][-1]


def test_rows_beyond_the_range_are_not_missed(command, report):
    rows = [row for row in vector_rows(command) if float(row[0]) <= 60]
    assert report("--function Si --max-ulp 1 --range :60", rows)["passed"] is True


@pytest.mark.parametrize(("count", "objection"), [(3, "1 are missing"), (1, "1 too many")])
def test_the_stated_count_of_rows(report, count, objection):
    rows = [(x, true_complex("Si", x).real) for x in (1, 2)]
    found = report(f"--function Si --expect-rows {count}", rows, status=1)
    assert objection in found["objections"][0]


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


@pytest.mark.long
@pytest.mark.parametrize(
    ("expression", "failing"),
    [
        ("sici(x)[0] + 0.0", ["-0.0"]),
        ("np.where(np.isfinite(x), sici(x)[0], np.nan)", ["inf", "-inf", "-0.0"]),
    ],
)
def test_special_arguments_of_a_callable(report, mine, expression, failing):
    gate = f"{mine(expression)} --function Si --max-ulp 4"
    assert report(gate)["rows"] == 1500
    found = report(f"{gate} --special", status=1)
    assert [case["x"] for case in found["mismatches"]["examples"]] == failing
    right = mine("np.where(x == 0, x, sici(x)[0])")
    assert report(f"{right} --function Si --max-ulp 4 --special")["rows"] == 1504


def test_an_argument_squeezed_through_a_double(report, mine):
    gate = "--function Si --digits 40 --max-ulp 0.5 --range 0.01:20"
    found = report(f"{mine('mpmath.workdps(50)(mpmath.si)(float(x))')} {gate}", status=1)
    assert list(found["failures"]["regions"]) == ["decimal"]
    assert found["overall"]["value"]["min_digits"] in (15, 16)
    assert "through a double" in found["notes"][0]
    report(f"{mine('mpmath.workdps(60)(lambda: mpmath.si(mpmath.mpf(str(x))))()')} {gate}")


@pytest.mark.long
@pytest.mark.parametrize(
    ("expression", "objection"),
    [
        ("sici(x)[1]", None),
        ("sici(x)[1] * np.where((x > 101) & (x < 999), 1 + 1e-9, 1)", "region large, the worst"),
        ("np.where(x == 4, np.nan, sici(x)[1])", "region switch, the mismatches"),
        ("sici(x)[1] if x != 4 else 1 / 0", "exceptions have grown"),
    ],
)
def test_a_baseline(report, mine, expression, objection):
    Path("b.json").write_text(json.dumps(report("--library scipy --function Ci")), "utf-16")
    found = report(f"{mine(expression)} --function Ci --baseline b.json", status=bool(objection))
    assert [objection in text for text in found["objections"][:1]] == [True] * bool(objection)


def test_a_baseline_from_release_1_0_0(command, report, refused):
    """The file is that release's report on the vectors' nearest doubles."""
    gate, rows = f"--function Si --baseline {REPORT_OF_1_0_0}", vector_rows(command)
    assert report(gate, rows)["passed"] is True
    assert "region negative, and these" in report(gate, rows[100:], status=1)["objections"][0]
    assert report(f"{gate} --skip-region negative", rows[100:])["passed"] is True
    report(gate, [*rows, ("inf", 0)], status=1)
    report(f"--library scipy {gate}", status=1)
    assert "this check is on" in refused(f"check --library scipy {gate} --precision float32")
    Path("b.json").write_text(REPORT_OF_1_0_0.read_text()[:900])
    assert "not a whole report" in refused("check r.txt --function Si --baseline b.json")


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


@pytest.mark.long
@pytest.mark.parametrize(
    ("where", "objection"),
    [
        ("abs(y) > 0.01", "median error has grown"),
        ("(abs(y) > 0.01) & (x % 1 < 0.15)", "error has grown"),
        ("x < 0", None),
    ],
)
def test_a_baseline_guards_the_typical_error(report, mine, where, objection):
    samples = "--function Ci --range 0.5:60 --samples 5000"
    baseline = report(f"--library scipy {samples}")
    # The worst error is taken out of play.
    baseline["profile"]["regions"]["bulk"]["weighted_ulp"]["value"] = [1e9, 1e9]
    Path("b.json").write_text(json.dumps(baseline))
    degraded = mine(f"np.where([y := sici(x)[1], {where}][1], y + 100 * np.spacing(y), y)")
    found = report(f"{degraded} {samples} --seed 1 --baseline b.json", status=bool(objection))
    assert [objection in text for text in found["objections"]] == ([True] if objection else [])


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0", "1.2.0", "1.3.0", "this"])
def test_a_baseline_misses_rows(command, report, release):
    rows, path = vector_rows(command), REPORT_OF_1_0_0.with_name(f"{release}-rounded-si.json")
    if release == "this":
        (path := Path("b.json")).write_text(json.dumps(report("--function Si", rows)))
    gate = f"--function Si --baseline {path}"
    assert report(gate, rows)["passed"] is True
    thinned = [row for index, row in enumerate(rows) if index % 3]
    objections = report(gate, thinned, status=1)["objections"]
    assert "There are 1000 rows, where the baseline has 1500." in objections
    assert report(gate, rows[:700] + rows[701:], status=1)["objections"]


def test_a_baseline_of_a_later_format_is_refused(report, refused):
    Path("b.json").write_text(json.dumps(report("--function Si", [(0, 0)]) | {"format_version": 2}))
    assert "upgrade tabgen" in refused("check r.txt --function Si --baseline b.json")


def test_the_plot_draws_the_limit(command):
    Path("r.txt").write_text("1 0.9\n2 1.6\n")
    command("check r.txt --function Si --max-ulp 4 --max-abs 1e-3 --plot p.svg")
    assert all(f"limit, {kind}" in Path("p.svg").read_text() for kind in ("4 ULP", "abs."))


@pytest.mark.parametrize("stand_in", [(-1e-9, -1e-9), ("nan", "nan"), (0, 0)])
def test_no_other_row_stands_in_for_a_test_vector(command, report, stand_in):
    rows = vector_rows(command)
    rows[700] = stand_in
    [objection] = report("--function Si --max-ulp 1 --expect-rows 1500", rows, status=1)[
        "objections"
    ]
    assert "stand in for 1 of them" in objection


def save_baseline(found, has_profile=True):
    """Without its profile, a report is as release 1.2.0 wrote it."""
    kept = {key: value for key, value in found.items() if has_profile or key != "profile"}
    Path("b.json").write_text(json.dumps(kept))


def rows_of(x, values):
    return list(zip(x.tolist(), values.tolist(), strict=True))


@pytest.mark.long
@pytest.mark.parametrize("has_profile", [True, False])
@pytest.mark.parametrize("name", ["Si", "Ci"])
def test_unchanged_code_passes_at_other_arguments(report, name, has_profile):
    def rows(seed):
        x = np.random.default_rng(seed).uniform(0, 60, 400)
        return rows_of(x, sici(x)[name == "Ci"])

    save_baseline(report(f"--function {name}", rows(0)), has_profile)
    for seed in range(1, 7):
        found = report(f"--function {name} --baseline b.json", rows(seed))
        assert "allows for chance" in found["notes"][-1]


@pytest.mark.long
@pytest.mark.parametrize("has_profile", [True, False])
def test_a_range_of_the_baselines_own_arguments(report, mine, has_profile):
    save_baseline(report("--library scipy --function Si"), has_profile)
    gate = "--function Si --range 2:4 --baseline b.json"
    report(f"--library scipy {gate}")
    report(f"{mine('sici(x)[0] + 1e-15')} {gate}", status=1)


@pytest.mark.parametrize("has_profile", [True, False])
@pytest.mark.parametrize("off", [0, 1e-9])
def test_a_repair_passes_and_a_new_nan_does_not(report, has_profile, off):
    x = np.arange(1, 101) / 128
    right = tabgen.nearest("Si", x)
    save_baseline(
        report("--function Si", rows_of(x, np.where(x < 0.6, np.nan, right))), has_profile
    )
    gate = "--function Si --baseline b.json"
    report(gate, rows_of(x, right + off * (x < 0.6)))
    report(gate, rows_of(x, np.where(x < 0.7, np.nan, right)), status=1)
    if has_profile:
        report(gate, rows_of(x, right + 1e-9 * (x > 0.77)), status=1)
        report(gate, rows_of(x, np.where(x > 0.77, np.nan, right)), status=1)


@pytest.mark.parametrize("seed", [0, 2])
def test_an_error_beside_a_zero_hides_no_other(report, seed):
    def rows(seed, off):
        x = np.r_[np.random.default_rng(seed).uniform(0.5, 60, 3000), 3.38418042255]
        ci = sici(x)[1]
        return rows_of(x, ci + off * np.spacing(ci) * (abs(x - 4.05) < 0.05))

    baseline = report("--function Ci", rows(0, 0))
    assert baseline["regions"]["bulk"]["value"]["max_ulp"] > 1e6
    save_baseline(baseline)
    report("--function Ci --baseline b.json", rows(seed, 0))
    found = report("--function Ci --baseline b.json", rows(seed, 10_000), status=1)
    assert "beside a zero scaled down" in found["objections"][0]
