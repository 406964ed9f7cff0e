"""Executors of other people's, a Dask cluster, and the processes that tabgen may start."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from unittest import mock

import pytest

import tabgen
from tabgen._workers import queueing
from tests.support import python

GRID = {"l_over_lambda": "0.2:0.4:0.00001", "functions": "G0"}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return tabgen.write_table(tmp_path_factory.mktemp("t") / "t.csv", jobs=1, **GRID).read_bytes()


def test_an_executor_that_cancels_the_work(tmp_path):
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(release.wait, 60)
        threading.Timer(0.5, pool.shutdown, kwargs={"wait": False, "cancel_futures": True}).start()
        with pytest.raises(tabgen.WorkerError, match=r"cancelled|no more work"):
            tabgen.write_table(tmp_path / "t.csv", executor=pool, **GRID)
        release.set()
    with pytest.raises(tabgen.WorkerError, match="no more work"):
        tabgen.write_table(tmp_path / "t.csv", executor=pool, **GRID)
    assert not list(tmp_path.iterdir())


def test_a_process_pool_of_the_standard_library(tmp_path, alone):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert tabgen.write_table(tmp_path / "t.csv", executor=pool, **GRID).read_bytes() == alone


def test_inside_a_daemonic_worker(tmp_path, alone):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        path = pool.apply(tabgen.write_table, [tmp_path / "t.csv"], GRID | {"jobs": 2})
    assert path.read_bytes() == alone


def test_a_script_needs_no_main_guard(tmp_path, alone):
    code = f"import tabgen\nprint('ran')\ntabgen.write_table('t.csv', jobs=2, **{GRID})"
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
from tabgen._progress import SILENT, CallingBack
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


@pytest.mark.filterwarnings("ignore")
def test_a_real_cluster(command, alone):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        address = cluster.scheduler_address
        line = f"table --l-over-lambda {GRID['l_over_lambda']} --functions G0 --out a.csv --dask"
        assert command(line, address).status == 0
        assert Path("a.csv").read_bytes() == alone

        tabgen.write_table("v.csv", radians="1:600:1", functions="M")
        assert command("verify v.csv --dask", address)[:1] == (0,)
        Path("v.csv").write_text(Path("v.csv").read_text().replace("\n600.0,", "\n601.0,"))
        assert command("verify v.csv --dask", address)[:1] == (1,)

        victims, seen = list(client.run(os.getpid).values())[:1], []

        def kill_a_worker(done, rows):
            seen.append(done)
            while victims:
                os.kill(victims.pop(), signal.SIGKILL)

        path = tabgen.write_table("b.csv", executor=client, progress=kill_a_worker, **GRID)
        assert path.read_bytes() == alone
        assert len(seen) > 2

        with pytest.raises(ZeroDivisionError), queueing.Workers(executor=client) as workers:
            list(workers.map(partial(divmod, 1), [1, 0]))

        # The work is done, and the connection breaks as its result is fetched.
        with (
            mock.patch.object(client, "_gather_remote", side_effect=ConnectionResetError),
            pytest.raises(tabgen.WorkerError, match="cluster was lost"),
        ):
            tabgen.write_table("c.csv", executor=client, radians="1:2:1")

        with pytest.raises(tabgen.WorkerError, match="cluster"):
            tabgen.write_table(
                "c.csv", executor=client, jobs=1, progress=lambda *_: cluster.close(), **GRID
            )
        assert not Path("c.csv").exists()


@pytest.mark.parametrize("words", ["verify n04", "table --radians 1:2:1 --out t.csv"])
def test_an_unreachable_scheduler(tmp_path, words):
    pytest.importorskip("distributed")
    with socket.socket() as ours:
        # Bound and not listening, so that no other program can be behind this port.
        ours.bind(("127.0.0.1", 0))
        line = [*words.split(), "--dask", f"tcp://127.0.0.1:{ours.getsockname()[1]}"]
        done = subprocess.run(
            [sys.executable, "-m", "tabgen", *line],
            capture_output=True,
            text=True,
            cwd=tmp_path,
            timeout=60,
        )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1), done.stderr
    assert "cannot reach a Dask scheduler" in done.stderr


def test_without_dask_the_extra_is_named(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "hallen-tabgen[cluster]" in refused("verify n04 --dask tcp://127.0.0.1:1")
