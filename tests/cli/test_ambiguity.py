"""What could mean two things is refused by every command, before anything is done."""

from pathlib import Path

import pandas as pd
import pytest
import typer.main

import tabgen
from tabgen.cli.main import app
from tabgen.testing import assert_accurate

COMMANDS = typer.main.get_command(app).commands
WIRE = "--diameter 2mm --frequency 7MHz"
# Each ends in an option that takes a list.
LISTS = [
    "table --out t.csv --radians",
    "table --out t.csv --l-over-lambda",
    f"current {WIRE} --length",
    f"current {WIRE} --l-over-lambda",
    f"current {WIRE} --length 10 --load 50 --field",
    "current --length 10 --diameter 2mm --wavelength",
    "antenna --dipole 20 --diameter 2mm --frequency",
    f"antenna --dipole 20 {WIRE} --angle",
]
RANGES = [
    "table --out t.csv --radians {}:0.5",
    "show n04 --rows {}",
    "check --library scipy --function Si --range {}",
    "vectors --reference flint:arb.log --domain {}",
    f"current {WIRE} --length {{}}:0.5",
]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_refused_the_second_time(refused, name):
    options = [each for each in COMMANDS[name].params if each.param_type_name == "option"]
    for option in (each for each in options if each.name != "skip_region"):
        first, last = option.opts[0], option.opts[-1]
        words = [first, last] if option.is_flag else [f"{first}=1", last, "2"]
        assert f"{first} is given 2 times" in refused(name, *words)
    assert options
    assert not list(Path().iterdir())


@pytest.mark.parametrize("text", ["1,000", "22,5", "12,500.5", "500,1,000", "0,05", "7,1e6"])
@pytest.mark.parametrize("line", LISTS)
def test_a_list_that_may_be_one_number(refused, line, text):
    assert "may be part of a number" in refused(line, text)


@pytest.mark.parametrize("text", ["0:1,000", "0,5:2"])
@pytest.mark.parametrize("line", RANGES)
def test_a_comma_in_a_range(refused, line, text):
    assert text in (error := refused(line.format(text))) or "no comma" in error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("current --length 10m --diameter 2mm --frequency 7:7.3MHz:100kHz", "give 7 its own unit"),
        (f"current {WIRE} --length 10:40ft:1ft", "give 10 its own unit"),
        (f"current {WIRE} --length 1.5,40ft", "give 1.5 its own unit"),
        (f"current {WIRE} --length 10 --field 1mV/m,2,3j", "give 2 its own unit"),
        (f"antenna {WIRE} --monopole 5/8", "needs its unit"),
        (f"antenna {WIRE} --monopole 5 --gap 1/16", "needs its unit"),
        (f"current {WIRE} --length 1/4:1/2:1/8", "needs its unit"),
        ("optimum --diameter 1/8 --frequency 7MHz --load 50", "needs its unit"),
        ("current --length 10 --radius 1mm --frequency 145", "needs its unit"),
        (f"optimum {WIRE} --load 50 --n 1,000", "may be part of a number"),
        ("table --out t.csv --radians 4:5:101", "not a count"),
        ("show n04 --rows 0.4:0.6:10", "not a count"),
        ("antenna --dipole 20 --diameter 2mm --frequency 7MHz:7.3MHz:10MHz", "not a count"),
        ("eval Si 1,000", "no comma"),
    ],
)
def test_other_doubts(refused, line, cause):
    assert cause in refused(line)


@pytest.mark.parametrize(
    ("line", "text", "column", "values"),
    [
        ("table --radians", "1, 25", "L", [1, 25]),
        ("table --radians", "1.0,250", "L", [1, 250]),
        ("table --radians", "1,10,100", "L", [1, 10, 100]),
        ("table --radians", "4:4:1", "L", [4]),
        (f"antenna --dipole 20 {WIRE} --angle", "90,120,150", "angle", [90, 120, 150]),
        (f"current {WIRE} --l-over-lambda", "5/8", "l_over_lambda", [0.625]),
        ("antenna --dipole 20km --diameter 2mm --frequency", "76Hz", "frequency", [76]),
    ],
)
def test_what_is_plain_is_taken(command, line, text, column, values):
    assert command(line, text, "--out", "t.csv")[::2] == (0, "")
    assert pd.read_csv("t.csv")[column].tolist() == pytest.approx(values)


def test_a_limit_and_a_range_are_read_as_any_other_number(command):
    line = "check --library scipy --function Si --max-rel 0x1p-48 --range 1/2:inf --json"
    assert f'"max_rel_allowed": {2**-48}' in command(line).out


@pytest.mark.parametrize(
    "given",
    [{"within": "0:1,000"}, {"within": (0, "1,000")}, {"arguments": ["1,000"], "digits": 9}],
)
def test_the_same_in_python(given, tmp_path):
    with pytest.raises(tabgen.InputError, match="no comma"):
        assert_accurate(abs, "Si", max_ulp=1, **given)
    with pytest.raises(tabgen.InputError, match="no comma"):
        tabgen.write_table(tmp_path / "t.csv", radians="1,000")
