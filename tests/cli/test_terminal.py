import re

import pytest

from tests.support import on_terminal

NUMBER = r"-?\d[\d.]*(?:e[+-]\d+)?"


def test_progress_is_shown(tmp_path):
    shown = on_terminal("table --radians 1:300:1 --out [b]t.csv", tmp_path)
    assert re.search(r"\[b\]t\.csv .*/300", shown)


@pytest.mark.parametrize("words", ["check r.csv --function Si", "table --points r.csv --out t.csv"])
def test_reading_shows_progress(tmp_path, words):
    (tmp_path / "r.csv").write_text("x,Si\n1,0.946083070367183\n")
    assert "reading" in on_terminal(words, tmp_path)


@pytest.mark.parametrize(
    "words",
    [
        "show n04 --rows 0.24:0.26",
        "show vectors/g0 --rows 1:1.1 --digits 40",
        "current --length 10:50:10 --radius 1mm --wavelength 40 --load 50 --model paper",
    ],
)
def test_no_line_is_broken_at_80_columns(command, tmp_path, words):
    shown, piped = on_terminal(words, tmp_path), command(words).out
    assert max(map(len, shown.splitlines())) <= 80 < max(map(len, piped.splitlines()))
    assert set(re.findall(NUMBER, shown)) == set(re.findall(NUMBER, piped))


def test_help(command):
    jobs = command("--help").out.partition("Read the tables:")[2]
    listing = [line for line in jobs.splitlines() if line.startswith(" ")]
    assert len(listing) == 12
    for name, *_ in map(str.split, listing):
        assert f"  tabgen {name}" in command(f"{name} --help").out.partition("Example")[2]
    assert all(line.endswith(".") and not line.endswith("...") for line in listing)
