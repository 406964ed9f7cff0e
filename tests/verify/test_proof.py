"""The proof must fail for every kind of wrong cell."""

import math
import shutil
import sys
from fractions import Fraction
from functools import cache

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from flint import arb, ctx

import tabgen
from tabgen.engine.functions import SI
from tabgen.engine.number_formats import choose_format
from tabgen.vectors.sets import Vectors
from tabgen.vectors.writing import encode
from tabgen.verify.rounds_to import rounds_to_double, rounds_to_text
from tabgen.verify.rows import _may_be_region
from tests.support import TABLES, python


def next_digit(text):
    mantissa, exponent = text.split("e")
    return f"{mantissa[:-1]}{int(mantissa[-1]) ^ 1}e{exponent}"


def next_double(number):
    return math.nextafter(number, math.inf)


def altered(table, column, row, change):
    cells = table[column].to_pylist()
    cells[row - 1] = change(cells[row - 1])
    index = table.column_names.index(column)
    return table.set_column(index, column, pa.array(cells, table[column].type))


@cache
def few_vectors(precision):
    return encode(Vectors(SI, choose_format(precision, None), 18), ".csv").decode().splitlines()


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    path = tmp_path_factory.mktemp("sound") / "t.parquet"
    return pq.read_table(tabgen.write_table(path, l_over_lambda="0:0.5:0.05"))


