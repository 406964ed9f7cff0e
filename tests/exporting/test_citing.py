"""A table says how it was made, and exports to a smaller table that can be proved."""

import re
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from openpyxl import load_workbook

import tabgen
from tests.support import TABLES, rounded, true_parts


def about(command, name):
    status, out, _ = command("show --about", name)
    assert status == 0
    return {line[:16].strip(): line[16:] for line in out.splitlines()}


@pytest.mark.parametrize(
    ("call", "recorded"),
    [
        ("table --l-over-lambda 4:4.1:0.03", "--l-over-lambda 4.0:4.09:0.03"),
        ("table --radians -1:1:1/3 --functions Si --digits 9", "--functions Si --digits 9"),
        ("table --radians 0:pi:pi/7 --functions Cin", "--l-over-lambda 0.0:0.5:1/14"),
        ("table --l-over-lambda 1e-6:1 --per-decade 30 --functions M", "--per-decade 30"),
        ("table --radians -3,1/7,0.1 --functions Si", "-3.0,1/7,0.1"),
        ("table --points points.txt --functions Si", "--points 'my table.parquet'"),
        ("export n04 n06 --rows 0:1:0.25 --digits 7", "export n04 n06 --rows 0:1:0.25"),
        ("export sici --rows 1:2 --functions Ci", "table --radians 1.0:2.0:0.01"),
    ],
)
def test_the_recorded_call_writes_the_same_bytes(command, call, recorded):
    Path("points.txt").write_text("".join(f"{k * k}.125\n" for k in range(150)))
    assert command(call, "--out", "my table.parquet").status == 0
    told = about(command, "my table.parquet")
    assert told["written by"] == f"tabgen {tabgen.__version__}"
    assert recorded in told["made again by"]

    assert command("", *shlex.split(told["made again by"])[1:]).status == 0
    assert Path("again.parquet").read_bytes() == Path("my table.parquet").read_bytes()


def test_a_table_that_records_nothing_says_so(command):
    tabgen.write_table("a.csv", radians="1:2:0.5", functions="Si", digits=9)
    told = about(command, "a.csv")
    assert told["written by"].startswith("not recorded")
    assert command("", *shlex.split(told["values again by"])[1:]).status == 0
    assert Path("again.csv").read_bytes() == Path("a.csv").read_bytes()
    assert about(command, "n04")["made again by"].startswith("tabgen build n04")


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@pytest.mark.parametrize("call", ["build n04 --digits 9 --step 0.125", "build tiny"])
def test_a_built_table_says_how_it_was_made(command, call, suffix):
    assert command(f"{call} --out built -j1").status == 0
    file = call.split()[1] + suffix
    told = about(command, f"built/{file}")
    assert told["written by"] == f"tabgen {tabgen.__version__}"
    assert told["made again by"] == f"tabgen {call} --out DIRECTORY"

    assert command("", *shlex.split(told["made again by"])[1:]).status == 0
    assert Path("DIRECTORY", file).read_bytes() == Path("built", file).read_bytes()
    assert command("verify built").status == 0
    assert command(f"{call} --out built --outdated").out == ""


def test_a_standard_table_is_known_under_any_name(command):
    shutil.copy(TABLES / "vectors/ci.parquet", "copy.parquet")
    assert "build vectors/ci " in about(command, "copy.parquet")["made again by"]
    assert "build n04 " in about(command, TABLES / "n04.csv")["made again by"]


def test_building_a_copy_of_the_catalogue_changes_none_of_its_bytes(command):
    shutil.copytree(TABLES, "copy")
    assert command("build tiny --out copy -j1").status == 0
    for name in ("datapackage.json", "tiny.parquet", "tiny.csv"):
        assert Path("copy", name).read_bytes() == (TABLES / name).read_bytes()


def test_a_file_that_was_changed_after_its_build_says_so(command):
    command("build n04 --step 0.5 --out built -j1")
    path = Path("built/n04.csv")
    path.write_text(path.read_text().replace("e+00", "e+01"))
    assert "changed" in about(command, path)


