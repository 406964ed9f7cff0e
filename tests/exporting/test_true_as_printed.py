"""Whatever tabgen prints is the correctly rounded value at exactly the argument beside it.

Each output is read back by none of tabgen's code, and held to Arb. The arguments lie beside a
zero and a pole, where a rounded one gives other digits, and on ties that are constructed.
"""

import csv
import io
import json
import random
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import openpyxl
import pytest

import tabgen
from tabgen.cli.main import run
from tests.support import BITS, in_format, program, rounded, true_parts

ZERO_OF_CI = Fraction("0.6165054856207162337971104041")
HALF_PI = Fraction("1.5707963267948966192313216916")
STORED_DIGITS = 21


@cache
def truth(part, x):
    name, _, which = part.partition("_")
    return true_parts(name, x, bits=200)[which == "im"] if x else Fraction(0)


def argument_where_si_is(value):
    """By a fixed-point iteration, to 45 digits. Si′ lies within 0.84 and 1 here."""
    x = value
    for _ in range(60):
        x = Fraction(rounded(x + value - true_parts("Si", x, bits=200)[0], 45))
    return x


@cache
def near_ties():
    """Arguments where Si is within 1e-30 of a tie, on each side, for doubles and for 6 digits."""
    draws = random.Random(1944)
    ties = [Fraction(2 * draws.randrange(2**52, 3 * 2**51) + 1, 2**54) for _ in range(3)]
    ties += [Fraction(2 * draws.randrange(500_000, 750_000) + 1, 2 * 10**6) for _ in range(2)]
    sides = (Fraction(1, 10**30), -Fraction(1, 10**30))
    return [argument_where_si_is(tie + side) for tie in ties for side in sides]


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    directory = tmp_path_factory.mktemp("printed")
    grids = {
        "ties": ("Si", near_ties()),
        "decimals": ("Ci", [ZERO_OF_CI, Fraction(1, 10), Fraction(10) ** 320]),
        "tiny": ("G2", [Fraction(1, 10**44), Fraction(1, 10**400), HALF_PI]),
        "ratios": ("Q", [Fraction(1, 3), Fraction(245850922, 156513558)]),
    }
    for suffix in ("parquet", "csv"):
        for name, (function, points) in grids.items():
            path = directory / f"{name}.{suffix}"
            tabgen.write_table(path, radians=points, functions=function, digits=STORED_DIGITS)
        for name in ("Ci", "Si"):
            out = str(directory / f"{name}.{suffix}")
            assert run(["vectors", name, "--count", "27", "--out", out]) == 0
    return directory


def exact(text):
    if "0x" not in text:
        return Fraction(text)
    sign, whole, places, power = re.match(r"(-?)0x(\w)\.(\w*)p([+-]\d+)", text).groups()
    return int(sign + whole + places, 16) * Fraction(2) ** (int(power) - 4 * len(places))


def read_show(text):
    header, *lines = (line.split() for line in text.splitlines())
    return [dict(zip(header, line, strict=True)) for line in lines if not line[0].isalpha()]


def read_dat(path):
    header, *lines = path.read_text().splitlines()
    rows = [dict(zip(header[1:].split(), line.split(), strict=True)) for line in lines]
    for row in (row for row in rows if "numerator" in row):
        row["exact"] = f"{row.pop('numerator')}/{row.pop('denominator')}"
    return rows


def read_xlsx(path):
    header, *rows = openpyxl.load_workbook(path).active.values
    numbers = [cell for row in rows for cell in row if isinstance(cell, float)]
    assert all(abs(number) >= sys.float_info.min for number in numbers)
    return [dict(zip(header, map(str, row), strict=True)) for row in rows]


def column_name(title):
    title = re.sub(r"\\multicolumn\{1\}\{c\}|\\rule.*|\\hline|[{}$_]", "", title).strip()
    return re.sub(r"(Re|Im) (\w+)", lambda m: f"{m[2]}_{m[1].lower()}", title)


