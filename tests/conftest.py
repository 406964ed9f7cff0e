from typing import NamedTuple

import pytest
from hypothesis import settings

from tabgen.cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run a tabgen command in this process, in an empty directory."""
    monkeypatch.chdir(tmp_path)

    def run_command(line, *more):
        return Ran(run([*line.split(), *map(str, more)]), *capsys.readouterr())

    return run_command


@pytest.fixture
def refused(command):
    """Run a command that must exit 2 with one line, and give that line."""

    def run_refused(line, *more):
        status, out, err = command(line, *more)
        assert (status, out, err.count("\n")) == (2, "", 1), (out, err)
        return err

    return run_refused
