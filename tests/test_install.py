"""`make` on machines with other Pythons. These stand-ins log what they are asked to do."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tabgen import InputError
from tabgen.tabulation.catalogue import contents, names
from tests.support import ROOT

TOOLS = "make sh cat cmp ls dirname rm mkdir cp touch chmod echo test awk tr"
PYTHON = r"""#!/bin/sh
case "$*" in
  *version_info*) [ {minor} -lt 11 ] || echo "(3, {minor})" ;;
  "-m venv --clear "*)
    rm -rf "$4"; mkdir -p "$4/{folder}"; cp "$0" "$4/{folder}/python"; touch "$4/{folder}/pip"
    printf '#!/bin/sh\necho "$*" > called; echo "tabgen $1 on 3.{minor}"' > "$4/{folder}/tabgen"
    chmod +x "$4/{folder}/tabgen" ;;
  *refit.py*) echo "$*" > refitted ;;
  "-m ensurepip") touch "$(dirname "$0")/pip3" ;;
  "-m pip"*constraints*) echo pinned >> log; [ {minor} -lt 15 ] ;;
  "-m pip"*) echo unpinned >> log ;;
esac
"""


@pytest.fixture
def make(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "scripts"):
        Path(name).symlink_to(ROOT / name)
    Path("path").mkdir()
    for tool in TOOLS.split():
        Path("path", tool).symlink_to(shutil.which(tool))

    def run(*words, target="verify", folder="bin", **minors):
        for name, minor in minors.items():
            path = Path("path", name.replace("_", "."))
            path.write_text(PYTHON.format(minor=minor, folder=folder))
            path.chmod(0o755)
        line, path = (
            ["make", "-s", target, *words],
            {"PATH": str(tmp_path / "path"), "HOME": "/my home"},
        )
        done = subprocess.run(line, env=path, capture_output=True, text=True)
        return done.returncode, (done.stdout + done.stderr).splitlines()

    return run


def test_an_old_default_python_is_passed_over(make):
    status, lines = make(python3=10, python3_12=12)
    assert (status, lines[-1]) == (0, "tabgen verify on 3.12")
    assert make() == (0, ["tabgen verify on 3.12"])


@pytest.mark.parametrize("words", [[], ["PYTHON=python3"]])
def test_without_a_suitable_python_one_line_says_so(make, words):
    status, lines = make(*words, python3=10)
    assert (status, len(lines), Path(".venv").exists()) == (2, 2, False)
    assert "needs Python 3.11 or later" in lines[0]


def test_the_environment_is_made_again_when_its_python_is_wrong_or_gone(make):
    make(python3=11, python3_13=13)
    assert make("PYTHON=python3.13")[1][-1] == "tabgen verify on 3.13"
    Path(".venv/bin/python").unlink()
    assert make()[1][-1] == "tabgen verify on 3.11"
    Path(".venv/bin/python").write_text(PYTHON.format(minor=10, folder="bin"))
    assert make()[1][0] == "making .venv with python3"


def test_an_environment_of_ones_own_is_never_cleared(make):
    make(python3=12, python3_13=13)
    for name in ("made-by-make", "bin/pip", "installed-verify"):
        Path(".venv", name).unlink()
    (mine := Path(".venv/mine")).touch()
    assert make()[1][-1] == "tabgen verify on 3.12"
    assert Path(".venv/bin/pip3").exists()
    assert make("PYTHON=python3.13")[0] == 2
    Path(".venv/bin/python").unlink()
    status, lines = make()
    assert (status, "make did not create .venv" in lines[0]) == (2, True)
    assert (make(target="clean")[0], mine.exists()) == (0, True)
    assert make("VENV=other")[1][-1] == "tabgen verify on 3.12"
    assert (make("VENV=other", target="clean")[0], Path("other").exists()) == (0, False)


@pytest.mark.parametrize(
    ("out", "meant"), [("~/a b~", "/my home/a b~"), ("~", "/my home"), ("a/~/b", "a/~/b")]
)
def test_a_tilde_is_the_home_directory(make, out, meant):
    make(f"OUT={out}", target="tables", python3=12)
    assert Path("called").read_text() == f"build --out {meant} --outdated\n"


def test_pins_without_wheels_give_way(make):
    assert make(python3=15)[1][-1] == "tabgen verify on 3.15"
    assert Path("log").read_text().split() == ["pinned", "unpinned"]


def test_windows_keeps_its_programs_in_scripts(make):
    assert make(folder="Scripts", python=12)[1][-1] == "tabgen verify on 3.12"


def test_make_passes_on_the_choice_of_tables(make):
    words = ["ONLY=n04 n06,n08", "STEP=0.0005", "DIGITS=50", "OUT=it's dense", "JOBS=3"]
    assert make(*words, target="tables", python3=12)[0] == 0
    called = "build n04 n06 n08 --digits 50 --step 0.0005 --out it's dense --jobs 3 --outdated\n"
    assert Path("called").read_text() == called


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("STEP=0.0005", "add OUT=dense"),
        ("DIGITS=50 OUT=./tables/", "other than that of the standard tables"),
        ("DIGITS=0 OUT=d", "from 1 to 1000"),
        ("DIGITS=many OUT=d", "from 1 to 1000"),
        ("STEP=0.0003 OUT=d", "divides 1"),
        ("ONLY=n04,n11", "no table n11"),
        ("ONLY=", "needs a value"),
        ("OUT=Makefile", "is a file"),
        ("STEPS=0.5 OUT=d", "no variable STEPS"),
        ("FUNCTIONS=G0", "no variable FUNCTIONS"),
        ("JOBS=0", "from 1 to 1024"),
    ],
)
def test_a_wrong_use_is_refused_before_anything_is_installed(make, words, cause):
    Path("tables").mkdir()
    status, [line] = make(*words.split(), target="tables", python3=12)
    assert (status, Path(".venv").exists()) == (2, False)
    assert cause in line
    assert "--" not in line


def make_takes(setting):
    line = ["sh", ROOT / "scripts/wrong-use.sh", setting, "OUT=dense"]
    return not subprocess.check_output(line)


def test_make_takes_the_names_that_build_takes():
    for name in (*names.NAMES, *names.GROUPS, "N4", "n1", "n11", "vectors/ehi", "*"):
        assert make_takes(f"ONLY={name}") == names.is_name(name), name


@pytest.mark.parametrize("step", ["1", ".5", "1/8", "1/3", "25e-4", "1e-8", "1e-9", "2", "0", "x"])
def test_make_takes_the_steps_that_build_takes(step):
    if make_takes(f"STEP={step}"):
        assert contents.choose_density(None, step).step.numerator == 1
    else:
        with pytest.raises(InputError):
            contents.choose_density(None, step)


@pytest.mark.parametrize(
    ("words", "refitted", "called"),
    [
        ("", "scripts/refit.py\n", "build\n"),
        ("-B", "scripts/refit.py --always\n", "build\n"),
        ("-B OUT=d", None, "build --out d\n"),
    ],
)
def test_only_make_b_forces_the_work(make, words, refitted, called):
    assert make(*words.split(), target="tables", python3=12)[0] == 0
    assert Path("called").read_text() == called
    assert (Path("refitted").read_text() if Path("refitted").exists() else None) == refitted


def test_help_lists_every_target_and_variable_and_installs_nothing(make):
    status, lines = make(target="help")
    assert (status, Path(".venv").exists()) == (0, False)
    listed = re.findall(r"^(?:.PHONY:|SETTINGS :=) (.*)", Path("Makefile").read_text(), re.M)
    assert set(" ".join(listed).split()) <= set(re.findall(r"[\w-]+", " ".join(lines)))


def test_coefficients_are_fitted_again_for_a_change_of_content_and_not_of_date(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())

    def is_fitted():
        line = [sys.executable, ROOT / "scripts/refit.py"]
        return b"ran" in subprocess.run(line, cwd=tmp_path, capture_output=True).stdout

    for name in ("__init__", "engine/write_answers", "engine/fast/fitting"):
        write(f"tabgen/{name}.py", "")
    write("tabgen/lookup/_fit.py", "print('ran')\n")
    write("scripts/fitted.sha256", "")
    assert (is_fitted(), is_fitted()) == (True, False)
    write("tabgen/lookup/_fit.py", "print('ran')\r\n")
    assert not is_fitted()
    for name in ("engine/dense/limbs/terms.py", "lookup/data/tiles.npy"):
        write(f"tabgen/{name}", "# Another content")
        assert (is_fitted(), is_fitted()) == (True, False)
    (tmp_path / "tabgen/lookup/data/tiles.npy").unlink()
    assert is_fitted()
    write("tabgen/lookup/_fit.py", "print('ran'); raise SystemExit(1)")
    assert (is_fitted(), is_fitted()) == (True, True)
