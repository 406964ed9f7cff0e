import json
import sys
from pathlib import Path

import pytest


@pytest.fixture
def report(command):
    def run_check(options, rows=None, header="", status=0, more=(), jobs=1):
        if rows is not None:
            lines = (" ".join(map(str, row)) + "\n" for row in rows)
            Path("r.txt").write_text(header + "".join(lines))
        line = f"check {options} --json -j{jobs}" + " r.txt" * (rows is not None)
        ran = command(line, *more)
        assert ran.status == status, (ran.err, ran.out[-900:])
        return json.loads(ran.out, parse_constant=pytest.fail)

    return run_check


@pytest.fixture
def mine(command, monkeypatch):
    """Write `def f(x): return EXPRESSION`, and give the option that names it."""
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(expression):
        imports = "import mpmath\nimport numpy as np\nfrom scipy.special import sici\n"
        Path("mine.py").write_text(f"{imports}def f(x):\n    return {expression}\n")
        return "--callable mine.py:f"

    return write
