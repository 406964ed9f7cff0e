"""`check --run`: a program answers each line of its input with one line."""

import contextlib
import shlex
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tabgen.crosscheck.calling.program import split_as_windows
from tests.support import program, true_complex, wait_until

# It needs no import of tabgen, so that the many runs of a search stay quick.
SERIES = """
import os, sys, time

def si(x):
    term = total = x
    for k in range(3, 41, 2):
        term *= -x * x / (k * (k - 1))
        total += term / k
    return total

for line in sys.stdin:
    x = float(line)
    {}
"""
GATE = "--function Si --max-ulp 8 --range 0.5:1.5"


@pytest.fixture
def running(report, command):
    def run_program(statement, options=GATE, status=1):
        Path("my program.py").write_text(SERIES.format(statement.replace("\n", "\n    ")))
        words = shlex.join([sys.executable, "-S", "my program.py"])
        return report(options, status=status, more=["--run", words])

    return run_program


def causes(found):
    return {case["x"]: case["error"] for case in found["unanswered"]["examples"]}


@pytest.mark.parametrize("spelling", ["si(x)", "si(x).hex()", "f'{si(x):.16E}'.replace('E', 'D')"])
def test_right_results_pass_and_wrong_ones_fail(running, spelling):
    assert running(f"print({spelling})", status=0)["account"]["good"] > 40
    wrong = running(f"x += 1e-9 * (x == 1); print({spelling})")
    assert (wrong["failures"]["count"], wrong["failures"]["least_x"]) == (1, "1.0")


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("continue", "printed 0 lines for 1 argument"),
        ("print('note: a switch')", "printed 2 lines for 1 argument, among them 'note: a switch'"),
        ("print('oops'); continue", "printed 'oops', which is not one number"),
        ("print(); continue", "printed '', which is not one number"),
        ("print(x, si(x)); continue", "which is not one number"),
        ("os._exit(3)", "ended its process, with status 3"),
        ("os._exit(0)", "printed 0 lines for 1 argument"),
        ("os.abort()", "crashed its process, with SIGABRT"),
        ("time.sleep(99)", "gave no answer within the --timeout of 0.7 s"),
        ("[print(1) for _ in iter(int, 1)]", "printed far more"),
    ],
)
def test_the_argument_is_named_though_the_output_is_buffered(running, statement, cause):
    timeout = 0.7 if "sleep" in statement else 60
    options = f"--function Si --range 0.9:1.1 --timeout {timeout}"
    found = running(f"if x == 1: {statement}\nprint(si(x))", options)
    assert (list(causes(found)), found["account"]["failed"]) == (["1.0"], 1)
    assert cause in causes(found)["1.0"]


@pytest.mark.parametrize(
    ("statement", "objection"),
    [
        (
            "print(si(x), flush=True)\nimport atexit; atexit.register(os._exit, 4)",
            "all its lines, and then ended its process",
        ),
        ("print(si(x))\nif (n := globals().get('n', 0) + 1) == 40: break", "printed 40 lines"),
        ("if 'n' not in globals(): n = print('x Si')\nprint(si(x))", "among them 'x Si'"),
    ],
)
def test_a_run_that_goes_wrong_fails_whatever_its_parts_do(running, statement, objection):
    assert objection in running(statement)["objections"][0]


@pytest.mark.parametrize("spelling", ["{} {}", "{},{}", "({},{})", "{}{:+}j"])
def test_a_result_in_two_parts(running, spelling):
    value = true_complex("Q", 1)
    statement = f"print({spelling.format(value.real, value.imag)!r})"
    running(statement, "--function Q --max-ulp 0.5 --range 1:1", status=0)
    assert "not two numbers" in causes(running("print(1)", "--function Q --range 1:1"))["1.0"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--range 1:1 --special", "1.0 inf -inf nan 0.0 -0.0"),
        ("--range 0.1:0.1 --digits 30", "0.1"),
        ("--range 0.1:0.1 --samples 1 --precision float32", "0.10000000149011612"),
        ("--range 0.1:0.1 --samples 1 --precision float80", "1.00000000000000000001e-01"),
    ],
)
def test_the_arguments_read_back_exactly(running, options, expected):
    running("open('seen', 'a').write(line); print(0)", f"--function Si {options}")
    assert sorted(Path("seen").read_text().split()) == sorted(expected.split())


def test_scalar_starts_the_program_for_each_argument(running):
    running("print(si(x)); break", f"{GATE} --samples 4 --scalar", status=0)


@pytest.mark.parametrize(
    ("words", "cause"),
    [("./none", "cannot run ./none"), ("'a", "no closing quotation"), (" ", "needs a command")],
)
def test_a_command_that_cannot_run(refused, words, cause):
    assert cause in refused("check --function Si --run", words)


def test_no_shell_runs_it(report):
    report("--function Si --range 1:1", status=1, more=["--run", "echo 1 > written; echo $HOME"])
    assert not Path("written").exists()


@pytest.mark.long
def test_two_million_arguments_that_are_all_read_before_any_is_answered(report):
    """Si x is x to within 1e-13 here."""
    program("tac")
    options = "--function Si --range 1e-5:1e-4 --samples 2000000 --max-abs 1e-13"
    assert report(options, more=["--run", "sh -c 'tac | tac'"])["account"]["good"] == 2_000_000


@pytest.mark.long
def test_a_slow_program_that_buffers_its_output_needs_a_longer_timeout(report, command):
    Path("slow.py").write_text(SERIES.format("time.sleep(0.025); out.append(si(x))"))
    with_list = "out = []\n" + Path("slow.py").read_text() + "for y in out: print(y)\n"
    Path("slow.py").write_text(with_list)
    more = ["--run", f"{sys.executable} -S slow.py"]
    assert "raise --timeout" in report(f"{GATE} --timeout 1", status=1, more=more)["objections"][0]
    assert report(GATE, more=more)["passed"]


def test_a_hang_after_many_lines(running):
    statement = "n = globals().get('n', 0) + 1\ntime.sleep(99 * (n > 30)); print(si(x))"
    found = running(statement, f"{GATE} --timeout 1")
    [objection] = found["objections"]
    assert "gave no answer within the --timeout of 1 s" in objection


def test_a_background_child_neither_hangs_the_check_nor_outlives_it(report, command):
    Path("si.py").write_text(SERIES.format("print(si(x))"))
    line = f"sh -c 'sleep 60 & echo $! > pid; {sys.executable} -S si.py'"
    assert report(f"{GATE} --timeout 20", more=["--run", line])["notes"] == []
    with contextlib.suppress(psutil.NoSuchProcess):
        child = psutil.Process(int(Path("pid").read_text()))
        # A killed process ends only when it next gets a core.
        wait_until(lambda: child.status() == psutil.STATUS_ZOMBIE, seconds=10)


@pytest.mark.parametrize(
    "words",
    [
        [r"C:\Users\O'Brien\si.exe"],
        [r"C:\Program Files\si.exe", "-x", ""],
        [r"\\server\share\si.exe", 'say "hi"', "C:\\my dir\\", r"a\"b"],
    ],
)
def test_windows_commands_are_split_as_windows_joins_them(words):
    assert split_as_windows(subprocess.list2cmdline(words)) == words
