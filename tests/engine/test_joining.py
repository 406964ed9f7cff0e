"""A function joins a copy of the project by the manual's "Adding a function", and by no more."""

import os
import re
import shutil
import subprocess
import sys

import mpmath
import pytest

from tests.support import ROOT, TABLES

pytestmark = pytest.mark.long
RECIPE = (
    (ROOT / "docs/internals/development.md").read_text("utf-8").split("## Adding a function")[1]
)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Make the edits that the recipe shows, and give what runs Python in that copy."""
    copy = tmp_path_factory.mktemp("project")
    for name in ("tabgen", "docs", "tests", "benchmarks", "validation"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    (copy / "tables").symlink_to(TABLES)

    [patch] = re.findall(r"```diff\n(.*?)```", RECIPE, re.S)
    for name, lines in re.findall(r"^--- (\S+)\n((?:[ +].*\n)+)", patch, re.M):
        before, after = (re.findall(rf"^[{marks}](.*\n)", lines, re.M) for marks in (" ", " +"))
        text = (copy / name).read_text("utf-8")
        assert text.count("".join(before)) == 1
        (copy / name).write_text(text.replace("".join(before), "".join(after)), "utf-8")

    def run_there(line, status=0):
        environment = os.environ | {"PYTHONPATH": str(copy)}
        words = [sys.executable, "-m", *line.split()]
        done = subprocess.run(words, cwd=copy, env=environment, capture_output=True, text=True)
        assert done.returncode == status, done.stdout[-3000:] + done.stderr
        return done.stdout + done.stderr

    return run_there


def test_its_values(run):
    assert run("tabgen eval AuxF 0 --digits 12") == "1.57079632679e+00\n"
    true = mpmath.quad(
        lambda t: mpmath.exp(-3 * t) / (1 + t * t), [0, 1, mpmath.inf]
    )  # DLMF 6.7.13
    assert float(run("tabgen eval AuxF 3 --digits 17")) == pytest.approx(float(true), rel=1e-14)


def test_its_table_and_its_vectors_are_proved(run):
    run("tabgen table --radians 0:2:0.01 --functions Si,AuxF -j1 --out t.parquet")
    run("tabgen vectors AuxF --out v.parquet")
    assert run("tabgen verify -j1 t.parquet v.parquet").count(": proved") == 2


def test_its_checks(run):
    run("tabgen vectors AuxF --precision float32 --out v.csv")
    assert "Passed" in run("tabgen check v.csv --function AuxF --precision float32 --max-ulp 0.5")
    assert "has no AuxF" in run("tabgen check --library mpmath --function AuxF", status=2)


def test_the_tests_that_take_every_function(run):
    assert " passed" in run(
        "pytest -q tests/engine tests/verify tests/tabulation -k AuxF --tb=line"
    )
