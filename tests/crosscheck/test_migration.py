"""A JSON report is no baseline, but code is held to its worst cases while a baseline is made."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import tabgen
from tabgen.testing import assert_accurate

RELEASED = Path(__file__).with_name("released")
REPORTS = sorted(RELEASED.glob("*.json"))
# The reports of 1.4.0 are on an Ei that flushes to 0, and is rough below −100.
CODE = """
import numpy as np, tabgen

def si(x):
    return tabgen.nearest("Si", np.clip(x, -1e300, 1e300))

def ei(x):
    y = np.where(x == 0, -np.inf, tabgen.nearest("Ei", np.clip(x, -1e300, 1e300)))
    return np.where(abs(y) < 2.3e-308, 0.0, y) * np.where(x < -100, 1 + 1e-9, 1)

def worse_si(x): return si(x) * np.where(abs(x - 20) < 1, 1 + 1e-14, 1)
def worse_ei(x): return ei(x) * np.where(abs(x - 20) < 1, 1 + 1e-14, 1)
"""


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
def test_each_released_report(command, refused, path):
    Path("mine.py").write_text(CODE)
    Path("old.json").write_bytes(path.read_bytes())
    name = json.loads(path.read_text())["function"]
    options = f"--function {name} -j1" + " --thorough" * ("thorough" in path.name)
    options += " --skip-region underflow" * ("skip" in path.name)
    line, worse = (
        f"check --callable mine.py:{each}{name.lower()} {options}" for each in ("", "worse_")
    )

    error = refused(f"{line} --baseline old.json")
    migrating, later = re.findall(r"--baseline \S+(?: --save-baseline \S+)?", error)
    assert command(f"{worse} {migrating}").status == 1
    assert sorted(each.name for each in Path().glob("old*")) == ["old.json"]
    assert command(f"{line} {migrating}").status == 0
    assert (command(f"{line} {later}").status, command(f"{worse} {later}").status) == (0, 1)


def report_on(code, **options):
    found = assert_accurate(code, "Si", save_baseline="scratch.csv", **options)
    Path("old.json").write_text(json.dumps(found), "utf-16")


def migrates(code, **options):
    try:
        return assert_accurate(code, "Si", baseline="old.json", save_baseline="b.csv", **options)[
            "passed"
        ]
    except AssertionError:
        return False


def si_with(errors):
    """Si, off by these relative errors at these arguments."""
    return lambda x: tabgen.nearest("Si", x) * [1 + errors.get(abs(each), 0) for each in x]


@pytest.mark.parametrize(
    ("before", "now", "is_good"),
    [
        ({7: 1e-9}, {7: 1.9e-9, 9: 1e-9}, True),
        ({7: 1e-9}, {9: 3e-9}, False),
        ({7: 1e-9, 9: 1e-12}, {9: 1e-11}, False),
        ({7: 1e-9}, {100: 1e-9}, False),
        ({7: 1e-9}, {11: math.nan}, False),
        ({7: math.nan}, {7: math.nan}, True),
        ({7: math.nan, 9: 1e-9}, {9: math.nan}, False),
    ],
)
@pytest.mark.parametrize("turn", [1, 0.6 + 0.8j], ids=["real", "complex"])
def test_the_worst_cases_and_each_regions_worst(command, before, now, is_good, turn):
    x = np.array([7, 9, 11, *range(20, 25), 100]) * turn
    # These fill the list of worst cases.
    before = before | dict.fromkeys(range(20, 25), 1e-13)
    before, now = (
        {abs(size * turn): error for size, error in each.items()} for each in (before, now)
    )
    options = {"arguments": x, "complex": turn != 1}
    report_on(si_with(before), **options)
    assert migrates(si_with(now), **options) == is_good == Path("b.csv").exists()


def test_code_is_called_at_the_worst_cases(command):
    report_on(si_with({7: 1e-9}), arguments=[7])
    assert migrates(si_with({7: 1e-9, 100: 1.0}), arguments=[100])
    assert not migrates(si_with({7: 1e-8}), arguments=[100])


@pytest.mark.parametrize(("is_shipped", "is_good"), [(False, True), (True, False)])
def test_a_fault_that_the_report_could_not_have_seen(command, is_shipped, is_good):
    shipped = tabgen.load("vectors/si").x.to_numpy()

    def si(x):
        is_hit = (abs(x - 20) < 1) & (np.isin(x, shipped) == is_shipped)
        return tabgen.nearest("Si", x) * np.where(is_hit, 1.1, 1)

    Path("old.json").write_bytes(REPORTS[0].read_bytes())
    assert migrates(si, skip_regions="special") == is_good


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[:900], "not a whole report"),
        (lambda text: text.replace('"bulk"', '"bluk"'), "not a whole report"),
        (lambda text: text.replace('"Si"', '"Ci"'), "this check is on"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 2}), "upgrade tabgen"),
    ],
)
def test_a_damaged_report_is_refused(refused, change, cause):
    Path("old.json").write_text(change(REPORTS[0].read_text()))
    line = "check --library scipy --function Si --baseline old.json --save-baseline b.csv"
    assert cause in refused(line)
