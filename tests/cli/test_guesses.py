"""What a newcomer guesses at the command line, and where the error then leads."""

import re

import mpmath
import pytest

from tests.support import on_terminal


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("shwo n04", "'show'"),
        ("show n04 --row 4.37", "--rows"),
        ("eval expi 1", "did you mean Ei?"),
        ("eval En 2", "did you mean E1?"),
        ("eval G0asym 1", "did you mean G0_asym?"),
        ("check --library scipy --function sici", "did you mean Si or Ci?"),
    ],
)
def test_a_near_miss_is_named(refused, line, meant):
    assert meant in refused(line)


@pytest.mark.parametrize(
    "line",
    [
        "eval E1 1 + 2j",
        "eval En 2 3.2",
        "eval E1 1e-j",
        "eval E1 (1,-)",
        "eval nothing 1",
        "table --radians -2,-1,1 --functions E1 --out t.csv",
        "eval E1 --l-over-lambda -1",
    ],
)
def test_nothing_is_advised_that_would_fail(refused, line):
    assert not re.search(r"`tabgen|\+0j|did you mean", refused(line))


@pytest.mark.parametrize(
    ("line", "pattern", "template"),
    [
        ("eval E1 -1", r"write -1 as (\S+)", "eval E1 {}"),
        ("show --rows 4.37", "`tabgen (.*?)`", "{}"),
        ("show --about", "`tabgen (.*?)`", "{}"),
        ("export lookup n04 --out a.h", r"tabgen (export lookup .*\.h)", "{}"),
        ("table --radians 1+2j --functions E1 --out -", "`tabgen (.*?)`", "{} E1 1+2j"),
        ("build n04 --out x.csv", "`tabgen (.*?)`", "{} --radians 1 --out y.csv"),
    ],
)
def test_what_is_advised_works(command, line, pattern, template):
    [advice] = re.findall(pattern, command(line).err)
    assert command(template.format(advice)).status == 0


@pytest.mark.parametrize("text", ["1+2*I", "1 + 2im", "(1,2)", "[1, 2]", "1+2i", "(1+2j)"])
def test_eval_reads_a_complex_number_as_check_does(command, text):
    assert command("eval E1 --double", text).out == f"{complex(mpmath.e1(1 + 2j))}\n"


def test_an_option_that_would_not_be_used_is_refused(refused):
    assert "need a table" in refused("show --rows 4.37")
    assert "names a directory" in refused("build n04 --out x.csv")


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
