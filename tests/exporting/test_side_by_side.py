"""Several long antennas in one table."""

import re
import subprocess
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from openpyxl import load_workbook

import tabgen
from tests.support import program, rounded, true_parts


def rows_of(path):
    """The rows of numbers in an export of any format, without the flag of a pole."""
    if path.suffix == ".xlsx":
        _, *rows = load_workbook(path).active.values
        return [[str(cell) for cell in (row[0], *row[2:])] for row in rows]
    text = re.sub(r"\\phantom{.*?}|\$", "", path.read_text("utf-8"))
    rows = [re.findall(r"[^\s,|&\\]+", line) for line in text.splitlines()]
    rows = [row for row in rows if row and re.fullmatch(r"[01]\.\d+", row[0])]
    return [[row[0], *row[2:]] if path.suffix in (".csv", ".dat") else row for row in rows]


@pytest.mark.parametrize("suffix", [".csv", ".dat", ".md", ".tex", ".xlsx"])
def test_each_cell_is_the_true_value_at_its_n_and_offset(tmp_path, suffix):
    options = {"functions": "Q", "rows": "0:1:0.2", "digits": 5, "side_by_side": True}
    rows = rows_of(tabgen.export(["n08", "n04"], tmp_path / f"a{suffix}", **options))
    assert [Fraction(row[0]) for row in rows] == [Fraction(k, 5) for k in range(6)]
    for offset, *cells in rows:
        true = [part for n in (8, 4) for part in true_parts("Q", n + Fraction(offset), True)]
        assert list(map(Decimal, cells)) == [rounded(part, 5) for part in true]


def test_the_columns_name_their_n_and_a_pole_is_flagged(command):
    command("export asymptotic --side-by-side --functions Q_asym --rows 0.25 --out a.csv")
    header, row = Path("a.csv").read_text().split()
    assert header.startswith("offset,pole,Q_asym_re_n2,Q_asym_im_n2,Q_asym_re_n3")
    assert row == "0.25,true" + ",NaN" * 18


def test_offsets_that_only_some_have_are_counted(command):
    command("export n06 --rows 0:1:0.5 --out six.parquet")
    out = command("export n04 six.parquet --rows 0:0.5 --side-by-side --out a.dat").out
    assert out.startswith("wrote a.dat, without 499 offsets that only some have\n")
    assert len(rows_of(Path("a.dat"))) == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("n04 small --out a.md", "small has no offsets"),
        ("n04 n06 --rows 4:4.5 --out a.md", "share no offsets"),
        ("early.csv late.csv --out a.md", "share no offsets"),
        ("n04 early.csv --out a.md", "both have n = 4"),
        ("n04 n06 --out a.html", "--side-by-side writes"),
    ],
)
def test_refusals(command, refused, words, cause):
    command("export n04 --rows 0:0.01 --out early.csv")
    command("export n06 --rows 0.5:0.51 --out late.csv")
    assert cause in refused(f"export --side-by-side {words}")
    assert not list(Path().glob("a.*"))


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("n04 --functions Q --rows 0:1:0.05 --side-by-side", "table"),
        ("n04 n06 n08 --functions G0,Q --rows 0:1:0.05 --digits 5 --side-by-side", "table*"),
        ("long --rows 0:1:0.025 --functions Q --side-by-side", "table*"),
        ("n04 n06 --rows 0:1:0.25 --digits 40 --functions G0,Q --side-by-side", "table*"),
        ("n04 n06 n08 --functions Q --rows 0:1:0.01 --side-by-side", "longtable"),
        ("n04 --functions Q --rows 0:1:0.05", "table"),
        ("n04 n06 --rows 0:0.9:0.02", "table*"),
        ("small --functions G0,Q --rows 0:0.1:0.02 --digits 40", "table*"),
        ("n04 small --functions Q --rows 0:0.92:0.02", "longtable"),
    ],
)
def test_latex_compiles_and_fits(command, words, kind):
    assert command(f"export {words} --out my_q.tex").status == 0
    table = Path("my_q.tex").read_text()
    assert re.search(r"\\begin{(.*?)}", table)[1] == kind
    assert f"tabgen {tabgen.__version__}" in table
    assert "(7) of the 1944 paper is corrected" in table

    preamble = r"\documentclass[twocolumn]{article}"
    if kind == "longtable":
        preamble = r"\documentclass{article}\usepackage{longtable}"
    # A table that is too wide overfills an ordinary box.
    Path("my_q.tex").write_text(table.replace(r"\makebox[\linewidth]", r"\mbox"))
    text = r"\begin{document}See \ref{tab:my-q}.\input{my_q}\end{document}"
    Path("article.tex").write_text(preamble + text)
    line = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "article"]
    for _ in range(2):
        log = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    assert not re.search("Overfull|too large|undefined", log), log