def read_md(path):
    rows = [line.split("|")[1:-1] for line in path.read_text().splitlines() if "|" in line]
    names = list(map(column_name, rows[0]))
    return [dict(zip(names, map(str.strip, row), strict=True)) for row in rows[2:]]


def read_tex(path):
    markup = r"\\phantom\{.*?\}|\\begin.*?@\{\}\}|\\end\{tabular\}|\\mathrm|\\texttt|[\\{}$ ]"
    rows = []
    for line in path.read_text().splitlines():
        if r"\noalign" in line:
            names = list(map(column_name, line.split("&")))
        elif "&" in line and "hline" not in line:
            rows.append(dict(zip(names, re.sub(markup, "", line).split("&"), strict=True)))
    return rows


def read_html(path):
    about, lines = re.findall(r'id="(?:about|rows-0)">(.*?)</script>', path.read_text(), re.S)
    names = json.loads(about)["tables"][0]["columns"]
    return list(csv.DictReader(io.StringIO(lines.replace("v", "")), names))


READERS = {"dat": read_dat, "xlsx": read_xlsx, "md": read_md, "tex": read_tex, "html": read_html}


def check(row, digits, reads_doubles=False):
    """`digits` is None for doubles. A program that `reads_doubles` takes a vector's x for one."""
    names = ("x_hex", "L_exact", "exact", "Exact", "L_digits", "x", "L")
    name = next(name for name in names if name in row)
    x = Fraction(float(row[name])) if name == "x" and reads_doubles else exact(row[name])

    parts = [part for part in row if re.fullmatch(r"Si|Ci|\w+_(re|im)", part)]
    assert parts
    for part in parts:
        text, true = row.get(f"{part}_digits", row[part]), truth(part, x)
        if digits is None:
            assert float(text) == float(true), (part, row)
        else:
            assert Decimal(text) == rounded(true, digits), (part, row)


@pytest.mark.parametrize("suffix", ["parquet", "csv"])
@pytest.mark.parametrize("name", ["ties", "decimals", "tiny", "ratios", "Ci", "Si"])
def test_show_and_every_export(command, tables, name, suffix):
    table = tables / f"{name}.{suffix}"
    count = len(tabgen.load(table))
    for digits in (6, STORED_DIGITS - 1):
        outputs = [
            read_show(command(f"show --digits {digits} {notation}", table).out)
            for notation in ("", "--fixed")
        ]
        for kind, read in READERS.items():
            outputs.append(read(tabgen.export(table, f"t.{kind}", digits=digits)))
        for rows in outputs:
            assert len(rows) in (count, 2 * count)
            for row in rows:
                check(row, digits)

    for kind in ("dat", "xlsx"):
        for row in READERS[kind](tabgen.export(table, f"t.{kind}")):
            check(row, None, reads_doubles=True)


def test_load_gives_the_nearest_doubles_of_a_csv_table(tables):
    assert tabgen.load(tables / "ties.csv").Si.tolist() == [
        float(truth("Si", x)) for x in near_ties()
    ]


def test_the_page_marks_on_which_side_of_a_tie_the_value_lies(tables, tmp_path):
    page = tabgen.export(tables / "ties.csv", tmp_path / "t.html").read_text()
    lines = re.search(r'id="rows-0">(.*?)</script>', page, re.S)[1].split()
    assert [line.endswith("v") for line in lines[6:]] == [False, True, False, True]


@pytest.mark.parametrize(("x", "cause"), [("1.0", "not the value of its row"), ("-1.0", "damaged")])
def test_a_wrong_cell_on_a_tie_is_not_mended_in_silence(refused, x, cause):
    Path("t.csv").write_text(f"L,pole,Ci\n{x},false,3.3745e-01\n")
    assert cause in refused("show t.csv --digits 4")


