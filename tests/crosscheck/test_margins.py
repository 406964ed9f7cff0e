"""The edges of the rules, where a small slip in the code would change a verdict."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb

import tabgen
from tabgen.crosscheck.measure_arrays import measure_arrays
from tabgen.crosscheck.measure_exact import Error
from tabgen.engine.functions import SI
from tabgen.engine.number_formats import FLOAT32, FLOAT64
from tabgen.testing import Reference, assert_accurate
from tabgen.vectors.sets import Vectors
from tests.support import true_parts

LINE = Reference(lambda x: x if x > 0 else arb("nan"), name="line")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def verdict(code, function, **options):
    """The report, or the text of the failure."""
    try:
        return assert_accurate(code, function, **options)
    except AssertionError as error:
        return str(error)


def passes(code, function, **options):
    return isinstance(verdict(code, function, **options), dict)


def table(results):
    return lambda x: np.array([results[each] for each in x.tolist()], float)


@pytest.mark.parametrize(
    ("region", "left_out"),
    [
        ("subnormal", [1e-320, -1e-320]),
        ("bulk", [3.3, -3.3]),
        ("negative", [-1e-320, -3.3, -800.5]),
        ("large", [-800.5]),
        ("underflow", [-800.5]),
        ("switch", [4.0]),
    ],
)
def test_the_rows_that_a_region_leaves_out(region, left_out):
    x, seen = [1e-320, -1e-320, 3.3, -3.3, 4.0, -800.5], []
    assert_accurate(
        lambda x: seen.extend(x) or tabgen.nearest("Ei", x), "Ei", arguments=x, skip_regions=region
    )
    assert set(x) - set(seen) == set(left_out)


def test_a_range_of_complex_arguments_is_one_of_their_size():
    options = {"complex": True, "arguments": [-3 + 4j, 6 + 0.5j, 5 + 9j], "within": (5, 7)}
    found = assert_accurate(
        lambda z: tabgen.nearest("E1", z), "E1", skip_regions="large", **options
    )
    assert (found["account"]["good"], found["left_out"]["outside_range"]) == (2, 1)


def test_undecided_rows_that_are_skipped_hide_no_other():
    reference = Reference(lambda x: x + arb(0, 1) if x == 2 else x)
    options = {"arguments": [1, 2, 3], "skip_regions": ["undecided", "tiny"]}
    found = assert_accurate(table({1: 1, 2: 9, 3: 3}), reference, **options)
    assert found["left_out"]["skipped_regions"] == {"undecided": 1, "tiny": 0}
    assert "from x = 3.0 to 3.0" in verdict(table({1: 1, 2: 2, 3: 9}), reference, **options)


def test_a_lost_value_is_noticed_beside_rows_that_had_none():
    results, options = {-1: math.nan, 1: math.nan, 2: 2}, {"baseline": "b.csv"}
    assert_accurate(table(results), LINE, arguments=list(results), save_baseline="b.csv")
    assert passes(table(results), LINE, **options)
    shorter = Reference(lambda x: x if x == 1 else arb("nan"), name="line")
    assert "no longer has a value at x = 2" in verdict(
        table(results | {2: math.nan}), shorter, **options
    )


@pytest.mark.parametrize(("before", "allowed"), [(0, 2), (8, 16)])
def test_a_baselines_allowance_is_exact(before, allowed):
    def off_by(ulps):
        return lambda x: x + ulps * 2.0**-52

    assert_accurate(off_by(before), LINE, arguments=[1.5], save_baseline="b.csv")
    assert [passes(off_by(allowed + more), LINE, baseline="b.csv") for more in (0, 1)] == [
        True,
        False,
    ]
    assert verdict(off_by(before / 2), LINE, baseline="b.csv")["comparison"]["better"] == 0


def test_an_argument_that_was_blanked_in_a_baseline():
    assert_accurate(lambda x: x, LINE, arguments=[1.5, 2.5], save_baseline="b.csv")
    Path("b.csv").write_text(Path("b.csv").read_text().replace("\n1.5,", "\n,"))
    with pytest.raises(tabgen.FileError, match="an argument is missing"):
        verdict(lambda x: x, LINE, baseline="b.csv")


def migrates(change, results, function=LINE):
    """Say whether results pass against a report on right ones at 3 and 100, which is changed."""
    report = assert_accurate(lambda x: x, function, arguments=[3, 100])
    change(report)
    Path("old.json").write_text("\n " + json.dumps(report))
    options = {"arguments": list(results), "baseline": "old.json", "save_baseline": "b.csv"}
    return passes(table(results), function, **options)


def in_the_bulk(**figures):
    return lambda report: report["regions"]["bulk"]["value"].update(figures)


def test_what_an_old_report_allows():
    off = {ulps: {3: 3 + ulps * 2.0**-51, 100: 100} for ulps in (20, 21)}
    weighted = in_the_bulk(max_ulp=1000, max_weighted_ulp=10)
    assert (migrates(weighted, off[20]), migrates(weighted, off[21])) == (True, False)

    def plain(report):
        in_the_bulk(max_ulp=10)(report)
        del report["regions"]["bulk"]["value"]["max_weighted_ulp"], report["format_version"]

    assert (migrates(plain, off[20]), migrates(plain, off[21])) == (True, False)
    assert migrates(in_the_bulk(mismatches=1), {3: math.nan, 100: 100})
    assert not migrates(in_the_bulk(mismatches=1), {3: 3, 100: math.nan})
    assert migrates(lambda report: report["raised"].update(count=1), {3: 3, 100: math.nan})

    def with_a_worst_case(report):
        report["worst"]["value"] = [{"x": "3.0", "ulp": 1000}]

    assert not migrates(with_a_worst_case, {3: 3 + 2.0**-45, 100: 100})
    with pytest.raises(tabgen.FileError, match="format version 2"):
        migrates(lambda report: report.update(format_version=2), {3: 3})


@pytest.mark.parametrize(("x", "expected"), [(-0.0, "-0.0"), (0.0, "0.0")])
def test_the_expected_zero_has_its_sign(x, expected):
    text = verdict(
        lambda x: np.where(x == 0, -x, x), Reference(lambda x: x), arguments=[1, x], special=True
    )
    assert f"x = {x}: got {-x}, expected {expected}\n" in text


@pytest.mark.parametrize(("result", "mismatches"), [(1.6, 0), (1.7, 1)])
def test_a_limit_at_infinity_is_a_mismatch_from_a_tenth_off(report, result, mismatches):
    assert report("--function Si", [("inf", result)], status=1)["mismatches"]["count"] == mismatches


@pytest.mark.parametrize(
    ("error", "digits"),
    [
        (Error(0.5), 9),
        (Error(0.6, True), 9),
        (Error(0.6, False, 0, -9.2), 8),
        (Error(1e4, False, 0, -4.5), 4),
        (Error(1e9, False, 0, -0.5), 0),
        (Error(1e19, False, 0, 3), 0),
        (Error(math.nan), 0),
    ],
)
def test_the_count_of_correct_digits(error, digits):
    assert error.correct_digits(9) == digits


def test_each_random_vector_that_is_lost_is_noticed(report):
    """The rows are lost in the order in which `--count` takes them, from either end."""
    vectors = Vectors(SI, FLOAT32)
    x = vectors.with_values().x[vectors.by_priority()]
    x = x[: np.flatnonzero(np.isin(x[:400], vectors.drawn()) & (x[:400] * 2**12 % 1 != 0))[-1] + 1]

    def objections(x, options="", status=1):
        rows = zip(x.tolist(), tabgen.nearest("Si", x).tolist(), strict=True)
        return report(f"--function Si --precision float32 {options}", rows, status=status)[
            "objections"
        ]

    assert objections(x, status=0) == []
    assert "at least 1 are" in objections(np.delete(x, -2))[0]
    assert "at least 1 are" in objections(np.append(x[1:], 1.2345), f"--expect-rows {len(x)}")[0]
    assert objections(x[1:], f"--expect-rows {len(x) - 1}", status=0) == []
    assert objections(np.append(x[1:], np.arange(1, 70) / 7.13), status=0) == []


def ci(x):
    return float(true_parts("Ci", x)[0])


def ci_of_wavelengths(x):
    return float(true_parts("Ci", x, True)[0])


def dips_beside_5(z):
    return z - 3 - 4j


SPARSE = 6381956970095103 * 2.0**798
SEVEN = SPARSE * (1 - np.sqrt([2, 3, 5, 7, 11, 13, 17]) / 2**20)
WEIGHTS = {
    "a quarter radian": ("Ci", ci, 3.38, {}, lambda: min(abs(ci(3.13)), abs(ci(3.63)))),
    "an eighth of x": ("Ci", ci, 0.62, {}, lambda: min(abs(ci(0.5425)), abs(ci(0.6975)))),
    "in wavelengths": (
        "Ci",
        ci_of_wavelengths,
        0.538,
        {"unit": "l_over_lambda"},
        lambda: min(abs(ci_of_wavelengths(0.538 + h / math.tau)) for h in (-0.25, 0.25)),
    ),
    "the first zero in wavelengths": (
        "Ci",
        ci_of_wavelengths,
        0.098,
        {"unit": "l_over_lambda"},
        lambda: min(abs(ci_of_wavelengths(0.098 * k / 8)) for k in (7, 9)),
    ),
    "sparse doubles": ("Ci", ci, SPARSE, {}, lambda: np.median([abs(ci(x)) for x in SEVEN])),
    "a small zero": (
        Reference(lambda x: x - 2**-9),
        lambda x: x - 2**-9,
        0.002,
        {},
        lambda: 2**-9 - 0.00175,
    ),
    "a domain's end": (
        Reference(lambda x: x - 2, domain=(2, 9)),
        lambda x: x - 2,
        2.001,
        {},
        lambda: 0,
    ),
    "a ray": (
        Reference(lambda z: z - acb(3, 4)),
        dips_beside_5,
        3.003 + 4.004j,
        {"complex": True},
        lambda: 0.245,
    ),
}


@pytest.mark.parametrize("case", WEIGHTS)
def test_the_weighted_error_is_as_the_manual_defines_it(case):
    function, true, x, options, nearby = WEIGHTS[case]
    found = assert_accurate(
        lambda _: true(x) * (1 + 1e-4), function, arguments=[x], max_rel=1, **options
    )
    [*_, [worst]] = found["worst"].values()
    share = abs(true(x)) / max(abs(true(x)), nearby())
    assert worst["weighted_ulp"] == pytest.approx(max(worst["ulp"] * share, 1), rel=1e-6)


@pytest.mark.parametrize(("result", "weighted"), [(2.0**-53, 4), (2.0**-40, 2**16)])
def test_the_weighted_error_at_an_exact_zero(result, weighted):
    """The size nearby is 1/8. An error too large for a double in ULP is overstated twofold."""
    found = assert_accurate(lambda _: result, Reference(lambda x: x - 1), arguments=[1], max_abs=1)
    assert found["overall"]["value"]["max_weighted_ulp"] == pytest.approx(weighted, rel=1e-6)


@pytest.mark.parametrize("met", ["max_ulp", "max_weighted_ulp", "max_abs", "max_rel", None])
def test_any_one_limit_is_enough_and_may_be_met_exactly(met):
    error = {"max_ulp": 8, "max_weighted_ulp": 8, "max_abs": 2.0**-49 * 1.001, "max_rel": 2.0**-49}
    limits = {name: limit if name == met else limit / 2 for name, limit in error.items()}
    assert passes(lambda x: x + 2.0**-49, LINE, arguments=[1.5], **limits) == bool(met)


@pytest.mark.parametrize(
    ("limit", "is_met"),
    [
        ({"max_ulp": 0.3}, False),
        ({"max_weighted_ulp": 0.3}, False),
        ({"max_abs": 1e-17}, False),
        ({"max_rel": 2.0**-55}, False),
        ({"max_ulp": 0.5}, True),
        ({"max_rel": 2.0**-53}, True),
    ],
)
def test_correct_rounding_meets_the_tightest_limits_and_no_tighter_ones(limit, is_met):
    """Both parts are 0.45 ULP off, and the norm 0.64."""
    reference = Reference(lambda z: z + acb(0.45, 0.45) * 2.0**-52)
    assert passes(lambda z: z, reference, arguments=[1 + 1j], complex=True, **limit) == is_met


@pytest.mark.parametrize(("result", "is_met"), [("1.24", True), ("1.27", False), ("1.151", False)])
def test_a_decimal_with_spare_digits_is_judged_as_it_stands(result, is_met):
    options = {"arguments": ["1.21"], "digits": 2, "max_ulp": 0.5}
    assert passes(lambda _: result, LINE, **options) == is_met


@pytest.mark.parametrize(
    ("high", "low", "radius", "got", "is_settled"),
    [
        (1.5 + 2.0**-24, -(2.0**-30), 2.0**-60, 1.5, True),
        (1.5 + 2.0**-24, -(2.0**-60), 2.0**-59, 1.5, False),
        (1.5 + 2.0**-24 - 2.0**-40, 2.0**-40, 2.0**-70, 1.5, False),
        (1.5, 0, 2.0**-40, 1.5, False),
        (1.5, 0, 2.0**-60, 3, True),
        (2.0, 2.0**-60, 2.0**-70, 3, True),
        (2.0, 2.0**-70, 2.0**-60, 3, False),
        (2.0, 2.0**-70, 2.0**-60, 2, True),
    ],
)
def test_the_rows_that_arrays_may_settle(high, low, radius, got, is_settled):
    ball = np.array([[high], [low], [radius]]), np.array([0])
    with np.errstate(all="ignore"):
        assert measure_arrays(FLOAT32, np.array([[got]], float), [ball])[0].tolist() == [is_settled]


def test_arrays_count_the_whole_radius_as_error():
    ball = np.array([[1.5], [0.0], [2.0**-85]]), np.array([0])
    with np.errstate(all="ignore"):
        assert measure_arrays(FLOAT64, np.array([[1.5]]), [ball])[1].ulps.tolist() == [[2.0**-33]]


@pytest.mark.parametrize(("x", "is_right"), [(-1, True), (1, False)])
def test_a_mask_is_right_only_where_there_is_no_value(x, is_right):
    found = verdict(
        lambda each: np.ma.array(each, mask=each == x),
        LINE,
        arguments=[x, 2],
        save_baseline="b.csv",
    )
    assert isinstance(found, dict) == is_right == Path("b.csv").exists()


def test_an_exception_is_no_mismatch():
    def code(x):
        return 1 / (x - 3) * 0 + x

    text = verdict(code, LINE, arguments=[2, 3], scalar=True)
    assert ("raised an exception: 1" in text, "Mismatches" in text) == (True, False)


def test_special_adds_to_a_range():
    found = assert_accurate(
        lambda x: x, Reference(lambda x: x), arguments=[1, 5], within=(1, 2), special=True
    )
    assert (found["account"]["good"], found["left_out"]["outside_range"]) == (6, 1)


def test_each_row_of_a_report_is_held_by_itself():
    Path("old.json").write_text(json.dumps(assert_accurate(lambda x: x, LINE, arguments=[3, 100])))
    options = {"arguments": [3, 100], "baseline": "old.json", "save_baseline": "b.csv"}
    assert "Failing rows: 1," in verdict(table({3: 3, 100: 101}), LINE, **options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"arguments": [1], "within": (2, 3)}, "leave no row"),
        ({"arguments": [-1]}, "no argument is in the domain of Ci"),
        ({"arguments": [0]}, "no argument is in the domain of Ci"),
        ({"arguments": [7]}, "every call failed, the first with: KeyError"),
    ],
)
def test_a_check_that_shows_nothing(options, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        assert_accurate(lambda x: {0: -math.inf}[x], "Ci", scalar=True, **options)


@pytest.mark.parametrize("limit", ["max_ulp", "max_abs", "max_rel"])
def test_rows_without_a_value_are_judged_singly_under_any_limit(limit):
    def code(at_nan):
        return lambda x: np.where(x != x, at_nan, np.where(x < 0, math.nan, x))

    options = {"arguments": [-1, 1, math.nan], limit: 0}
    assert [passes(code(each), LINE, **options) for each in (math.nan, math.inf)] == [True, False]


@pytest.mark.parametrize("side", [1, -1])
def test_a_value_beside_a_tie_is_rounded_to_its_side(side):
    reference = Reference(lambda x: x + (1 + side * arb(3) ** -300) * 2.0**-53)
    shares = [
        assert_accurate(lambda x, step=step: x + step, reference, arguments=[1])["overall"][
            "value"
        ]["correctly_rounded"]
        for step in (2.0**-52, 0)
    ]
    assert shares == [side > 0, side < 0]


def test_an_infinity_nearby_forgives_nothing():
    reference = Reference(lambda x: x if x == 2**50 else arb("inf"))
    assert not passes(lambda x: x + 100, reference, arguments=[2**50])
