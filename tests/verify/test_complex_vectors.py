"""Complex test vectors are proved too."""

import re
from pathlib import Path

import pytest

from tabgen.reader.formats import content, decoding


@pytest.mark.parametrize("name", ["Si", "Ci", "Cin", "Ei", "E1", "Shi", "Chi"])
@pytest.mark.parametrize(
    "options",
    [
        "--count 80 --out v.parquet",
        pytest.param("--count 1500 --out v.csv", marks=pytest.mark.long),
    ],
)
def test_they_are_proved(command, name, options):
    command(f"vectors {name} --complex {options}")
    status, out, _ = command(f"verify {options.split()[-1]} -j1")
    assert (status, " proved " in out) == (0, True)


def another_last_digit(text):
    figures, _, exponent = text.partition("e")
    return f"{figures[:-1]}{(int(figures[-1]) + 1) % 10}e{exponent}"


@pytest.mark.parametrize(
    ("where", "column", "change"),
    [
        ("bulk", "Si_re", another_last_digit),
        ("bulk", "Si_im_nearest", lambda text: repr(float(text) * (1 + 3e-16))),
        ("bulk", "Si_im_residual", lambda text: repr(-float(text))),
        ("bulk", "x_re_hex", lambda text: "0x1.0p+0"),
        ("bulk", "pole", lambda text: "true"),
        ("-0.0", "Si_im_nearest", lambda text: "0.0"),
        ("-0.0", "Si_im", another_last_digit),
    ],
)
def test_a_wrong_cell_is_named(command, where, column, change):
    command("vectors Si --complex --count 150 --out v.csv")
    header, *rows = (line.split(",") for line in Path("v.csv").read_text().split())
    number, row = next((n, row) for n, row in enumerate(rows, 1) if where in (row[1], row[4]))
    row[header.index(column)] = change(row[header.index(column)])
    Path("v.csv").write_text("\n".join(map(",".join, [header, *rows])))
    status, out, _ = command("verify v.csv -j1")
    assert status == 1
    assert set(re.findall(r"row (\d+), column", out)) == {str(number)}
    assert f"row {number}, column {column}:" in out


def test_a_cut_off_file_is_refused(command, refused):
    command("vectors E1 --complex --count 20 --out v.csv")
    Path("v.csv").write_text(Path("v.csv").read_text()[:-80])
    assert "truncated" in refused("verify v.csv")


def test_a_file_past_the_limit_is_refused(command, refused, monkeypatch):
    command("vectors E1 --complex --count 20 --out v.csv")
    monkeypatch.setattr(content, "MAX_BYTES", Path("v.csv").stat().st_size - 1)
    monkeypatch.setattr(decoding, "check_bytes", lambda *_: None)
    assert "past the limit" in refused("verify v.csv")
