"""There is always a limit, and every row has an expected result."""

import math
import time
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from scipy import special

import tabgen
from tabgen.crosscheck.references import hosts
from tabgen.testing import Reference, assert_accurate
from tests.support import true_parts

INF, NAN = math.inf, math.nan


def failure(code, function, **options):
    with pytest.raises(AssertionError) as error:
        assert_accurate(code, function, **options)
    return " ".join(str(error.value).split())


def passes(code, function, **options):
    try:
        return assert_accurate(code, function, **options)["passed"]
    except AssertionError:
        return False


def giving(result):
    def code(x):
        if result == "an exception":
            if x != 0.5:
                raise ValueError
            return 0.5
        return 0.5 if x == 0.5 else result

    return code


@pytest.mark.parametrize("options", ["", "--expect-rows 1"])
@pytest.mark.parametrize(("ulps", "status"), [(15, 0), (17, 1)])
def test_the_default_limit(command, report, options, ulps, status):
    rows = [(2, float(true_parts("Si", 2)[0]) + ulps * 2.0**-52)]
    found = report(f"--function Si {options}", rows, status=status)
    assert (found["is_default_limit"], found["max_weighted_ulp_allowed"]) == (True, 16)
    verdict = command(f"check r.txt --function Si {options}").out.splitlines()[-1]
    assert "at the default limit of 16 weighted ULP" in verdict
    assert "--max-ulp" in verdict


@pytest.mark.parametrize("wrong", [0.0, NAN])
def test_only_a_recording_has_no_limit(wrong, tmp_path):
    def code(x):
        return np.full_like(x, wrong)

    assert "FAILED at the default limit" in failure(code, "Si")
    found = assert_accurate(code, "Si", save_baseline=tmp_path / "b.csv")
    assert (found["passed"], found["failures"], found["is_default_limit"]) == (None, None, False)


def test_a_count_of_rows_makes_it_more_than_a_recording(report):
    report("--function Si --save-baseline b.csv --expect-rows 1", [(1, 0)], status=1)


@pytest.mark.parametrize("uses", ["arb", "mpmath"])
@pytest.mark.parametrize("form", [{}, {"precision": "float80"}, {"digits": 20}], ids=str)
@pytest.mark.parametrize(
    ("true", "right"),
    [(3, [3]), ("inf", [INF]), ("-inf", [-INF]), ("nan", [INF, -INF, NAN, "an exception"])],
)
def test_what_the_code_must_give(uses, form, true, right):
    number = arb if uses == "arb" else mpmath.mpf
    reference = Reference(lambda x: number(true) if x == 7 else x, uses=uses)
    options = {"arguments": [0.5, 7], "scalar": True, **form}
    results = [3, 0, INF, -INF, NAN, "an exception"]
    assert [each for each in results if passes(giving(each), reference, **options)] == right


def test_nan_must_give_nan_or_an_exception():
    results = [0, INF, NAN, "an exception"]
    options = {"arguments": [0.5, NAN], "scalar": True}
    right = [each for each in results if passes(giving(each), Reference(lambda x: x), **options)]
    assert right == results[2:]


def test_a_crash_is_wrong_even_where_there_is_no_value(report, mine):
    code = mine("np.log(x) if x > 0 else __import__('os')._exit(1)")
    Path("x.txt").write_text("x\n-1\n2\n")
    options = f"{code} --reference flint:arb.log --arguments x.txt --scalar"
    assert report(options, status=1)["unanswered"]["count"] == 1


def test_a_number_where_there_is_no_value():
    def acosh_of_size(x):
        return np.arccosh(np.abs(x))

    text = failure(acosh_of_size, Reference(arb.acosh), within=(-9, 9))
    assert "no value, from x = -9 to -1. " in text
    assert "--domain" in text
    assert passes(acosh_of_size, Reference(arb.acosh, domain=(1, None)))
    found = assert_accurate(np.arccosh, Reference(arb.acosh), arguments=[-3, 0, 2, INF])
    assert found["without_value"] == {"count": 2, "least_x": "-3.0", "greatest_x": "0.0"}


def test_a_reference_without_any_value_shows_nothing():
    with pytest.raises(tabgen.InputError, match="no value at any"):
        assert_accurate(np.log, Reference(arb.log), within=(-2, -1))


def test_nan_is_believed_only_at_the_highest_precision():
    """At 60, erf is 1 to 5200 bits."""
    reference = Reference(lambda x: (1 - x.erf()).log())
    with mpmath.workprec(100):
        true = float(mpmath.log(mpmath.erfc(60)))
    options = {"arguments": [60], "max_ulp": 0.5}
    results = [each for each in (true, 777, NAN) if passes(giving(each), reference, **options)]
    assert results == [true]


@pytest.mark.parametrize("island", [range(0, 1), range(40, 70), range(99, 100), range(53, 54)])
def test_values_within_a_stretch_without_any(island):
    """Only a high precision shows them. A lone one is looked for only if the code has a number."""

    def reference(x):
        return x + 1 if ctx.prec > 1000 and int(float(x)) in island else arb("nan")

    def code(x):
        return np.where(np.isin(x, island), x + 1, NAN)

    options = {"arguments": np.arange(100.0)}
    assert assert_accurate(code, Reference(reference), **options)["overall"]["value"][
        "count"
    ] == len(island)
    if island.start != 53:
        assert f"Failing rows: {len(island)}," in failure(
            lambda x: x * NAN, Reference(reference), **options
        )


def test_a_stretch_without_values_is_confirmed_at_a_few_rows():
    calls = []

    def log(x):
        calls.append(ctx.prec)
        return x.log()

    assert_accurate(np.log, Reference(log), arguments=np.arange(-1000.0, 3))
    assert 2 <= calls.count(8192) <= 20


