"""Linux on aarch64 and Windows give the results of this machine. See `make test-platforms`."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support import program

pytestmark = pytest.mark.platforms
PROBE = Path(__file__).with_name("probe.py")
# What shows that the other platform really ran.
MARKS = {
    "aarch64": {"platform": "linux", "long double": 112},
    "windows": {"platform": "win32", "integer": "int32"},
}


def probe(python, directory):
    directory.mkdir()
    done = subprocess.run([python, PROBE], cwd=directory, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    about = json.loads((directory / "about.json").read_text())
    assert set(about["statuses"].values()) == {0}
    return about


def rounded_report(directory):
    """A report's statistics come from libm's logarithm, whose last bit may differ."""
    text = (directory / "report.json").read_text("utf-8")
    return json.loads(text, parse_float=lambda number: f"{float(number):.9e}")


@pytest.mark.parametrize("platform", MARKS)
def test_tables_nearest_the_lookup_and_a_check(platform, tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    assert probe(program(f"python-{platform}"), there).items() >= MARKS[platform].items()
    probe(sys.executable, here)

    files = sorted(path.name for path in here.iterdir() if path.suffix in (".csv", ".h"))
    assert len(files) == 7
    for name in files:
        assert (there / name).read_bytes() == (here / name).read_bytes(), name
    assert rounded_report(there) == rounded_report(here)

    with np.load(here / "values.npz") as expected, np.load(there / "values.npz") as found:
        for name in expected:
            if name.startswith("lookup"):
                # A fused multiply-add may change the last bit, within the lookup's bound.
                np.testing.assert_allclose(found[name], expected[name], rtol=1e-15, err_msg=name)
            else:
                assert found[name].tobytes() == expected[name].tobytes(), name
