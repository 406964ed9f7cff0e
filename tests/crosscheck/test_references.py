"""Any function is checked against a reference of the user's own."""

import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
from flint import arb
from scipy import special

import tabgen
from tabgen.crosscheck.references import hosts
from tabgen.engine.arguments import from_mpf
from tabgen.testing import Reference, assert_accurate
from tests.support import BITS, in_format, program

REFERENCES = """
import math, os, time, mpmath
from flint import arb, ctx
def e2(x): return x.expint(2)
def e2_in_mpmath(x): return mpmath.expint(2, x)
def raises(x): return x.erf() if x < 5 else [][0]
def hangs(x): return x.erf() if x < 5 else time.sleep(1e6)
def hangs_in_c(x): return x.erf() if x < 5 else arb(sum(range(10**13)))
def crashes(x): return x.erf() if x < 5 else os.abort()
def gives_a_float(x): return math.erf(float(x))
def through_a_float(x): return arb(math.erf(float(x)))
def through_a_float_far_out(x): return x.erf() if x < 3 or x > 5 else arb(math.erf(float(x)))
def sets_its_precision(x):
    ctx.prec = 53
    return x.erf()
def wide_from_5(x): return x.erf() if x < 5 else x.erf() + arb(0, 1e-9)
"""


@pytest.fixture(autouse=True)
def references(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("refs.py").write_text(REFERENCES)


def failure(code, reference, **options):
    with pytest.raises(AssertionError) as error:
        assert_accurate(code, reference, **options)
    return " ".join(str(error.value).split())


def called_at(reference, **options):
    """The arguments of a check."""
    arguments = []
    failure(lambda x: arguments.append(x) or x * math.nan, reference, max_ulp=1, **options)
    return np.sort(arguments[0][np.isfinite(arguments[0])])


def test_erf(command):
    line = "check --callable scipy.special:erf --reference flint:arb.erf --max-ulp"
    status, out, _ = command(f"{line} 4")
    assert status == 0
    assert "radians" not in out
    assert "λ" not in out
    assert command(f"{line} 1 --range 0.5:2").status == 1


def test_scipys_j0_at_its_third_zero():
    j0 = Reference(lambda x: x.bessel_j(0))
    assert_accurate(
        special.j0, j0, max_weighted_ulp=200, within=(0, 100), save_baseline="b.parquet"
    )
    rows = pd.read_parquet("b.parquet").set_index("x")
    assert rows.ulp[8.653727912911013] == pytest.approx(6e14, rel=0.1)

    with mpmath.workprec(200):
        zero = mpmath.besseljzero(0, 3)
        high, low = float(zero), float(zero - float(zero))
    assert f"{high!r} + ({low!r})" in failure(special.j0, j0, max_ulp=8, within=(0, 100))


@pytest.mark.long
@pytest.mark.parametrize(
    ("function", "domain", "landmarks"),
    [
        (arb.gamma, None, [-3.0, -100.0, 171.6243769563027]),
        (arb.digamma, (-2, 2), [1.4616321449683622, -0.5040830082644554, -2.0]),
        (arb.exp, None, [709.782712893384, -708.3964185322641, -745.1332191019411]),
        (lambda x: (x - arb(1) / 3).sqrt(), None, [0.33333333333333337]),
        (lambda x: (x * x - 2) ** 2, (0, 9), [math.sqrt(2)]),
        (lambda x: 1 / x.cos() ** 2, (0, 9), [math.pi / 2, 5 * math.pi / 2]),
        (arb.sin, (1000.5, 1010), [1000.5, 319 * math.pi]),
    ],
)
def test_hard_arguments_are_found(function, domain, landmarks):
    x = called_at(Reference(function, domain=domain))
    assert set(landmarks) <= set(x.tolist())
    assert domain is None or (x[0], x[-1]) == domain


def test_every_binade_of_arguments_and_of_subnormal_results():
    x = called_at(Reference(arb.exp), precision="float32").astype(float)
    assert set(np.frexp(x[x < 0])[1]) == set(range(-148, 129))
    assert set(range(-149, -126)) <= set(np.floor(x[x < -80] / math.log(2)))


@pytest.mark.long
@pytest.mark.parametrize("precision", ["float16", "bfloat16", "float32", "float80", "float128"])
def test_right_results_pass_in_every_format_and_their_neighbours_fail(report, precision):
    x = [Fraction(k, 8) for k in (1, 8, 9, 40, 88)]
    with mpmath.workprec(300):
        true = [from_mpf(mpmath.expint(2, float(each))) for each in x]
    options = f"--reference refs.py:e2 --domain 0: --precision {precision} --max-ulp 0.5"
    assert report(options, [(a, in_format(b, precision)) for a, b in zip(x, true, strict=True)])[
        "passed"
    ]
    bits = BITS[precision][0]
    off = [
        (a, in_format(b * (1 + Fraction(4, 2**bits)), precision))
        for a, b in zip(x, true, strict=True)
    ]
    assert report(options, off[:4], status=1)["failures"]["count"] == 4


@pytest.mark.long
def test_decimal_digits():
    def log(x):
        with mpmath.workdps(40):
            return mpmath.log(mpmath.mpf(str(x)))

    options = {"digits": 30, "within": (0.5, 2), "max_ulp": 1e3}
    assert_accurate(log, Reference(arb.log), **options)
    failure(lambda x: math.log(x), Reference(arb.log), **options)


@pytest.mark.parametrize("function", [arb.log, lambda x: x.exp().log() - 1])
def test_an_exact_zero(function):
    reference = Reference(function)
    assert_accurate(lambda x: 0 * x, reference, max_ulp=0, arguments=[1.0])
    assert_accurate(lambda x: 0 * x + 1e-17, reference, max_weighted_ulp=2, arguments=[1.0])
    failure(lambda x: 0 * x + 1e-9, reference, max_weighted_ulp=1e6, arguments=[1.0])


def test_an_error_beside_a_power_of_two_is_in_the_right_ulp():
    def error(function, x, result):
        found = assert_accurate(
            lambda x: 0 * x + result, Reference(function), max_ulp=9, arguments=[x]
        )
        return round(found["overall"]["value"]["max_ulp"], 6)

    assert error(arb.exp, 1e-300, 1 + 2**-52) == 1
    assert error(arb.exp, -1e-300, 1 + 2**-52) == 2
    assert error(arb.erf, 1e300, 1 - 2**-53) == 1


def test_undecided_rows_fail_unless_they_are_left_out(report):
    options = "--callable math:erf --reference refs.py:wide_from_5 --range 1:9 --samples 40"
    [objection] = report(options, status=1)["objections"]
    assert "The reference does not decide" in objection
    assert "from x = 5." in objection
    found = report(f"{options} --max-ulp 4 --skip-region undecided")
    assert found["left_out"]["skipped_regions"]["undecided"] == 40 - found["account"]["good"] > 0


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("raises", "raised IndexError"),
        ("hangs", "gave no answer within the --timeout of 1 s"),
        ("hangs_in_c", "gave no answer within the --timeout of 1 s"),
        ("crashes", "SIGABRT"),
        ("gives_a_float", "returned a float"),
        ("through_a_float", "ignores its precision"),
        ("through_a_float_far_out", "ignores its precision"),
        ("sets_its_precision", "ignores its precision"),
        ("e2_in_mpmath", "see --reference-uses"),
    ],
)
def test_a_faulty_reference_is_blamed(refused, name, cause):
    error = refused(f"check --callable math:erf --reference refs.py:{name} --range 0:6 --timeout 1")
    assert f"the reference refs.py:{name}" in error
    assert cause in error


