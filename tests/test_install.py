"""`make` on machines with other Pythons. These stand-ins log what they are asked to do."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import ROOT

TOOLS = "make sh cat cmp ls dirname rm mkdir cp touch chmod echo test"
PYTHON = r"""#!/bin/sh
case "$*" in
  *version_info*) [ {minor} -lt 11 ] || echo "(3, {minor})" ;;
  "-m venv --clear "*)
    rm -rf "$4"; mkdir -p "$4/{folder}"; cp "$0" "$4/{folder}/python"; touch "$4/{folder}/pip"
    printf '#!/bin/sh\necho "tabgen $1 on 3.{minor}"' > "$4/{folder}/tabgen"
    chmod +x "$4/{folder}/tabgen" ;;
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

    def run(*words, folder="bin", **minors):
        for name, minor in minors.items():
            path = Path("path", name.replace("_", "."))
            path.write_text(PYTHON.format(minor=minor, folder=folder))
            path.chmod(0o755)
        line, path = ["make", "-s", "verify", *words], {"PATH": str(tmp_path / "path")}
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


def test_pins_without_wheels_give_way(make):
    assert make(python3=15)[1][-1] == "tabgen verify on 3.15"
    assert Path("log").read_text().split() == ["pinned", "unpinned"]


def test_windows_keeps_its_programs_in_scripts(make):
    assert make(folder="Scripts", python=12)[1][-1] == "tabgen verify on 3.12"
