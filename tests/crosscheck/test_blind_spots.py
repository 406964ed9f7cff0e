"""Wrong code that hides where a check does not look, or behind a limit that is too wide."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import sici

import tabgen
from benchmarks import faults
from tabgen.crosscheck.options import Signature
from tabgen.engine.functions import CI, G0, SI
from tabgen.engine.number_formats import BFLOAT16, FLOAT16, FLOAT32, FLOAT80
from tabgen.testing import assert_accurate
from tests.support import program, true_parts

WRONG_CI = [
    lambda x: np.where(x > 1e15, 0.0, sici(x)[1]),
    lambda x: sici(x)[1] * np.where(x > 1e6, 1 + 1e-9, 1),
]


@pytest.mark.parametrize("wrong", WRONG_CI)
def test_a_wide_absolute_limit_warns_and_a_weighted_one_fails(wrong):
    [note] = assert_accurate(wrong, "Ci", max_ulp=8, max_abs=2e-15)["notes"]
    assert "e+14 to 1.8e+308" in note
    with pytest.raises(AssertionError, match="FAILED at a limit of 100 weighted ULP"):
        assert_accurate(wrong, "Ci", max_weighted_ulp=100)


def test_an_absolute_limit_below_the_function_draws_no_warning():
    assert assert_accurate(sici, "Ci", max_ulp=8, max_abs=2e-15, within=(0, 1e9))["notes"] == []


def test_the_weighted_limit_forgives_a_zero_and_nothing_else():
    found = assert_accurate(sici, "Ci", max_weighted_ulp=200)
    assert found["overall"]["value"]["max_ulp"] > 1e16
    assert 8 < found["overall"]["value"]["max_weighted_ulp"] <= 200

    def rough(x):
        return tabgen.nearest("Si", x) * (1 + 1e-13)

    with pytest.raises(AssertionError, match="Failing rows: 4,"):
        assert_accurate(rough, "Si", max_weighted_ulp=100, arguments=[1e-9, 0.2, 3, 1e200])


def test_a_zero_among_sparse_doubles_is_forgiven_too():
    x = 6381956970095103 * 2.0**798
    true = float(true_parts("Ci", x)[0])
    assert_accurate(lambda _: true + 1e-16 / x, "Ci", max_weighted_ulp=4, arguments=[x])


@pytest.mark.parametrize(
    "signature",
    [
        pytest.param(Signature(CI, "l_over_lambda", FLOAT32), marks=pytest.mark.long),
        Signature(SI, "radians", BFLOAT16),
        pytest.param(Signature(G0, "l_over_lambda", FLOAT16), marks=pytest.mark.long),
        pytest.param(Signature(CI, "l_over_lambda", FLOAT80), marks=pytest.mark.long),
    ],
    ids=lambda signature: f"{signature.function.name}-{signature.format.name}",
)
def test_a_check_finds_every_seeded_fault_and_passes_right_code(signature):
    counts = faults.tally((signature, 1))
    assert counts["over a factor of 4", "tried"] >= 3
    assert all(counts[place, "failed"] == counts[place, "tried"] for place in faults.PLACES)
    assert (counts["no fault", "tried"], counts["no fault", "failed"]) == (1, 0)


@pytest.mark.long
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_vectors_in_wavelengths_are_proved_and_read_in_their_unit(suffix, command):
    options = "Q --unit l-over-lambda --precision float16"
    assert command(f"vectors {options} --out v{suffix}").status == 0
    assert command(f"verify -j1 v{suffix}").status == 0
    table = tabgen.load(f"v{suffix}")
    assert set(table.l_over_lambda[table.pole]) >= {k / 4 for k in range(1, 44, 2)}
    ran = command(f"check v{suffix} --function Q --precision float16 --max-ulp 0.51")
    assert (ran.status, "arguments in l/λ" in ran.out) == (0, True)


def test_a_function_with_a_constant_part_has_vectors(command):
    assert command("vectors M_asym --precision float16 --out v.csv").status == 0
    # Re M_asym = -ln(2 exp(Euler's constant) L)/2 is 0 there.
    zero = np.float16(np.exp(-np.euler_gamma) / 2)
    assert float(zero) in set(pd.read_csv("v.csv").query("region == 'zero'").x)


@pytest.mark.long
def test_poles_and_overflows_stay_valid_c_and_json(command):
    for name in ("v.h", "v.json"):
        command(f"vectors Q --unit l-over-lambda --precision float16 --out {name}")
    found = json.loads(Path("v.json").read_text(), parse_constant=pytest.fail)
    assert {None, "Infinity"} <= {row["Q_im_nearest"] for row in found["vectors"]}
    subprocess.run([program("cc"), "-std=c99", "-pedantic-errors", "-c", "v.h"], check=True)


def test_a_file_must_have_what_thorough_and_special_ask_for(report):
    rows = [("-0.0", "0.0"), (1, 0.946083070367183)]
    assert report("--function Si --max-ulp 4", rows)["passed"]
    assert report("--function Si --max-ulp 4 --special", rows, status=1)["mismatches"]["count"] == 1
    assert report("--function Si --max-ulp 4 --special", [("-0.0", "-0.0")])["passed"]
    assert report("--function Si --special", rows[1:], status=1)["objections"]
    assert "are missing" in report("--function Si --thorough", rows, status=1)["objections"][0]


def test_code_that_loses_the_order_fails():
    for arguments in (None, [1, 2]):
        with pytest.raises(AssertionError, match="FAILED"):
            assert_accurate(lambda x: sici(np.sort(x)), "Si", max_ulp=4, arguments=arguments)


def test_a_passing_report_offers_thorough(command):
    status, out, _ = command("check --library scipy --function Si")
    assert (status, out.count("--thorough would add")) == (0, 1)
