"""Run the docs' examples, a page at a time, in an empty directory."""

import ctypes.util
import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tabgen import antenna
from tests.support import ROOT, TABLES, program
from validation import authors

PAGES = [*ROOT.glob("*.md"), *sorted((ROOT / "docs").rglob("*.md"))]
# `sh` blocks install or build the project, and `text` blocks are formulas.
BLOCK = re.compile(r"^```(?!sh|text|diff)(\w+)\n(.*?)^```$", re.M | re.S)
INTERPRETERS = {"python": [sys.executable], "r": ["Rscript"], "octave": ["octave-cli", "-q"]}
# A block in one of these is a file, which its first line names.
SOURCES = {"c": "cc", "fortran": "gfortran", "gnuplot": "gnuplot", "matlab": "octave-cli"}
SOURCES["latex"] = "pdflatex"
# The project's own Makefile, with this environment in place of an installation.
MAKEFILE = f"""include {ROOT}/Makefile
BIN = {Path(sys.executable).parent}
needs-core needs-verify: ; @:
"""


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, languages):
    return [block for block in BLOCK.findall(page.read_text("utf-8")) if block[0] in languages]


def run(line, **options):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path}
    done = subprocess.run(line, capture_output=True, text=True, env=environment, **options)
    assert done.returncode == 0, (line, done.stderr)
    return done.stdout


def run_script(language, text):
    program(INTERPRETERS[language][0])
    Path("example").write_text(text)
    run([*INTERPRETERS[language], "example"])


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MAKELEVEL", raising=False)
    monkeypatch.delenv("MAKEFLAGS", raising=False)
    Path("tables").symlink_to(TABLES)
    Path("scripts").symlink_to(ROOT / "scripts")
    Path("Makefile").write_text(MAKEFILE)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[] if page.parent == ROOT else pytest.mark.long)
        for page in PAGES
        if blocks(page, ["console", "pycon"])
    ],
    ids=page_name,
)
def test_sessions(page):
    if page.parent.name == "guide":
        # Its reader may have no clone.
        Path("tables").unlink()
    scripts = INTERPRETERS if page.parent.name == "guide" else {}
    for language, text in blocks(page, [*SOURCES, *scripts, "console", "pycon"]):
        if language in SOURCES:
            program(SOURCES[language])
            if "gsl" in text and not ctypes.util.find_library("gsl"):
                pytest.skip("needs libgsl-dev")
            Path(text.split()[1]).write_text(text)
        elif language in INTERPRETERS:
            run_script(language, text)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed
        else:
            for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                found = run(["bash", "-o", "pipefail", "-c", line])
                assert doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS), (
                    found
                )


@pytest.mark.parametrize(
    ("language", "text"),
    [
        pytest.param(*block, id=f"{page_name(page)}-{block[0]}")
        for page in PAGES
        for block in blocks(page, INTERPRETERS)
        if page.parent.name != "guide"
    ],
)
def test_scripts(language, text):
    run_script(language, text)


def test_every_link_leads_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = target or page.name
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                titles = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
                ]


def test_the_table_of_best_lengths_is_current():
    page = (ROOT / "docs/guide/reproduce-the-paper.md").read_text("utf-8")
    for load in (73, 2000):
        [best] = antenna.optimum(load=load, periods=0, **authors.WIRE)
        assert f"| {load} | {best.offset:.3f} |" in page


def test_every_measured_section_is_filled():
    for page in PAGES:
        assert not re.search(r"-->\s*<!-- end", page.read_text("utf-8")), page.name