def test_a_hang_in_this_process(monkeypatch):
    monkeypatch.setattr(hosts, "DEFAULT_SECONDS", 0.2)
    with pytest.raises(tabgen.InputError, match="the reference f gave no answer"):
        assert_accurate(math.erf, Reference(lambda x: __import__("time").sleep(99)), max_ulp=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--function Si --reference refs.py:e2", "not both"),
        ("--function Si --domain 0:", "only to a --reference"),
        ("--reference refs.py:nothing", "cannot load"),
        ("--reference refs.py:e2 --reference-uses sympy", "arb or mpmath"),
        ("--reference refs.py:e2 --domain 0:1 --range 2:3", "outside the domain"),
        ("--reference refs.py:e2 --unit l-over-lambda", "own functions"),
    ],
)
def test_bad_options(refused, options, cause):
    assert cause in refused(f"check --callable math:erf {options}")


def test_mpmath_needs_no_flint_and_proves_nothing():
    code = """
import sys, mpmath
sys.modules["flint"] = None
from tabgen.testing import Reference, assert_accurate
import math
expm1 = Reference(lambda x: mpmath.exp(x) - 1, uses="mpmath")
report = assert_accurate(math.expm1, expm1, max_ulp=1, arguments=[0, 1e-300, 1, 700])
print(report["reference"], mpmath.mp.prec)
gamma = Reference(mpmath.gamma, uses="mpmath")
print(assert_accurate(math.gamma, gamma, max_ulp=0, arguments=[-1, 5])["without_value"]["count"])
"""
    out = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert out.endswith("'is_proved': False} 53\n1\n")


