import decimal
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

from tabgen import antenna
from tests.support import rounded, true_complex, true_parts

WIRE = "--radius 0.001 --wavelength 40 --load 50"


def test_eval(command):
    real, sign, imag = command("eval g0 --l-over-lambda 4.37 --digits 60").out.split()
    expected = [rounded(part, 60) for part in true_parts("G0", "4.37", True, 300)]
    assert [Decimal(real), Decimal(sign + imag.removesuffix("j"))] == expected
    floor = rounded(true_parts("Si", Fraction(-1, 3))[0], 5, decimal.ROUND_FLOOR)
    assert Decimal(command("eval Si -1/3 --digits 5 --rounding floor").out) == floor
    assert complex(command("eval M 0x1.8p1 --double").out) == true_complex("M", 3)


def test_show(command):
    header, *rows = map(
        str.split, command("show n04 --rows 0.249:0.25 --functions Q").out.splitlines()
    )
    assert header == ["l_over_lambda", "Q_re", "Q_im"]
    assert list(map(Decimal, rows[0][1:])) == [
        rounded(p, 6) for p in true_parts("Q", "4.249", True)
    ]
    assert rows[1:] == [["4.25", "pole", "pole"]]
    assert len(command("show long --rows 0.4:0.6").out.splitlines()) == 1 + 9 * 201
    assert len(command("show long --rows 4.4:4.6").out.splitlines()) == 1 + 201
    assert "l_over_lambda = 1.0e-12 to 0.01" in command("show").out


def test_show_does_not_round_twice(command):
    # Si lies just below 1.5e-30, which is what three digits of it say.
    command("table --radians 1.5e-30:1.5e-30:1 --functions Si --digits 3 --out t.csv")
    assert command("show t.csv --digits 1").out.split()[-1] == "1e-30"


def test_a_table_at_a_files_points(command, refused):
    Path("p.csv").write_text("My lengths\nl/λ;name\n0,25;a\n4,37;b\n", "utf-16")
    assert "2 rows, in l_over_lambda" in command("table --points p.csv --out t.csv").out
    assert pd.read_csv("t.csv").Q_im[1] == true_complex("Q", "4.37", True).imag
    assert "would replace" in refused("table --points p.csv --out p.csv")


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
def test_a_sweep_of_currents(command, suffix):
    sweep = "--length 10:40:10 --radius 0.001 --frequency 7e6 --load 50+j20 --field 1,0.5j,0"
    sweep += " --model ratio"
    assert "near_null: " in command(f"current {sweep} --geometry monopole --out i{suffix}").out
    table = (pd.read_csv if suffix == ".csv" else pd.read_parquet)(f"i{suffix}")
    given = {"radius": 1e-3, "frequency": 7e6, "load": 50 + 20j, "field": (1, 0.5j, 0)}
    expected = antenna.current(length=20, geometry="monopole", model="ratio", **given)
    assert complex(table.current_re[1], table.current_im[1]) == pytest.approx(expected)
    assert list(table.caution.fillna("")) == ["", "impedance", "", "near_null"]


def test_current_and_optimum_print_tables(command):
    out = command(f"current --l-over-lambda 0.25 {WIRE} --model paper").out
    assert all(word in out for word in ("d1_re", "nan", "near_pole: "))
    rows = command(f"optimum {WIRE} --n 2,4").out.splitlines()[1:3]
    found = antenna.optimum(radius=1e-3, wavelength=40, load=50, periods=[2, 4])
    assert [float(row.split()[2]) for row in rows] == pytest.approx([b.length for b in found], 1e-5)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval G9 1", "unknown function"),
        ("eval G0 nan", "not a finite number"),
        ("eval G0 1/0", "divides by zero"),
        ("eval G0 -1", "negative"),
        ("eval G0", "exactly one"),
        ("eval G0 --l-over-lambda 0.25", "pole"),
        ("eval G0 1 --digits 1001", "1000"),
        ("eval G0 1 --digits many", "--digits"),
        ("eval G0 1e401", "1e400"),
        ("frobnicate", "No such command"),
        ("table --radians 0:1:1", "--out"),
        ("table --out t.csv", "exactly one"),
        ("table --radians 0:1:0 --out t.csv", "step"),
        ("table --radians 0:1:-1 --out t.csv", "step"),
        ("table --radians 1:0:1 --out t.csv", "reversed"),
        ("table --radians 0:1 --out t.csv", "START:STOP:STEP"),
        ("table --radians 0:1:1e-9 --out t.csv", "1,000,000,000 rows"),
        ("table --radians -1:1:1 --out t.csv", "negative"),
        ("table --radians 0:1:1 --out t.xlsx", ".parquet or .csv"),
        ("table --radians 0:1:1 --out no/t.csv", "No such file or directory"),
        ("table --radians 0:1:1 --jobs 0 --out t.csv", "jobs"),
        ("build n11", "unknown table"),
        ("build --out /dev/null/tables", "Not a directory"),
        ("show n04 --rows 7:8", "no rows"),
        ("show m --functions Q", "unknown function"),
        ("verify .", "holds no table"),
        ("vectors li", "unknown function"),
        (f"current {WIRE}", "exactly one"),
        (f"current {WIRE} --length 0:9:1", "positive"),
        (f"current {WIRE} --length 1:9:1e-7", "limit"),
        (f"current {WIRE} --length 9 --field 1.0,2", "E0,E1,E2"),
        ("current --length 9 --radius 1mm --wavelength 40 --load lots", "'lots'"),
        (f"optimum {WIRE} --n 5:2", "periods"),
    ],
)
def test_bad_input_gets_one_line(refused, tmp_path, line, cause):
    assert cause in refused(line)
    assert not list(tmp_path.iterdir())


def test_the_help_of_check_groups_every_option(command):
    status, out, _ = command("check --help")
    groups = dict(re.findall(r"^(\w[\w ]+):\n((?:  .*\n)+)", out, re.M))
    assert status == 0
    assert "--max-ulp" in groups["When it passes"]
    assert re.findall(r"--\w+", groups["Other options"]) == ["--jobs", "--help"]
