"""tabgen's own CSV files after a spreadsheet, pandas or R has saved them again."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tabgen
from tests.support import TABLES, true_complex

LINES = (TABLES / "n04.csv").read_text().splitlines(keepends=True)
CLEAN = "".join(LINES[row] for row in (0, 1, 2, 250, 251, 252))


def shortened(style, text=CLEAN):
    text = re.sub(r"-?\d\.\d+e[+-]\d+", lambda match: format(float(match[0]), style), text)
    return text.replace("true", "TRUE").replace("false", "FALSE")


def saved(text, encoding="utf-8"):
    Path("t.csv").write_text(text, encoding, newline="")
    return "t.csv"


RESHAPED = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "flags": CLEAN.replace("true", "WAHR").replace("false", "FALSCH"),
    "blank rows": CLEAN.replace("\n", "\r\n\r\n") + "," * 14 + "\n",
    "no last newline": CLEAN.rstrip(),
    "quotes": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "other names": CLEAN.replace("l_over_lambda,L", "l/λ,L (rad)").replace("_re", " Re"),
    "units": CLEAN.replace("\n", "\n-,rad\n", 1),
    "title": "My table\n\n" + CLEAN,
    "row numbers": "".join(f"{i or ''},{line}" for i, line in enumerate(CLEAN.splitlines(True))),
    "R": CLEAN.replace("," * 8 + "\n", ",NA" * 8 + "\n"),
}


@pytest.mark.parametrize("text", RESHAPED.values(), ids=RESHAPED)
def test_a_reshaped_table_is_the_same_table(command, text):
    clean, shown = tabgen.load(saved(CLEAN), digits=True), command("show t.csv")
    assert tabgen.load(saved(text, "utf-16"), digits=True).equals(clean)
    assert command("show t.csv") == shown
    status, out, _ = command("verify t.csv")
    assert (status, out.split(" (")[0]) == (0, "t.csv: proved 5 rows at 40 digits")
    assert ("not proved are the added columns" in out) == text.startswith(",")


@pytest.mark.parametrize(
    ("style", "accuracy"), [(".15G", 1e-14), (".2E", 6e-3), (".6f", 1e-6), ("", 0)]
)
@pytest.mark.parametrize("ending", ["\n", ""])
def test_shortened_numbers(command, refused, style, accuracy, ending):
    table = tabgen.load(saved(shortened(style).rstrip() + ending), complex=True)
    true = true_complex("Q", "4.251", True)
    assert (table.n.tolist(), table.pole.sum()) == ([4] * 5, 1)
    assert abs(table.Q[4] - true) <= accuracy * abs(true)
    # No digit is shown that the file lacks.
    last = command("show t.csv --digits 5").out.split()[-1]
    assert last == format(true.imag, ".2e" if style == ".2E" else ".4e")
    assert "re-saved" in refused("verify t.csv")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            re.sub(r",[^,\n]+\n", ",\n", CLEAN).replace("Q_re,\n", "Q_re,Q_im\n"),
            "row 1, column Q_im: .*missing",
        ),
        (re.sub(r"true,[^,]+", "true,", CLEAN), "row 4, column M_re: .*missing"),
        (CLEAN.replace("true", "false"), "row 4, column G0_re: .*missing"),
        (CLEAN.replace("true", "maybe"), "row 4, column pole"),
        (CLEAN[:-5], "truncated"),
        (CLEAN[:-5] + "\n", "row 5, column Q_im: .*cut off"),
        (CLEAN[:-47], "row 5, column Q_im: .*missing"),
        (shortened(".15G")[:-6], "row 5, column Q_im: .*truncated"),
        (shortened(".2E")[:-2], "row 5, column Q_im: .*truncated"),
        (shortened(".2E")[:-5], "row 5, column Q_im: .*truncated"),
        (shortened(".15G").replace("158.", "#####", 1), "row 1, column G1_re"),
        (shortened(".15G").replace("4042.46306916904", '"4,042"'), "points and commas"),
        (CLEAN.replace(",Q_im", ",Q"), "column Q_im 0 times"),
    ],
    ids=lambda value: value[-22:],
)
def test_a_missing_or_cut_off_value_is_refused(command, refused, text, cause):
    with pytest.raises(tabgen.FileError, match=cause):
        tabgen.load(saved(text))
    assert re.search(cause, refused("show t.csv"))
    assert command("verify t.csv").status in (1, 2)


def test_a_missing_value_in_parquet_is_refused(tmp_path):
    table = pq.read_table(TABLES / "n04.parquet")
    gap = pa.array(table["Q_re"].to_numpy(), mask=np.arange(1001) == 7)
    pq.write_table(table.set_column(13, "Q_re", gap), tmp_path / "t.parquet")
    with pytest.raises(tabgen.FileError, match="row 8, column Q_re"):
        tabgen.load(tmp_path / "t.parquet")


def test_one_complex_column_for_each_function():
    table, parts = tabgen.load("n04", complex=True), pd.read_parquet(TABLES / "n04.parquet")
    assert list(table)[4:] == ["pole", "M", "G0", "G1", "G2", "Q"]
    np.testing.assert_array_equal(table.G1.to_numpy().imag, parts.G1_im)
    assert table.G0[370] == true_complex("G0", "4.37", True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("\n4.249,", "\n4249,"), "row 3: l/λ = 4249 contradicts L"),
        (shortened(".6f").replace("\n4.249,", "\n4249,"), "row 3: l/λ = 4249 contradicts L"),
        (CLEAN.replace(",0.249,", ",249,"), "row 3: l/λ = 4.249 contradicts n . offset"),
        (CLEAN.replace("false", "true", 1), "row 1: the flag pole contradicts"),
        (LINES[1] + CLEAN, "line 1 is a row, and stands above the header"),
    ],
    ids=["thousands", "shortened", "offset", "flag", "sorted"],
)
def test_columns_that_contradict_each_other(refused, text, cause):
    with pytest.raises(tabgen.FileError, match=cause):
        tabgen.load(saved(text))
    assert re.search(cause, refused("show t.csv"))


@pytest.mark.parametrize(("column", "digits"), [("L", False), ("Q_re", True)])
def test_a_contradiction_in_parquet(refused, column, digits):
    table = pq.read_table(TABLES / "n04.parquet")
    bent = pa.array(
        table[column].to_numpy() * np.where(np.arange(1001) == 7, 1 + 1e-12, 1), from_pandas=True
    )
    pq.write_table(table.set_column(table.column_names.index(column), column, bent), "t.parquet")
    with pytest.raises(tabgen.FileError, match=r"row 8: .* contradicts"):
        tabgen.load("t.parquet", digits=digits)
    assert "row 8" in refused("show t.parquet")