def test_a_recorded_command_stays_text(command):
    table = pq.read_table(tabgen.write_table("a.parquet", radians="1", functions="Si"))
    stated = table.schema.metadata[b"tabgen"].replace(b"tabgen table", rb"\u001b[2J\n")
    pq.write_table(table.replace_schema_metadata({"tabgen": stated}), "a.parquet")
    assert "\x1b" not in about(command, "a.parquet")["made again by"]


@pytest.mark.parametrize("out", ["a.csv", "a.parquet"])
@pytest.mark.parametrize(
    ("words", "rows"),
    [
        ("n04 --digits 30", 1001),
        ("n04 n05 --rows 0.25 --functions M,Q", 2),
        ("small long --rows 0:11:0.25 --digits 3", 9 + 9 * 5),
        ("tiny --rows 1e-3:1 --functions G0", 91),
        ("vectors/ci --digits 20 --rows 0.5:0.7", None),
    ],
)
def test_a_smaller_table_is_proved(command, out, words, rows):
    assert command(f"export {words} --out {out}").status == 0
    status, printed, _ = command(f"verify {out}")
    assert status == 0
    assert f"proved {rows or ''}" in printed


def test_a_smaller_table_has_the_true_digits_and_the_same_columns(command):
    tabgen.export("n04", "a.csv", rows="0.37", digits=30)
    header, row = (line.split(",") for line in Path("a.csv").read_text().splitlines())
    assert ",".join(header) == (TABLES / "n04.csv").read_text().split()[0]
    true = true_parts("G0", "4.37", in_wavelengths=True, bits=200)[0]
    assert Decimal(row[header.index("G0_re")]) == rounded(true, 30)


def test_tables_share_a_file_with_the_columns_that_all_have(command):
    tabgen.write_table("q.csv", l_over_lambda="20:21:0.5", functions="Q")
    status, out, _ = command("export small long q.csv --out a.dat")
    assert status == 0
    assert "n, offset" in out
    names = Path("a.dat").read_text().splitlines()[0][1:].split()
    assert names == ["l_over_lambda", "L", "pole", "Q_re", "Q_im"]
    assert np.loadtxt("a.dat").shape == (2001 + 9 * 1001 + 3, 5)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("small m --out a.csv", "differ in their argument"),
        ("sici expint --out a.dat", "no function in common"),
        ("n04 --digits 41 --out a.parquet", "has 40 digits"),
    ],
)
def test_refusals(refused, words, cause):
    assert cause in refused(f"export {words}")


@pytest.mark.parametrize(("functions", "warns"), [("M,Q", True), ("M", False)])
def test_the_notes_of_a_dat_file_are_printed(command, functions, warns):
    out = command("export n04 --out a.dat --functions", functions).out
    assert ("cannot be interpolated" in out, "(7) of the 1944 paper" in out) == (warns, warns)


@pytest.mark.parametrize("suffix", [".md", ".tex", ".xlsx"])
@pytest.mark.parametrize(
    ("name", "functions", "corrected"),
    [("n04", "G0,Q", ["7"]), ("n04", "G0", []), ("asymptotic", "G0_asym", ["21"])],
)
def test_an_export_says_what_is_corrected(tmp_path, suffix, name, functions, corrected):
    path = tabgen.export(name, tmp_path / f"a{suffix}", functions=functions, rows="0.5")
    text = str(list(load_workbook(path)["About"].values)) if suffix == ".xlsx" else path.read_text()
    assert re.findall(r"\((\d+)\) of the 1944 paper is corrected", text) == corrected


@pytest.mark.parametrize("model", ["paper", "ratio"])
def test_the_models_of_1944_say_that_they_are_corrected(command, model):
    out = command(
        "current --l-over-lambda 0.4 --omega 15 --wavelength 4 --load 50 --model", model
    ).out
    assert "with (7) corrected" in out
    assert "as printed" not in out
