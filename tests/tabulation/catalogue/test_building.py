import json

import pyarrow.parquet as pq
import pytest

from tests.support import TABLES, python


def stamps(directory):
    return {
        path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in directory.iterdir()
    }


def test_unchanged_content_is_not_rewritten(command, tmp_path):
    command("build tiny --out t")
    # Other bytes, as another release of pyarrow would write.
    parquet = tmp_path / "t/tiny.parquet"
    pq.write_table(pq.read_table(parquet), parquet, compression="gzip")
    before = stamps(tmp_path / "t")
    assert command("build tiny --out t --jobs 1").status == 0
    after = stamps(tmp_path / "t")
    assert [name for name in after if after[name] != before[name]] == ["datapackage.json"]


@pytest.mark.long
def test_only_missing_or_altered_tables_are_outdated(command, tmp_path):
    command("build tiny vectors/si vectors/cin --out t")
    (tmp_path / "t/tiny.parquet").write_bytes(b"PAR1")
    (tmp_path / "t/vectors/si.csv").unlink()
    out = command("build tiny vectors/si vectors/cin --out t --outdated").out
    assert out == "t/tiny: 901 rows\nt/vectors/si: 1500 rows\n"
    assert command("verify t").status == 0
    assert len(json.loads((tmp_path / "t/datapackage.json").read_text())["resources"]) == 6


def test_another_programs_data_package_is_left_alone(refused, tmp_path):
    (tmp_path / "datapackage.json").write_text('{"name": "mine"}')
    assert "another program's" in refused("build m --out .")
    assert [path.name for path in tmp_path.iterdir()] == ["datapackage.json"]


@pytest.mark.parametrize("name", ["tiny", "vectors/ci"])
def test_the_integer_backend_changes_no_byte(tmp_path, name):
    code = f"""
import os
os.environ["MPMATH_NOGMPY"] = "1"
from mpmath.libmp import BACKEND
from tabgen.cli.main import run
print(BACKEND, run(["build", "{name}", "--out", ".", "--jobs", "1"]))
"""
    assert python(code, cwd=tmp_path).endswith("python 0\n")
    assert (tmp_path / f"{name}.csv").read_bytes() == (TABLES / f"{name}.csv").read_bytes()


def test_the_directory_is_tables_by_default(command):
    assert command("build tiny -j1").out == "tables/tiny: 901 rows\n"
