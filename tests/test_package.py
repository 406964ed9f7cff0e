import inspect
import zipfile

from hatchling.build import build_wheel

import tabgen
from tabgen.lookup import compiled
from tests.support import ROOT, python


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


def test_the_public_interface_is_the_documented_one():
    """A released program relies on each of these, so the page may only grow."""
    page = " ".join((ROOT / "docs/interface.md").read_text("utf-8").split())
    for module in (tabgen, tabgen.lookup, tabgen.antenna, tabgen.testing, compiled):
        for name in module.__all__:
            member = getattr(module, name)
            if inspect.isfunction(member) and name not in compiled.__all__:
                parameters = inspect.signature(member).parameters.values()
                bare = [item.replace(annotation=item.empty) for item in parameters]
                assert name + str(inspect.Signature(bare)).replace("'", '"') in page
            else:
                assert f"`{name}" in page or f"{name}`" in page
