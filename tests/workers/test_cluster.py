"""A real Dask cluster, on this machine's own address."""

import os
import signal
import socket
import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest import mock

import pytest

import tabgen
from tabgen._common.workers import Workers
from tabgen._common.workers.cluster import Cluster

pytestmark = [pytest.mark.long, pytest.mark.filterwarnings("ignore")]


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with distributed.LocalCluster(n_workers=2, **options) as started:
        yield started


@pytest.fixture
def client(cluster):
    with sys.modules["distributed"].Client(cluster, set_as_default=False) as connected:
        yield connected


def test_a_cluster_writes_the_same_bytes(command, cluster, grid, alone):
    line = f"table --l-over-lambda {grid['l_over_lambda']} --functions G0 --out a.csv --dask"
    assert command(line, cluster.scheduler_address).status == 0
    assert Path("a.csv").read_bytes() == alone


def test_a_cluster_proves_a_table_and_finds_a_fault(command, cluster):
    tabgen.write_table("v.csv", radians="1:600:1", functions="M", jobs=1)
    assert command("verify v.csv --dask", cluster.scheduler_address).status == 0
    Path("v.csv").write_text(Path("v.csv").read_text().replace("\n600.0,", "\n601.0,"))
    assert command("verify v.csv --dask", cluster.scheduler_address).status == 1


def test_the_work_of_a_killed_worker_is_repeated(tmp_path, client, grid, alone):
    victims, seen = list(client.run(os.getpid).values())[:1], []

    def kill_a_worker(done, rows):
        seen.append(done)
        while victims:
            os.kill(victims.pop(), signal.SIGKILL)

    path = tabgen.write_table(tmp_path / "t.csv", executor=client, progress=kill_a_worker, **grid)
    assert path.read_bytes() == alone
    assert len(seen) > 2


def test_a_tasks_own_error_stays_itself(client):
    with pytest.raises(ZeroDivisionError), Workers(executor=client) as workers:
        list(workers.map(partial(divmod, 1), [1, 0]))


def test_a_connection_that_breaks_as_a_result_is_fetched(tmp_path, client):
    with (
        mock.patch.object(client, "_gather_remote", side_effect=ConnectionResetError),
        pytest.raises(tabgen.WorkerError, match="cluster was lost"),
    ):
        tabgen.write_table(tmp_path / "t.csv", executor=client, radians="1:2:1")


def test_a_cluster_that_closes_during_the_work(tmp_path, cluster, client, grid):
    with pytest.raises(tabgen.WorkerError, match="cluster"):
        tabgen.write_table(
            tmp_path / "t.csv", executor=client, jobs=1, progress=lambda *_: cluster.close(), **grid
        )
    assert not list(tmp_path.iterdir())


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


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("0.9", "has tabgen 0.9"),
        (ModuleNotFoundError("tabgen"), "has no tabgen"),
        (OSError("it died"), "did not say which tabgen it has .OSError: it died"),
    ],
)
def test_the_workers_release_is_asked_without_bytecode(answer, cause):
    client = mock.Mock(status="running", run=mock.Mock(return_value={"w": answer}))
    with pytest.raises(tabgen.WorkerError, match=cause):
        Cluster(client)
    function, *arguments = client.run.call_args.args
    assert function.__module__ in sys.stdlib_module_names
    assert function(*arguments) == tabgen.__version__
