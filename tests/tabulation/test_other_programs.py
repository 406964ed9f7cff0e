"""Other programs read every row of a CSV table, with NaN at its poles."""

import io
import subprocess
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest

import tabgen
from tests.support import TABLES, program

FORTRAN = """
character(99) :: before({place})
real(8) :: x
integer :: status
open (10, file='t.csv')
read (10, *)
do
  read (10, *, iostat=status) before, x
  if (status /= 0) exit
  print *, x
end do
end
"""


def printed(name, *words):
    done = subprocess.run([program(name), *words], capture_output=True, text=True, check=True)
    return np.loadtxt(io.StringIO(done.stdout))


def by_fortran(place):
    Path("t.f90").write_text(FORTRAN.format(place=place))
    subprocess.run([program("gfortran"), "t.f90", "-o", "t"], check=True)
    return printed("./t")


def by_gnuplot(place):
    script = "set datafile separator comma; set table; plot 't.csv' skip 1 using "
    return printed("gnuplot", "-e", f"{script}(sprintf('%.17g', column({place + 1}))) with table")


def by_octave(place):
    script = f"printf('%.17g\\n', csvread('t.csv', 1, 0)(:, {place + 1}))"
    return printed("octave-cli", "-q", "--eval", script)


def by_r(place):
    return printed("Rscript", "-e", f"cat(sprintf('%.17g', read.csv('t.csv')[[{place + 1}]]))")


READERS = {
    "fortran": by_fortran,
    "gnuplot": by_gnuplot,
    "octave": by_octave,
    "r": by_r,
    "numpy": lambda place: np.loadtxt("t.csv", delimiter=",", skiprows=1, usecols=place),
    "pandas": lambda place: pd.read_csv("t.csv").iloc[:, place].to_numpy(),
    "polars": lambda place: pl.read_csv("t.csv").to_series(place).to_numpy(),
    "duckdb": lambda place: duckdb.read_csv("t.csv").df().iloc[:, place].to_numpy(),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("name", "column", "poles"),
    [("n04", "G0_re", 2), ("n04", "Q_im", 2), ("sici", "Ci", 1), ("twelfths", "Q_im", 2)],
)
def test_a_column_is_read_whole(tmp_path, monkeypatch, reader, name, column, poles):
    monkeypatch.chdir(tmp_path)
    if name == "twelfths":
        tabgen.write_table("t.csv", l_over_lambda="0:1:1/12", jobs=1)
        name = tabgen.write_table("t.parquet", l_over_lambda="0:1:1/12", jobs=1)
    else:
        Path("t.csv").write_bytes((TABLES / f"{name}.csv").read_bytes())
    expected = tabgen.load(name)

    found = READERS[reader](list(expected).index(column))
    assert np.isnan(found).sum() == poles
    np.testing.assert_allclose(found, expected[column], rtol=1e-15)


@pytest.mark.parametrize(
    "words",
    [
        "table --l-over-lambda 0.25 --functions Q --digits 1",
        "export n04 n06 --rows 0.25 --side-by-side",
        "vectors Q --unit l-over-lambda --precision float16",
        "vectors Q --unit l-over-lambda --precision float80 --count 400",
    ],
)
def test_no_csv_has_an_empty_cell(command, words):
    assert command(words, "--out", "t.csv").status == 0
    cells = pd.read_csv("t.csv", dtype=str, keep_default_na=False)
    assert (cells == "NaN").any(axis=None)
    assert not (cells == "").any(axis=None)


def test_a_table_with_empty_cells_loads_and_is_proved(command):
    Path("t.csv").write_text((TABLES / "n04.csv").read_text().replace("NaN", ""))
    assert tabgen.load("t.csv", digits=True).equals(tabgen.load("n04", digits=True))
    assert "proved 1001 rows" in command("verify t.csv -j1").out


def test_nan_off_a_pole_is_neither_loaded_nor_proved(command, refused):
    text = (TABLES / "n04.csv").read_text()
    Path("t.csv").write_text(text.replace(text.splitlines()[9].split(",")[-1], "NaN"))
    assert "the value is missing" in refused("show t.csv")
    assert command("verify t.csv -j1").status == 1