@pytest.mark.parametrize(
    ("column", "row", "change"),
    [
        ("G1_im_digits", 3, next_digit),
        ("L_digits", 11, next_digit),
        ("M_re_digits", 1, next_digit),
        ("M_re_digits", 2, lambda text: text.replace("e", "0e")),
        ("M_re_digits", 2, lambda text: text[1:]),
        ("Q_re_digits", 2, lambda text: None),
        ("Q_re_digits", 2, lambda text: "0." + "0" * 39 + "e+00"),
        ("G0_re", 4, next_double),
        ("G0_re", 4, lambda number: None),
        ("G0_re", 1, lambda number: -0.0),
        ("G0_re", 6, lambda number: 1.0),
        ("l_over_lambda", 4, next_double),
        ("pole", 6, lambda flag: False),
        ("pole", 7, lambda flag: True),
    ],
)
def test_one_wrong_cell_is_named(command, sound, column, row, change):
    pq.write_table(altered(sound, column, row, change), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert status == 1
    assert out.startswith(f"t.parquet: row {row}, column {column}: ")
    assert out.endswith("FAILED with 1 fault(s)\n")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (range(10), "has 10 rows, and its grid has 11"),
        ([*range(11), 10], "has 12 rows"),
        ([0, 2, 1, *range(3, 11)], "row 2, column l_over_lambda"),
    ],
)
def test_right_rows_on_the_wrong_grid(command, sound, rows, fault):
    pq.write_table(sound.take(list(rows)), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert status == 1
    assert fault in out


@pytest.mark.parametrize(
    ("name", "column", "change"),
    [
        ("vectors/si", "Si_residual", next_double),
        ("vectors/si", "Si_nearest", next_double),
        ("vectors/si", "x_hex", lambda text: "0x1.0p0"),
        ("vectors/si", "region", lambda text: "junk"),
        ("vectors/si", "region", lambda text: "tiny"),
        ("vectors/si", "region", lambda text: "negative"),
        ("n04", "offset", next_double),
        ("n04", "n", lambda n: 5),
        ("n04", "offset_digits", lambda text: "0.1"),
    ],
)
def test_the_other_columns(command, name, column, change):
    table = pq.read_table(TABLES / f"{name}.parquet").slice(870 if "/" in name else 0, 40)
    pq.write_table(altered(table, column, 30, change), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert status == 1
    assert f"row 30, column {column}: " in out


def test_a_periods_first_row_is_not_the_last_of_the_one_before(command):
    table = pq.read_table(TABLES / "n04.parquet")
    for column, cell in {"n": 3, "offset": 1.0, "offset_digits": "1.0"}.items():
        table = altered(table, column, 1, lambda _, cell=cell: cell)
    pq.write_table(table, "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert (status, "row 1, column n: " in out) == (1, True)


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        # Si lies a relative 1e-61 below this tie, and the first ball holds both roundings.
        ("L,pole,Si\n1.5e-30,false,2e-30", "column Si: '2e-30' is not the value"),
        ("L,pole,Si\noops,false,2e-30", "column L: is not a valid argument"),
        ("L,pole,Ci\n-1.0,false,3e-01", "column L: is not a valid argument"),
        ("L,pole,Si\n1e500,false,2e+00", "column L: is not a valid argument"),
        ("L,pole,Ci\n0.0,true,1e+00", "column Ci: should have no value at a pole"),
        ("L,L_exact,pole,Si\n3.3333333333333334e-01,1/3,false,3e-01", "column L: "),
        ("l_over_lambda,L,n,offset,pole,Si\n0.5,3e+00,2,-1.5,false,2e+00", "column n: "),
        ("l_over_lambda,L,n,offset,pole,Si\n1.0,6e+00,0.5,0.5,false,1e+00", "column n: is not a"),
    ],
)
def test_one_wrong_row_of_csv(command, tmp_path, table, fault):
    (tmp_path / "t.csv").write_text(table + "\n")
    status, out, _ = command("verify t.csv")
    assert (status, out.count("\n")) == (1, 2)
    assert f"row 1, {fault}" in out


def test_a_cell_that_stays_undecided_is_not_proved(command, tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("L,pole,Si\n1.5e-30,false,1e-30\n")
    assert command("verify t.csv").status == 0
    monkeypatch.setattr("tabgen.verify.rows.MAX_BITS", 200)
    status, out, _ = command("verify t.csv")
    assert (status, "column Si: is still unproved" in out) == (1, True)


def test_digits_at_a_pole(command, sound):
    pq.write_table(altered(sound, "Q_im_digits", 6, lambda text: "1e+00"), "t.parquet")
    assert command("verify t.parquet")[:2] == (
        1,
        "t.parquet: row 6, column Q_im: should have no value at a pole\n"
        "t.parquet: FAILED with 1 fault(s)\n",
    )


@pytest.mark.parametrize(
    ("true", "false", "field"),
    [(b"jd - 4jb", b"jd + 4jb", "definitions"), (b"exp(-jL)", b"exp(jL)", "notation")],
)
def test_false_formulas_in_the_metadata(command, sound, true, false, field):
    stated = sound.schema.metadata[b"tabgen"].replace(true, false)
    pq.write_table(sound.replace_schema_metadata({"tabgen": stated}), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert (status, f"field {field}" in out) == (1, True)


def test_a_missing_file_alone_fails(command, tmp_path):
    shutil.copy(TABLES / "datapackage.json", tmp_path)
    assert command("verify .").status == 1


def test_listed_points_in_another_order(command):
    table = pq.read_table(tabgen.write_table("t.parquet", radians=[1, 2]))
    pq.write_table(table.take([1, 0]), "t.parquet")
    assert "not the points" in command("verify t.parquet").out


def test_a_catalogue_csv_with_one_changed_digit(command, tmp_path):
    shutil.copy(TABLES / "datapackage.json", tmp_path)
    lines = (TABLES / "n04.csv").read_text().splitlines()
    *rest, last = lines[371].split(",")
    lines[371] = ",".join([*rest, next_digit(last)])
    (tmp_path / "n04.csv").write_text("\n".join(lines) + "\n")
    status, out, _ = command("verify .")
    assert status == 1
    assert "n04.csv: row 371, column Q_im: " in out
    assert "n04.csv: its SHA-256 hash" in out
    assert "n05.csv: listed in datapackage.json, but missing" in out


@pytest.mark.parametrize(
    ("ball", "text", "verdict"),
    [
        ("1.2344 +/- 1e-5", "1.234e+00", True),
        ("1.2345 +/- 1e-9", "1.234e+00", None),
        ("1.2346 +/- 1e-5", "1.234e+00", False),
        ("1.2334 +/- 1e-5", "1.234e+00", False),
        ("1.234", "-1.234e+00", False),
        ("0", "-0.000e+00", False),
        ("0.99996 +/- 1e-9", "1.000e+00", True),
        ("0.9998 +/- 1e-9", "1.000e+00", False),
        ("0 +/- 1e-99", "0.000e+00", None),
    ],
)
def test_the_whole_ball_must_round_to_the_text(ball, text, verdict):
    with ctx.workprec(100):
        assert rounds_to_text(arb(ball), text, 4) is verdict


def test_doubles_are_twice_as_dense_below_a_power_of_two():
    with ctx.workprec(100):
        assert rounds_to_double(1 + arb(2.0**-54) * 1.5, 1.0) is True
        assert rounds_to_double(1 - arb(2.0**-54) * 1.5, 1.0) is False


@pytest.mark.parametrize(
    ("ball", "double", "verdict"),
    [
        ("1.5 +/- 1e-17", 1.5, True),
        ("1.5 +/- 2e-16", 1.5, None),
        ("1.5000000000000002", 1.5, False),
        ("1e-400", 0.0, True),
        ("-1e-400", 0.0, False),
        ("4e-324", 0.0, False),
        ("1e309", math.inf, True),
        ("1.7e308", math.inf, False),
        ("1", math.nan, False),
    ],
)
def test_the_whole_ball_must_round_to_the_double(ball, double, verdict):
    with ctx.workprec(100):
        assert rounds_to_double(arb(ball), double) is verdict


def test_without_arb_the_extra_is_named(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "flint", None)
    assert "hallen-tabgen[verify]" in refused("verify n04")


def test_proof_and_engine_do_not_use_each_others_library(tmp_path):
    for line, other in (("table --radians 1:2:1 --out t.csv", "flint"), ("verify t.csv", "mpmath")):
        code = f"import sys; from tabgen.cli.main import run; sys.modules['{other}'] = None;"
        assert python(f"{code} print(run('{line}'.split()))", cwd=tmp_path).endswith("\n0\n")


def test_a_double_that_the_first_precision_leaves_undecided(command):
    """Si lies a relative 2⁻²⁹⁸ below this tie between two doubles."""
    x = Fraction(2**53 + 1, 2**200)
    table = pq.read_table(tabgen.write_table("t.parquet", radians=[x], functions="Si"))
    assert command("verify t.parquet").status == 0
    pq.write_table(altered(table, "Si", 1, next_double), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert (status, "row 1, column Si: " in out) == (1, True)


@pytest.mark.parametrize(
    ("row", "column", "cell"),
    [
        (None, None, None),
        ("zero", "region", "negative"),
        ("negative", "region", "zero"),
        ("subnormal", "region", "bulk"),
        ("bulk", "region", "subnormal"),
        ("bulk", "x", "1e999"),
        ("bulk", "x", ""),
        ("bulk", "Si_nearest", "1e999"),
        ("bulk", "Si_residual", ""),
        ("bulk", "Si_residual", "junk"),
    ],
)
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_vectors_as_csv(command, tmp_path, precision, row, column, cell):
    header, *rows = (line.split(",") for line in few_vectors(precision))
    if row:
        next(each for each in rows if each[2] == row)[header.index(column)] = cell
    (tmp_path / "v.csv").write_text("".join(",".join(each) + "\n" for each in [header, *rows]))
    status, out, _ = command("verify v.csv")
    assert (status, f"column {column}: " in out) == (1 if row else 0, bool(row))


def test_every_fault_is_counted_and_the_first_are_named(command, sound):
    table = sound
    for row in range(2, 12):
        for column in ("L_digits", "M_re_digits", "M_im_digits"):
            table = altered(table, column, row, next_digit)
    pq.write_table(table, "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert (status, out.count("\n"), out.endswith("FAILED with 30 fault(s)\n")) == (1, 21, True)


def test_what_is_proved_is_what_was_named(command, refused, tmp_path):
    assert command("build n04 --step 0.25 --out built").status == 0
    for named, files in (("built", 2), ("built/datapackage.json", 2), ("built/n04.csv", 1)):
        status, out, _ = command("verify", named)
        assert (status, out.count("proved 5 rows")) == (0, files)
    assert "proved 1001 rows" in command("verify n04 -j1").out
    shutil.copy("built/n04.parquet", "n04")
    assert "1001" not in command("verify n04").out
    (tmp_path / "empty").mkdir()
    assert "holds no table" in refused("verify empty")


def test_the_rows_of_later_segments_are_held_to_their_own(command):
    assert command("build asymptotic --step 0.5 --out built").status == 0
    assert command("verify built").status == 0
    table = pq.read_table("built/asymptotic.parquet")
    pq.write_table(table.take([*range(24), 25, 24, 26]), "t.parquet")
    status, out, _ = command("verify t.parquet")
    assert (status, "row 25, column l_over_lambda" in out) == (1, True)


def test_an_argument_that_no_double_holds(command):
    tabgen.write_table("t.parquet", radians=["1e350", "-1e350"], functions="Si", jobs=1)
    assert command("verify t.parquet").status == 0
    pq.write_table(altered(pq.read_table("t.parquet"), "L", 2, abs), "t.parquet")
    assert command("verify t.parquet").status == 1


@pytest.mark.parametrize(
    ("ulps", "double", "verdict"), [(0.4, math.inf, False), (0.6, math.inf, True), (0.4, 0.0, True)]
)
def test_the_ends_of_the_doubles_range(ulps, double, verdict):
    nearest = sys.float_info.max if double else 0.0
    with ctx.workprec(200):
        assert rounds_to_double(nearest + ulps * arb(math.ulp(nearest)), double) is verdict


@pytest.mark.parametrize(
    ("label", "x", "verdict"),
    [("zero", 0.0, True), ("pole", 0.0, False), ("bulk", 0.5, True), ("small", 0.5, False)],
)
def test_a_region_begins_exactly_where_it_is_said_to(label, x, verdict):
    assert _may_be_region(label, x, "radians") is verdict


@pytest.mark.parametrize("name", ["Ei", "E1", "Shi", "Chi"])
def test_vectors_in_wavelengths_are_proved_where_the_exponential_is_extreme(command, name):
    assert command(f"vectors {name} --unit l-over-lambda --count 60 --out v.parquet").status == 0
    assert tabgen.load("v.parquet").l_over_lambda.max() > 1e30
    status, out, _ = command("verify v.parquet")
    assert (status, "proved 60 rows at 40 digits" in out) == (0, True)
