import re
import shutil
from itertools import combinations
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image
from scipy import special

import tabgen
from tabgen.plots import canvas
from tabgen.plots.functions import Drawing
from tabgen.plots.gallery import FIGURES
from tabgen.plots.look import Look
from tests.support import ROOT, python


@pytest.mark.parametrize(
    "name", [name for name in FIGURES if name not in ("m", "asymptotic-error")]
)
@pytest.mark.long
def test_no_line_crosses_a_pole(name):
    lines = [line for axes in FIGURES[name](Drawing([2, 7])).axes for line in axes.lines]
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
    axes = FIGURES["q-long"](Drawing([4, 8])).axes[1]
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
        ("m --out m.jpg", "must end in .png, .svg, .pdf or .eps"),
        ("m --width 86", "mm, cm or in"),
        ("m --width 2cm", "from 60mm"),
        ("m --tables nowhere", "no directory of tables"),
        ("m --ylim 5:-5", "must rise"),
        ("m --ylim 0:inf", "must rise"),
        ("m --ylim 5", "not a range A:B"),
        ("m g1 --asymptotic", "applies only to q-long"),
        ("--tables .", "lacks the table m"),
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


@pytest.mark.parametrize("width", ["86mm", "8.6cm", "3.3858in"])
def test_a_pdf_for_a_journal(command, width):
    assert command(f"plot m --no-title --out m.pdf --width {width}").status == 0
    content = Path("m.pdf").read_bytes()
    points = float(re.search(rb"/MediaBox \[ 0 0 (\S+)", content)[1])
    assert points * 25.4 / 72 == pytest.approx(86, abs=0.01)
    assert (b"/FontFile2" in content, b"/Type3" in content) == (True, False)


def test_an_eps_file_has_truetype_fonts_and_no_date(command, caplog):
    assert command("plot withheld --out w.eps") == (0, "wrote w.eps\n", "")
    content = Path("w.eps").read_bytes()
    assert content.startswith(b"%!PS-Adobe-3.0 EPSF")
    assert (b"/FontType 42" in content, b"CreationDate" in content) == (True, False)
    assert "transparency" not in caplog.text


@pytest.mark.long
@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize("millimetres", [60, 86, 127, 178])
def test_text_in_print_is_legible_and_lies_apart(name, millimetres, monkeypatch):
    boxes, draw_text = {}, Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text():
            boxes[text] = text.get_window_extent(renderer)
        draw_text(text, renderer)

    look = Look(millimetres / 25.4)
    with mpl.rc_context(look.settings):
        figure = FIGURES[name](Drawing(look=look, with_asymptotic=True))
        monkeypatch.setattr(Text, "draw", record)
        figure.draw_without_rendering()
    assert len(boxes) > 10
    for text, box in boxes.items():
        assert text.get_fontsize() >= 7
        assert all(figure.bbox.contains(*corner) for corner in box.corners()), text
    assert not [pair for pair in combinations(boxes, 2) if boxes[pair[0]].overlaps(boxes[pair[1]])]


def test_a_title_names_the_correction_or_is_left_out():
    assert "(7) corrected" in FIGURES["q-short"](Drawing()).get_suptitle()
    assert not FIGURES["q-short"](Drawing(look=Look(has_title=False))).get_suptitle()


def test_other_tables_are_drawn_if_they_are_what_their_names_say(command, refused):
    command("build n04 --step 0.025 --digits 9 --out mine -j1")
    [line], _ = FIGURES["q-long"](Drawing([4], Path("mine"))).axes[0].get_legend_handles_labels()
    assert np.isfinite(line.get_ydata()).sum() == 41 - 2
    shutil.copy("mine/n04.parquet", "mine/n06.parquet")
    assert "does not run from 6 to 7" in refused("plot q-long --n 4,6 --tables mine")


def test_the_rings_are_the_authors_forms():
    real, imaginary = FIGURES["q-long"](Drawing([2], with_asymptotic=True)).axes
    [(offsets, re_q)], [(_, im_q)] = (
        [line.get_data() for line in axes.lines if line.get_marker() == "o"][:1]
        for axes in (real, imaginary)
    )
    L = 2 * np.pi * (2 + offsets)
    t, ln_gamma_L = np.tan(L), np.log(L) + np.euler_gamma
    ln_4 = ln_gamma_L + np.log(4)
    np.testing.assert_allclose(re_q, -t * ln_4 - np.pi / 2 * (t**2 / 2 + 1.5))
    np.testing.assert_allclose(im_q, np.log(2) + 1.5 * ln_gamma_L + t**2 * ln_4 / 2 - np.pi * t / 2)


def test_ylim_sets_every_panel_and_labels_have_subscripts(command, monkeypatch):
    saved = []
    monkeypatch.setattr(canvas, "save", lambda figure, *_: saved.extend(figure.axes))
    assert command("plot g0-long --n 4 --asymptotic --ylim -20:-12.5 --out g.pdf").status == 0
    shown = [(axes.get_ylabel(), axes.get_ylim()) for axes in saved]
    assert shown == [("Re G₀", (-20, -12.5)), ("Im G₀", (-20, -12.5))]


def test_the_error_of_19_is_drawn_from_the_first_length_that_the_authors_name():
    axes = FIGURES["asymptotic-error"](Drawing()).axes[0]
    whole, imaginary, claimed = axes.get_legend_handles_labels()[0]
    assert claimed.get_xydata().tolist() == [[8, 3.2], [11, 2.3], [15, 1.0]]
    assert axes.get_xlim()[0] < 8
    L = whole.get_xdata()
    si, ci = special.sici(2 * L)
    m = -(np.log(2 * L) + np.euler_gamma - ci + 1j * si) / 2
    error = -(ci + 1j * (np.pi / 2 - si)) / 2
    np.testing.assert_allclose(whole.get_ydata(), 100 * abs(error / m), atol=1e-9)
    np.testing.assert_allclose(imaginary.get_ydata(), 100 * abs(error.imag / m.imag), atol=1e-9)
