"""The whole `tabgen table` command beside plain loops in Arb and mpmath."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import mpmath
from flint import acb, arb, ctx

from benchmarks.timing import best_seconds, hardware, print_table

ROWS = 100_001
# The mpmath loop is timed on every hundredth row.
_MPMATH_STRIDE = 100


def table_command(step: str, jobs: int, out: Path) -> list[str]:
    options = f"--l-over-lambda 4:5:{step} --functions M,G0,G1,G2,Q --digits 40 --jobs {jobs}"
    return [sys.executable, "-m", "tabgen", "table", *options.split(), "--out", str(out)]


def arb_loop() -> None:
    """All five functions at 50 digits, as 40-digit strings. It checks and writes nothing."""
    with ctx.workdps(50):
        j, euler, ln2, tau = acb(0, 1), arb.const_euler(), arb.const_log2(), 2 * arb.pi()
        for row in range(ROWS):
            L = tau * (400_000 + row) / 100_000
            s, c = L.sin_cos()
            t, e, p = s / c, acb(c, -s), L - s
            a, b, d = (-acb(euler + x.log() - x.ci(), x.si()) / 2 for x in (L, 2 * L, 4 * L))
            G0 = 4 * a + (-4 * b + (1 + j * t) * d) / c
            Q = (4 * b - 2 * d - j * t * d - 2 * ln2) * t + j * (d - 4 * b)
            B1 = 4 * L * (b - a) - 2 * s * b + 2 * p * ln2 + j * ((d - 2 * b) / e - (1 - e) ** 2)
            G1 = p * (G0 - 4 * a) + 2 * j * (e - 1 - b) + B1 / c
            A2 = 4 * L * L * a - 2 * ((1 + j * L) * e - 1)
            G2 = (L * L - 2) * G0 - A2 + (1 - 2 * j * L - e * e) / c
            for value in (b, G0, G1, G2, Q):
                value.real.str(40, radius=False)
                value.imag.str(40, radius=False)


def mpmath_loop() -> None:
    """Only M, G0 and Q, at 50 digits."""
    mp = mpmath.mp.clone()
    mp.dps = 50
    for row in range(1, ROWS, _MPMATH_STRIDE):
        L = 2 * mp.pi * (400_000 + row) / 100_000
        c, t = mp.cos(L), mp.tan(L)
        a, b, d = (
            -mp.mpc(mp.euler + mp.log(x) - mp.ci(x), mp.si(x)) / 2 for x in (L, 2 * L, 4 * L)
        )
        G0 = 4 * a + (-4 * b + (1 + 1j * t) * d) / c
        Q = (4 * b - 2 * d - 1j * t * d - 2 * mp.ln2) * t + 1j * (d - 4 * b)
        for value in (b, G0, Q):
            mp.nstr(value, 40)


def main() -> None:
    print(hardware(), end="\n\n")
    rivals: dict[str, Callable[[], object]] = {"Arb loop": arb_loop, "mpmath loop": mpmath_loop}
    with tempfile.TemporaryDirectory() as directory:
        for jobs in (1, 2):
            line = table_command("0.00001", jobs, Path(directory, "table.parquet"))
            run = partial(subprocess.run, line, check=True, stdout=subprocess.DEVNULL)
            rivals[f"`tabgen table --jobs {jobs}`"] = run
        seconds = best_seconds(rivals, rounds=7)
    seconds["mpmath loop"] *= _MPMATH_STRIDE
    peer = seconds["Arb loop"]
    rows = [[name, f"{t / ROWS * 1e6:.0f}", f"{peer / t:.2f}×"] for name, t in seconds.items()]
    print_table([f"{ROWS:,} rows", "µs a row", "speed"], rows)
    *_, one_job, two_jobs = seconds.values()
    print(f"Two jobs are {one_job / two_jobs:.2f}× as fast as one.")


if __name__ == "__main__":
    main()
