"""What Windows and containers do differently, brought about on any machine."""

import errno
import io
import os
import queue
import subprocess
import sys
from pathlib import Path

import loky
import pytest

import tabgen
from tabgen._common.workers import available_cores, pool
from tabgen.cli.main import run
from tabgen.crosscheck.calling.processes import how_it_ended
from tests.support import TABLES

GRID = {"radians": "1:9:0.001", "functions": "Si"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "current --length 10 --radius 0.1 --wavelength 40 --model ratio",
            ["m, ohm.", "Omega = 2 ln(2l/rho) >= 12"],
        ),
        ("eval G0 --l-over-lambda 0.25", ["l/lambda = 1/4"]),
        ("table --help", ["l/lambda"]),
    ],
)
def test_symbols_are_spelt_out_where_the_encoding_lacks_them(words, expected):
    done = subprocess.run(
        [sys.executable, "-m", "tabgen", *words.split()],
        capture_output=True,
        encoding="cp1252",
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    text = done.stdout + done.stderr
    assert "\\u" not in text
    assert all(each in text for each in expected), text


def test_vectors_keep_their_line_ends(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(piped := io.BytesIO(), newline="\r\n"))
    assert run(["vectors", "Si", "--count", "1500"]) == 0
    assert piped.getvalue() == (TABLES / "vectors/si.csv").read_bytes()


def test_wildcards_that_the_shell_left(command, refused):
    for name in ("a[1].csv", "a[2].csv"):
        tabgen.write_table(name, radians="1:2:1", jobs=1)
    status, out, _ = command("verify a[*.csv -j1")
    assert (status, out.count("proved 2 rows")) == (0, 2)
    assert "No such file" in refused("verify b*.csv")


def in_use(*_):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_a_finished_table_is_kept_if_its_target_cannot_be_replaced(refused, monkeypatch):
    for name in ("t.csv", "t.new.csv"):
        Path(name).write_text("earlier")
    monkeypatch.setattr(Path, "replace", in_use)
    assert "t.new1.csv" in refused("table --radians 1:2:1 --out t.csv -j1")
    assert [Path(name).read_text() for name in ("t.csv", "t.new.csv")] == ["earlier"] * 2
    assert (len(tabgen.load("t.new1.csv")), len(list(Path().iterdir()))) == (2, 3)


def test_windows_refuses_an_open_target_before_the_work(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("earlier")
    write_table = tabgen.write_table
    with monkeypatch.context() as patched, pytest.raises(tabgen.FileError, match="is open in"):  # noqa: PT012
        patched.setattr(sys, "platform", "win32")
        patched.setattr(Path, "open", in_use)
        write_table(tmp_path / "t.csv", jobs=1, progress=pytest.fail, **GRID)


def test_the_jobs_keep_to_a_containers_share(monkeypatch):
    monkeypatch.setattr("loky.backend.context._cpu_count_cgroup", lambda *_: 1)
    assert available_cores() == 1


def test_without_shared_memory_it_works_alone(tmp_path, monkeypatch):
    def no_semaphores(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    alone = tabgen.write_table(tmp_path / "a.csv", jobs=1, **GRID).read_bytes()
    monkeypatch.setattr(loky, "ProcessPoolExecutor", no_semaphores)
    assert tabgen.write_table(tmp_path / "b.csv", jobs=2, **GRID).read_bytes() == alone


@pytest.mark.parametrize(
    ("status", "words"),
    [
        (3221225477, "crashed its process, with an access violation (0xC0000005)"),
        (0xC0000096, "crashed its process, with an exception (0xC0000096)"),
        (2**32 - 1, "ended its process, with status -1"),
    ],
)
def test_a_crash_on_windows_is_named(status, words):
    assert how_it_ended(status) == words


def test_no_wait_for_a_worker_is_too_long_for_ctrl_c_on_windows(tmp_path, monkeypatch):
    waits = []

    class Watched(queue.SimpleQueue):
        def get(self, timeout=None):
            waits.append(timeout)
            return super().get(timeout=timeout)

    monkeypatch.setattr(pool, "SimpleQueue", Watched)
    tabgen.write_table(tmp_path / "t.csv", jobs=2, **GRID)
    assert max(waits) < 0.5