def test_a_row_that_is_not_decided_in_time_fails(monkeypatch):
    monkeypatch.setattr(hosts, "DEFAULT_SECONDS", 0.8)

    def slow_bernoulli(x):
        end = time.process_time() + 0.02 * (0 < x < 1e-50)
        while time.process_time() < end:
            pass
        return x / (x.exp() - 1)

    for result in (NAN, 1.0):
        text = failure(giving(result), Reference(slow_bernoulli), arguments=[1e-100])
        assert "The reference does not decide its value at x = 1e-100" in text


@pytest.mark.parametrize(
    ("in_mpmath", "right"),
    [
        (lambda x: 1 - mpmath.erf(x), math.erfc(26)),
        (lambda x: mpmath.log(1 - mpmath.erf(x)), math.log(math.erfc(26))),
        (lambda x: 1 / (1 - mpmath.erf(x)), 1 / math.erfc(26)),
    ],
    ids=["0", "infinity", "a division by 0"],
)
def test_mpmath_is_not_believed_where_it_cancels(in_mpmath, right):
    reference, results = Reference(in_mpmath, uses="mpmath"), (right, 0.0, -INF, NAN)
    assert [y for y in results if passes(giving(y), reference, arguments=[26])] == [right]


def test_one_complex_part_that_cancels_in_mpmath():
    reference = Reference(lambda z: 1 - mpmath.erf(z), uses="mpmath")
    assert passes(special.erfc, reference, arguments=[20 + 1j], complex=True, max_ulp=1000)


def test_a_series_that_does_not_converge_is_no_pole():
    def series(x):
        return mpmath.hyp1f1(-1, 1, x, maxprec=100)

    for result in (777.0, NAN):
        assert "does not decide" in failure(
            giving(result), Reference(series, uses="mpmath"), arguments=[1]
        )
    assert passes(special.gamma, Reference(mpmath.gamma, uses="mpmath"), arguments=[-1, 2])
    assert passes(special.erfinv, Reference(mpmath.erfinv, uses="mpmath"), arguments=[0.5, 2])


def test_digits_beyond_a_references_reach_are_undecided():
    text = failure(
        lambda x: 2 * mpmath.exp(float(x)), Reference(arb.exp), digits=9, arguments=[20_000]
    )
    assert "does not decide" in text


@pytest.mark.parametrize(
    ("reference", "x", "right"),
    [
        (arb.tanh, -INF, [-1]),
        (arb.exp, INF, [INF]),
        (arb.exp, -INF, [0]),
        (lambda x: x.bessel_j(0), INF, [0]),
        (arb.atan, INF, [math.pi / 2]),
        *((each, INF, [INF, NAN]) for each in (arb.sin, arb.log, arb.sin_pi)),
        (arb.gamma, -INF, [INF, NAN]),
        (lambda x: x if x < 1e300 else [][0], INF, []),
    ],
)
def test_the_value_at_infinity(reference, x, right):
    def code(result):
        return lambda each: result if each == x else float(reference(arb(each)))

    results = [-1, 0, math.pi / 2, INF, NAN]
    options = {"arguments": [0.5, x], "scalar": True}
    assert [y for y in results if passes(code(y), Reference(reference), **options)] == right


@pytest.mark.parametrize("function", ["Si", Reference(arb.si)], ids=["ours", "a reference"])
@pytest.mark.parametrize(
    ("options", "special_ones"),
    [
        ({}, "-inf -0.0 0.0 inf nan"),
        ({"within": (0, None)}, "-0.0 0.0 inf"),
        ({"within": (1, 2)}, ""),
        ({"skip_regions": "special"}, ""),
        ({"arguments": [1]}, ""),
        ({"within": (1, 2), "special": True}, "-inf -0.0 0.0 inf nan"),
        ({"within": (0, None), "precision": "float16", "exhaustive": True}, "-0.0 0.0 inf"),
    ],
)
def test_the_special_arguments_that_are_called(function, options, special_ones):
    seen = []

    def si(x):
        seen.extend(x[(x == 0) | ~np.isfinite(x)].tolist())
        return np.copysign(special.sici(x)[0], x)

    assert_accurate(si, function, **options)
    assert sorted(map(repr, seen)) == sorted(special_ones.split())


def test_a_fault_at_infinity_alone_names_the_remedy():
    text = failure(lambda x: np.where(np.isinf(x), NAN, np.tanh(x)), Reference(arb.tanh))
    assert "Failing rows: 2, from x = -inf to inf" in text
    assert "--skip-region special" in text
    text = failure(lambda x: np.nan_to_num(np.sin(x)), Reference(arb.sin), within=(1e300, None))
    assert "no value, at x = inf. " in text
    assert "--domain" not in text


@pytest.mark.parametrize(
    ("function", "code", "wrong_at"),
    [
        ("Si", lambda x: special.sici(x)[0] + 0.0, "-0.0"),
        (Reference(arb.sin), lambda x: np.sin(x) + 0.0, "-0.0"),
        (Reference(arb.sin), lambda x: np.sin(np.where(x == 0, -0.0, x)), "0.0"),
        (Reference(lambda x: x * x), lambda x: np.where(x == 0, x, x * x), "-0.0"),
        (Reference(arb.sqrt), np.sqrt, None),
        (Reference(arb.sqrt), lambda x: np.sqrt(x + 0.0), None),
    ],
)
def test_only_special_requires_the_sign_of_a_zero(function, code, wrong_at):
    options = {"arguments": [1, 0.0, -0.0]}
    assert passes(code, function, **options)
    if wrong_at is None:
        assert passes(code, function, special=True, **options)
    else:
        text = failure(code, function, special=True, **options)
        assert f"sign of zero: 1 x = {wrong_at}: got" in text
