"""A baseline keeps its rows, and each row is held to its own earlier error."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from flint import arb
from scipy import special

import tabgen
from tabgen.testing import Reference, assert_accurate

RELEASED = Path(__file__).with_name("released")
X = np.linspace(1, 2, 101)
TRUE = tabgen.nearest("Si", X)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def si_with(**changes):
    """Si at X, but at row k off by `r<k>` ULP, or with that result if it is not finite."""
    results = TRUE.copy()
    for name, change in changes.items():
        row = int(name[1:])
        results[row] = (
            results[row] + change * np.spacing(TRUE[row]) if math.isfinite(change) else change
        )
    return lambda x: results[np.searchsorted(X, x)]


def held(code, name="Si", baseline="b.csv", **options):
    """The report, or the text of the failure."""
    try:
        return assert_accurate(code, name, baseline=baseline, **options)
    except AssertionError as error:
        return str(error)


def passes(*code, **options):
    return isinstance(held(*code, **options), dict)


@pytest.mark.parametrize(
    ("before", "now", "is_good"),
    [
        ({}, {"r50": 1}, True),
        ({}, {"r50": 3}, False),
        ({"r50": 100}, {"r50": 198}, True),
        ({"r50": 100}, {"r50": -198}, True),
        ({"r50": 100}, {"r50": 202}, False),
        ({"r50": 100}, {"r51": 3}, False),
        ({"r50": 1e15}, {"r50": math.nan}, False),
        ({"r50": math.nan}, {"r50": math.nan}, True),
        ({"r50": math.nan}, {"r50": 15}, True),
        ({"r50": math.nan}, {"r50": 17}, False),
        ({"r50": math.nan}, {"r50": math.inf}, False),
        ({"r50": math.nan}, {"r51": math.nan}, False),
        ({"r50": math.inf}, {"r50": math.inf}, True),
        ({"r50": math.inf}, {"r50": 15}, True),
        ({"r50": math.inf}, {"r50": 17}, False),
        ({"r50": math.inf}, {"r50": -math.inf}, False),
        ({"r50": math.inf}, {"r50": math.nan}, False),
    ],
)
def test_the_rule(before, now, is_good):
    assert_accurate(si_with(**before), "Si", arguments=X, save_baseline="b.csv")
    assert passes(si_with(**now)) == is_good


def test_the_report_names_each_stretch_and_what_is_better():
    assert_accurate(si_with(r5=50), "Si", arguments=X, save_baseline="b.csv")
    assert held(si_with())["comparison"]["better"] == 1
    text = " ".join(held(si_with(r25=9, r27=9, r75=1e6)).split())
    assert (
        "worse than the baseline: 3 from x to x count max ULP in the baseline 1.25 1.27 2" in text
    )
    assert "1.75 1.75 1 1e+06" in text


def test_accuracy_that_is_lost_at_a_zero_is_a_regression():
    assert_accurate(lambda x: tabgen.nearest("Ei", x), "Ei", within=(0, 1), save_baseline="b.csv")
    assert not passes(
        lambda x: (tabgen.nearest("Ei", x) + 0.125) - 0.125, "Ei", within=(0.37, 0.375)
    )


@pytest.mark.long
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@pytest.mark.parametrize(
    "options",
    [
        "--library scipy --function Ei --special",
        "--library scipy --function Si --precision float16 --all --special",
        "--library scipy --function Ci --complex --precision float32",
        "--library scipy --function G0 --range 1:3",
        "--library scipy --function Shi --precision float128 --range 700:720",
        "--library mpmath --function E1 --digits 30 --range 1e-45:1e-3",
    ],
)
def test_unchanged_code_writes_the_same_bytes_and_passes(report, options, suffix):
    saved = report(f"{options} --save-baseline a{suffix}")
    again = report(f"{options} --baseline a{suffix} --save-baseline b{suffix}")
    assert Path(f"a{suffix}").read_bytes() == Path(f"b{suffix}").read_bytes()
    rows = (pd.read_csv if suffix == ".csv" else pd.read_parquet)(f"a{suffix}")
    assert again["comparison"]["compared"] == len(rows) == saved["account"]["good"]
    assert (again["comparison"]["better"], again["comparison"]["not_compared"]) == (0, 0)


def test_the_file_has_each_row_exactly():
    assert_accurate(si_with(r1=7), "Si", arguments=X[::-1], save_baseline="b.parquet")
    rows = pd.read_parquet("b.parquet")
    assert (rows.x.tolist(), rows.result.tolist()) == (X.tolist(), si_with(r1=7)(X).tolist())
    assert 6.5 <= rows.ulp[1] <= 7.5
    about = rows.iloc[0, -6:].tolist()
    assert about == ["switch", "Si", "radians", "float64", 101, 1]


def test_a_row_that_the_baseline_lacks_must_meet_the_limit():
    assert_accurate(si_with(r0=500), "Si", arguments=X[:50], save_baseline="b.csv")
    found = held(si_with(r0=500, r70=15), arguments=X)
    assert (found["comparison"]["not_compared"], found["is_default_limit"]) == (51, True)
    assert not held(si_with(r0=500))["is_default_limit"]
    assert not passes(si_with(r0=500, r70=17), arguments=X)
    assert passes(si_with(r0=500, r70=900), arguments=X, max_ulp=1000)


def test_a_limit_that_is_given_holds_for_the_baselines_rows_too():
    assert_accurate(si_with(r0=500), "Si", arguments=X, save_baseline="b.csv")
    assert not passes(si_with(r0=500), max_ulp=100)
    assert not passes(si_with(r1=50), max_ulp=100)


@pytest.mark.parametrize(
    ("options", "reach"),
    [({}, (1, 2)), ({"within": (1.2, 1.6)}, (1.2, 1.6)), ({"within": (0.5, 9)}, (0.5, 9))],
)
def test_only_a_wider_range_adds_arguments(options, reach):
    erf, seen = Reference(arb.erf), []
    assert_accurate(special.erf, erf, arguments=X, save_baseline="b.csv")
    assert passes(lambda x: seen.extend(x) or special.erf(x), erf, **options)
    assert (min(seen), max(seen)) == pytest.approx(reach)
    assert {x for x in seen if 1 <= x <= 2} == {x for x in X if reach[0] <= x <= reach[1]}
    is_wider = reach[1] > 2
    assert passes(lambda x: np.where(x > 2, np.nan, special.erf(x)), erf, **options) != is_wider


@pytest.mark.parametrize(
    ("reference", "code", "is_hit", "factor"),
    [
        (arb.digamma, special.digamma, lambda x: abs(x + 3) < 1e-6, 1.01),
        (arb.log, np.log, lambda x: abs(x - 1) < 1e-3, 1 + 1e-13),
    ],
    ids=["beside a pole", "beside a zero"],
)
def test_no_neighbour_excuses_a_row(reference, code, is_hit, factor):
    reference = Reference(reference, domain=(-4, 4))
    assert_accurate(code, reference, save_baseline="b.csv")
    assert passes(code, reference)
    assert not passes(lambda x: code(x) * np.where(is_hit(x), factor, 1), reference)


@pytest.mark.parametrize("code", [np.sqrt, lambda x: np.sqrt(np.where(x > 1.5, -1, x))])
def test_a_row_that_has_lost_its_value_fails(code):
    assert_accurate(np.sqrt, Reference(arb.sqrt, name="f"), arguments=X, save_baseline="b.csv")
    changed = Reference(lambda x: x.sqrt() if x <= 1.5 else arb("nan"), name="f")
    text = held(code, changed)
    assert "Failing rows: 50," in text
    assert "no value, from x = 1.51" in text or "longer has a value from x = 1.51" in text


@pytest.mark.parametrize(("now", "is_good"), [(7.0, True), (8.0, False), (math.nan, True)])
def test_a_number_without_a_value_may_stay_or_become_right(now, is_good):
    log = Reference(arb.log)
    assert_accurate(lambda x: np.where(x < 0, 7, 0), log, arguments=[-1, 1], save_baseline="b.csv")
    assert passes(lambda x: np.where(x < 0, now, 0), log) == is_good


@pytest.mark.parametrize(("now", "is_good"), [(1e-9, True), (1e-20, True), (1.0, False)])
def test_an_error_too_large_to_store_excuses_no_larger_one(now, is_good):
    log = Reference(arb.log)
    assert_accurate(lambda x: 0 * x + 1e-9, log, arguments=[1], save_baseline="b.csv")
    assert passes(lambda x: 0 * x + now, log) == is_good


@pytest.mark.parametrize("norm_only", [False, True])
@pytest.mark.parametrize(("ulps", "is_good"), [(0, True), (9, True), (13, False)])
def test_a_mismatch_in_one_part_excuses_no_error_in_the_other(norm_only, ulps, is_good):
    def m(ulps):
        def code(x):
            imag = tabgen.nearest("M", x).imag
            return x * math.nan, imag + ulps * np.spacing(imag)

        return code

    options = {"arguments": [1.0, 2.0, 3.0], "norm_only": norm_only}
    assert_accurate(m(6), "M", save_baseline="b.csv", **options)
    assert passes(m(ulps), "M", **options) == is_good


def test_a_zero_may_not_lose_its_sign():
    sin, options = Reference(arb.sin), {"arguments": [-0.0, 1], "save_baseline": "b.csv"}
    assert_accurate(np.sin, sin, **options)
    assert not passes(lambda x: np.sin(x) + 0.0, sin)
    assert_accurate(lambda x: np.sin(x) + 0.0, sin, **options)
    assert passes(lambda x: np.sin(x) + 0.0, sin)
    assert passes(np.sin, sin)


def test_a_crash_is_never_as_it_was(report, mine):
    options = "--function Si --range 1:1 --scalar"
    report(f"{mine('np.nan')} {options} --save-baseline b.csv")
    code = mine("__import__('os')._exit(3)")
    assert report(f"{code} {options} --baseline b.csv", status=1)["failures"]["count"] == 1


def test_a_renamed_reference_gets_its_remedy():
    assert_accurate(np.sqrt, Reference(arb.sqrt, name="old"), arguments=X, save_baseline="b.csv")
    with pytest.raises(tabgen.FileError, match="put 'new' into the baseline's column function"):
        held(np.sqrt, Reference(arb.sqrt, name="new"))
    Path("b.csv").write_text(Path("b.csv").read_text().replace("old", "new"))
    assert passes(np.sqrt, Reference(arb.sqrt, name="new"))


@pytest.mark.parametrize(
    "style",
    [
        {"sep": ";"},
        {"sep": "\t", "na_rep": "NA"},
        {"sep": ";", "decimal": ","},
        {"sep": "|", "quoting": 1},
    ],
)
def test_a_baseline_that_was_saved_again(style):
    code = si_with(r3=math.nan, r4=50)
    assert_accurate(code, "Si", arguments=X, save_baseline="b.csv")
    rows = pd.read_csv("b.csv", dtype=str).astype(dict.fromkeys(["x", "result", "ulp"], float))
    rows.to_csv("b.csv", index=False, **style)
    assert passes(code)
    assert not passes(si_with(r3=math.nan, r4=150))


def test_a_file_must_have_the_baselines_rows(report):
    rows = list(zip(X.tolist(), TRUE.tolist(), strict=True))
    report("--function Si --save-baseline b.csv", rows)
    [objection] = report("--function Si --baseline b.csv", rows[:90], status=1)["objections"]
    assert "lack 11 rows of the baseline, from x = 1.9 to 2" in objection
    assert report("--function Si --baseline b.csv --range :1.895", rows[:90])["passed"]


def test_a_failure_does_not_replace_its_baseline():
    assert_accurate(si_with(), "Si", arguments=X, save_baseline="b.csv")
    saved = Path("b.csv").read_bytes()
    assert "left as it is" in held(si_with(r3=99), save_baseline="b.csv")
    assert Path("b.csv").read_bytes() == saved


def test_results_that_never_came_make_no_baseline(report, mine):
    code = mine("__import__('os')._exit(3)")
    assert (
        "not written"
        in report(f"{code} --function Si --range 1:1.01 --save-baseline b.csv", status=1)["notes"][
            -1
        ]
    )
    assert not Path("b.csv").exists()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: text.rindex("\n", 0, -1) + 1], "100 rows, not 101"),
        (lambda text: text[:-20], "not a whole baseline"),
        (lambda text: text.replace(",1\n", ",2\n"), "format version 2"),
        (lambda text: text.replace("Si,", "Ci,"), "is a baseline on 'Ci"),
        (lambda text: text.replace("float64", "float32"), "float32"),
        (lambda text: text.replace("bulk", "bluk"), "no region"),
        (lambda text: text.replace("\n1.5,", "\n1.5x,"), "line 52, x"),
        (lambda text: "x,Si\n1,2\n", "not a baseline"),
    ],
)
def test_a_damaged_baseline_is_refused(refused, damage, cause):
    assert_accurate(si_with(), "Si", arguments=X, save_baseline="b.csv")
    Path("b.csv").write_text(damage(Path("b.csv").read_text()))
    assert cause in refused("check --library scipy --function Si --baseline b.csv")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--save-baseline b.json", "must end in"),
        ("--precision float32 --all --save-baseline b.csv", "limit of 2,000,000"),
    ],
)
def test_what_cannot_be_saved(refused, options, cause):
    assert cause in refused(f"check --library scipy --function Si {options}")


@pytest.mark.parametrize("path", sorted(RELEASED.glob("rows-*")), ids=lambda path: path.name)
def test_released_baselines_of_rows(path):
    options = {"baseline": path, "complex": "complex" in path.name}
    assert passes(lambda x: tabgen.nearest("Si", x), **options)
    assert not passes(lambda x: tabgen.nearest("Si", x) * (1 + 1e-9), **options)
