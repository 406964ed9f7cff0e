"""Whatever ends a run, it ends promptly, leaves no process, and keeps the earlier file."""

import contextlib
import errno
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tabgen.tabulation.write import parquet
from tests.support import wait_until

pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(sys.platform != "linux", reason="processes are found in /proc"),
]
TABGEN = [sys.executable, "-m", "tabgen"]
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


def workers_of(process):
    """loky starts two helpers besides, which track its semaphores."""
    found = []
    for pid in members(process.pid):
        with contextlib.suppress(OSError):
            found += [pid] * (b"popen_loky" in Path(f"/proc/{pid}/cmdline").read_bytes())
    return found


@contextlib.contextmanager
def running(out, jobs, size_limit=resource.RLIM_INFINITY):
    def prepare():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size_limit, size_limit))

    out.write_text("earlier")
    line = [*TABGEN, *HOURS_OF_WORK.split(), f"-j{jobs}", "--out", out]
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


@pytest.mark.parametrize("stage", ["importing", "starting workers"])
def test_an_early_ctrl_c(tmp_path, stage):
    def has_reached_it():
        if stage == "starting workers":
            return workers_of(process)
        caught = Path(f"/proc/{process.pid}/status").read_text().partition("SigCgt:")[2].split()[0]
        return int(caught, 16) >> (signal.SIGTERM - 1) & 1

    with running(tmp_path / "t.csv", 2) as process:
        wait_until(has_reached_it)
        os.killpg(process.pid, signal.SIGINT)
        assert_ends(process, tmp_path, 130, "interrupted")


def test_a_hang_up(tmp_path):
    with running(tmp_path / "t.csv", 2) as process:
        wait_for_output(tmp_path)
        os.killpg(process.pid, signal.SIGHUP)
        assert_ends(process, tmp_path, 129, "hung up")


def test_a_signal_just_as_a_futures_lock_is_taken():
    """Its exception leaves that lock held, which must not keep the workers from being stopped."""
    code = """
import sys, time
from tabgen._common.workers import Workers

def interrupt(frame, event, argument):
    if event == "c_return" and frame.f_code.co_qualname == "Condition.__enter__":
        if frame.f_back.f_code.co_qualname == "Future.result":
            raise KeyboardInterrupt

try:
    with Workers(2) as workers:
        results = workers.map(time.sleep, [0.2] * 20)
        sys.setprofile(interrupt)
        list(results)
except KeyboardInterrupt:
    sys.exit(130)
"""
    assert subprocess.run([sys.executable, "-c", code], timeout=20, check=False).returncode == 130


def test_termination_is_not_blamed_on_the_users_function(tmp_path):
    code = "import pathlib, time\ndef si(x):\n    pathlib.Path('called').touch(); time.sleep(99)"
    (tmp_path / "slow.py").write_text(code)
    line = [*TABGEN, "check", "--callable", "slow.py:si", "--function", "Si"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, cwd=tmp_path) as process:
        wait_until((tmp_path / "called").exists)
        process.terminate()
        error = process.communicate(timeout=60)[1]
    assert (process.returncode, error) == (
        143,
        "tabgen: terminated; no file was left half written\n",
    )


@pytest.mark.parametrize("words", ["show long", "table --radians 0:999:0.01 --out - -j2"])
def test_a_closed_pipe(words):
    line = f"'{sys.executable}' -m tabgen {words} | head -1"
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True)
    assert (done.returncode, done.stdout.count(b"\n"), done.stderr) == (141, 1, b"")


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_short_write_to_standard_output(tmp_path, unbuffered):
    with (tmp_path / "v.csv").open("wb") as file:
        done = subprocess.run(
            [*TABGEN, "vectors", "Si"],
            stdout=file,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        )
    assert (done.returncode, done.stderr) == (
        2,
        b"tabgen: cannot write the output: File too large\n",
    )


def test_a_workbook_on_a_full_disk(tmp_path):
    done = subprocess.run(
        [*TABGEN, "export", "expint", "--out", "e.xlsx"],
        cwd=tmp_path,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert (done.returncode, done.stderr) == (2, b"tabgen: cannot write e.xlsx: File too large\n")
    assert not list(tmp_path.iterdir())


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
            # With nobody reading, a worker that used the pipe would be stuck within its result.
            process.send_signal(signal.SIGSTOP)
            time.sleep(1.5)
        workers = workers_of(process)
        for pid in workers if while_sending else workers[:1]:
            os.kill(pid, signal.SIGKILL)
        process.send_signal(signal.SIGCONT)
        assert_ends(process, tmp_path, 2, "a worker process died")


def test_workers_do_not_outlive_a_killed_parent(tmp_path):
    with running(tmp_path / "t.csv", 2) as process:
        wait_for_output(tmp_path)
        assert len(workers_of(process)) == 2
        process.kill()


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_a_failed_write(tmp_path, name):
    with running(tmp_path / name, 2, size_limit=1_000_000) as process:
        assert_ends(process, tmp_path, 2, f"{name}: File too large")


def test_build_names_the_file_that_it_cannot_write(refused, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(parquet, "parquet_sink", lambda *_: contextlib.nullcontext(fail))
    assert "n04.parquet" in refused("build n04 --step 0.5 --out d -j1")
    assert not list(Path("d").iterdir())
