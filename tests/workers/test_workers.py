"""Executors of other people's, and the processes that tabgen may start."""

import io
import json
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import tabgen
from tabgen._common.workers import Workers, queueing
from tabgen.engine.dense.limbs import terms as limb_terms
from tabgen.engine.functions import SI
from tabgen.tabulation.ranges import make_grid
from tabgen.tabulation.remaking import own_table
from tests.support import python


def test_an_executor_that_cancels_the_work(tmp_path, grid):
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(release.wait, 60)
        threading.Timer(0.5, pool.shutdown, kwargs={"wait": False, "cancel_futures": True}).start()
        with pytest.raises(tabgen.WorkerError, match=r"cancelled|no more work"):
            tabgen.write_table(tmp_path / "t.csv", executor=pool, **grid)
        release.set()
    with pytest.raises(tabgen.WorkerError, match="no more work"):
        tabgen.write_table(tmp_path / "t.csv", executor=pool, **grid)
    assert not list(tmp_path.iterdir())


def test_a_process_pool_of_the_standard_library(tmp_path, grid, alone):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert tabgen.write_table(tmp_path / "t.csv", executor=pool, **grid).read_bytes() == alone


def test_threads_do_not_wait_for_each_others_terms(tmp_path, grid, alone, monkeypatch):
    """If they did, two that need the terms in different orders could wait for ever."""
    both, met, summed = threading.Barrier(2, timeout=30), set(), limb_terms.summed

    def summed_once_both_are_here(*arguments):
        if threading.get_ident() not in met:
            both.wait()
            met.add(threading.get_ident())
        return summed(*arguments)

    monkeypatch.setattr(limb_terms, "summed", summed_once_both_are_here)
    with ThreadPoolExecutor(2) as threads:
        path = tabgen.write_table(tmp_path / "t.csv", executor=threads, jobs=2, **grid)
    assert len(met) == 2
    assert path.read_bytes() == alone


def test_a_layout_may_be_used_while_another_thread_pickles_it():
    layout = own_table(make_grid("1:2:1", "l_over_lambda"), (SI,), 10).layout

    class Interrupted(pickle.Pickler):
        def reducer_override(self, item):
            if item is SI:
                assert layout.columns
            return NotImplemented

    Interrupted(file := io.BytesIO()).dump(layout)
    assert pickle.loads(file.getvalue()) == layout


def test_inside_a_daemonic_worker(tmp_path, grid, alone):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        path = pool.apply(tabgen.write_table, [tmp_path / "t.csv"], grid | {"jobs": 2})
    assert path.read_bytes() == alone


def test_a_script_needs_no_main_guard(tmp_path, grid, alone):
    code = f"import tabgen\nprint('ran')\ntabgen.write_table('t.csv', jobs=2, **{grid})"
    (tmp_path / "script.py").write_text(code)
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"ran\n", b"")
    assert (tmp_path / "t.csv").read_bytes() == alone


def test_windows_limit(monkeypatch):
    assert queueing.process_count(500) == 500
    with monkeypatch.context() as patched:
        patched.setattr(sys, "platform", "win32")
        counts = queueing.process_count(500), queueing.process_count(8)
    assert 60 <= counts[0] <= 61
    assert counts[1] == 8


def test_two_builds_into_one_directory(tmp_path):
    """The second runs from start to end while the first is at work."""
    code = """
from pathlib import Path
from tabgen.tabulation.catalogue.building import build
from tabgen.tabulation.catalogue.contents import Density
from tabgen._common.progress import SILENT, CallingBack
def meanwhile(*_):
    list(build(["n02"], Path(), Density(), 1, SILENT, only_outdated=True))
list(build(["tiny"], Path(), Density(), 1, CallingBack(meanwhile)))
"""
    python(code, cwd=tmp_path)
    listed = json.loads((tmp_path / "datapackage.json").read_text())["resources"]
    names = ["n02.csv", "n02.parquet", "tiny.csv", "tiny.parquet"]
    assert [entry["path"] for entry in listed] == names
    assert sorted(path.name for path in tmp_path.iterdir()) == ["datapackage.json", *names]


def test_the_data_package_is_written_under_its_lock(command, monkeypatch):
    monkeypatch.setattr("tabgen.tabulation.catalogue.datapackage._LOCK_SECONDS", 0.1)
    with pytest.importorskip("filelock").SoftFileLock(Path(".datapackage.json.lock").absolute()):
        status, _, error = command("build tiny --out . -j1")
    assert (status, "stays locked" in error) == (2, True)


def test_a_worker_has_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with Workers(2) as workers:
        assert list(workers.map(os.getenv, ["OPENBLAS_NUM_THREADS"] * 2)) == ["1", "1"]


def test_a_worker_that_dies_as_it_starts_under_a_long_command_line(tmp_path):
    dying = "import os, sys\nif 'popen_loky' in ' '.join(sys.orig_argv): os._exit(1)"
    (tmp_path / "sitecustomize.py").write_text(dying)
    points = ",".join(f"{k}.5" for k in range(15_000))
    line = [sys.executable, "-m", "tabgen", "table", "-j2", "--radians", points, "--out", "t.csv"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(line, capture_output=True, cwd=tmp_path, env=environment, timeout=60)
    assert (done.returncode, b"a worker process died" in done.stderr) == (2, True)
