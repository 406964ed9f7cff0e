"""No command destroys a file that it reads, or one that is not its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from scipy.special import sici

import tabgen
from tabgen.tabulation.catalogue import names
from tabgen.testing import assert_accurate
from tests.support import TABLES

RESULTS = "x,result\n1,0.946083070367183\n2,1.6054129768026948\n"
SCIPY = "check --library scipy --function Si"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def spares(refused):
    """Run a command that must be refused and change no file, and give its error."""

    def run(*words):
        before = contents()
        error = refused(*words)
        assert contents() == before
        return error

    return run


@pytest.mark.parametrize("out", ["r.csv", "sub/../r.csv", "link.csv"])
@pytest.mark.parametrize(
    "words",
    [
        ["check r.csv --function Si --save-baseline"],
        [f"{SCIPY} --arguments r.csv --save-baseline"],
        ["check other.csv --function Si --arguments r.csv --save-baseline"],
        ["check --function Si --run", "sh -c 'cut -d, -f2 <r.csv'", "--save-baseline"],
        ["table --points r.csv --out"],
    ],
)
def test_an_input_is_not_written_over(spares, words, out):
    Path("r.csv").write_text(RESULTS)
    Path("sub").mkdir()
    Path("link.csv").symlink_to("r.csv")
    assert "which is also read" in spares(*words, out)


@pytest.mark.parametrize(
    "words", ["check - --function Si --save-baseline", "table --points - --out"]
)
def test_nor_is_standard_input(tmp_path, words):
    (path := tmp_path / "r.csv").write_text(RESULTS)
    with path.open() as file:
        line = [sys.executable, "-m", "tabgen", *words.split(), path]
        assert subprocess.run(line, stdin=file, capture_output=True).returncode == 2
    assert path.read_text() == RESULTS


def test_nor_is_a_table_that_gives_no_row_to_an_export(spares):
    tabgen.write_table("far.csv", l_over_lambda=[20], jobs=1)
    assert "also read" in spares("export far.csv n04 --rows 4.1:4.2 --out far.csv")


def test_nor_are_the_shipped_vectors(spares, monkeypatch):
    Path("vectors").mkdir()
    shutil.copy(TABLES / "vectors/si.parquet", "vectors")
    monkeypatch.setattr(names, "shipped_directory", Path)
    assert "also read" in spares("vectors Si --count 99 --out vectors/si.parquet")


@pytest.mark.parametrize("fewer", ["--range 1:2", "--skip-region tiny"])
def test_a_baseline_is_renewed_whole_or_not_at_all(command, spares, fewer):
    command(f"{SCIPY} --save-baseline b.csv")
    before = contents()
    assert "would lose" in spares(f"{SCIPY} --baseline b.csv {fewer} --save-baseline ./b.csv")
    with pytest.raises(tabgen.InputError, match="would lose"):
        assert_accurate(sici, "Si", within=(1, 2), baseline="b.csv", save_baseline="b.csv")
    assert "are saved" in command(f"{SCIPY} --baseline b.csv --save-baseline b.csv").out
    assert contents() == before
    assert command(f"{SCIPY} --baseline b.csv {fewer} --save-baseline part.csv").status == 0


@pytest.mark.parametrize("was_built", [False, True])
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("tiny.csv", lambda path: path.write_text("my,own\n1,2\n")),
        ("tiny.csv", lambda path: tabgen.load("tiny").assign(mine=1).to_csv(path, index=False)),
        ("tiny.parquet", lambda path: path.write_text("my notes")),
        ("tiny.parquet", lambda path: tabgen.load("tiny").to_parquet(path)),
        ("tiny.parquet", lambda path: tabgen.write_table(path, l_over_lambda=[1], jobs=1)),
    ],
)
def test_build_spares_a_file_of_ones_own(command, spares, name, write, was_built):
    Path("tables").mkdir()
    if was_built:
        command("build tiny -j1")
    write(Path("tables", name))
    assert f"{name} would be replaced" in spares("build n02 tiny -j1")


def test_build_spares_a_lone_csv_table_with_the_same_columns(spares):
    tabgen.write_table("m.csv", radians=[1], functions="M", jobs=1)
    assert "m.csv would be replaced" in spares("build m --out .")


def test_build_mends_its_own_files(command):
    command("build tiny -j1")
    before = contents()
    for name in ("tiny.csv", "tiny.parquet"):
        os.truncate(Path("tables", name), 5000)
    assert (command("build tiny -j1").status, contents()) == (0, before)
    Path("tables/datapackage.json").unlink()
    assert (command("build tiny -j1").status, contents()) == (0, before)


@pytest.mark.parametrize("ending", ["png", "svg", "pdf", "eps"])
def test_plot_replaces_only_its_own_pictures_and_those_that_are_named(command, spares, ending):
    Path("figures").mkdir()
    Figure().savefig(path := f"figures/m.{ending}")
    assert "would be replaced" in spares(f"plot g1 m --format {ending}")
    assert command(f"plot m --out {path}").status == 0
    assert command(f"plot m --format {ending}").status == 0


def test_a_tilde_is_the_home_directory(command, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    command("build tiny -j1 --out=~/dense")
    tabgen.export("~/dense/tiny.csv", "~/t.md", rows="0.01")
    assert sorted(map(str, Path().glob("*/*"))) == ["home/dense", "home/t.md"]
