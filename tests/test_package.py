import doctest
import inspect
import json
import re
import tomllib
import warnings
import zipfile

import pytest
from hatchling.build import build_wheel

import tabgen
from tabgen.lookup import compiled
from tests import surface
from tests.support import ROOT, python

MEMBERS = dict(surface.public_members())


def test_the_wheel_works_outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / build_wheel(str(tmp_path))) as wheel:
        assert not [name for name in wheel.namelist() if name.endswith(".nbi")]
        assert not [
            name for name in wheel.namelist() if "_tables" in name and name.endswith(".csv")
        ]
        wheel.extractall(tmp_path / "site")
    code = """
import os, tabgen
from tabgen.cli.main import run
assert tabgen.__file__.startswith(os.getcwd())
print(len(tabgen.load("n04")), tabgen.lookup.m(0.0).real == 0)
print(run(["build", "tiny", "--out", "built"]), run("vectors Si --out v.csv".split()))
"""
    lines = python(code, cwd=tmp_path / "site").splitlines()
    assert (lines[0], lines[-1]) == ("1001 True", "0 0")


def test_a_link_in_build_takes_nothing_from_the_wheel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sources = ["pyproject.toml", "README.md", "LICENSE", ".gitignore", "tabgen/__init__.py"]
    for name in [*sources, "tables/n04.parquet"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    (tmp_path / "build").mkdir()
    (tmp_path / "build/disk").symlink_to(tmp_path / "tables")
    with zipfile.ZipFile(build_wheel(".")) as wheel:
        assert "tabgen/_tables/n04.parquet" in wheel.namelist()


def plain_signature(member):
    parameters = inspect.signature(member).parameters.values()
    bare = [item.replace(annotation=item.empty) for item in parameters if item.name != "self"]
    return str(inspect.Signature(bare)).replace("'", '"')


def test_the_public_interface_is_the_documented_one():
    page = " ".join((ROOT / "docs/reference/interface.md").read_text("utf-8").split())
    for module in (tabgen, tabgen.lookup, tabgen.antenna, tabgen.testing, compiled):
        for name in module.__all__:
            member = getattr(module, name)
            if inspect.isfunction(member) and name not in compiled.__all__:
                assert name + plain_signature(member) in page
            else:
                assert f"`{name}" in page or f"{name}`" in page
    for name, member in MEMBERS.items():
        if ".Dipole" in name or name.endswith(".Monopole"):
            assert name.rpartition(".")[2] + plain_signature(member) in page


# The deliberate breaks since the last release. For each name and parameter, this has words of the
# step that upgrades a program, which the changelog must give.
BREAKS = {}


def breaks_since_the_last_release():
    now = surface.surface()
    for name, released in json.loads(surface.RECORD.read_text()).items():
        facts = now.get(name, {})
        if name not in now:
            yield name, None
        for key, fact in released.items():
            has_become_optional = fact == surface.REQUIRED and key in facts
            if facts.get(key) != fact and not has_become_optional:
                yield name, key
        for key, fact in facts.items():
            if fact == surface.REQUIRED and key not in released:
                yield name, key


def test_the_last_release_is_broken_only_where_that_is_meant():
    assert set(breaks_since_the_last_release()) == set(BREAKS)


def test_each_break_has_its_upgrade_step():
    changelog = (ROOT / "CHANGELOG.md").read_text("utf-8")
    title, newest = changelog.split("\n## ")[1].split("\n", 1)
    assert title == tabgen.__version__.partition(".dev")[0]
    steps = " ".join(re.findall(r"\|([^|]+)\|$", newest, re.M))
    assert [words for words in BREAKS.values() if words not in steps] == []


def test_a_release_is_recorded():
    is_recorded = json.loads(surface.RECORD.read_text()) == surface.surface()
    assert ".dev" in tabgen.__version__ or (
        is_recorded and surface.RECORD.stem == tabgen.__version__
    )


@pytest.mark.parametrize("name", MEMBERS)
def test_every_public_name_has_a_docstring_whose_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    member = MEMBERS[name]
    session = doctest.DocTestParser().get_doctest(member.__doc__, {}, name, None, 0)
    assert session.examples or not callable(member) or inspect.isclass(member)
    with warnings.catch_warnings():
        assert not doctest.DocTestRunner().run(session).failed


def test_the_oldest_versions_tested_are_the_declared_ones():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "constraints-oldest.txt").read_text().lower().splitlines()[1:]
    pinned = dict(line.split("==") for line in lines)
    declared = " ".join(
        map(str, [project["dependencies"], *project["optional-dependencies"].values()])
    )
    minimums = re.findall(r"([\w-]+)>=([\d.]+)", declared)
    assert len(minimums) > 10
    for name, least in minimums:
        assert pinned[name] in (least, f"{least}.0", f"{least}.0.0"), name
