import json
import shutil

import pandas as pd
import pyarrow.parquet as pq
import pytest

import tabgen
from tests.support import ROOT, TABLES, true_parts

RELEASED = sorted((ROOT / "tests/tabulation/released").glob("*/*"))
assert RELEASED


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_table_of_every_released_format_opens_whole(path, command):
    """These files stand for users' own, and are never written again."""
    table = tabgen.load(path, digits=True)
    assert len(table) == 5
    argument = table[table.columns[0]].iloc[-1]
    assert table.M_re.iloc[-1] == float(true_parts("M", argument, "l_over_lambda" in table)[0])
    assert command("verify", path).status == command("show", path).status == 0


def with_metadata(path, change):
    table = pq.read_table(TABLES / "tiny.parquet")
    stated = json.loads(table.schema.metadata[b"tabgen"]) | change
    pq.write_table(table.replace_schema_metadata({"tabgen": json.dumps(stated)}), path)


def cut(name, end):
    return lambda path: path.write_bytes((TABLES / name).read_bytes()[:end])


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("t.parquet", cut("tiny.parquet", 5000), "truncated"),
        ("t.parquet", cut("tiny.parquet", 0), "truncated"),
        ("t.csv", cut("tiny.csv", -3), "truncated"),
        ("t.csv", cut("tiny.csv", 0), "not a tabgen table"),
        ("t.csv", lambda path: path.write_text("a,b\n1,2\n"), "not a tabgen table"),
        ("t.csv", lambda path: path.write_bytes(bytes(range(256))), "no known format"),
        ("t.parquet", lambda path: pd.DataFrame({"L": [1]}).to_parquet(path), "not a tabgen"),
        ("t.parquet", lambda path: with_metadata(path, {"format_version": 2}), "version 2"),
        ("t.parquet", lambda path: with_metadata(path, {"digits": "x"}), "damaged"),
        ("t.parquet", lambda path: with_metadata(path, {"grid": 3}), "damaged"),
        ("t.parquet", lambda path: with_metadata(path, {"functions": ["M"]}), "columns"),
        ("t.parquet", lambda path: None, "No such file"),
        ("n11", lambda path: None, "neither a file nor"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, refused, name, make, cause):
    make(tmp_path / name)
    with pytest.raises(tabgen.FileError, match=cause):
        tabgen.load(tmp_path / name)
    for action in ("show", "verify"):
        line = refused(action, name)
        assert cause in line
        assert name in line


def test_a_listed_csv_cut_at_a_line_end_is_noticed(tmp_path):
    shutil.copy(TABLES / "datapackage.json", tmp_path)
    lines = (TABLES / "tiny.csv").read_text().splitlines(keepends=True)
    (tmp_path / "tiny.csv").write_text("".join(lines[:-1]))
    with pytest.raises(tabgen.FileError, match="900 rows, not 901"):
        tabgen.load(tmp_path / "tiny.csv")


@pytest.mark.parametrize("names", [["small", "long"], ("long", "n04", "small")])
def test_a_list_gives_each_argument_once_and_in_order(names):
    frame = tabgen.load(names, complex=True)
    assert list(frame) == list(tabgen.load("small", complex=True))
    assert frame["l_over_lambda"].tolist() == [row / 1000 for row in range(11_001)]
    assert (frame["pole"].sum(), frame["G0"][4370]) == (
        22,
        tabgen.load("n04", complex=True).G0[370],
    )


def test_where_two_periods_meet_the_later_one_has_the_row():
    assert tabgen.load(["n04", "n05"]).loc[1000, ["n", "offset"]].tolist() == [5, 0]


def test_a_list_keeps_the_best_digits_and_arguments_that_share_a_double(tmp_path):
    close = ["0.25000000000000000001", "1/3", "0.25"]
    mine = tabgen.write_table(tmp_path / "m.csv", l_over_lambda=close, functions="M", digits=5)
    frame = tabgen.load([mine, "small"], digits=True)
    assert (len(frame), "G0_re" in frame, frame["pole"].any()) == (2003, False, False)
    assert frame["l_over_lambda"][249:253].tolist() == [0.249, 0.25, 0.25, 0.251]
    assert frame["M_re_digits"][250] == tabgen.load("small", digits=True)["M_re_digits"][250]


@pytest.mark.parametrize(
    ("names", "cause"),
    [([], "empty"), (["small", "m"], "l_over_lambda and L"), (["m", "sici"], "no function")],
)
def test_tables_that_cannot_be_joined(names, cause):
    with pytest.raises(tabgen.InputError, match=cause):
        tabgen.load(names)
