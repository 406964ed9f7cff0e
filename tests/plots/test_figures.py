import numpy as np
import pytest
from PIL import Image

import tabgen
from tabgen.plots.gallery import FIGURES
from tests.support import ROOT, python


@pytest.mark.parametrize(
    "name", [name for name in FIGURES if name not in ("m", "asymptotic-error")]
)
@pytest.mark.long
def test_no_line_crosses_a_pole(name):
    lines = [line for axes in FIGURES[name]([2, 7]).axes for line in axes.lines]
    curves = [
        line for line in lines if len(line.get_xdata()) > 2 and "model" not in line.get_label()
    ]
    assert curves
    for curve in curves:
        x, y = curve.get_data()
        drawn = np.isfinite(y[:-1]) & np.isfinite(y[1:])
        assert not np.diff(np.floor(2 * x + 0.5))[drawn].any()
    assert (ROOT / "docs/figures" / f"{name}.png").stat().st_size < 100_000


def test_the_curves_are_the_chosen_tables():
    axes = FIGURES["q-long"]([4, 8]).axes[1]
    lines, labels = axes.get_legend_handles_labels()
    assert labels == ["n = 4", "n = 8"]
    drawn = lines[1].get_ydata()
    np.testing.assert_array_equal(drawn[np.isfinite(drawn)], tabgen.load("n08").Q_im.dropna())
    assert axes.get_ylim()[1] < 50


def test_the_command_writes_images(command, tmp_path):
    assert command("plot m asymptotic-error --out f").status == 0
    with Image.open(tmp_path / "f/asymptotic-error.png") as image:
        assert image.size == (750, 650)
    assert command("plot g0-long --n 4:6 --out g.pdf").status == 0
    assert (tmp_path / "g.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("fig9", "unknown figure"),
        ("--n 11", "no table for n = 11"),
        ("--n four", "list of periods"),
        ("--format bmp", "unknown format"),
        ("--out all.png", "one figure"),
    ],
)
def test_bad_input(refused, tmp_path, options, cause):
    assert cause in refused(f"plot {options}")
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_extra_is_named(tmp_path):
    code = """
import sys
from tabgen.cli.main import run
sys.modules["matplotlib"], sys.stderr = None, sys.stdout
print(run(["plot"]))
"""
    message, status = python(code, cwd=tmp_path).splitlines()
    assert ("hallen-tabgen[plot]" in message, status) == (True, "2")


def test_withheld_draws_the_periods_that_are_asked_for(command, tmp_path):
    assert command("plot withheld --n 3,5 --out w.svg").status == 0
    drawn = (tmp_path / "w.svg").read_text()
    assert ("n = 5" in drawn, "n = 4" in drawn) == (True, False)