@pytest.mark.long
@pytest.mark.parametrize("precision", BITS)
@pytest.mark.parametrize("name", ["Si", "G0"])
def test_the_vectors_in_every_format(command, name, precision):
    for suffix in ("json", "h", "csv"):
        words = f"vectors {name} --precision {precision} --count 18 --out v.{suffix}"
        assert command(words).status == 0
    records = json.loads(Path("v.json").read_text())["vectors"]
    in_header = [
        re.findall(r"-?0x[^p]*p[+-]\d+", line) for line in Path("v.h").read_text().splitlines()
    ]
    in_csv = list(csv.DictReader(Path("v.csv").read_text().splitlines()))
    wide = precision if BITS[precision][0] > 53 else "float64"

    for record, literals, row in zip(records, filter(None, in_header), in_csv, strict=True):
        x = exact(record["x_hex"])
        assert in_format(Fraction(record["x"]), wide) == x == exact(row["x_hex"])
        expected = [x]
        parts = [name] if name == "Si" else [f"{name}_re", f"{name}_im"]
        # Si x is x less a relative x²/18, and the residual is what tells them apart.
        bits = 400 + 2 * x.denominator.bit_length()
        for part, true in zip(parts, true_parts(name, x, bits=bits) if x else [x, x], strict=False):
            nearest = in_format(true, precision)
            numbers = [nearest, in_format(true - nearest, wide), spacing(true, precision)]
            stated = (record[f"{part}_{key}"] for key in ("nearest", "residual", "ulp"))
            assert [in_format(Fraction(each), wide) for each in stated] == numbers
            assert Decimal(record[part]) == rounded(true, 40) == Decimal(row[part])

            nearest = in_format(true, wide)
            stated = (Fraction(row[f"{part}_{key}"]) for key in ("nearest", "residual"))
            assert [in_format(each, wide) for each in stated] == [
                nearest,
                in_format(true - nearest, wide),
            ]
            expected += numbers
        assert list(map(exact, literals)) == expected


def spacing(value, precision):
    bits, least, _ = BITS[precision]
    power = value.numerator.bit_length() - value.denominator.bit_length()
    power -= abs(value) < Fraction(2) ** power
    return Fraction(2) ** ((max(power, least) if value else least) - bits + 1)


@pytest.mark.parametrize(
    ("table", "typed"),
    [
        ("vectors/ci", "0.6165054856207163"),
        ("vectors/ci", "0.61650548562071628"),
        ("thirds.parquet", "3.3333333333333333e-01"),
        ("thirds.parquet", "1/3"),
    ],
)
def test_a_row_is_found_by_the_argument_that_it_prints(command, table, typed):
    tabgen.write_table("thirds.parquet", radians="0:1:1/3", functions="Si", digits=5)
    status, out, _ = command(f"show {table} --rows {typed}")
    assert (status, "only rounds to" in out or "is rounded" in out) == (0, True)
    assert out.count((0.6165054856207163).hex() if "/" in table else " 1/3 ") == 1


@pytest.mark.long
@pytest.mark.parametrize(
    "words",
    [
        "n04 --rows 0.24:0.26 --digits 40",
        "tiny --rows :2e-12 --digits 28",
        "asymptotic --rows 2.24:2.26 --digits 1",
        "vectors/g1 --rows 1e-310:1e-290 --digits 40",
        "long.csv --digits 200",
    ],
)
def test_latex_fits_the_page(command, words):
    tabgen.write_table("long.csv", radians=near_ties()[:2], functions="Q", digits=200)
    assert command(f"export {words} --out t.tex").status == 0
    document = r"\documentclass{article}\usepackage{longtable}\begin{document}\input{t}"
    Path("all.tex").write_text(document + r"\end{document}")
    line = [program("pdflatex"), "-halt-on-error", "all.tex"]
    # The second run knows the widths of the columns.
    assert not any("Overfull" in subprocess.check_output(line, text=True) for _ in range(2))


@pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
def test_a_tie_is_computed_in_the_tables_own_unit(command, unit):
    tabgen.write_table("t.csv", functions="Si", digits=4, jobs=1, **{unit: "0.01:1:0.01"})
    status, out, _ = command("show t.csv --digits 3")
    assert (status, out.count("\n")) == (0, 101)
    for line in out.splitlines()[1:]:
        x, text = line.split()
        assert Decimal(text) == rounded(true_parts("Si", x, unit != "radians")[0], 3)
