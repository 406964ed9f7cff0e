import doctest
import inspect
import json
import re
import tomllib
import warnings
import zipfile
from collections import Counter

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
        assert not [name for name in wheel.namelist() if name.endswith((".csv", ".nbi"))]
        wheel.extractall(tmp_path / "site")
    code = """
import os, tabgen
from tabgen.cli.main import run
assert tabgen.__file__.startswith(os.getcwd())
print(len(tabgen.load("n04")), tabgen.lookup.m(0.0).real == 0)
print(run(["build", "tiny", "--out", "built"]), run(["vectors", "Si", "--out", "v.csv"]))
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
    """A released program relies on each of these, so the page may only grow."""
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


# These commands apply their defaults themselves, and the tests of each hold it to them.
SAME_DEFAULTS = {("tabgen build", "--out"): "tables", ("tabgen check", "--worst"): "5"}


@pytest.mark.parametrize("path", sorted(surface.RELEASED.glob("*.json")), ids=lambda p: p.stem)
def test_all_that_a_release_made_public_is_still_so(path):
    now = surface.surface()
    for name, facts in json.loads(path.read_text()).items():
        for key, released in facts.items():
            allowed = (now[name][key], surface.REQUIRED, SAME_DEFAULTS.get((name, key)))
            assert released in allowed, (name, key)
        newly_required = [
            k for k, fact in now[name].items() if fact == surface.REQUIRED != facts.get(k)
        ]
        assert not newly_required, name


def test_this_release_is_recorded():
    recorded = json.loads((surface.RELEASED / f"{tabgen.__version__}.json").read_text())
    assert recorded == surface.surface()
    assert f"## {tabgen.__version__}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")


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


def test_no_two_classes_share_a_name():
    sources = [path.read_text("utf-8") for path in (ROOT / "tabgen").rglob("*.py")]
    names = Counter(name for text in sources for name in re.findall(r"^class (\w+)", text, re.M))
    assert [name for name, count in names.items() if count > 1] == []
