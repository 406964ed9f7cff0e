"""The committed tables, as other tools see them."""

import json
from fractions import Fraction

import duckdb
import frictionless
import numpy as np
import pandas as pd
import polars as pl
import pytest

import tabgen
from tabgen.tabulation.catalogue.names import NAMES
from tests.support import TABLES, rounded, true_parts

ROWS = {"small": 2001, "tiny": 901, "asymptotic": 9009, "m": 4001, "sici": 5001, "expint": 5001}
# As docs/reference/format.md advises.
IS_OLD_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
PANDAS_OPTIONS = {"float_precision": "round_trip"} if IS_OLD_PANDAS else {}


@pytest.mark.long
@pytest.mark.parametrize("name", NAMES)
def test_every_tool_reads_the_same_doubles(name):
    csv, parquet = str(TABLES / f"{name}.csv"), str(TABLES / f"{name}.parquet")
    loaded = tabgen.load(name)
    assert len(loaded) == ROWS.get(name, 1500 if "/" in name else 1001)
    from_parquet = [
        pd.read_parquet(parquet),
        pl.read_parquet(parquet),
        duckdb.read_parquet(parquet).df(),
    ]
    from_csv = [
        pd.read_csv(csv, **PANDAS_OPTIONS),
        pl.read_csv(csv),
        duckdb.read_csv(csv).df(),
        tabgen.load(csv),
    ]
    # The double nearest to 20 digits is, rarely, not the one nearest to the value.
    csv_tolerance = 2.3e-16 if name == "asymptotic" else 0
    for column in loaded.select_dtypes(["number", "bool"]):
        for frames, tolerance in ((from_parquet, 0), (from_csv, csv_tolerance)):
            for frame in frames:
                # pandas 2.2 leaves a column as text if a cell is too large for a double.
                found = [float(cell) for cell in frame[column].to_numpy()]
                np.testing.assert_allclose(found, loaded[column].astype(float), rtol=tolerance)


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::DeprecationWarning:frictionless")
def test_the_data_package_is_valid():
    package = frictionless.Package(str(TABLES / "datapackage.json"))
    # Every row of every table would take a minute; the whole of a file includes its hash.
    first_rows = package.validate(limit_rows=100)
    assert len(first_rows.tasks) == 2 * len(NAMES)
    whole = [package.get_resource(name).validate() for name in ("n04-csv", "tiny-parquet")]
    for report in (first_rows, *whole):
        assert report.valid, report.flatten(["message"])[:5]


def test_all_of_them_fit_in_21_megabytes():
    assert sum(path.stat().st_size for path in TABLES.rglob("*.*")) < 21e6


def test_a_row_belongs_to_its_exact_decimal():
    row = tabgen.load("n04", digits=True).iloc[370]
    assert (row.l_over_lambda_digits, row.n, row.offset, row.pole) == ("4.37", 4, 0.37, False)
    real, imag = true_parts("G0", "4.37", True, 200)
    assert (row.G0_re, Fraction(row.G0_im_digits)) == (float(real), rounded(imag, 40))


def test_poles_have_no_value_and_are_flagged():
    table = tabgen.load("long")
    poles = table[table.pole]
    assert list(poles.l_over_lambda) == [2.25 + k / 2 for k in range(18)]
    assert poles.G0_re.isna().all()
    assert poles.M_re.notna().all()
    assert table[~table.pole].notna().all(axis=None)
    assert not any(column.endswith("_digits") for column in table)


def test_tiny_has_every_mantissa_of_every_decade():
    expected = [m * Fraction(10) ** e for e in range(-13, -3) for m in range(10, 100)]
    found = tabgen.load("tiny", digits=True).l_over_lambda_digits
    assert list(map(Fraction, found)) == [*expected, Fraction(1, 100)]


def test_building_reproduces_them(command, tmp_path):
    names = ["n04", "tiny", "m", "vectors/ci", "vectors/g0"]
    assert command("build --out built", *names).status == 0
    for name in names:
        built = tmp_path / "built" / name
        assert built.with_suffix(".csv").read_bytes() == (TABLES / f"{name}.csv").read_bytes()
        assert tabgen.load(f"{built}.parquet", digits=True).equals(tabgen.load(name, digits=True))
    ours, theirs = (
        json.loads((directory / "datapackage.json").read_text())["resources"]
        for directory in (tmp_path / "built", TABLES)
    )
    for resource in ours:
        del resource["tabgen"]["tabgen_version"], resource["tabgen"]["command"]
    assert all(resource in theirs for resource in ours if resource["format"] == "csv")
