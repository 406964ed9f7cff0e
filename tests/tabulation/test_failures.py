"""Whatever ends a run, it ends promptly, leaves no process, and keeps the earlier file."""

import contextlib
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are found in /proc")
HOURS_OF_WORK = "table --l-over-lambda 0:1000:0.00001"


def members(group):
    """The live processes of a process group."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, its_group = path.read_text().rpartition(")")[2].split()[:3]
            if int(its_group) == group and state != "Z":
                found.append(int(path.parent.name))
    return found


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def running(out, jobs, size_limit=resource.RLIM_INFINITY):
    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size_limit, size_limit))

    out.write_text("earlier")
    line = [sys.executable, "-m", "tabgen", *HOURS_OF_WORK.split(), f"-j{jobs}", "--out", out]
    with subprocess.Popen(
        line, stderr=subprocess.PIPE, text=True, process_group=0, preexec_fn=prepare
    ) as process:
        try:
            yield process
            wait_until(lambda: not members(process.pid))
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert out.read_text() == "earlier"


def wait_for_output(directory):
    wait_until(lambda: any(path.stat().st_size for path in directory.glob(".*.partial")))


def assert_ends(process, directory, status, message):
    error = process.communicate(timeout=60)[1]
    assert (process.returncode, error.count("\n")) == (status, 1), error
    assert message in error
    assert len(list(directory.iterdir())) == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c(tmp_path, jobs):
    with running(tmp_path / "t.csv", jobs) as process:
        wait_for_output(tmp_path)
        os.killpg(process.pid, signal.SIGINT)
        assert_ends(process, tmp_path, 130, "interrupted")


def test_termination(tmp_path):
    with running(tmp_path / "t.csv", 2) as process:
        wait_for_output(tmp_path)
        process.terminate()
        assert_ends(process, tmp_path, 143, "terminated")


@pytest.mark.parametrize("while_sending", [False, True])
def test_a_killed_worker(tmp_path, while_sending):
    with running(tmp_path / "t.csv", 2) as process:
        wait_for_output(tmp_path)
        if while_sending:
            # With nobody reading, a worker is soon stuck halfway through its result.
            process.send_signal(signal.SIGSTOP)
            time.sleep(1.5)
        workers = [pid for pid in members(process.pid) if pid != process.pid]
        for pid in workers if while_sending else workers[:1]:
            os.kill(pid, signal.SIGKILL)
        process.send_signal(signal.SIGCONT)
        assert_ends(process, tmp_path, 2, "a worker process died")


def test_workers_do_not_outlive_a_killed_parent(tmp_path):
    with running(tmp_path / "t.csv", 2) as process:
        wait_for_output(tmp_path)
        assert len(members(process.pid)) == 3
        process.kill()


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_a_failed_write(tmp_path, name):
    with running(tmp_path / name, 2, size_limit=1_000_000) as process:
        assert_ends(process, tmp_path, 2, f"{name}: File too large")
