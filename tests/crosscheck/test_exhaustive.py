"""`check --all`: every number of a short format, with counts that no chunk changes."""

import numpy as np
import pytest
from scipy.special import sici

from tabgen.crosscheck import exhaustive
from tabgen.engine.number_formats import BFLOAT16, FLOAT16, FLOAT32
from tabgen.testing import assert_accurate

EVERY_FLOAT16 = np.arange(2**16, dtype=np.uint16).view(np.float16)
FINITE = EVERY_FLOAT16[np.isfinite(EVERY_FLOAT16)]
ROUGH = "np.where(x == 7, np.nan, sici(x.astype(float))[0] * (1 + 4e-3 * (abs(x - 3) < 1)))"


@pytest.mark.parametrize(("form", "shift"), [(FLOAT32, 0), (BFLOAT16, 16)])
def test_the_indices_are_the_bit_patterns(form, shift):
    indices = np.random.default_rng(0).integers(0, 0x7F800000 >> shift, 1000)
    numbers = (indices << shift).astype(np.uint32).view(np.float32)
    assert exhaustive.numbers_at(form, indices).tolist() == numbers.tolist()
    assert exhaustive.numbers_at(form, ~indices).tolist() == (-numbers).tolist()


def test_every_number_is_called_once():
    seen = []
    found = assert_accurate(
        lambda x: seen.append(x) or sici(x), "Si", max_ulp=1, precision="float16", exhaustive=True
    )
    every = np.append(FINITE, np.float16([np.inf, -np.inf, np.nan]))
    assert sorted(np.concatenate(seen).view(np.uint16)) == sorted(every.view(np.uint16))
    assert found["rows"] == found["account"]["good"] == len(every)
    assert FLOAT16.largest == exhaustive.numbers_at(FLOAT16, np.array(0x7BFF))


@pytest.mark.long
def test_the_report_is_that_of_all_the_rows_at_once(report, mine, monkeypatch):
    monkeypatch.setattr(exhaustive, "_CHUNK_ROWS", 3000)
    monkeypatch.setattr(exhaustive, "_MOST_CHUNKS_A_TASK", 12)
    options = "--function Si --precision float16 --max-ulp 2 --skip-region tiny,small"
    found = report(f"{mine(ROUGH)} {options} --all", status=1)
    x = np.append(np.sort(FINITE.astype(float)), [np.inf, -np.inf, np.nan])
    rows = np.column_stack([x, eval(ROUGH)]).tolist()
    whole = report(options, rows, status=1)

    whole["failures"]["stretches"] = []
    for key in ("rows", "failures", "mismatches", "left_out", "poles", "worst"):
        assert found[key] == whole[key], key
    for name, figures in (*whole["regions"].items(), ("", whole["overall"])):
        own = (found["regions"][name] if name else found["overall"])["value"]
        assert own.pop("median_ulp") == pytest.approx(figures["value"].pop("median_ulp"), 0.02)
        assert own == figures["value"]


def test_several_jobs_and_a_range(command):
    words = "check --library scipy --function Ci --precision float32 --all --range 1:1.04 -j2"
    status, out, _ = command(f"{words} --max-ulp 1 --special")
    assert (status, f"{int(0.04 * 2**23) + 5} rows" in out) == (0, True)


@pytest.mark.long
def test_a_function_that_keeps_crashing_ends_the_check(report, mine):
    options = mine("__import__('os')._exit(3)") + " --function Si --precision float32 --all"
    assert "stopped after" in report(options, status=1)["objections"][-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "float64 has too many numbers"),
        ("--digits 3", "too many numbers"),
        ("--precision float32 --thorough", "its own arguments"),
        ("--precision float32 --expect-rows 3", "no count of rows"),
        ("--precision float32 --plot p.png", "--plot"),
        ("--precision float32 --range -2:-1", "no argument of Ci"),
    ],
)
def test_refusals(options, cause, refused):
    assert cause in refused(f"check --library scipy --function Ci --all {options}")
