"""A user's function may exit, crash or hang, and the check still ends with a report."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

SOURCE = """
import ctypes, os, time
import numpy as np
import tabgen

def si(x):
    return tabgen.nearest("Si", np.clip(x, -1e300, 1e300))

def f(x):
    {}
"""


@pytest.fixture
def check(report):
    def run(body, options="--max-ulp 1", status=1):
        Path("mine.py").write_text(SOURCE.format(body.replace("\n", "\n    ")))
        return report(f"--callable mine.py:f --function Si {options}", status=status)

    return run


def errors(found):
    return [(case["x"], case["error"]) for case in found["unanswered"]["examples"]]


@pytest.mark.parametrize("options", ["--max-ulp 4", ""])
def test_a_function_that_always_exits_with_status_0(check, options):
    found = check("ctypes.CDLL(None).exit(0)", options)
    assert (found["passed"], found["unanswered"]["count"]) == (False, found["rows"])
    x, cause = errors(found)[0]
    assert (float(x) != 0, cause) == (True, "the function ended its process, with status 0")
    assert "not called" in errors(found)[-1][1]


@pytest.mark.long
@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("os.abort()", "crashed its process, with SIGABRT"),
        ("ctypes.string_at(0)", "crashed its process, with SIGSEGV"),
        ("time.sleep(99)", "gave no answer within the --timeout of 2 s"),
    ],
)
def test_the_argument_is_named_and_the_rest_are_judged(check, statement, cause):
    found = check(
        f"if np.any(x == np.finfo(float).max): {statement}\nreturn si(x)",
        "--range 1e100: --skip-region special --timeout 2",
    )
    assert errors(found) == [("1.7976931348623157e+308", f"the function {cause}")]
    assert found["overall"]["value"]["correctly_rounded"] == 1
    assert found["account"]["good"] + found["account"]["left_out"] == found["rows"] - 1


@pytest.mark.long
def test_many_crashes_in_one_region_do_not_hide_the_other_rows(check):
    found = check("if x < 0: os._exit(3)\nreturn si(x)", "--range -1e-300:10 --max-ulp 1")
    assert found["regions"]["bulk"]["value"]["count"] > 50
    assert all(x.startswith("-") for x, cause in errors(found) if "not called" not in cause)


def test_a_crash_on_arrays_alone(check):
    found = check("if np.size(x) > 9: os.abort()\nreturn si(x)", "--range 1:2")
    assert "though not for any of them alone" in found["objections"][0]


@pytest.mark.long
def test_a_slow_function_does_not_trip_the_timeout(check):
    body = "time.sleep(0.04 * np.size(x))\nreturn si(x)"
    assert check(body, "--max-ulp 1 --range 1:2 --samples 120 --timeout 1", 0)["passed"] is True


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("return si(float(x))", "rejects an array (TypeError"),
        ("return si(np.ravel(x)[0])", "answers an array with a single number"),
    ],
)
def test_the_report_says_when_scalars_were_used(check, body, note):
    assert note in check(body, "--max-ulp 1 --range 1:2", 0)["notes"][0]


def test_an_array_of_the_wrong_length(check):
    found = check("return si(x)[:-1] if np.ndim(x) else si(x)")
    assert found["objections"] == ["The function gave 4 results for 5 arguments."]


@pytest.mark.parametrize(("mask", "count"), [("True", 50), ("x == 4", 1)])
def test_a_masked_result_is_a_missing_one(check, mask, count):
    found = check(
        f"return np.ma.array(si(x), mask={mask})", "--range 3:5" + " --samples 50" * (count > 1)
    )
    assert (found["unanswered"]["count"], errors(found)[0][1]) == (count, "the result is masked")


def test_an_exit_during_the_import(refused):
    Path("mine.py").write_text("import os\nos._exit(0)")
    assert "cannot load mine.py:f: it ended" in refused("check --callable mine.py:f --function Si")


@pytest.mark.parametrize("options", ["--library scipy --timeout 0", "r.csv --timeout 1"])
def test_a_bad_timeout(refused, options):
    assert "--timeout" in refused(f"check --function Si {options}")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_hanging_child_ends_with_tabgen(tmp_path, number):
    body = "open('pid', 'w').write(str(os.getpid())); os.rename('pid', 'ready'); time.sleep(99)"
    (tmp_path / "mine.py").write_text(SOURCE.format(body))
    line = [sys.executable, "-m", "tabgen", "check", "--callable", "mine.py:f", "--function", "Si"]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL) as run:
        while not (tmp_path / "ready").exists() and run.poll() is None:
            time.sleep(0.05)
        child = psutil.Process(json.loads((tmp_path / "ready").read_text()))
        os.kill(run.pid, number)
    for _ in range(600):
        if not child.is_running() or child.status() == psutil.STATUS_ZOMBIE:
            return
        time.sleep(0.05)
    pytest.fail("the child is still running")
