"""What gets published names no directory, and no argument of a user's program."""

import json
import sys
import zipfile
from pathlib import Path

import pytest

import tabgen
from tabgen._common.files import without_directories

CODE = """
import math, sys
def sine(x): return math.sin(x)
def true_sine(x): return x.sin()
def broken(x): return math.sin(x) if x < 1.5 else open(__file__ + ".missing")
if __name__ == "__main__":
    for line in sys.stdin: print(math.sin(float(line)) if float(line) < 1.5 else __file__)
"""


@pytest.fixture
def private(tmp_path):
    (folder := tmp_path / "private").mkdir()
    (folder / "mine.py").write_text(CODE)
    (folder / "x.csv").write_text("x\n1\n2\n")
    (folder / "y.csv").write_text("result\n0.8414709848078965\n0.9092974268256817\n")
    return folder


@pytest.mark.parametrize(
    ("judged", "source"),
    [
        (["--run", f"env KEY=private {sys.executable} {{}}/mine.py"], "env"),
        (["--run", f"{sys.executable} {{}}/mine.py --key private"], Path(sys.executable).name),
        (["--callable", "{}/mine.py:sine"], "mine.py:sine"),
        (["--callable", "{}/mine.py:broken"], "mine.py:broken"),
        (["{}/y.csv"], "y.csv"),
    ],
)
def test_a_report_and_its_plot(command, private, judged, source):
    line = f"check --reference {private}/mine.py:true_sine --arguments {private}/x.csv"
    assert command(line, private / "y.csv", "--save-baseline", private / "b.csv").status == 0
    line += f" --baseline {private}/b.csv --save-baseline {private}/c.csv --json --plot p.svg"
    out = command(line, *(word.format(private) for word in judged)).out
    report = json.loads(out)
    assert report["source"].split()[0] == source
    assert (report["reference"]["source"], report["baseline"]) == ("mine.py:true_sine", "b.csv")
    assert "private" not in out + Path("p.svg").read_text("utf-8") + (private / "b.csv").read_text()


@pytest.mark.parametrize("out", ["v.h", "v.json"])
def test_vectors(command, private, out):
    command(f"vectors --reference {private}/mine.py:true_sine --domain 1:2 --count 20 --out {out}")
    text = Path(out).read_text("utf-8")
    assert ("mine.py:true_sine" in text, "private" in text) == (True, False)


@pytest.mark.parametrize("suffix", [".md", ".tex", ".xlsx", ".parquet", ".dat"])
def test_an_export(private, suffix):
    table = tabgen.write_table(private / "t.parquet", radians="1:2:1", jobs=1)
    content = (path := tabgen.export(table, private / f"e{suffix}")).read_bytes()
    if suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            content = b"".join(map(book.read, book.namelist()))
    assert b"private" not in content


@pytest.mark.parametrize(
    ("message", "cut"),
    [
        ("No such file: '/home/my name/a.txt'", "No such file: 'a.txt'"),
        (r"cannot open C:\Users\me\a.dll or ../lib/b.so", "cannot open a.dll or b.so"),
        ("1/3 and a / b and f(x)/2/3 stay", "1/3 and a / b and f(x)/2/3 stay"),
    ],
)
def test_another_programs_message(message, cut):
    assert without_directories(message) == cut
