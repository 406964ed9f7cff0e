import stat
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tabgen
from tabgen.engine.notation import shortest_text
from tabgen.tabulation.exact_text import exact_text, read_exact
from tabgen.tabulation.write import parquet
from tests.support import python


@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ("--l-over-lambda 4.2:4.26:0.00001", 6001),
        ("--l-over-lambda 0:1:1/12 --digits 1", 13),
        ("--l-over-lambda 0.25:0.25:1 --functions Q", 1),
        ("--l-over-lambda 0:1:0.3 --functions ci,M_asym,G0_asym_printed,Q_printed", 4),
        ("--radians -1:1:0.001 --functions Si,Cin --digits 17", 2001),
        ("--radians 0:0x1p-3:0x1p-6 --digits 1000", 9),
        ("--radians 1e-400:3e-400:1e-400", 3),
        ("--l-over-lambda 1e399:1e400:3e399 --digits 5", 4),
    ],
)
def test_arb_proves_what_is_written(command, options, rows, suffix):
    assert command(f"table {options} --out t{suffix}") == (
        0,
        f"wrote t{suffix}: {rows} row{'s' * (rows > 1)}\n",
        "",
    )
    status, out, _ = command(f"verify t{suffix}")
    assert (status, out.split(" at ")[0]) == (0, f"t{suffix}: proved {rows} rows")
    assert len(tabgen.load(f"t{suffix}")) == rows


def test_jobs_and_executors_change_no_byte(tmp_path):
    grid = {"l_over_lambda": "0.2:0.3:0.00002", "functions": "G0,Q"}
    alone = tabgen.write_table(tmp_path / "a.csv", jobs=1, **grid).read_bytes()
    assert tabgen.write_table(tmp_path / "b.csv", jobs=3, **grid).read_bytes() == alone
    submitted, seen = [], []

    class Counting(ThreadPoolExecutor):
        def submit(self, *arguments):
            submitted.append(arguments)
            return super().submit(*arguments)

    with Counting(2) as pool:
        tabgen.write_table(
            tmp_path / "c.csv", executor=pool, progress=lambda *p: seen.append(p), **grid
        )
        assert len(submitted) == len(seen) > 1
        assert pool.submit(abs, -1).result() == 1
    assert (tmp_path / "c.csv").read_bytes() == alone
    assert seen[-1] == (5001, 5001)


def test_a_program_with_threads_gets_spawned_workers(tmp_path):
    code = """
import threading, time, tabgen
threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
print(len(tabgen.load(tabgen.write_table("t.csv", radians="1:300:1", functions="M", jobs=2))))
"""
    assert python(code, cwd=tmp_path) == "300\n"


def test_a_long_table_is_written_in_row_groups(tmp_path, monkeypatch, command):
    monkeypatch.setattr(parquet, "_ROW_GROUP_BYTES", 10_000)
    path = tabgen.write_table(tmp_path / "t.parquet", radians="0.01:120:0.01", functions="Si")
    assert pq.ParquetFile(path).num_row_groups > 2
    assert command("verify t.parquet").status == 0


def test_listed_points_keep_their_order_and_exact_values(tmp_path, command):
    points = ["2.37", 0.1, Fraction(1, 3), Decimal("1e-30"), 0, np.float32(0.1), "2.37"]
    table = tabgen.load(tabgen.write_table(tmp_path / "t.parquet", radians=points), digits=True)
    assert list(map(Fraction, table.L_exact)) == [
        Fraction(float(x) if isinstance(x, np.float32) else x) for x in points
    ]
    assert command("verify t.parquet").status == 0


def test_replacing_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real.csv").touch(0o640)
    (tmp_path / "link.csv").symlink_to("real.csv")
    tabgen.write_table(tmp_path / "link.csv", radians=[1], functions="Si", digits=4)
    assert (tmp_path / "link.csv").is_symlink()
    assert (tmp_path / "real.csv").read_text() == "L,pole,Si\n1.0,false,9.461e-01\n"
    assert stat.S_IMODE((tmp_path / "real.csv").stat().st_mode) == 0o640


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"radians": (0, 1, 0.1)}, "ambiguous"),
        ({"radians": []}, "from 1 to"),
        ({"radians": range(10**12)}, "from 1 to"),
        ({"radians": 3}, "neither"),
        ({"radians": [1, -1]}, "negative"),
        ({"radians": [1], "jobs": 0}, "jobs"),
        ({"radians": [1], "executor": 4}, "Executor"),
        ({}, "exactly one"),
    ],
)
def test_bad_arguments(tmp_path, keywords, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        tabgen.write_table(tmp_path / "t.csv", **keywords)
    assert not list(tmp_path.iterdir())


@given(st.floats(allow_nan=False, allow_infinity=False), st.fractions())
def test_numbers_are_written_exactly(double, ratio):
    assert float(shortest_text(double)).hex() == double.hex()
    for value in (Fraction(double), Fraction(repr(double)), ratio):
        assert Fraction(exact_text(value)) == read_exact(exact_text(value)) == value
