"""What a newcomer guesses at the command line, and where the error then leads."""

import re
import shlex

import pytest

from tests.support import on_terminal

WIRE = "--diameter 2mm --frequency 7MHz"
# Each guess, and a command in its error that works as it stands.
GUESSES = {
    "show n04 4.37": "show n04 --rows 4.37",
    "show G0": "show small --functions G0",
    "show g0 4.37": "show n04 --functions G0 --rows 4.37",
    "show Si 0.1": "show sici --functions Si --rows 0.1",
    "show Q 12.3": "eval Q --l-over-lambda 12.3",
    "show Q 11": "show n10 --functions Q --rows 11",
    "show 4.37": "show n04 --rows 4.37",
    "show n01": "show small",
    "show n11": "table --l-over-lambda 11:12:0.001 --out n11.parquet",
    "show n04 --rows 5.37": "show n05 --rows 5.37",
    "show n04 --functions Si": "show sici --functions Si",
    "export n04 x.dat": "export n04 --out x.dat",
    "export Q_asym 4.5 --out q.md": "export asymptotic --functions Q_asym --rows 4.5 --out q.md",
    "export n04 --out x.png": "plot withheld --out x.png",
    "table n04": "show n04",
    "table Si": "table --radians 0:1:0.1 --functions Si --out -",
    "eval n04 4.37": "show n04 --rows 4.37",
    "eval G0 4:5:0.5": "table --radians 4:5:0.5 --functions G0 --out -",
    "eval G0 1 2": "table --radians 1,2 --functions G0 --out -",
    "eval G0,Q --l-over-lambda 1": "table --l-over-lambda 1 --functions G0,Q --out -",
    "eval Si --radians 1": "eval Si 1",
    "G0 4.37": "eval G0 4.37",
    "n04": "show n04",
    "list": "show",
    "help show": "show --help",
    "version": "--version",
    "prove": "verify n04",
    "dipole 20m": f"antenna --dipole 20m {WIRE}",
    "antenna 20m 7MHz": f"antenna --dipole 20m {WIRE}",
    "check Si": "check --library scipy --function Si",
    "check mpmath --function Si": "check --library mpmath --function Si",
    "check n04": "verify n04",
    "verify G0": "verify small",
    "plot G0": "plot g0-short g0-long",
    "vectors Si --out x.xlsx": "export vectors/si --out x.xlsx",
}


@pytest.mark.parametrize("guess", GUESSES)
def test_a_wrong_guess_is_given_a_command_that_works(command, refused, guess):
    assert re.findall(r"`tabgen (.*?)`", refused(guess)) == [GUESSES[guess]]
    assert command("", *shlex.split(GUESSES[guess])).status == 0


@pytest.mark.parametrize(
    ("guess", "hint"),
    [
        ("table --out x.xlsx", "`tabgen export t.parquet --out x.xlsx`"),
        ("export --out x.csv", "`tabgen build NAME --out DIR`"),
        ("table --radians 1:2:1", "--out - prints"),
        ("show n04 --out x.md", "`tabgen export`"),
        ("build --radians 1:2:1", "an option of `tabgen table`"),
        (f"current --dipole 20m {WIRE}", "an option of `tabgen antenna`"),
        (f"antenna --length 10 {WIRE}", "as --dipole, from tip to tip"),
        (f"antenna --dipole 20m {WIRE} --out a.png", "goes with --plot"),
    ],
)
def test_a_wrong_guess_is_shown_the_way(refused, guess, hint):
    assert hint in refused(guess)


@pytest.mark.parametrize(
    "line", ["show n04 --digits 0", "eval G0 x", "show missing.csv", "show n04 --rows 4.3701"]
)
def test_another_error_has_no_hint(refused, line):
    assert "`tabgen" not in refused(line)


def test_an_option_that_is_not_used_draws_a_warning(command):
    assert "need a table" in command("show --rows 4.37").err
    assert "will be a directory" in command("build n04 --out x.csv").err


def test_the_help_groups_every_command_by_its_job(command):
    groups = command("--help").out.split("\n\n")[-4:]
    names = [[line.split()[0] for line in group.splitlines()[1:]] for group in groups]
    assert names == [
        ["show", "export", "plot", "eval"],
        ["build", "table", "verify"],
        ["check", "vectors"],
        ["antenna", "current", "optimum"],
    ]


def test_eval_says_on_a_terminal_that_it_took_radians(command, tmp_path):
    shown = on_terminal("eval G0 4.37", tmp_path)
    assert "G0 at L = 4.37 radians; for l/λ = 4.37, give --l-over-lambda 4.37" in shown
    assert command("eval G0 4.37").err == ""


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("table --radians 1 --out a.csv --digits many", "--digits takes an integer, not 'many'"),
        ("show n04 --digits 1.5", "--digits takes an integer, not '1.5'"),
        (
            "check --library scipy --function Si --max-ulp 1,5",
            "--max-ulp takes a number, not '1,5'",
        ),
        ("current --length 1 --omega 1:2:1", "--omega takes a number, not '1:2:1'"),
    ],
)
def test_a_value_of_the_wrong_type_is_refused_in_plain_words(command, line, cause):
    assert command(line) == (2, "", f"tabgen: {cause}\n")
