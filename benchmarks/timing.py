"""Time rivals in turn, so that a busy moment of the machine costs them alike."""

import platform
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from tabgen._common.workers import available_cores
from tabgen.engine.dense import anchors
from tabgen.engine.dense.limbs import exponentials
from tabgen.engine.dense.limbs import rounding as limb_rounding
from tabgen.engine.dense.limbs import terms as limb_terms

Rival = Callable[[], object]
_TABGEN = [sys.executable, "-m", "tabgen"]
# Linux counts a child's peak from the size of its parent, so the parent is a small one.
_WATCHER = (
    "import resource, subprocess, sys;"
    "assert subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode in (0, 1);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def best_seconds(rivals: Sequence[Rival], rounds: int) -> list[float]:
    best = [float("inf")] * len(rivals)
    for _ in range(rounds):
        for index, run in enumerate(rivals):
            start = time.perf_counter()
            run()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def afresh(run: Rival) -> Rival:
    """Clear the anchors of an earlier round before each run, so that their set-up is timed too."""

    def cold() -> object:
        for module in (anchors, exponentials, limb_terms, limb_rounding):
            for member in vars(module).values():
                if hasattr(member, "cache_clear"):
                    member.cache_clear()
        return run()

    return cold


def command(words: Sequence[str]) -> None:
    """Run a command. A check that finds faults has status 1, and has done its work too."""
    done = subprocess.run([*_TABGEN, *words], check=False, stdout=subprocess.DEVNULL)
    if done.returncode != 1 or words[0] != "check":
        done.check_returncode()


def seconds_and_megabytes(words: Sequence[str]) -> tuple[float, float]:
    """Measure a command's time, and the peak memory of its largest process."""
    start = time.perf_counter()
    kibibytes = int(subprocess.check_output([sys.executable, "-c", _WATCHER, *_TABGEN, *words]))
    return time.perf_counter() - start, kibibytes * 1024 / 1e6


def ratio_cells(seconds: Sequence[float], scale: float) -> list[str]:
    """Give the peer's time, which is the first, and the others' with their speed beside it."""
    peer, *others = (f"{float(f'{time_s * scale:.3g}'):g}" for time_s in seconds)
    speeds = (seconds[0] / time_s for time_s in seconds[1:])
    return [
        peer,
        *(f"{text} (**{speed:.1f}×**)" for text, speed in zip(others, speeds, strict=True)),
    ]


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = found[1] if found else platform.processor()
    return f"{processor}, {available_cores()} cores, Python {platform.python_version()}"
