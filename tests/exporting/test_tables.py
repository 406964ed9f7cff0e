"""Exported tables hold the tables' numbers, or the true values rounded to fewer digits."""

import shutil
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tabgen
from tabgen.exporting import workbook
from tests.support import TABLES, rounded, true_parts

NAME = "=a_b%$&#{x}|[y]*<i>é λ"


def exported(command, words):
    status, _, error = command(f"export {words}")
    assert status == 0, error
    return Path(words.split()[-1])


@pytest.mark.parametrize("name", ["n04", "vectors/ci"])
def test_dat_reads_back_as_the_parquet_doubles(command, name):
    header, *lines = exported(command, f"{name} --out t.dat").read_text().splitlines()
    table = pd.read_parquet(TABLES / f"{name}.parquet").select_dtypes(["number", "bool"])
    assert header.removeprefix("#").split() == list(table)
    assert set(map(len, lines)) == {len(header)}
    np.testing.assert_array_equal(np.loadtxt("t.dat"), table.to_numpy(float))


@pytest.mark.parametrize(
    ("words", "column", "row", "true"),
    [
        ("n04", "G0_re", 370, ("G0", "4.37", True)),
        ("n04 n06 --side-by-side", "G0_re_n6", 370, ("G0", "6.37", True)),
        ("thirds.csv", "Ei", 1, ("Ei", "1001/3", False)),
    ],
)
def test_the_names_of_a_dat_file_stand_over_their_columns(command, words, column, row, true):
    tabgen.write_table("thirds.csv", radians=[1000, "1001/3"], functions="Ei", jobs=1)
    path = exported(command, f"{words} --out t.dat")
    for table in (pd.read_csv(path, sep=r"\s+"), np.genfromtxt(path, names=True)):
        assert float(table[column][row]) == pytest.approx(float(true_parts(*true)[0]), rel=1e-15)


def test_the_page_has_no_test_vectors_unless_they_are_named(command):
    about = exported(command, "--functions Si --rows 1:1.1 --out t.html").read_text()
    assert ('"name": "sici"' in about, '"name": "vectors/si"' in about) == (True, False)
    assert len(exported(command, "--functions Si --out t.dat").read_text().splitlines()) == 1501


@pytest.mark.parametrize("digits", [39, 38])
def test_shortened_digits_are_correctly_rounded_also_from_a_tie(command, digits):
    """A tenth of the cells end in 5, and a hundredth in 50."""
    words = f"n04 --functions G0 --rows 0.3:0.7 --digits {digits} --out t.dat"
    rows = [line.split() for line in exported(command, words).read_text().splitlines()[1:]]
    assert [Fraction(row[0]) for row in rows] == [Fraction(k, 1000) for k in range(4300, 4701)]
    for x, *_, real, imag in rows:
        true = true_parts("G0", x, True, 200)
        assert [Decimal(real), Decimal(imag)] == [rounded(part, digits) for part in true]


def test_a_workbook(command):
    book = openpyxl.load_workbook(exported(command, "n04 m --rows 0.2:0.3 --out t.xlsx"))
    assert (book.sheetnames, book["n04"].freeze_panes) == (["n04", "m", "About"], "A2")
    header, *rows = book["n04"].values
    table = pd.read_parquet(TABLES / "n04.parquet")[list(header)][200:301].astype(object)
    assert list(map(list, rows)) == table.where(table.notna(), "#N/A").to_numpy().tolist()
    assert book["n04"]["H52"].data_type == "e"


def test_more_rows_than_a_sheet_holds(refused, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_SHEET_ROWS", 1000)
    assert "1,001 rows, past a sheet's limit" in refused("export n04 --out t.xlsx")
    assert not list(Path().iterdir())


def test_markdown_is_aligned_on_the_point(command):
    path = exported(command, "n04 --functions Q --rows 0.2:0.3:0.01 --digits 4 --out t.md")
    caption, _, _, _, *lines = path.read_text().splitlines()
    assert "Q, correctly rounded to 4 significant digits" in caption
    cells = [line.split("|")[2] for line in lines]
    assert (len({cell.index(".") for cell in cells if "." in cell}), cells[5].strip()) == (
        1,
        "pole",
    )


def test_a_files_name_stays_text(command):
    shutil.copy(TABLES / "m.parquet", f"{NAME}.parquet")
    tex, md, xlsx = (
        tabgen.export(f"{NAME}.parquet", f"t.{suffix}", rows="0:0.1")
        for suffix in ("tex", "md", "xlsx")
    )
    escaped = r"=a\_b\%\$\&\#\{x\}\textbar{}{[}y{]}*\textless{}i\textgreater{}\'{e} (U+03BB):"
    assert escaped in tex.read_text()
    assert r"\=a\_b\%\$\&\#\{x\}\|\[y\]\*\<i\>é λ:" in md.read_text("utf-8")
    book = openpyxl.load_workbook(xlsx)
    assert book.sheetnames[0] == "=a_b%$&#{x}|-y--<i>é λ"
    assert "f" not in {cell.data_type for row in book["About"] for cell in row}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("n04 --digits 41 --out t.dat", "with tabgen table"),
        ("n04 --rows 0:1:0.0005 --out t.md", "with tabgen table"),
        ("n04 --rows 0.0005:1:0.1 --out t.md", "with tabgen table"),
        ("lone.csv --rows 1:2:0.25 --out t.md", "with tabgen table"),
        ("n04 --rows 7:8 --out t.md", "no table has rows"),
        ("n04 --rows 0:1:0 --out t.md", "above zero"),
        ("n04 m --out t.dat", "one set of columns"),
        ("m --functions Q --out t.dat", "unknown function"),
        ("n04 --out t.pdf", "must end in"),
        ("n04 --out no/t.dat", "No such file"),
    ],
)
def test_refusals(refused, words, cause):
    tabgen.write_table("lone.csv", radians="1:2:0.5", jobs=1)
    assert cause in refused(f"export {words}")
    assert [path.name for path in Path().iterdir()] == ["lone.csv"]


def test_the_page_needs_its_extra(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    assert "hallen-tabgen[page]" in refused("export m --out t.html")


def test_show_takes_the_same_options(command, refused):
    status, out, _ = command("show n04 n06 --rows 0.1:0.5:0.4 --functions Q --digits 3 --fixed")
    assert (status, out.split()[:4]) == (0, ["n04", "l_over_lambda", "Q_re", "Q_im"])
    rows = [line.split() for line in out.splitlines() if line.strip()[:1].isdigit()]
    assert [row[0] for row in rows] == ["4.1", "4.5", "6.1", "6.5"]
    assert rows[3][1:] == [str(rounded(part, 3)) for part in true_parts("Q", "6.5", True)]
    assert "with tabgen table" in refused("show n04 --rows 0:1:0.0001")


def test_show_still_gives_all_the_digits_when_asked_for_more(command):
    status, out, error = command("show m --rows 1 --digits 50")
    assert (status, out) == command("show m --rows 1 --digits 40")[:2]
    assert "m has 40 digits, not 50" in error


def test_load_lists_the_catalogue():
    assert tabgen.load().set_index("name").loc["n04", ["rows", "digits"]].tolist() == [1001, 40]
