"""A baseline keeps its rows, and each row is held to those around it."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special

import tabgen
from tabgen.testing import assert_accurate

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
        ({"r50": 100}, {"r58": 390}, True),
        ({"r50": 100}, {"r42": -390}, True),
        ({"r50": 100}, {"r58": 410}, False),
        ({"r50": 100}, {"r59": 100}, False),
        ({"r50": 100}, {"r41": 100}, False),
        ({"r50": 1e15}, {"r50": math.nan}, False),
        ({"r50": math.nan}, {"r50": math.nan}, True),
        ({"r50": math.nan}, {"r50": 1e14}, True),
        ({"r50": math.nan}, {"r51": math.nan}, False),
        ({"r50": math.nan}, {"r51": 9}, False),
        ({"r50": math.inf}, {"r50": math.inf}, True),
        ({"r50": math.inf}, {"r50": 900}, True),
        ({"r50": math.inf}, {"r50": 1e9}, False),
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
    assert_accurate(lambda x: tabgen.nearest("Ei", x), "Ei", save_baseline="b.csv")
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


def test_further_arguments_are_judged_by_the_limits_alone():
    assert_accurate(special.sici, "Si", arguments=X, save_baseline="b.csv")

    def code(x):
        return special.sici(x)[0] * np.where(x > 2, 2, 1)

    assert held(code, arguments=[1.0, 3.0])["comparison"]["not_compared"] == 1
    assert not passes(code, arguments=[1.0, 3.0], max_ulp=8)
    assert "None of the baseline's rows" in held(code, arguments=[3.0], within=(2.5, 4))


def test_a_file_must_have_the_baselines_rows(report):
    rows = list(zip(X.tolist(), TRUE.tolist(), strict=True))
    report("--function Si --save-baseline b.csv", rows)
    [objection] = report("--function Si --baseline b.csv", rows[:90], status=1)["objections"]
    assert "lack 11 rows of the baseline, from x = 1.9 to 2" in objection
    assert report("--function Si --baseline b.csv --range :1.895", rows[:90])["passed"]


def test_a_fault_off_the_axes_excuses_none_on_them():
    z = np.concatenate([X * (1 + 1j), X * (1 - 1j), X + 0j])

    def rough(where):
        return lambda z: tabgen.nearest("E1", z) * np.where(where(z), 1 + 1e-12, 1)

    assert_accurate(
        rough(lambda z: z.imag > 0), "E1", arguments=z, complex=True, save_baseline="b.csv"
    )
    assert passes(rough(lambda z: z.imag > 1.5), "E1", complex=True)
    assert not passes(rough(lambda z: z == 1.5), "E1", complex=True)


@pytest.mark.parametrize(("before", "is_good"), [(4, True), (0, False)])
def test_a_small_part_may_share_the_rounding_errors_of_a_large_one(before, is_good):
    def e1(ulps_of_each, ulps_of_the_small_part):
        def code(z):
            y = tabgen.nearest("E1", z)
            errors = (
                np.spacing(y.real) * ulps_of_each + 1j * np.spacing(y.imag) * ulps_of_the_small_part
            )
            return y + errors

        return code

    options = {"arguments": X + 1e-4j, "complex": True, "save_baseline": "b.csv"}
    assert_accurate(e1(before, before), "E1", **options)
    assert passes(e1(before, 200), "E1", complex=True) == is_good
    assert not passes(e1(before, 1e4), "E1", complex=True)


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
        (lambda text: text.replace("\n1.5,", "\n1.5x,"), "not a whole baseline"),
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


def flushed_ei(x):
    y = tabgen.nearest("Ei", x)
    return np.where(abs(y) < 2.3e-308, 0.0, y) * np.where(x < -100, 1 + 1e-9, 1)


@pytest.mark.parametrize("skipped", ["", "underflow"])
def test_a_thorough_report_of_release_1_4_0(skipped):
    options = {"baseline": RELEASED / f"1.4.0-thorough{skipped and '-skip'}.json", "thorough": True}
    options["skip_regions"] = [skipped] if skipped else []
    assert passes(flushed_ei, "Ei", **options)
    text = held(lambda x: flushed_ei(x) * (1 + 1e-12), "Ei", **options)
    assert "only summaries were compared" in text
    assert "--save-baseline" in text


def test_a_complex_report_with_one_part_nan(report):
    z = 1 + np.arange(5) / 128 + 0.75j
    y = tabgen.nearest("Si", z)
    rows = list(zip(z.real, z.imag, y.real, [math.nan, math.nan, *y.imag[2:]], strict=True))
    Path("b.json").write_text(json.dumps(report("--function Si --complex", rows)))
    assert report("--function Si --complex --baseline b.json", rows)["passed"]


@pytest.mark.parametrize(("within", "status"), [("0:1.5", 0), ("1.2:3", 1)])
def test_a_report_is_not_strict_beyond_its_own_range(report, mine, within, status):
    """Its rows are then no longer the same, at either end."""
    code = f"{mine('sici(x)[0]')} --function Si"
    Path("b.json").write_text(json.dumps(report(f"{code} --range 0:1.5")))
    notes = report(f"{code} --range {within} --baseline b.json")["notes"]
    assert any("allows for chance" in note for note in notes) == bool(status)
