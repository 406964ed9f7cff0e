import json
import shutil
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

import tabgen
from tests.support import TABLES, rounded, true_parts


@pytest.fixture
def arguments(command):
    """The header's first name and the exact arguments of a table on standard output."""

    def run(options):
        status, out, error = command(f"table {options} --functions Si --digits 5 --out -")
        header, *rows = (line.split(",") for line in out.splitlines())
        assert (status, error.splitlines()[-1].split()[:2]) == (0, ["wrote", str(len(rows))])
        column = 1 if header[1].endswith("_exact") else 0
        return header[0], [Fraction(row[column].strip('"')) for row in rows]

    return run


@pytest.mark.parametrize(
    ("options", "name", "points"),
    [
        ("--radians 0:2pi:pi/100", "l_over_lambda", [Fraction(k, 200) for k in range(201)]),
        ("--radians -pi:3.2:pi/3", "l_over_lambda", [Fraction(k, 6) for k in range(-3, 4)]),
        ("--radians 0:3.14159:pi/2", "l_over_lambda", [0, Fraction(1, 4)]),
        ("--radians 0:2pi:1", "L", list(range(7))),
        ("--radians 0,pi/26", "l_over_lambda", [0, Fraction(1, 52)]),
        ("--l-over-lambda 0.1,0.5,4.37", "l_over_lambda", ["0.1", "0.5", "4.37"]),
        ("--radians 7", "L", [7]),
        ("--radians 2:250 --per-decade 1", "L", [2, 20, 250]),
        ("--radians 1e-3:0.1 --per-decade 2", "L", ["0.001", "0.00316", "0.01", "0.0316", "0.1"]),
    ],
)
def test_grids(arguments, options, name, points):
    assert arguments(options) == (name, list(map(Fraction, points)))


def test_a_logarithmic_grid_is_even(arguments):
    _, points = arguments("--radians 1e-6:10 --per-decade 40")
    assert len(points) == 7 * 40 + 1
    assert all(abs(b / a / 10 ** (1 / 40) - 1) < 1e-3 for a, b in pairwise(points))


def test_the_same_in_python(tmp_path):
    table = tabgen.load(tabgen.write_table(tmp_path / "t.csv", radians="0:pi:pi/2"), digits=True)
    assert table.pole.tolist() == [False, True, False]
    assert Fraction(table.Q_im_digits[2]) == rounded(true_parts("Q", "1/2", True, 200)[1], 40)
    assert (
        len(tabgen.load(tabgen.write_table(tmp_path / "t.csv", radians="1:100", per_decade=3))) == 7
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("table --radians 1:2:pi/9 --out -", "cannot mix"),
        ("table --radians 1,pi --out -", "cannot mix"),
        ("table --radians 1,,2 --out -", "not a finite number"),
        ("table --l-over-lambda 0:pi:1 --out -", "only in radians"),
        ("table --radians 0:1 --per-decade 3 --out -", "0 < START"),
        ("table --radians 1:9:1 --per-decade 3 --out -", "START:STOP,"),
        ("table --radians 1:9 --per-decade 0 --out -", "from 1 to"),
        ("table --radians 1e-400:1e400 --per-decade 99999 --out -", "limit"),
        ("build --digits 60", "need --out"),
        ("build --step 0.3 --out d", "divides 1"),
        ("build --step 1/3 --out d", "decimal"),
        ("build --step 1e-9 --out d", "no finer"),
    ],
)
def test_bad_grids(refused, tmp_path, line, cause):
    assert cause in refused(line)
    assert not list(tmp_path.iterdir())


def test_the_catalogue_at_another_density(command):
    line = "build n4 m asymptotic small --digits 60 --step 0.025 --out d -j1"
    assert (
        command(line).out
        == "d/n04: 41 rows\nd/m: 161 rows\nd/asymptotic: 369 rows\nd/small: 81 rows\n"
    )
    status, out, _ = command("verify d")
    assert (status, out.count("at 60 digits")) == (0, 8)
    assert command(f"{line} --outdated").out == ""
    assert command("build n4 --digits 50 --step 0.5 --out d").out == "d/n04: 3 rows\n"
    assert tabgen.load("n4").equals(tabgen.load("n04"))


def test_another_density_never_replaces_the_standard_tables(refused, monkeypatch):
    Path("copy").mkdir()
    for name in ("datapackage.json", "n04.csv", "n04.parquet"):
        shutil.copy(TABLES / name, "copy")
    assert "standard table n04" in refused("build n04 --step 0.5 --out copy")
    # The shipped directory is spared even if its files are missing.
    monkeypatch.setattr(
        "tabgen.tabulation.catalogue.building.shipped_directory", lambda: Path("copy")
    )
    assert "standard table n05" in refused("build n05 --digits 9 --out copy")
    assert Path("copy/n04.csv").read_bytes() == (TABLES / "n04.csv").read_bytes()
    assert len(json.loads(Path("copy/datapackage.json").read_text())["resources"]) == 54


def test_arguments_are_written_as_their_shortest_decimals():
    texts = ["0.0", "0.0001", "0.000100001", "0.5", "1.0", "10.0", "100.001", "9999.999999999"]
    texts += ["10000.0", "-0.5", "1.0000000001", "9.9e-05"]
    path = tabgen.write_table("t.csv", radians=texts, functions="Si", digits=3)
    assert [line.split(",")[0] for line in path.read_text().split()[1:]] == texts


def test_a_directory_of_ones_own_is_built_again_with_other_settings(command):
    assert command("build n04 --out mine --outdated -j1").out == "mine/n04: 1001 rows\n"
    assert command("build n04 --step 0.5 --out mine --outdated").out == "mine/n04: 3 rows\n"
