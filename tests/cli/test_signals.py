"""A signal ends a command, even if the code that it interrupts discards its exception."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it sends the signals of Unix")

# The signal comes during the import of the module that writes Markdown.
PROGRAM = """
import signal, sys, time
from tabgen._common import signals
from tabgen.cli.process import main

def send():
    signal.raise_signal({number})

def discarded():
    try:
        send()
    except BaseException:
        pass

def discarded_and_not_yet_repeated():
    signals._SECONDS_BETWEEN_REPEATS = 999
    discarded()

def converted():
    try:
        send()
    except BaseException:
        raise ImportError("initialisation failed") from None

def in_a_finaliser():
    type("Garbage", (), {{"__del__": lambda self: send()}})()

def discarded_before_a_wait():
    discarded()
    time.sleep(999)

def twice_with_slow_cleaning():
    try:
        send()
    finally:
        send()
        time.sleep(0.2)
        print("cleaned")

class Finder:
    def find_spec(self, name, *_):
        if name.endswith("exporting.markdown"):
            {way}()

signal.signal({number}, signal.SIG_DFL)
sys.meta_path.insert(0, Finder())
sys.argv[1:] = "export m --rows 1 --out t.md".split()
main()
"""


@pytest.mark.parametrize(
    ("way", "name", "out"),
    [
        ("discarded_and_not_yet_repeated", "SIGINT", ""),
        ("converted", "SIGTERM", ""),
        ("in_a_finaliser", "SIGHUP", ""),
        ("discarded_before_a_wait", "SIGTERM", ""),
        ("twice_with_slow_cleaning", "SIGINT", "cleaned\n"),
    ],
)
def test_the_command_stops_and_the_old_file_stays(tmp_path, way, name, out):
    (tmp_path / "t.md").write_text("earlier")
    number = int(getattr(signal, name))
    line = [sys.executable, "-c", PROGRAM.format(way=way, number=number)]
    done = subprocess.run(line, capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (128 + number, out, 1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