def test_mpmaths_verdict(command):
    Path("r.txt").write_text(f"1 {float(mpmath.expint(2, 1))!r}\n")
    out = command(
        "check r.txt --reference refs.py:e2_in_mpmath --reference-uses mpmath --max-ulp 1"
    ).out
    assert out.endswith("Passed at a limit of 1 ULP, by values that are not proved\n")


def test_the_callers_precision_stays():
    with flint.ctx.workprec(77):
        assert_accurate(np.sqrt, Reference(arb.sqrt), max_ulp=0.5, within=(1, 2))
        assert flint.ctx.prec == 77


@pytest.mark.parametrize(
    ("code", "function", "z"),
    [(np.sqrt, "sqrt", -4), (np.log, "log", -2), (np.arcsin, "asin", 2), (np.arctan, "atan", 2j)],
)
def test_the_sign_of_zero_picks_the_side(code, function, z):
    z = complex(z)
    sides = [complex(z.real or zero, z.imag or zero) for zero in (0.0, -0.0)]
    reference, options = Reference(getattr(flint.acb, function)), {"complex": True, "max_ulp": 2}
    assert_accurate(code, reference, arguments=sides, **options)
    assert "Failing rows: 1," in failure(
        lambda z: code(z + 0j), reference, arguments=sides, **options
    )


def test_complex_zeros_and_poles():
    reference = Reference(lambda z: (z * z + 2 * z + 3) / (z * z - 5 * z + 7))
    z = called_at(reference, complex=True, within=(1, 3))
    assert {complex(-1, math.sqrt(2)), complex(2.5, -math.sqrt(3) / 2)} <= set(z.tolist())


@pytest.mark.long
def test_every_number_with_several_jobs(report):
    options = "--callable numpy:log --reference flint:arb.log --precision float16 --max-ulp 0.51"
    found = report(f"{options} --all --range -0.001:2", jobs=2)
    x = np.arange(2**16, dtype=np.uint16).view(np.float16)
    assert found["account"]["good"] == np.sum((x >= np.float16(-0.001)) & (x <= 2))
    assert found["without_value"]["count"] == np.sum((x <= 0) & (x >= np.float16(-0.001)))


@pytest.mark.long
def test_a_baseline_and_a_plot(report, mine):
    options = "--reference flint:arb.sin --range 0:9"
    report(f"{mine('np.sin(x)')} {options} --save-baseline b.parquet --plot p.png")
    assert report(f"{mine('np.sin(x)')} {options} --baseline b.parquet")["passed"]
    report(f"{mine('np.sin(x) * (1 + 1e-14)')} {options} --baseline b.parquet", status=1)


@pytest.mark.long
@pytest.mark.parametrize("suffix", ["csv", "parquet", "json"])
def test_vectors_are_true_and_the_same_on_every_run(command, report, suffix):
    options = "--reference refs.py:e2 --domain 0:"
    for name in "ab":
        assert command(f"vectors {options} --count 60 --out {name}.{suffix}").status == 0
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()
    assert report(f"a.{suffix} {options} --max-ulp 0.5 --expect-rows 60")["passed"]
    if suffix == "csv":
        for row in pd.read_csv("a.csv", dtype=str).itertuples():
            with mpmath.workdps(60):
                true = mpmath.expint(2, float(row.x))
                assert (
                    row.e2 == "0.0"
                    if true < mpmath.mpf("1e-6000")
                    else abs(mpmath.mpf(row.e2) / true - 1) < 1e-39
                )


@pytest.mark.long
def test_vectors_in_c(command):
    ran = command("vectors --reference flint:arb.log --out log.h")
    assert "left out" in ran.err
    loop = "for (int i = 0; i < TABGEN_LOG_COUNT; i++)"
    test = "if (tabgen_log_error(i, log(tabgen_log_vectors[i].x)) > 1) return 1;"
    Path("t.c").write_text(f'#include "log.h"\nint main(void) {{ {loop} {test} return 0; }}\n')
    subprocess.run([program("cc"), "-Wall", "-Werror", "t.c", "-o", "t", "-lm"], check=True)
    subprocess.run(["./t"], check=True)
