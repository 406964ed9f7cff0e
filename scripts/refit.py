"""Fit the stored coefficients again if they or their sources have changed, or with --always.

`make tables` runs this. It compares contents, as the dates in a fresh clone say nothing.
"""

import hashlib
import subprocess
import sys
from pathlib import Path

# The digest of the files below, as they were when the coefficients were last fitted.
RECORD = Path("scripts/fitted.sha256")
SOURCES = ("tabgen/engine/**/*.py", "tabgen/lookup/_fit.py", "tabgen/lookup/_scheme.py")
FITTED = (
    "tabgen/engine/answers.json",
    "tabgen/engine/fast/*.npy",
    "tabgen/engine/fast/*.sha256",
    "tabgen/lookup/data/*.npy",
    "tabgen/lookup/data/*.sha256",
)
# The answers come first, as the fits run the self-tests that read them.
STEPS = (
    ["tabgen.engine.write_answers"],
    ["tabgen.engine.fast.fitting"],
    ["tabgen.lookup._fit", "tabgen/lookup/data"],
)


def digest() -> str:
    paths = (path for pattern in (*SOURCES, *FITTED) for path in Path().glob(pattern))
    whole = hashlib.sha256()
    for name in sorted(path.as_posix() for path in paths):
        content = Path(name).read_bytes()
        if not name.endswith(".npy"):
            # Git on Windows may change the line ends of text.
            content = content.replace(b"\r\n", b"\n")
        whole.update(name.encode() + hashlib.sha256(content).digest())
    return whole.hexdigest()


def main() -> int:
    is_current = RECORD.exists() and RECORD.read_bytes().strip() == digest().encode()
    if is_current and "--always" not in sys.argv:
        return 0
    print("fitting the coefficients again", flush=True)
    for step in STEPS:
        if status := subprocess.run([sys.executable, "-m", *step], check=False).returncode:
            return status
    RECORD.write_bytes(f"{digest()}\n".encode())
    return 0


if __name__ == "__main__":
    sys.exit(main())
